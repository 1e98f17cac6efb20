"""Column generation where blocks are alike knapsacks: one subproblem serves a whole class of them."""

from __future__ import annotations

import functools
import itertools
import math
from collections.abc import Generator

import numpy as np
from scipy.sparse import csc_array, csr_array

from ....presolve.program import Floats, Ints, Labels, Program
from ...solvers import simplex
from ..board import Board
from ..knapsacks import best_profits, filling, integer_weights
from ..method import Steps, Work
from ..structure.assignment import Assignment
from ..structure.shape import Shape
from .packing import NO_BLOCKS, offer_placing

# A class of blocks, and how many items of each kind one of them holds.
Pattern = tuple[int, Ints]

_ROUGH, _MOST_CELLS, _NEW_A_ROUND, _MOST_DIVES = 1500, 40_000_000, 12, 200


def patterns(shape: Shape) -> Work | str:
    if (found := shape.assignment) is None or not len(found.weight):
        return NO_BLOCKS
    classes = found.alike_blocks()
    if 2 * len(classes) > len(found.switch) or shape.wide or not simplex.binding():
        return "The blocks are not alike, or their numbers are too far apart."
    why = f"{len(classes[0])} blocks are the same knapsack, so plans are put together from its fillings."
    faithful = found.exact and len(found.weight) == 1 and found.conflicts is None
    return Work(
        why,
        functools.partial(_steps, found, classes, faithful),
        4.0 if faithful else 0.5,
        proves=faithful,
        opening=lambda board: offer_placing(board, found, _fullest(found, classes) if faithful else None),
    )


def _fullest(found: Assignment, classes: list[Ints]) -> Ints | None:
    """Block after block gets the heaviest item, and those others that leave the least room."""
    block_of = np.full(len(found.column), -1)
    for blocks in classes:
        weights, room = integer_weights(
            found.weight[0, :, blocks[0]], found.capacity[0, blocks[0]], 200_000, True
        )
        fits = (block_of < 0) & (found.column[:, blocks[0]] >= 0) & (weights <= room)
        sizes = weights.tolist()
        left = sorted(np.flatnonzero(fits).tolist(), key=lambda item: -sizes[item])
        for block in blocks.tolist():
            if not left:
                break
            sums, mask = [1 << sizes[left[0]]], (2 << room) - 1
            for item in itertools.takewhile(lambda _: not sums[-1] >> room, left[1:]):  # noqa: B023
                sums.append((sums[-1] | sums[-1] << sizes[item]) & mask)
            load = sums[-1].bit_length() - 1
            for at in reversed(range(len(sums))):
                if not at or not sums[at - 1] >> load & 1:
                    load -= sizes[left[at]]
                    block_of[left.pop(at)] = block
    return None if np.isinf(found.outside_cost[block_of < 0]).any() else block_of


