"""The pipeline from a declaration to plans and bounds: rules, build, presolve, solve, postsolve."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np
from scipy.sparse import csr_array, vstack

from ..facts import DataError
from ..presolve import Labels, Program, presolve
from ..presolve.program import Floats
from .assembly.count import count_families
from .assembly.instance import Instance
from .assembly.matrix import Built, build
from .errors import SolveError
from .model import Model
from .plans import extract_plan
from .rules.support import find_support
from .run.events import Reduced, Unbounded
from .run.options import RunOptions
from .run.search import Search, tolerance
from .solvers.blockwise import solve_blockwise
from .solvers.guarded import rounded_bound, solve_program, trivial_bound
from .solvers.protocol import Outcome

_ROWS_PER_VARIABLE = 4
_JOINED_PER_VARIABLE = 20


def new_instance(search: Search, model: Model) -> Instance:
    limit = _JOINED_PER_VARIABLE * max(search._options.max_variables, 1_000_000)
    return Instance(model, search.facts, model._ask(search.question), limit)


def require_buildable(instance: Instance, options: RunOptions) -> None:
    """Refuse a full form that is too large before any of it is built."""
    variables, rows = (sum(families.values()) for families in count_families(instance).values())
    needed = max(variables, math.ceil(rows / _ROWS_PER_VARIABLE))
    if needed > options.max_variables:
        raise DataError(
            f"The full form has {variables:,} variables and {rows:,} rows, above the limit of "
            f"{options.max_variables:,} variables or {_ROWS_PER_VARIABLE} times as many rows.",
            f"Use --form reduced or, given the memory, --max-variables {needed}.",
        )


def solve_declared(search: Search, model: Model, method: str, instance: Instance | None = None) -> None:
    options, instance = search._options, instance or new_instance(search, model)
    if options.form == "full" or options.rules == "none":
        require_buildable(instance, options)
    with search.stage("rules"):
        support = None if options.form == "full" else find_support(instance, options.rules)
    with search.stage("build"):
        built = build(instance, support)
    program = built.program
    for rank in range(max(1, len(built.objectives))):
        outcome = _solve_rank(search, built, program, rank, method)
        if outcome.status != "optimal" or outcome.values is None or rank + 1 >= len(built.objectives):
            return
        program = _holding_optimum(program, outcome.values, *built.objectives[rank + 1])
        if program.objective(outcome.values) <= trivial_bound(program):
            search._prove(trivial_bound(program), method, rank + 1)
            if rank + 2 == len(built.objectives):
                return


def _solve_rank(search: Search, built: Built, program: Program, rank: int, method: str) -> Outcome:
    options = search._options
    presolving = options.form != "full" and "presolve" not in options.skip
    restore: Callable[[Floats], Floats] = np.asarray
    handed, hopeless = program, False
    if presolving:
        with search.stage("presolve"):
            presolved = presolve(
                program, skip=[name for name in options.skip if name != "independent_blocks"]
            )
        if not rank:
            search._send(Reduced(_reduction(built, presolved.removed()), _families(built, presolved.program)))
        if presolved.status != "unbounded_or_infeasible":
            handed, restore, hopeless = presolved.program, presolved.restore, presolved.status == "infeasible"
    if not rank:
        search.report_size(
            *((0, 0, 0) if hopeless else (handed.variables, handed.constraints, handed.nonzeros))
        )
    if options.sizes_only:
        return Outcome("unknown")

    def offer(values: Floats) -> None:
        whole = restore(values)
        ranks = [float(cost @ whole) + offset for cost, offset in built.objectives]
        score = tuple(
            each.sign * value for each, value in zip(built.instance.question.objectives, ranks, strict=True)
        )
        search.offer(extract_plan(built.instance, built.values(whole)), score, method)

    def prove(bound: float) -> None:
        if built.objectives:
            # Short of the solver's final word, its bound is only as exact as its LP.
            search._prove(rounded_bound(program, bound - 1e-7 * abs(bound)), method, rank)

    threads = (options.threads or 1) if options.form != "hybrid" else 1
    controls = search.controls(threads=threads, on_bound=prove, on_values=offer)
    solve = solve_blockwise if presolving and "independent_blocks" not in options.skip else solve_program
    outcome = Outcome("infeasible") if hopeless else solve(handed, controls, options.solver)
    if outcome.values is not None:
        offer(outcome.values)
    _conclude(search, outcome, rank, "presolve" if hopeless else method, prove)
    return replace(outcome, values=None if outcome.values is None else restore(outcome.values))


def _conclude(
    search: Search, outcome: Outcome, rank: int, method: str, prove: Callable[[float], None]
) -> None:
    if outcome.status == "optimal" and outcome.objective is not None:
        search._prove(outcome.objective, method, rank)
    elif outcome.status == "infeasible" and rank:
        raise SolveError("The solver lost the optimum of one objective while it worked on the next.")
    elif outcome.status == "infeasible":
        search._prove(math.inf, method, 0)
    elif outcome.status == "unbounded":
        search._send(Unbounded(method))
    elif outcome.bound is not None:
        prove(outcome.bound)


def _holding_optimum(program: Program, optimum: Floats, cost: Floats, offset: float) -> Program:
    """The program for the next objective, with a row that keeps this one at its optimum."""
    reached = float(program.cost @ optimum)
    labels, count = program.row_labels, program.constraints
    return replace(
        program,
        matrix=vstack([program.matrix, csr_array(program.cost.reshape(1, -1))], format="csr"),
        row_lower=np.append(program.row_lower, -np.inf),
        row_upper=np.append(program.row_upper, reached + tolerance(reached) / 2),
        row_labels=Labels(
            (*labels.families, "optimum"),
            np.append(labels.family_of, len(labels.families)),
            lambda row: labels.name(row) if row < count else "optimum",
        ),
        cost=cost,
        offset=offset,
    )


def _families(built: Built, presolved: Program) -> dict[str, dict[str, list[int]]]:
    """Each family's size in the full form, after the rules and after the presolve."""
    full, sizes = count_families(built.instance), {}
    for kind, stages in (
        ("variables", (built.program.column_labels, presolved.column_labels)),
        ("constraints", (built.program.row_labels, presolved.row_labels)),
    ):
        names = stages[0].families
        counts = [np.bincount(each.family_of, minlength=len(names)).tolist() for each in stages]
        sizes[kind] = {
            name: [full[kind].get(name, 0), *left] for name, *left in zip(names, *counts, strict=True)
        }
    return sizes


def _reduction(built: Built, removed: dict[str, dict[str, dict[str, int]]]) -> dict[str, dict[str, int]]:
    """How many variables and rows the rules and each pass removed."""
    full = count_families(built.instance)
    left = {"variables": built.program.variables, "constraints": built.program.constraints}
    by_rules = {kind: sum(full[kind].values()) - left[kind] for kind in left}
    by_pass = {
        name: {kind: sum(counts.get(kind, {}).values()) for kind in left} for name, counts in removed.items()
    }
    return {"rules": by_rules, **by_pass}
