"""Passes that remove nothing themselves, but make bounds and coefficients smaller."""

from collections.abc import Iterator

import numpy as np

from ..arrays import finite_size, is_whole
from ..budget import Budget
from ..proposals import Proposal, Remark, Rewrite, Tighten
from ..tolerances import NOISE, PRECISION, SOLVED
from ..views import Rows
from ..whole import Whole

# Two rows can push a bound to and fro for as many steps as it is large. This cap keeps the time polynomial.
MOST_TIGHTENINGS = 12
LARGEST_BOUND = 1e9
# Gains and coefficients below this do a solver no good.
SMALLEST_STEP = 1e-3


def implied_bounds(view: Rows) -> Iterator[Proposal]:
    state = view.state
    reach = np.abs(view.coefficient) * (view.upper - view.lower)
    for side in view.sides:
        easiest = side.easiest
        room = side.limit - easiest.finite_activity
        others_finite = easiest.endless_count[view.owner] == easiest.endless
        terms = (others_finite & (reach > room[view.owner])).nonzero()[0]
        if not len(terms):
            continue
        owner, columns, coefficient = view.owner[terms], view.column[terms], side.coefficient[terms]
        integer, rising, size = state.integer[columns], coefficient > 0, np.abs(coefficient)
        # With the sign turned where the coefficient is negative, every bound is an upper one.
        bound = np.sign(coefficient) * easiest.bound[terms] + room[owner] / size
        old = np.where(rising, view.upper[terms], -view.lower[terms])
        opposite = np.where(rising, view.lower[terms], -view.upper[terms])
        doubt = (side.noise[owner] + NOISE * np.abs(bound) * state.size[view.terms[terms]]) / size
        bound = np.where(integer, np.floor(bound + doubt + view.tolerance[owner] / size), bound)
        scale = np.maximum(np.abs(bound), 1.0)
        worthwhile = np.where(
            integer, 0.5, np.maximum(SMALLEST_STEP * scale, finite_size(old - opposite) / 20)
        )
        fresh = (state.times_tightened[columns] < MOST_TIGHTENINGS) & (scale <= LARGEST_BOUND)
        good = (old - bound > worthwhile) & (fresh | (integer & (bound <= opposite)))
        good &= integer | (doubt <= PRECISION * scale)
        if good.any():
            # A rough bound gives way by its error at once, or every row of its column would have to.
            rough = ~integer & (doubt * np.maximum(size, 1.0) > SOLVED)
            bound, doubt = np.where(rough, bound + doubt, bound), np.where(integer | rough, 0.0, doubt)
            lower, upper = np.where(rising, -np.inf, -bound), np.where(rising, bound, np.inf)
            yield Tighten(columns[good], lower[good], upper[good], doubt[good], view.rows[owner[good]])


def big_m(view: Rows) -> Iterator[Proposal]:
    """If one step of an integer switches a row off, its coefficient need only cover the row's excess."""
    integer = view.state.integer[view.column]
    for side, other in zip(view.sides, view.sides[::-1], strict=True):
        noise = side.hardest.noise + NOISE * finite_size(side.limit)
        open_to_it = (other.limit == np.inf) & (side.excess > view.tolerance + noise) & (view.runs.count > 1)
        exact = (noise <= PRECISION) | ((side.excess == np.rint(side.excess)) & (noise < SMALLEST_STEP))
        enough = np.maximum(side.excess + np.where(exact, 0.0, noise), SMALLEST_STEP)
        enough = np.where(open_to_it, enough, np.inf)[view.owner]
        large = integer & (np.abs(side.coefficient) > enough * (1 + SMALLEST_STEP))
        if not large.any():
            continue
        smaller = np.where(large, np.copysign(enough, side.coefficient), 0.0)
        # The large terms leave before the small ones enter, so that they cancel exactly against the limit.
        limit = side.limit - view.runs.total(np.where(large, side.coefficient, 0.0) * side.hardest.bound)
        limit += view.runs.total(smaller * side.hardest.bound)
        moved = view.runs.total(
            np.where(large, view.state.size[view.terms] * np.abs(side.hardest.bound), 0.0)
        )
        changed = np.unique(view.owner[large])
        limit, endless = limit[changed], np.full(len(changed), np.inf)
        lower, upper = (-endless, limit) if side.sign > 0 else (-limit, endless)
        coefficients = side.sign * smaller[large]
        yield Rewrite(
            view.terms[large], coefficients, view.rows[changed], lower, upper, NOISE * moved[changed]
        )
        yield Remark(True, view.rows[changed], "{row} got a smaller coefficient, which still switches it off")


def coefficient_strengthening(view: Whole, budget: Budget) -> Iterator[Proposal]:
    """In a row of integers, the limit falls to a sum that they can make, and a binary that leaves no room
    for any other term grows to fill the row."""
    table = view.inequalities
    owner, weight, runs = table.owner, table.weight, table.runs
    open_to_it = runs.total(table.integer[table.literal], np.logical_and) & (runs.count > 1)
    open_to_it &= np.isinf(view.row_upper - view.row_lower)[table.place] & (table.noise <= table.tolerance)
    if not open_to_it.any():
        return
    whole = runs.total(is_whole(weight) & (weight <= LARGEST_BOUND), np.logical_and) & open_to_it
    step = runs.total(np.where(whole[owner], np.rint(weight), 1).astype(np.int64), np.gcd).clip(1)
    rounded = np.floor((table.limit + table.tolerance + table.noise) / step) * step
    limit = np.where(whole & (table.limit - rounded > SMALLEST_STEP), rounded, table.limit)
    slack, lightest = (table.slack + (limit - table.limit))[owner], runs.total(weight, np.minimum)[owner]
    grows = open_to_it[owner] & view.binary[table.literal >> 1] & (weight * (1 + SMALLEST_STEP) < slack)
    grows &= weight + lightest > slack + 2 * table.tolerance[owner]
    shift = runs.total(np.where(grows, (slack - weight) * table.least[table.literal], 0.0))
    changed = runs.total(grows, np.logical_or) | (limit != table.limit)
    if changed.any():
        limit, upper = (limit + shift)[changed], table.sign[changed] > 0
        terms = table.term[grows]
        yield Rewrite(
            view.terms[terms],
            np.copysign(slack[grows], view.coefficient[terms]),
            table.row[changed],
            np.where(upper, -np.inf, -limit),
            np.where(upper, limit, np.inf),
            np.where(whole, 0.0, table.noise * (1 + runs.total(grows.astype(np.int64))))[changed],
        )
        yield Remark(True, table.row[changed], "{row} was tightened, as no whole values fill its room")
