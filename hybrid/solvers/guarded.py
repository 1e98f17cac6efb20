"""Settles what solvers get wrong before they see it, and checks what they return."""

from __future__ import annotations

import importlib
import math
from dataclasses import replace

import numpy as np

from ...facts import DataError, suggest
from ...presolve.program import Floats, Program
from .protocol import Controls, Outcome, Solver

SOLVERS = ("cbc", "highs")
_TOLERANCE = 1e-9


def solver_named(name: str) -> Solver:
    if name not in SOLVERS:
        raise DataError(
            f"There is no solver '{name}'.{suggest(name, SOLVERS)}", f"Use {' or '.join(SOLVERS)}."
        )
    solver: Solver = importlib.import_module(f".{name}", __package__).solve
    return solver


def solve_program(program: Program, controls: Controls, solver: str = "cbc") -> Outcome:
    """Solve any program, including one with empty rows, crossed bounds or no variables."""
    lower = np.where(program.integer, np.ceil(program.lower - _TOLERANCE), program.lower)
    upper = np.where(program.integer, np.floor(program.upper + _TOLERANCE), program.upper)
    program = replace(program, lower=lower, upper=upper)
    filled = np.diff(program.matrix.indptr) > 0
    impossible = ~filled & ((program.row_lower > _TOLERANCE) | (program.row_upper < -_TOLERANCE))
    if impossible.any() or (lower > upper).any() or (program.row_lower > program.row_upper).any():
        return Outcome("infeasible")
    # CBC calls a program optimal although a column in no row improves it without end.
    loose, corner = (
        np.bincount(program.matrix.indices, minlength=program.variables) == 0,
        _best_corner(program),
    )
    if not np.isfinite(corner[loose]).all():
        outcome = Outcome("unbounded")
    elif not filled.any():
        outcome = Outcome(
            "optimal",
            corner,
            program.objective(corner),
            program.objective(corner),
            np.zeros(program.constraints),
        )
    else:
        rows = np.flatnonzero(filled)
        handed = program if filled.all() else program.take(rows, np.arange(program.variables), program.offset)
        handed = replace(handed, lower=np.where(loose, corner, lower), upper=np.where(loose, corner, upper))
        outcome = _scaled(handed, controls, solver_named(solver))
        if outcome.duals is not None:
            outcome = replace(
                outcome, duals=np.bincount(rows, outcome.duals, program.constraints).astype(float)
            )
    if outcome.status in ("unbounded", "infeasible") and trivial_bound(program) == -math.inf:
        return _settle_unbounded(program, controls, solver, outcome)
    if controls.cutoff is not None and outcome.objective is not None and outcome.objective > controls.cutoff:
        return (
            Outcome("infeasible") if outcome.status == "optimal" else Outcome("unknown", bound=outcome.bound)
        )
    return outcome


def trivial_bound(program: Program) -> float:
    """The objective with every variable at its best bound."""
    used = program.cost != 0
    return float(program.cost[used] @ _best_corner(program)[used]) + program.offset


def rounded_bound(program: Program, bound: float) -> float:
    """An LP's bound, less its possible error, raised to the next value that the objective can take."""
    bound -= 1e-6 + 1e-9 * abs(bound)
    used = program.cost != 0
    for scale in (1, 100, 10_000) if program.integer[used].all() and math.isfinite(bound) else ():
        costs = program.cost[used] * scale
        if (np.abs(costs - np.rint(costs)) <= 1e-13 * np.abs(costs)).all() and (np.abs(costs) < 2**50).all():
            step = int(np.gcd.reduce(np.rint(costs).astype(np.int64), initial=0)) / scale
            return program.offset + (
                math.ceil((bound - program.offset) / step - 1e-4) * step if step else 0.0
            )
    return bound


def _best_corner(program: Program) -> Floats:
    idle = np.clip(0.0, program.lower, program.upper)
    return np.where(program.cost > 0, program.lower, np.where(program.cost < 0, program.upper, idle))


def _settle_unbounded(program: Program, controls: Controls, solver: str, outcome: Outcome) -> Outcome:
    """Solvers confuse unbounded with infeasible; whether any point exists tells them apart."""
    if outcome.status == "infeasible" and controls.cutoff is not None:
        return outcome
    blind = replace(controls, cutoff=None, on_bound=lambda bound: None, on_values=None)
    point = solve_program(replace(program, cost=np.zeros(program.variables)), blind, solver)
    return Outcome("unbounded" if point.values is not None else point.status)


def _scaled(program: Program, controls: Controls, solver: Solver) -> Outcome:
    """Solvers treat tiny differences in the objective as none, so its coefficients are scaled up to 1."""
    sizes = np.abs(program.cost[program.cost != 0])
    scale = (
        2.0 ** max(0, math.ceil(math.log2(min(1 / sizes.min(), 1e7 / sizes.max())))) if len(sizes) else 1.0
    )

    def unscaled(bound: float) -> float:
        return bound / scale + program.offset

    def pass_on(values: Floats) -> None:
        if controls.on_values is not None and (cleaned := _cleaned(program, values)) is not None:
            controls.on_values(cleaned)

    handed = replace(
        controls,
        cutoff=None if controls.cutoff is None else (controls.cutoff - program.offset) * scale + 1e-4,
        on_bound=lambda bound: controls.on_bound(unscaled(bound)),
        on_values=pass_on if controls.on_values else None,
    )
    outcome = solver(replace(program, cost=program.cost * scale, offset=0.0), handed)
    values = None if outcome.values is None else _cleaned(program, outcome.values)
    if outcome.status == "optimal" and values is None and not controls.plain:
        # CBC's preprocessing can hand back a point that breaks the rows.
        return _scaled(program, replace(controls, plain=True), solver)
    if outcome.status == "optimal" and values is not None:
        objective = program.objective(values)
        return Outcome(
            "optimal", values, objective, objective, None if outcome.duals is None else outcome.duals / scale
        )
    bound = None if outcome.bound is None else unscaled(outcome.bound)
    if bound is not None and controls.cutoff is not None:
        bound = min(bound, controls.cutoff)
    if values is None and controls.start is not None and outcome.status not in ("infeasible", "unbounded"):
        values = _cleaned(program, controls.start)
    if values is not None:
        return Outcome("feasible", values, program.objective(values), bound)
    return Outcome(
        outcome.status if outcome.status in ("infeasible", "unbounded") else "unknown", bound=bound
    )


def _cleaned(program: Program, values: Floats) -> Floats | None:
    """Dust removed, integers rounded and bounds met exactly, or None if the point then breaks a row."""
    near = np.round(values, 6)
    values = np.where(np.abs(values - near) < 1e-10, near, values)
    values = np.clip(np.where(program.integer, np.rint(values), values), program.lower, program.upper)
    return None if len(program.broken_rows(values, 1e-5)) else values
