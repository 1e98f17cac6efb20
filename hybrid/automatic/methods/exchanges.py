"""Local search for items in knapsacks, which may overfill a block at a price that adapts.

A move brings one item into a block and sends another on, as in the ejection chains of Yagiura, Ibaraki and
Glover (2004). Only each item's likeliest blocks, by the LP's reduced costs, are tried.
"""

from __future__ import annotations

import functools
import itertools
from dataclasses import replace

import numpy as np

from ....presolve.program import Floats, Ints
from ...solvers import simplex
from ..board import Board
from ..method import Steps, Work
from ..separation import ImpliedRows
from ..structure.assignment import Assignment
from ..structure.shape import Shape
from .packing import NO_BLOCKS, offer_placing

_OPTIONS, _MOVES_A_STEP = 4, 300


def exchanges(shape: Shape) -> Work | str:
    if (found := shape.assignment) is None or not len(found.weight):
        return NO_BLOCKS
    simple = found.exact and len(found.weight) == 1 and found.conflicts is None and bool(simplex.binding())
    if not simple or not shape.program.cost[found.choices.of >= 0].any():
        return "The blocks are more than knapsacks with a cost for each item."
    return Work(
        "Items are exchanged between the knapsacks.",
        functools.partial(_steps, shape, found),
        2.0,
    )


class _Placing:
    """The last block is the outside, which has room for everything."""

    def __init__(self, found: Assignment, reduced: Floats) -> None:
        self.cost = np.c_[found.cost, found.outside_cost]
        self.weight = np.c_[found.weight[0], np.zeros(len(self.cost))]
        regret = np.where(
            np.isfinite(self.cost), np.r_[reduced, 0][np.c_[found.column, found.outside_column]], np.inf
        )
        ranked = np.argsort(regret, axis=1, kind="stable")[:, :_OPTIONS]
        item, rank = np.nonzero(np.isfinite(np.take_along_axis(regret, ranked, 1)))
        self.item, self.block = item, ranked[item, rank]
        self.options_of = [self.item[self.block == block] for block in range(self.cost.shape[1])]
        self.block_of = ranked[:, 0].copy()
        load = np.bincount(
            self.block_of, self.weight[np.arange(len(ranked)), self.block_of], self.cost.shape[1]
        )
        self.over = load - np.r_[found.capacity[0], 0]
        spread = np.ptp(self.cost[item, self.block]) + 1e-9
        self.price = np.full(len(load), spread / (self.weight[item, self.block].mean() + 1e-9) / 4)

    def improve(self, block: int) -> bool:
        """The best move through this block, if it gains. The last of either list is no move at all."""
        cost, weight, over, price, block_of = self.cost, self.weight, self.over, self.price, self.block_of
        coming = self.options_of[block][block_of[self.options_of[block]] != block]
        leaves = (block_of[self.item] == block) & (self.block != block)
        going, source, target = self.item[leaves], block_of[coming], self.block[leaves]
        freed, taken, fines = weight[coming, source], weight[going, target], price * np.maximum(over, 0)
        relief = price[source] * np.maximum(over[source] - freed, 0) - fines[source]
        burden = price[target] * np.maximum(over[target] + taken, 0) - fines[target]
        entering = np.append(cost[coming, block] - cost[coming, source] + relief, 0)
        leaving = np.append(cost[going, target] - cost[going, block] + burden, 0)
        excess = np.append(weight[coming, block] + over[block], over[block])[:, None] - np.append(
            weight[going, block], 0
        )
        changes = price[block] * np.maximum(excess, 0) + entering[:, None] + (leaving - fines[block])
        # In a swap the two other ends are one block.
        one, two = np.nonzero(source[:, None] == target)
        other = source[one]
        changes[one, two] += (
            price[other] * np.maximum(over[other] - freed[one] + taken[two], 0)
            - fines[other]
            - relief[one]
            - burden[two]
        )
        first, second = divmod(int(changes.argmin()), len(leaving))
        if changes[first, second] > -1e-9:
            return False
        if first < len(coming):
            self._move(coming[first], block)
        if second < len(going):
            self._move(going[second], target[second])
        return True

    def _move(self, item: int, block: int) -> None:
        self.over[self.block_of[item]] -= self.weight[item, self.block_of[item]]
        self.over[block] += self.weight[item, block]
        self.block_of[item] = block

    def placing(self) -> Ints:
        return np.where(self.block_of == len(self.over) - 1, -1, self.block_of)


def _steps(shape: Shape, found: Assignment, board: Board, alone: bool) -> Steps:
    """Where blocks have switches, those of the best plan take turns with roundings of the LP's."""
    yield 2e-6 * shape.program.nonzeros
    program, switches = shape.program, found.switch[found.switch >= 0]
    lp, random = ImpliedRows(program).tightened(board), np.random.default_rng(board.controls.seed)
    for turn in itertools.count():
        yield 0.01
        lower, upper, point = program.lower.copy(), program.upper.copy(), board.point
        if turn % 3 == 2 and point is not None:
            lower[switches] = upper[switches] = point[switches]
        lp.set_bounds(lower, upper)
        while (solved := lp.solve()) and len(unsure := switches[np.abs(lp.values[switches] - 0.5) < 0.4999]):
            at = unsure[np.argmax(lp.values[unsure] + random.random(len(unsure)) * min(turn, 6) / 10)]
            lower[at] = upper[at] = lp.values[at] > 0.4 * random.random()
            lp.set_bounds(lower, upper)
        if not len(switches) and not solved:
            return
        if solved and lp.estimate <= board.cutoff:
            shut = (found.switch >= 0) & (lp.values[found.switch] < 0.5)
            part = replace(
                found,
                cost=np.where(shut, np.inf, found.cost),
                rest=found.rest + found.fixed_cost[~shut].sum(),
            )
            steps = _exchange(part, _Placing(part, lp.bound()[1] - 1e-6 * lp.values), board, random)
            yield from itertools.islice(steps, (3 + turn) if len(switches) else None)


def _exchange(found: Assignment, state: _Placing, board: Board, random: np.random.Generator) -> Steps:
    items, blocks = np.arange(len(state.block_of)), len(state.over)
    due, floor, ceiling = list(range(blocks)), state.price[0] * 1e-4, state.price[0] * 1e6
    while True:
        for _ in range(_MOVES_A_STEP):
            before = state.over.copy()
            if state.improve(due.pop(random.integers(len(due)))):
                due = list({*due, *np.flatnonzero(state.over != before).tolist()})
            overfull = state.over > 1e-9
            if not overfull.any() and state.cost[items, state.block_of].sum() + found.rest <= board.cutoff:
                offer_placing(board, found, state.placing())
            if not due:
                # Overfilling gets dearer until it ends, and cheaper once it has.
                changed = overfull if overfull.any() else np.ones(blocks, bool)
                factors = (
                    1 + 0.3 * random.random(blocks) if overfull.any() else 1 - 0.6 * random.random(blocks)
                )
                state.price = np.clip(np.where(changed, state.price * factors, state.price), floor, ceiling)
                due = np.flatnonzero(changed).tolist()
        yield 1e-4 * _MOVES_A_STEP
