"""Prices on the items split an assignment into a knapsack for each block."""

from __future__ import annotations

from collections.abc import Generator
from dataclasses import replace

import numpy as np
from scipy.sparse import csr_array

from ...presolve.program import Floats, Labels, Program
from ..solvers.simplex import Simplex
from .board import Board
from .knapsacks import best_filling, forced_profits, good_fillings, integer_weights
from .structure.assignment import Assignment

_LARGEST_CAPACITY, _MOST_ROUNDS, _PATIENCE, _CORE = 5000, 600, 8, 20


def item_prices(found: Assignment, program: Program, lp: Simplex) -> Floats:
    rows = found.choices.rows
    return np.asarray(lp.prices[rows] * program.matrix.data[program.matrix.indptr[rows]])


class Lagrangian:
    def __init__(self, found: Assignment) -> None:
        self.found, self.cost = found, np.ascontiguousarray(found.cost.T)
        self.knapsacks = [
            integer_weights(weights, capacity, _LARGEST_CAPACITY)
            for weights, capacity in zip(found.weight[0].T, found.capacity[0], strict=True)
        ]

    def evaluate(self, prices: Floats) -> tuple[float, Floats]:
        """The bound, and by how much each item is placed too seldom."""
        found, profits = self.found, prices - self.cost
        bound = found.rest + float(np.minimum(prices, found.outside_cost).sum())
        missing = (prices <= found.outside_cost).astype(float)
        for block in np.flatnonzero(np.maximum(profits, 0).sum(axis=1) > found.fixed_cost).tolist():
            taken = best_filling(profits[block], *self.knapsacks[block])
            if (gain := profits[block][taken].sum() - found.fixed_cost[block]) > 0:
                bound -= gain
                missing[taken] -= 1
        return bound, missing

    def gains(self, prices: Floats) -> Floats:
        """About what each block earns."""
        fillings = (
            profits[best_filling(profits, *knapsack, _CORE)].sum()
            for profits, knapsack in zip(prices - self.cost, self.knapsacks, strict=True)
        )
        return np.asarray(np.fromiter(fillings, float) - self.found.fixed_cost)

    def ascend(self, prices: Floats, board: Board) -> Generator[float, None, Floats]:
        """Subgradient steps along an average of the latest directions, towards a target that comes down."""
        best, direction = self.evaluate(prices)
        board.prove_roughly(best)
        reach, idle, trial = min(board.best - best, 0.003 * abs(best - self.found.rest) + 1e-3), 0, prices
        least, value = reach / 300, best
        for _ in range(_MOST_ROUNDS):
            if reach < max(least, board.step / 20) or not direction.any() or board.over:
                break
            trial = trial + direction * (best + reach - value) / max(float(direction @ direction), 1.0) / 2
            value, missing = self.evaluate(trial)
            direction, idle = 0.6 * direction + 0.4 * missing, idle + 1
            if value > best:
                idle, best, prices = idle * (value < best + reach / 100), value, trial
                board.prove_roughly(best)
            if idle > _PATIENCE:
                reach, idle = reach / 2, 0
            yield 1e-4 * len(self.knapsacks) + 3e-6 * len(prices)
        return prices

    def penalties(self, prices: Floats, width: int) -> tuple[Floats, Floats, Floats]:
        """What each column adds to the bound at 1 and at 0, and what each block earns."""
        found, (at_one, at_zero) = self.found, np.zeros((2, width + 1))
        (joining, leaving), gains = np.zeros((2, *self.cost.shape)), np.zeros(len(self.cost))
        for block, profits in enumerate(prices - self.cost):
            best, taken, left = forced_profits(profits, *self.knapsacks[block])
            fixed = found.fixed_cost[block]
            gain = gains[block] = max(0.0, best - fixed)
            joining[block], leaving[block] = gain - taken + fixed, gain - np.maximum(left - fixed, 0)
            at_one[found.switch[block]], at_zero[found.switch[block]] = gain - best + fixed, gain
        # An item that joins one block leaves all the others.
        outside, everywhere = np.minimum(prices, found.outside_cost), leaving.sum(axis=0)
        at_one[found.column.T] = joining + everywhere - leaving + prices - outside
        at_zero[found.column.T] = leaving
        at_one[found.outside_column] = everywhere + found.outside_cost - outside
        return at_one[:-1], at_zero[:-1], gains

    def with_fillings(self, core: Program, prices: Floats, least_gains: Floats, most: int) -> Program:
        """A block with few fillings that gain enough must take one of them, which makes its LP exact."""
        found, terms, limits, width = self.found, [], list[float](), core.variables
        for block, (weights, capacity) in enumerate(self.knapsacks):
            column, profits, switch = found.column[:, block], prices - self.cost[block], found.switch[block]
            held = (column >= 0) & (core.lower[column] > 0)
            free = np.flatnonzero((column >= 0) & (core.upper[column] > 0) & ~held)
            room, least = capacity - weights[held].sum(), least_gains[block] + found.fixed_cost[block]
            if weights[free].sum() <= room or room < 0:
                continue
            fillings = good_fillings(profits[free], weights[free], room, least - profits[held].sum(), most)
            if fillings is None:
                continue
            filling, item = np.nonzero(np.c_[fillings, np.ones(len(fillings), bool)])
            linked = np.r_[column[free], switch][: len(free) + (switch >= 0)]
            terms.append((len(limits) + item, width + filling, np.ones(len(item))))
            terms.append((len(limits) + np.arange(len(linked)), linked, -np.ones(len(linked))))
            limits += [0.0] * len(free) + [float(switch < 0)]
            width += len(fillings)
        if not terms:
            return core
        rows, columns, values = map(np.concatenate, zip(*terms, strict=True))
        matrix = csr_array((values, (rows, columns)), (len(limits), width))
        return _widened(core, width).with_rows("filling", matrix, np.array(limits), np.array(limits))


def _widened(program: Program, width: int) -> Program:
    """With further binaries that cost nothing."""
    added, old = np.zeros(width - program.variables), program.matrix
    return replace(
        program,
        matrix=csr_array((old.data, old.indices, old.indptr), (program.constraints, width)),
        cost=np.r_[program.cost, added],
        lower=np.r_[program.lower, added],
        upper=np.r_[program.upper, added + 1],
        integer=np.r_[program.integer, added == 0],
        column_labels=Labels.numbered("column", width),
    )
