"""Prices and reduced costs: those of the full form's LP, with the integers fixed at a plan's values."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ..facts import DataError
from ..presolve import Program, tolerances
from ..presolve.program import Floats
from .algebra.indices import Index
from .algebra.statements import Question
from .assembly.columns import members_at
from .assembly.instance import Instance
from .assembly.lazy import LazyRows
from .assembly.matrix import Built, build
from .assembly.tables import Table
from .kit import Plan, tidy
from .model import Model
from .pipeline import require_buildable
from .plans import index_columns, plain_plan, point_of_plan
from .run.options import RunOptions
from .solvers.evidence import priced_bound, with_integers_fixed
from .solvers.guarded import solve_program
from .solvers.protocol import Controls

_OF_ROWS, _OF_VARIABLES = ("price", "slack"), ("value", "reduced_cost")


@dataclass(frozen=True)
class Prices:
    duals: Plan | None = None
    reduced_costs: Plan | None = None
    warning: str = ""


def price_layouts(model: Model, question: Question) -> dict[str, list[str]]:
    """The columns of each table of prices, by the name under which it is written."""
    rows = [
        each
        for each in model._constraints.values()
        if each.stated is not None
        and not each.rows_from
        and question.name in (each.questions or [question.name])
    ]
    return {f"price_{each.name}": _columns(each.each, _OF_ROWS) for each in rows} | {
        f"reduced_cost_{name}": _columns(each.indices, _OF_VARIABLES)
        for name, each in model._variables.items()
    }


def prices_of(instance: Instance, plan: Plan, options: RunOptions) -> Iterator[Prices]:
    """Yields once. `plan` has a relation for each family of variables."""
    try:
        require_buildable(instance, options)
    except DataError as error:
        cause = error.problems[0].cause
        yield Prices(
            warning=f"There are no prices, for they take the full form. {cause} Raise --max-variables."
        )
        return
    built = build(instance)
    point = point_of_plan(built, plan, [])
    lazy = LazyRows(built, lambda values: plain_plan(instance, built.values(values)))
    lazy.release()
    while True:
        program = with_integers_fixed(lazy.program(), point)
        outcome = solve_program(program, Controls(seed=options.seed), options.solver)
        if outcome.values is None or lazy.admits(outcome.values):
            break
    best, reached = outcome.objective, program.objective(point)
    if best is None or outcome.duals is None or outcome.status != "optimal":
        yield Prices(warning="There are no prices: with the integers fixed, no optimum could be proven.")
        return
    bound, warning = priced_bound(program, outcome.duals), ""
    if reached - best > tolerances.disagreement(best):
        warning = (
            "The prices are those of a better plan with the same integers, and the slacks are this plan's."
        )
    elif best - bound > tolerances.disagreement(best) and np.isfinite(bound):
        warning = "The prices are inexact, because the model's coefficients are far apart."
    yield replace(_tabulated(built, program, point, outcome.duals), warning=warning)


def _tabulated(built: Built, program: Program, point: Floats, duals: Floats) -> Prices:
    """In the question's own sense: what one more unit adds to the first objective."""
    instance, sizes = built.instance, abs(program.matrix)
    sign, activity = instance.question.objectives[0].sign, program.matrix @ point
    slack = np.maximum(np.minimum(activity - program.row_lower, program.row_upper - activity), 0)
    slack[slack <= tolerances.SOLVED * (sizes @ np.abs(point))] = 0
    reduced = program.cost - program.matrix.T @ duals
    reduced[np.abs(reduced) <= tolerances.SOLVED * (sizes.T @ np.abs(duals))] = 0
    labels, rows = program.row_labels, {}
    for each in instance.constraints:
        if each.stated is not None and not each.rows_from:
            at = labels.family_of == labels.families.index(each.name)
            rows[each.name] = _records(
                instance, each.each, built.rows[each.name], _OF_ROWS, (sign * duals[at], slack[at])
            )
    variables = {}
    for name, family in built.families.items():
        if name in instance.model._variables:
            figures = point[family.column_of], sign * reduced[family.column_of]
            variables[name] = _records(
                instance, family.variable.indices, family.table, _OF_VARIABLES, figures
            )
    return Prices(rows, variables)


def _columns(indices: Sequence[Index], figures: Sequence[str]) -> list[str]:
    return [*index_columns(indices, figures), *figures]


def _records(
    instance: Instance,
    indices: Sequence[Index],
    table: Table,
    names: Sequence[str],
    figures: Sequence[Floats],
) -> list[dict[str, Any]]:
    columns, sets = _columns(indices, names), [index.over for index in indices]
    shown = zip(*(tidy([float(f"{value:.12g}") for value in each.tolist()]) for each in figures), strict=True)
    return [
        dict(zip(columns, (*members_at(instance, sets, table, row), *values), strict=True))
        for row, values in enumerate(shown)
    ]
