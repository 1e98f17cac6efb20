"""Passes that solve an equation for one of its columns, and put the result in that column's place."""

from collections.abc import Iterator

import numpy as np
from scipy.sparse import csr_array

from ..arrays import finite_size, is_whole, product_size, spans
from ..budget import Budget
from ..program import Flags, Ints
from ..proposals import DropRows, Proposal, Remark, Rewrite, Substitute
from ..tolerances import NOISE, PRECISION, TRUSTED_RANGE
from ..whole import Whole

# A formula's factors magnify a solver's errors, and its constant cancels digits of the objective.
LARGEST_FACTOR = 1e3
LARGEST_CONSTANT = 1e7
# How many more terms the matrix may have after a column is substituted.
MOST_FILL = 20


def doubleton_equations(view: Whole, budget: Budget) -> Iterator[Proposal]:
    pivots = (view.equation & (view.runs.count == 2))[view.owner]
    yield from _eliminate(view, pivots, "{column} follows from the only other variable of the equation {row}")


def singleton_columns(view: Whole, budget: Budget) -> Iterator[Proposal]:
    """A column in one equation alone is its slack: the row keeps the column's bounds as its limits."""
    pivots = view.equation[view.owner] & (view.height[view.column] == 1)
    yield from _eliminate(view, pivots, "{column} is in no row but {row}, and takes up that row's slack")


def implied_free_columns(view: Whole, budget: Budget) -> Iterator[Proposal]:
    """If the rows keep a column within its bounds, both the column and one of its equations can go."""
    length, height = view.runs.count[view.owner], view.height[view.column]
    pivots = view.equation[view.owner] & ((length - 2) * (height - 2) - 2 <= MOST_FILL)
    if pivots.any():
        table = view.inequalities
        free = ((table.witness >= 0) | (table.most == np.inf)).reshape(-1, 2).all(axis=1)
        reason = "{column} follows from the equation {row}, and the rows keep it within its bounds"
        yield from _eliminate(view, pivots & free[view.column], reason)


def _eliminate(view: Whole, candidates: Flags, reason: str) -> Iterator[Proposal]:
    pivots = _sound(view, candidates.nonzero()[0])
    if not len(pivots):
        return
    state = view.state
    witnesses = view.inequalities.witness.reshape(-1, 2)
    pivots = _independent(view, pivots, witnesses)
    places, columns, pivot = view.owner[pivots], view.column[pivots], view.coefficient[pivots]
    rows, limit = view.rows[places], view.row_upper[places]
    terms, owner = spans(view.starts, places)
    terms, owner = terms[terms != pivots[owner]], owner[terms != pivots[owner]]
    factors, inverse = -view.coefficient[terms] / pivot[owner], 1 / pivot[owner]
    factors = np.where(state.integer[columns][owner], np.rint(factors), factors)
    sizes = product_size(
        view.coefficient[terms], view.size[terms], inverse, view.size[pivots][owner] * inverse**2
    )
    formulas = csr_array((factors, (owner, view.column[terms])), (len(pivots), view.width))
    constants = np.where(state.integer[columns], np.rint(limit / pivot), limit / pivot)
    doubts = (state.row_doubt[rows] + NOISE * np.abs(constants) * view.size[pivots]) / np.abs(pivot)

    # The row stays on to carry those bounds of the column that no row implies.
    bounds = np.column_stack([state.upper[columns], state.lower[columns]])
    bounds = np.where(witnesses[columns] >= 0, [np.inf, -np.inf], bounds)
    lower, upper = np.sort(limit[:, None] - pivot[:, None] * bounds, axis=1).T
    moved = NOISE * (finite_size(bounds).max(axis=1) + np.abs(constants)) + state.column_doubt[columns]
    yield Rewrite(view.terms[pivots], np.zeros(len(rows)), rows, lower, upper, view.size[pivots] * moved)
    spent = np.isinf(bounds).all(axis=1)
    yield DropRows(rows[spent], "{row} was solved for {column}", columns[spent])
    yield Remark(True, rows[~spent], "{row} lost the variable that it was solved for, and carries its bounds")
    yield Substitute(columns, formulas, sizes, constants, doubts * ~state.integer[columns], rows, reason)


def _sound(view: Whole, pivots: Ints) -> Ints:
    """The pivots that keep integers whole, and the numbers within what a solver can be trusted with."""
    if not len(pivots):
        return pivots
    state, size, runs = view.state, np.abs(view.coefficient), view.runs
    place, column, pivot = view.owner[pivots], view.column[pivots], size[pivots]
    smallest, largest = runs.total(size, np.minimum), runs.total(size, np.maximum)
    growth, shrinkage = largest[place] / pivot, pivot / smallest[place]
    above, below = np.ones(view.width), np.ones(view.width)
    np.maximum.at(above, view.column, size / smallest[view.owner])
    np.maximum.at(below, view.column, largest[view.owner] / size)
    constant = view.row_upper[place] / pivot
    sound = (growth <= LARGEST_FACTOR) & (np.abs(constant) <= LARGEST_CONSTANT)
    sound &= (growth == 1) | (growth * above[column] <= TRUSTED_RANGE)
    sound &= (shrinkage == 1) | (shrinkage * below[column] <= TRUSTED_RANGE)
    sound &= runs.total(view.size / size, np.maximum)[place] <= LARGEST_FACTOR
    sound &= state.row_doubt[view.rows[place]] <= PRECISION * pivot
    whole = state.integer[view.column] & is_whole(size / smallest[view.owner])
    divides = runs.total(whole, np.logical_and)[place] & (shrinkage == 1) & is_whole(constant)
    kept: Ints = pivots[sound & (divides | ~state.integer[column])]
    return kept


def _independent(view: Whole, pivots: Ints, witnesses: Ints) -> Ints:
    """Pivots of which none stands in a row that another relies on, those with the least fill first."""
    columns = view.column[pivots]
    fill = (view.runs.count[view.owner[pivots]] - 1) * (view.height[columns] - 1)
    pivots = pivots[np.lexsort((-np.abs(view.coefficient[pivots]), view.state.integer[columns], fill))]
    by_column = view.matrix.tocsc()
    touched, relied_on = np.zeros(len(view.rows) + 1, bool), np.zeros(view.width, bool)
    chosen, columns = [], view.column[pivots]
    each = zip(
        pivots.tolist(),
        columns.tolist(),
        view.owner[pivots].tolist(),
        *witnesses[columns].T.tolist(),
        strict=True,
    )
    for pivot, column, place, upper, lower in each:
        if relied_on[column] or touched[place] or touched[upper] or touched[lower]:
            continue
        chosen.append(pivot)
        touched[by_column.indices[by_column.indptr[column] : by_column.indptr[column + 1]]] = True
        for row in {place, upper, lower} - {-1}:
            relied_on[view.column[view.starts[row] : view.starts[row + 1]]] = True
    return np.sort(chosen)
