"""Passes that remove a row on the evidence of that row and the bounds."""

from collections.abc import Iterator

import numpy as np

from ..arrays import finite_size
from ..proposals import DropRows, DropSides, Fix, Proposal, Stop, Tighten
from ..tolerances import NOISE, PRECISION
from ..views import Rows


def empty_rows(view: Rows) -> Iterator[Proposal]:
    empty = view.runs.count == 0
    if empty.any():
        for side in view.sides:
            for row in view.rows[empty & (side.slack < -view.tolerance - side.noise)][:1]:
                yield Stop("infeasible", "{row} has no variable left that could meet its limit", row)
        yield DropRows(view.rows[empty], "{row} has no variable left, and holds")


def impossible_rows(view: Rows) -> Iterator[Proposal]:
    for side in view.sides:
        for row in view.rows[side.slack < -view.tolerance - side.noise][:1]:
            yield Stop("infeasible", "{row} cannot hold within the bounds of its variables", row)


def redundant_rows(view: Rows) -> Iterator[Proposal]:
    upper_holds, lower_holds = (side.excess <= view.tolerance * 1e-2 for side in view.sides)
    redundant = upper_holds & lower_holds & (view.runs.count > 0)
    if redundant.any():
        yield DropRows(view.rows[redundant], "{row} holds for all values within the bounds of its variables")
    one_sided = (upper_holds != lower_holds) & np.isfinite(view.row_upper - view.row_lower)
    if one_sided.any():
        yield DropSides(view.rows[one_sided & lower_holds], view.rows[one_sided & upper_holds])


def singleton_rows(view: Rows) -> Iterator[Proposal]:
    single = (view.runs.count == 1).nonzero()[0]
    if not len(single):
        return
    state, term, rows = view.state, view.runs.first[single], view.rows[single]
    columns, coefficient = view.column[term], view.coefficient[term]
    ends = view.row_lower[single] / coefficient, view.row_upper[single] / coefficient
    lower, upper = np.where(coefficient > 0, ends, ends[::-1])
    size = np.maximum(finite_size(lower), finite_size(upper))
    doubt = (state.row_doubt[rows] + NOISE * size * state.size[view.terms[term]]) / np.abs(coefficient)
    sure = state.integer[columns] | (doubt <= PRECISION * np.maximum(size, 1.0))
    doubt += np.where(state.integer[columns], view.tolerance[single] / np.abs(coefficient), 0.0)
    sure &= ~state.integer[columns] | (doubt < 0.5)
    yield Tighten(columns[sure], lower[sure], upper[sure], doubt[sure], rows[sure])
    yield DropRows(rows[sure], "{row} has one variable left, and became a bound on {column}", columns[sure])


def forcing_rows(view: Rows) -> Iterator[Proposal]:
    for side in view.sides:
        forcing = (np.abs(side.slack) <= side.noise) & (view.runs.count > 0)
        if not forcing.any():
            continue
        # The room that noise may hide must be too small for any variable to use.
        room = 2 * side.noise[view.owner] / np.abs(side.coefficient)
        integer = view.state.integer[view.column]
        usable = room > np.where(integer, 0.5, PRECISION * np.maximum(np.abs(side.easiest.bound), 1.0))
        forcing[view.owner[usable]] = False
        forcing &= view.row_lower <= view.row_upper
        terms = forcing[view.owner]
        columns, values, rows = view.column[terms], side.easiest.bound[terms], view.rows[view.owner[terms]]
        # As bounds first, so that two rows which force different values are found out.
        yield Tighten(columns, values, values, np.where(integer, 0.0, room)[terms], rows)
        yield Fix(columns, values, "{column} = {value}, the only value at which {row} can hold", rows)
        yield DropRows(view.rows[forcing], "{row} can hold in one way only, which fixed its variables")