class _Master:
    """Rows: each kind of item is covered, and each class of blocks is not overdrawn."""

    def __init__(self, found: Assignment, classes: list[Ints]) -> None:
        self.found, self.classes, leaders = found, classes, [blocks[0] for blocks in classes]
        figures = np.column_stack([found.weight[0][:, leaders], found.cost[:, leaders], found.outside_cost])
        _, first, self.kind_of, counts = np.unique(figures, True, True, True, axis=0)
        self.cost, self.fixed_cost = found.cost[first][:, leaders].T, found.fixed_cost[leaders]
        self.outside_cost = found.outside_cost[first]
        finest = max(_ROUGH, _MOST_CELLS // len(figures))
        self.rough, self.fine = (
            [integer_weights(found.weight[0][first, at], found.capacity[0, at], size, up) for at in leaders]
            for size, up in ((_ROUGH, True), (finest, False))
        )
        pairs = zip(self.rough, self.fine, strict=True)
        self.exact = all(rough[1] == fine[1] and (rough[0] == fine[0]).all() for rough, fine in pairs)
        self.everything = np.r_[counts, [len(blocks) for blocks in classes]].astype(float)
        self.kinds, self.patterns = len(first), list[Pattern]()
        dearest = np.abs(figures[:, len(classes) :][np.isfinite(figures[:, len(classes) :])]).max(initial=0)
        spare = np.minimum(self.outside_cost, 20 * (dearest + self.fixed_cost.max()) + 1)
        # Placing an item more often than it exists can pay only if that earns something.
        self.covering = bool((self.cost >= 0).all() and (self.outside_cost >= 0).all())
        height, zeros = len(self.everything), np.zeros(self.kinds)
        labels = Labels.numbered("outside", self.kinds), Labels.numbered("row", height)
        matrix, limits = csr_array(np.eye(height, self.kinds)), self._limits(self.everything)
        self.lp = simplex.Simplex(
            Program(matrix, *limits, spare, 0.0, zeros, zeros + np.inf, zeros > 0, *labels)
        )

    def _limits(self, left: Floats) -> tuple[Floats, Floats]:
        demand = np.arange(len(left)) < self.kinds
        return np.where(demand, left, -np.inf), np.where(demand & self.covering, np.inf, left)

    def add(self, new: list[Pattern]) -> None:
        columns = np.array([np.r_[counts, np.eye(len(self.classes))[at]] for at, counts in new])
        self.lp.add_columns(csc_array(columns.T), np.array([self.cost_of(pattern) for pattern in new]))
        self.patterns += new

    def cost_of(self, pattern: Pattern) -> float:
        at, counts = pattern
        return float(self.fixed_cost[at] + self.cost[at][counts > 0] @ counts[counts > 0])

    def optimise(self, left: Floats, board: Board, root: bool) -> Generator[float, None, float]:
        """The LP's value for what is left. At the root it proves bounds, and ends once they cannot rise."""
        self.lp.set_limits(*self._limits(left))
        primal = False
        while self.lp.solve(primal=primal) and not board.over:
            prices, primal = self.lp.prices, True
            new, _ = self._price(prices, left, self.rough)
            if root and (not new or self.exact):
                new, earnings = self._price(prices, left, self.fine) if not new else (new, _)
                board.prove_roughly(self._bound(prices[: self.kinds], earnings))
            if not new or root and board.step and self.lp.estimate + self.found.rest <= board.bound + 1e-7:
                break
            self.add(new)
            yield 2e-3 + 2e-5 * self.kinds
        return self.lp.estimate

    def _bound(self, prices: Floats, earnings: Floats) -> float:
        """Lagrange's bound or, with the prices scaled until no block earns, Farley's (1990)."""
        demand, blocks = self.everything[: self.kinds], self.everything[self.kinds :]
        factors = [1.0]
        if not self.cost[np.isfinite(self.cost)].any() and earnings.min() > 0:
            factors += (self.fixed_cost / earnings).tolist()
        return self.found.rest + max(
            float(np.minimum(factor * prices, self.outside_cost) @ demand)
            + float(np.minimum(self.fixed_cost - factor * earnings, 0) @ blocks)
            for factor in factors
        )

    def _price(
        self, prices: Floats, left: Floats, scaled: list[tuple[Ints, int]]
    ) -> tuple[list[Pattern], Floats]:
        new, earnings = [], np.zeros(len(scaled))
        for at, (sizes, room) in enumerate(scaled):
            gains = prices[: self.kinds] - self.cost[at]
            copies = np.minimum(left[: self.kinds], np.where(sizes, room // np.maximum(sizes, 1), np.inf))
            kinds = np.arange(self.kinds).repeat(np.where(gains > 0, copies, 0).astype(np.int64))
            profits, weights = gains[kinds], sizes[kinds]
            table = best_profits(profits, weights, room)
            earnings[at], needed = table[-1, -1], self.fixed_cost[at] - prices[self.kinds + at]
            # Each item with the best of those before it is a filling too, and they differ widely.
            ending = profits + table[np.arange(len(kinds)), room - weights]
            last = np.flatnonzero(np.diff(kinds, append=-1) * left[self.kinds + at])
            for item in last[np.argsort(-ending[last], kind="stable")[:_NEW_A_ROUND]].tolist():
                if ending[item] > needed + 1e-8 * max(1, abs(needed)):
                    taken = [item, *filling(table, weights, item, room - weights[item])]
                    new.append((at, np.bincount(kinds[taken], minlength=self.kinds)))
        return new, earnings

    def placing(self, chosen: list[Pattern]) -> Ints:
        block_of, free = np.full(len(self.kind_of), -1), [iter(blocks) for blocks in self.classes]
        for at, counts in chosen:
            block = next(free[at])
            for kind in np.flatnonzero(counts):
                block_of[np.flatnonzero((self.kind_of == kind) & (block_of < 0))[: counts[kind]]] = block
        return block_of


def _steps(found: Assignment, classes: list[Ints], faithful: bool, board: Board, alone: bool) -> Steps:
    master, random = _Master(found, classes), np.random.default_rng(board.controls.seed)
    if (point := board.point) is not None:
        held = (found.column >= 0) & (point[found.column] > 0)
        used = [(at, block) for at, blocks in enumerate(classes) for block in blocks if held[:, block].any()]
        if used:
            master.add(
                [(at, np.bincount(master.kind_of[held[:, b]], minlength=master.kinds)) for at, b in used]
            )
    if not master.exact:
        # The bound needs the fine weights, which are slow. A plan does not.
        yield from _dive(master, board, random, daring=0.0)
        master.lp.set_bounds(master.lp.lower, master.lp.lower + np.inf)
    yield from master.optimise(master.everything, board, root=True)
    for dive in range(_MOST_DIVES if faithful else 1):
        yield from _dive(master, board, random, daring=min(1.0, dive / 4))


def _dive(master: _Master, board: Board, random: np.random.Generator, daring: float) -> Steps:
    """Takes the fillings that the LP uses most and solves for the rest, while a better plan is in reach."""
    left, spent, chosen = master.everything.copy(), master.found.rest, list[Pattern]()
    while left[: master.kinds].any():
        yield 1e-3
        # Fillings that hold more than is left would make the LP too hopeful.
        terms = master.lp.matrix.tocsc()
        overfull = np.logical_or.reduceat(terms.data > left[terms.indices], terms.indptr[:-1])
        master.lp.set_bounds(master.lp.lower, np.where(overfull, 0.0, np.inf))
        value = yield from master.optimise(left, board, root=False)
        if spent + value > board.cutoff + 1e-6 or value == math.inf or board.over:
            return
        amounts = master.lp.values[master.kinds :]
        if amounts.max(initial=0) < 1e-6:
            break
        times = np.floor(amounts + 1e-6) * (random.random(len(amounts)) > daring / 2)
        if not times.any():
            times[np.argmax(amounts * (1 + daring * random.random(len(amounts))))] = 1
        for index in np.flatnonzero(times).repeat(times[times > 0].astype(np.int64)):
            at, counts = master.patterns[index]
            chosen.append((at, np.minimum(counts, left[: master.kinds]).astype(np.int64)))
            left[: master.kinds] -= chosen[-1][1]
            left[master.kinds + at] -= 1
            spent += master.cost_of(chosen[-1])
    block_of = master.placing(chosen)
    if np.isfinite(master.found.outside_cost[block_of < 0]).all():
        offer_placing(board, master.found, block_of)
