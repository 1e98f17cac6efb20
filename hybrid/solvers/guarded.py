"""The one door to a solver. Its "optimal", "infeasible", "unbounded" and bounds are proven."""

from __future__ import annotations

import importlib
import math
import time
from dataclasses import replace

import numpy as np

from ...facts import DataError, suggest
from ...presolve.program import Program
from .evidence import has_ray, trivial_bound
from .protocol import Controls, Outcome, Solver
from .proving import Proof
from .ranges import doubt_about, is_wide

__all__ = ["SOLVERS", "rounded_bound", "solve_program", "solver_named", "trivial_bound"]

SOLVERS = ("cbc", "highs", "scip")


def solver_named(name: str) -> Solver:
    if name not in SOLVERS:
        raise DataError(
            f"There is no solver '{name}'.{suggest(name, SOLVERS)}", f"Use one of {', '.join(SOLVERS)}."
        )
    solver: Solver = importlib.import_module(f".{name}", __package__).solve
    return solver


def solve_program(program: Program, controls: Controls, solver: str = "cbc") -> Outcome:
    """Solve any program. Where its numbers rule out a proof, it ends feasible or unknown, with a `doubt`."""
    engine = solver_named(solver)
    proof = Proof(program, controls, engine)
    if not program.integer.any() and (outcome := proof.by_prices()) is not None:
        return outcome
    if not has_ray(program, controls, engine):
        return proof.by_search()
    # Solvers confuse unbounded with infeasible, and even with optimal. Given a ray, any plan decides.
    blind = replace(
        controls,
        seconds=proof.deadline - time.monotonic(),
        cutoff=None,
        on_bound=lambda bound: None,
        on_values=None,
    )
    point = solve_program(replace(program, cost=np.zeros(program.variables)), blind, solver)
    if point.values is not None and is_wide(program) and len(program.broken_rows(point.values, share=0)):
        return Outcome("unknown", doubt=doubt_about(program))
    return Outcome("unbounded" if point.values is not None else point.status, doubt=point.doubt)


def rounded_bound(program: Program, bound: float) -> float:
    """An LP's bound, less its possible error, raised to the next value that the objective can take."""
    used = program.cost != 0
    bound -= 1e-6 * np.abs(program.cost[used]).min(initial=1.0) + 1e-9 * abs(bound)
    for scale in (1, 100, 10_000) if program.integer[used].all() and math.isfinite(bound) else ():
        costs = program.cost[used] * scale
        if (np.abs(costs - np.rint(costs)) <= 1e-13 * np.abs(costs)).all() and (np.abs(costs) < 2**50).all():
            step = int(np.gcd.reduce(np.rint(costs).astype(np.int64), initial=0)) / scale
            return program.offset + (
                math.ceil((bound - program.offset) / step - 1e-4) * step if step else 0.0
            )
    return float(bound)
