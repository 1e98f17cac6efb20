"""Items in blocks, with no LP: a greedy plan, a bound from counting, and tabu search on conflicts."""

from __future__ import annotations

import functools
import math
from collections.abc import Generator
from dataclasses import replace

import numpy as np

from ....presolve.program import Flags, Ints
from ..board import Board
from ..method import Steps, Work
from ..structure.assignment import Assignment
from ..structure.shape import Shape

NO_BLOCKS = "No rows place items in blocks that have a capacity or conflicts."
_MOVES_A_STEP = 1000


def packing(shape: Shape) -> Work | str:
    if (found := shape.assignment) is None:
        return NO_BLOCKS
    items, blocks = found.column.shape
    why = f"{shape.constraints(found.choices.rows)} places {items} items in {blocks} blocks"
    why += f", and {len(shape.clique)} of them conflict in pairs." if len(shape.clique) > 1 else "."

    def opening(board: Board) -> None:
        board.prove_roughly(counting_bound(found, len(shape.clique)))
        if (placing := greedy(found)) is None and len(found.weight):
            # Where room is short, each item goes where it takes the least of it.
            shares = (found.weight / np.maximum(found.capacity, 1e-12)[:, None, :]).sum(axis=0)
            placing = greedy(
                replace(
                    found, cost=np.where(found.column >= 0, shares, np.inf), fixed_cost=0 * found.fixed_cost
                )
            )
        offer_placing(board, found, placing)

    only_conflicts = found.exact and found.conflicts is not None and not len(found.weight)
    emptying = only_conflicts and bool(found.fixed_cost.any())
    return Work(why, functools.partial(_empty_blocks, found), 2.0 * emptying, opening=opening)


def offer_placing(board: Board, found: Assignment, block_of: Ints | None) -> None:
    if block_of is not None:
        board.complete(found.point(block_of), found.decided if found.exact else found.choices.of >= 0)


def counting_bound(found: Assignment, clique: int) -> float:
    """Each item at its cheapest, and the cheapest blocks that are enough for the clique and the weights."""
    needed, inside = clique, np.isinf(found.outside_cost)
    for weight, capacity in zip(found.weight, found.capacity, strict=True):
        load = np.where(found.column >= 0, weight, np.inf)[inside].min(axis=1, initial=np.inf).sum()
        held = np.cumsum(np.r_[0, np.sort(np.maximum(capacity, 0))[::-1]])
        needed = max(needed, int(np.searchsorted(held * (1 + 1e-5), load)))
    if needed > len(found.switch):
        return math.inf
    cheapest = np.minimum(found.cost.min(axis=1), found.outside_cost).sum()
    return float(found.rest + cheapest + np.sort(found.fixed_cost)[:needed].sum())


def greedy(found: Assignment) -> Ints | None:
    """The item with the fewest blocks left goes next, then the heaviest, to where it costs least."""
    cost, room, opening = found.cost.copy(), found.capacity * (1 + 1e-12), found.fixed_cost.copy()
    shares = found.weight / np.maximum(found.capacity, 1e-12)[:, None, :]
    urgency = shares.mean(axis=2).sum(axis=0) / (1 + len(shares))
    if found.conflicts is not None:
        urgency += found.conflicts.sum(axis=1) / (2 * len(cost))
    block_of = np.full(len(cost), -1)
    for _ in range(len(cost)):
        item = int(urgency.argmax())
        prices = np.where((found.weight[:, item] <= room).all(axis=0), cost[item] + opening, np.inf)
        block, urgency[item] = int(prices.argmin()), -np.inf
        if found.outside_cost[item] <= prices[block]:
            if found.outside_cost[item] == np.inf:
                return None
            continue
        block_of[item], opening[block] = block, 0.0
        room[:, block] -= found.weight[:, item, block]
        if found.conflicts is not None:
            barred = found.conflicts[item] & (cost[:, block] < np.inf)
            cost[barred, block] = np.inf
            urgency[barred] += 1
    return block_of


def _empty_blocks(found: Assignment, board: Board, alone: bool) -> Steps:
    """Takes a block out of the best plan, and moves items until no conflict is left."""
    assert found.conflicts is not None
    random, patience = np.random.default_rng(board.controls.seed), 20
    while (point := board.point) is not None:
        chosen = (found.column >= 0) & (point[found.column] > 0)
        inside, loads = np.flatnonzero(chosen.any(axis=1)), chosen.sum(axis=0)
        used = np.flatnonzero(loads)
        kept = np.delete(
            used, np.argmax(found.fixed_cost[used] / loads[used] * (1 + random.random(len(used))))
        )
        allowed = found.column[inside][:, kept] >= 0
        if not len(inside) or not allowed.any(axis=1).all():
            return
        start = (chosen[inside][:, kept] + allowed * (1 + random.random(allowed.shape))).argmax(axis=1)
        best, conflicts = board.best, found.conflicts[inside][:, inside]
        placed = yield from _without_conflicts(conflicts, allowed, start, random, patience)
        if placed is not None:
            block_of = np.full(len(chosen), -1)
            block_of[inside] = kept[placed]
            offer_placing(board, found, block_of)
        patience += patience // 2 * (board.best == best)


def _without_conflicts(
    conflicts: Flags, allowed: Flags, block_of: Ints, random: np.random.Generator, steps: int
) -> Generator[float, None, Ints | None]:
    """TabuCol (Hertz and de Werra, 1987), with the tenure of Galinier and Hao (1999)."""
    items, neighbours = np.arange(len(block_of)), [np.flatnonzero(row) for row in conflicts]
    clashes = conflicts.astype(np.float32) @ np.eye(allowed.shape[1], dtype=np.float32)[block_of]
    clashes[~allowed] = np.inf
    barred_until = np.zeros(allowed.shape, np.int64)
    for step in range(steps):
        yield 3e-5 * _MOVES_A_STEP
        for move, (pick, tenure) in enumerate(
            random.random((_MOVES_A_STEP, 2)).tolist(), step * _MOVES_A_STEP
        ):
            own = clashes[items, block_of]
            if not len(troubled := own.nonzero()[0]):
                return block_of
            changes = clashes[troubled] - own[troubled, None]
            changes[barred_until[troubled] > move] = np.inf
            changes[items[: len(troubled)], block_of[troubled]] = np.inf
            if (least := changes.min()) < np.inf:
                ties = (changes.ravel() == least).nonzero()[0]
                at, block = divmod(int(ties[int(pick * len(ties))]), allowed.shape[1])
                item = troubled[at]
                clashes[neighbours[item], block_of[item]] -= 1
                clashes[neighbours[item], block] += 1
                barred_until[item, block_of[item]] = move + 2 + int(10 * tenure + 0.6 * len(troubled))
                block_of[item] = block
    return None
