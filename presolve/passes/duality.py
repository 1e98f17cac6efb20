"""Dual arguments: any plan can be moved, at no loss, to one that keeps a further restriction."""

from collections.abc import Iterator

import numpy as np

from ..arrays import distinct, is_whole, spans
from ..budget import Budget
from ..proposals import Fix, Proposal, Remark, Rewrite, Tighten
from ..tolerances import PRECISION
from ..whole import Whole
from .tightening import LARGEST_BOUND, SMALLEST_STEP


def dual_bounds(view: Whole, budget: Budget) -> Iterator[Proposal]:
    """A column that gains nothing by rising need not pass the value at which its rows hold in any case."""
    table = view.inequalities
    bound = table.needless
    useful = (table.cost >= 0) & (table.most - bound > SMALLEST_STEP * np.maximum(np.abs(bound), 1.0))
    useful &= (np.abs(bound) <= LARGEST_BOUND) & (view.height > 0).repeat(2)
    useful &= (bound - table.least > SMALLEST_STEP) | (bound == table.least)
    useful[1::2] &= ~useful[::2]  # each direction's argument needs the other bound where it is
    literals = useful.nonzero()[0]
    columns, negative, bound = literals >> 1, literals & 1 == 1, bound[literals]
    settled, values = bound == table.least[literals], np.where(negative, -bound, bound)
    reason = "{column} = {value}, as its rows hold there in any case, and the objective gains nothing"
    yield Fix(columns[settled], values[settled], reason)
    lower, upper = np.where(negative, values, -np.inf), np.where(negative, np.inf, values)
    yield Tighten(columns, lower, upper, np.zeros(len(columns)), np.full(len(columns), -1))
    reason = (
        "{column} got a tighter bound, as its rows hold there in any case, and the objective gains nothing"
    )
    yield Remark(False, columns[~settled], reason)


def binding_rows(view: Whole, budget: Budget) -> Iterator[Proposal]:
    """If one row alone stops a column that loses nothing by rising, the row can be an equation."""
    table, state = view.inequalities, view.state
    literal, owner = table.literal, table.owner
    alone = (table.locks[literal] == 1) & (table.cost[literal] <= 0) & ~view.equation[table.place][owner]
    if not alone.any():
        return
    alone &= ((table.overshoot <= 0) | (table.most[literal] == np.inf)) & (table.runs.count[owner] > 1)
    # An integer reaches the limit only if every other term moves in its steps.
    step = table.runs.total(table.weight, np.minimum)
    whole = table.runs.total(table.integer[literal] & is_whole(table.weight / step[owner]), np.logical_and)
    whole &= is_whole(table.limit / step)
    alone &= ~table.integer[literal] | (whole[owner] & (table.weight == step[owner]))
    alone &= state.row_doubt[table.row[owner]] <= PRECISION * table.weight
    by_column, bound = view.matrix.tocsc(), np.zeros(len(view.rows), bool)
    chosen = []
    for column, side in zip((literal[alone] >> 1).tolist(), owner[alone].tolist(), strict=True):
        # An equation that was just made stops its other columns too.
        if not bound[by_column.indices[by_column.indptr[column] : by_column.indptr[column + 1]]].any():
            bound[table.place[side]] = True
            chosen.append(side)
    if chosen:
        limit, nothing = (table.sign * table.limit)[chosen], np.zeros(0)
        # The column's bound may stop it short of the limit by a rounding error, and that must be allowed.
        doubt = 4 * table.noise[chosen]
        yield Rewrite(np.zeros(0, np.int64), nothing, table.row[chosen], limit, limit, doubt)
        reason = "{row} became an equation, as it alone stops a variable that loses nothing by filling it"
        yield Remark(True, table.row[chosen], reason)


def replaceable_columns(view: Whole, budget: Budget) -> Iterator[Proposal]:
    """A covering column goes if, for each of its rows, a column that covers it costs no more in all."""
    state = view.state
    limiting = (
        np.where(view.coefficient > 0, view.row_upper[view.owner], -view.row_lower[view.owner]) < np.inf
    )
    unlimited = view.binary & (state.cost >= 0)
    unlimited[view.column[limiting]] = False
    if not unlimited.any():
        return
    table = view.inequalities
    column, relieves = table.literal >> 1, table.literal & 1 == 1
    covers = relieves & unlimited[column]
    covers &= table.weight >= (table.excess + table.excess_noise - table.tolerance / 2)[table.owner]
    if not covers.any():
        return
    order = np.lexsort((-view.height, state.cost))
    best = table.runs.total(np.where(covers, order.argsort()[column], view.width), np.minimum)
    cheapest = np.append(order, -1)[best]
    candidate = view.binary & (state.cost > 0) & (view.height > 0)
    candidate[cheapest[cheapest >= 0]] = False  # those that stand in for others must stay
    candidate[column[relieves & (cheapest[table.owner] < 0)]] = False
    columns = candidate.nonzero()[0]
    places, owner = spans(table.by_literal.indptr.astype(np.int64), 2 * columns + 1)
    pairs = distinct(owner * view.width + cheapest[table.by_literal.indices[places]])
    price = np.bincount(pairs // view.width, state.cost[pairs % view.width], len(columns))
    columns = columns[price <= state.cost[columns]]
    reason = "{column} = 0, as the cheapest columns that cover its rows cost no more together"
    yield Fix(columns, np.zeros(len(columns)), reason)
