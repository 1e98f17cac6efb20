"""Probing: try both values of a binary, follow the bounds that each implies, and keep what both share."""

from collections.abc import Iterator

import numpy as np
from scipy.sparse import csr_array

from ..arrays import distinct, spans
from ..budget import OVERHEAD, Budget
from ..program import Flags, Floats, Ints
from ..proposals import Fix, Proposal, Stop, Substitute, Tighten
from ..tolerances import ROUNDING
from ..whole import Whole
from .tightening import LARGEST_BOUND, SMALLEST_STEP

_MOST_DEPTH = 12
_CELLS_AT_ONCE = 400_000
_FIRST_BATCH = 32
# Clearing a cell of a batch's tables costs this share of reading a term.
_CELL_COST = 0.02


def probing(view: Whole, budget: Budget) -> Iterator[Proposal]:
    state = view.state
    if not view.binary.any():
        return
    probe = _Probe(view, budget)
    waiting = probe.promising()
    waiting = waiting[state.times_probed[probe.columns[waiting]].argsort(kind="stable")]
    most, count = max(1, _CELLS_AT_ONCE // (4 * len(probe.columns) + 2 * len(probe.slack))), _FIRST_BATCH
    equal: dict[int, tuple[int, float, float]] = {}
    leaders: set[int] = set()
    while len(waiting) and budget.left > 0:
        batch, waiting = waiting[: min(count, most)], waiting[min(count, most) :]
        batch, count = batch[state.live_column[probe.columns[batch]]], 2 * count
        tried = probe.columns[batch]
        state.times_probed[tried] += 1
        least, failed = probe.follow(np.append(2 * batch + 1, 2 * batch))
        fails, (at_zero, at_one) = failed.reshape(2, -1), least.reshape(2, len(batch), len(probe.least))
        for column in tried[fails.all(axis=0)][:1]:
            yield Stop("infeasible", "both values of {column} lead to a row that cannot hold", column=column)
        settled = fails.any(axis=0)
        values, columns = fails[0][settled].astype(float), tried[settled]
        yield Tighten(columns, values, values, np.zeros(len(columns)), np.full(len(columns), -1))
        yield Fix(columns, values, "{column} = {value}, as its other value leads to a row that cannot hold")
        at_zero[fails[0]] = at_one[fails[1]] = np.inf
        shared = np.minimum(at_zero, at_one).max(axis=0, initial=-np.inf)
        gained = ((shared > probe.least) & probe.integer).reshape(-1, 2).any(axis=1)
        lower, upper, columns = shared[::2][gained], -shared[1::2][gained], probe.columns[gained]
        yield Tighten(columns, lower, upper, np.zeros(len(columns)), np.full(len(columns), -1))
        reason = "{column} = {value}, which follows whichever value another binary takes"
        yield Fix(columns[lower == upper], lower[lower == upper], reason)
        pinned = (at_zero[:, ::2] == -at_zero[:, 1::2]) & (at_one[:, ::2] == -at_one[:, 1::2])
        pinned &= probe.integer[::2] & (at_zero[:, ::2] != at_one[:, ::2])
        for at, place in np.argwhere(pinned).tolist():
            leader, column = int(tried[at]), int(probe.columns[place])
            if column != leader and leader not in equal and column not in leaders:
                equal.setdefault(column, (leader, at_zero[at, 2 * place], at_one[at, 2 * place]))
                leaders.add(leader)
    yield from _substitutions(view, equal)


def _substitutions(view: Whole, equal: dict[int, tuple[int, float, float]]) -> Iterator[Proposal]:
    if not equal:
        return
    state, columns = view.state, np.array(list(equal))
    leaders, at_zero, at_one = (np.array(each) for each in zip(*equal.values(), strict=True))
    ends = np.sort([at_zero, at_one], axis=0)
    # A later batch may have narrowed either column, and the formula would lose that.
    kept = state.live_column[columns] & state.live_column[leaders] & (ends[1] - ends[0] == 1)
    kept &= (state.lower[columns] <= ends[0]) & (ends[1] <= state.upper[columns])
    if count := int(kept.sum()):
        formulas = csr_array(
            ((at_one - at_zero)[kept], leaders[kept], np.arange(count + 1)), (count, view.width)
        )
        reason = "{column} follows from {other}: each value of that leaves it only one"
        yield Substitute(
            columns[kept],
            formulas,
            np.ones(count),
            at_zero[kept],
            np.zeros(count),
            None,
            reason,
            leaders[kept],
        )


class _Probe:
    """Propagates many trials at once, each a row of a table of the literals' lower bounds."""

    def __init__(self, view: Whole, budget: Budget) -> None:
        table, self._budget = view.inequalities, budget
        self.columns = view.height.nonzero()[0]
        literals = (2 * self.columns[:, None] + [0, 1]).ravel()
        self.least, self.integer = table.least[literals], table.integer[literals]
        self._binary = view.binary[self.columns]
        # With this margin, rounding can only make a conclusion weaker.
        self.slack = table.slack + table.tolerance + 4 * table.noise + ROUNDING * np.abs(table.slack)
        self._by_literal = table.by_literal[literals]
        self._literal = 2 * (np.cumsum(view.height > 0) - 1)[table.literal >> 1] + (table.literal & 1)
        self._weight, self._starts = table.weight, table.starts
        self._reach = table.runs.total(table.weight * (table.most - table.least)[table.literal], np.maximum)
        self._owner = table.owner

    def promising(self) -> Ints:
        """The binaries that bound another column at once, those that do so in the most rows first."""
        bites = self.slack[self._owner] - self._weight < self._reach[self._owner]
        count = np.bincount(self._literal[bites], minlength=len(self.least)).reshape(-1, 2)
        score = (count[:, 0] + 1) * (count[:, 1] + 1)
        order = np.argsort(-score, kind="stable")
        return order[(self._binary & (score > 1))[order]]

    def follow(self, raised: Ints) -> tuple[Floats, Flags]:
        """For each binary literal, the lower bounds after raising it, and whether a row then fails."""
        trials, width = len(raised), len(self.least)
        least, room = np.tile(self.least, (trials, 1)), np.tile(self.slack, (trials, 1))
        self._budget.spend(_CELL_COST * (least.size + room.size))
        failed, trial, literal, rise = np.zeros(trials, bool), np.arange(trials), raised, np.ones(trials)
        least[trial, literal] += 1
        for _ in range(_MOST_DEPTH):
            starts = np.searchsorted(trial, np.arange(trials + 1))
            used = (csr_array((rise, literal, starts), (trials, width)) @ self._by_literal).tocoo()
            trial, side = used.row.astype(np.int64), used.col
            room[trial, side] = left = room[trial, side] - used.data
            failed[trial[left < 0]] = True
            biting = (left < self._reach[side]) & ~failed[trial]
            trial, side, left = trial[biting], side[biting], left[biting]
            if not self._budget.spend(
                OVERHEAD + len(used.data) + (self._starts[side + 1] - self._starts[side]).sum()
            ):
                break
            trial, literal, rise = self._tighten(least, trial, side, left)
            failed[trial[least[trial, literal] > -least[trial, literal ^ 1] + SMALLEST_STEP]] = True
            if not len(trial):
                break
        return least, failed

    def _tighten(self, least: Floats, trial: Ints, side: Ints, left: Floats) -> tuple[Ints, Ints, Floats]:
        terms, owner = spans(self._starts, side)
        cells, flat = trial[owner] * len(self.least) + self._literal[terms], least.ravel()
        # An upper bound on a literal is a lower bound on its negative.
        bound, cells = -(flat[cells] + left[owner] / self._weight[terms]), cells ^ 1
        better = (bound > flat[cells]).nonzero()[0]
        bound, cells = bound[better], cells[better]
        integer = self.integer[cells % len(self.least)]
        bound = np.where(integer, np.ceil(bound - ROUNDING * np.abs(bound)), bound - ROUNDING * np.abs(bound))
        worthwhile = np.where(integer, 0.5, 50 * SMALLEST_STEP * np.maximum(np.abs(bound), 1.0))
        better = (bound - flat[cells] > worthwhile) & (np.abs(bound) <= LARGEST_BOUND)
        bound, cells = bound[better], cells[better]
        changed = distinct(cells)
        old = flat[changed]
        np.maximum.at(flat, cells, bound)
        # A literal without a lower bound stands only in rows whose slack is endless.
        rise = np.where(np.isinf(old), 0.0, flat[changed] - old)
        return changed // len(self.least), changed % len(self.least), rise
