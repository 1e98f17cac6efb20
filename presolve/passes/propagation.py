"""Follows the bounds that raising a binary implies, for many binaries at once."""

import numpy as np
from scipy.sparse import csr_array

from ..arrays import distinct, spans
from ..budget import OVERHEAD, Budget
from ..program import Floats, Ints
from ..tolerances import ROUNDING
from ..whole import Whole
from .tightening import LARGEST_BOUND, SMALLEST_STEP

_MOST_DEPTH = 12
# Clearing a cell of a batch's tables costs this share of reading a term.
_CELL_COST = 0.02


class Probe:
    """Propagates many trials at once, each a row of a table of the literals' lower bounds."""

    def __init__(self, view: Whole, budget: Budget) -> None:
        table, self._budget = view.inequalities, budget
        self.columns = view.height.nonzero()[0]
        literals = (view.height > 0).repeat(2).nonzero()[0]
        self.least, self.integer = table.least[literals], table.integer[literals]
        self._binary = view.binary[self.columns]
        # With this margin, rounding can only make a conclusion weaker.
        self.slack = table.slack + table.tolerance + 4 * table.noise + ROUNDING * np.abs(table.slack)
        self._by_literal = table.by_literal[literals]
        self._literal = 2 * (np.cumsum(view.height > 0) - 1)[table.literal >> 1] + (table.literal & 1)
        self._weight, self._starts = table.weight, table.starts
        self._reach = table.runs.total(table.weight * (table.most - table.least)[table.literal], np.maximum)
        self._owner, self._row = table.owner, table.row

    def promising(self) -> Ints:
        """The binaries that bound another column at once, those that do so in the most rows first."""
        bites = self.slack[self._owner] - self._weight < self._reach[self._owner]
        count = np.bincount(self._literal[bites], minlength=len(self.least)).reshape(-1, 2)
        score = (count[:, 0] + 1) * (count[:, 1] + 1)
        order = np.argsort(-score, kind="stable")
        return order[(self._binary & (score > 1))[order]]

    def follow(self, raised: Ints) -> tuple[Floats, Ints]:
        """For each binary literal, the lower bounds after raising it, and a row that then fails or -1."""
        trials, width = len(raised), len(self.least)
        least, room = np.tile(self.least, (trials, 1)), np.tile(self.slack, (trials, 1))
        self._budget.spend(_CELL_COST * (least.size + room.size))
        broken, trial, literal, rise = np.full(trials, -1), np.arange(trials), raised, np.ones(trials)
        least[trial, literal] += 1
        for _ in range(_MOST_DEPTH):
            starts = np.searchsorted(trial, np.arange(trials + 1))
            used = (csr_array((rise, literal, starts), (trials, width)) @ self._by_literal).tocoo()
            trial, side = used.row.astype(np.int64), used.col
            room[trial, side] = left = room[trial, side] - used.data
            broken[trial[left < 0]] = self._row[side[left < 0]]
            biting = (left < self._reach[side]) & (broken[trial] < 0)
            trial, side, left = trial[biting], side[biting], left[biting]
            if not self._budget.spend(
                OVERHEAD + len(used.data) + (self._starts[side + 1] - self._starts[side]).sum()
            ):
                break
            trial, literal, rise = self._tighten(least, trial, side, left)
            if not len(trial):
                break
        return least, broken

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
