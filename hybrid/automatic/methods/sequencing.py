"""Tasks that exclude each other in pairs form machines. Gives a bound for each, and orders by tabu search."""

from __future__ import annotations

import functools
import heapq
import math
from dataclasses import dataclass

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from ....presolve.program import Floats, Ints
from ..board import Board
from ..method import Steps, Work
from ..structure.differences import Arcs
from ..structure.rows import first_where
from ..structure.shape import Shape
from .tabu import Shop, search_orders

NO_PAIRS = "No binaries choose the order of two tasks."


@dataclass(frozen=True)
class Sequencing:
    shop: Shop
    tasks: Ints
    end: int
    # The two arcs of every pair, over the columns.
    pairs: Arcs
    # Whether the program has no other rows, and a task takes the same time whatever follows it.
    exact: bool


def find_sequencing(shape: Shape) -> Sequencing | str:
    program, pairs = shape.program, exclusive_pairs(shape)
    if not len(pairs):
        return NO_PAIRS
    costly = np.flatnonzero(program.cost)
    if len(costly) != 1 or program.cost[costly[0]] < 0 or not np.isfinite(program.lower[pairs.tail]).all():
        return "The objective is not the end of the last task."
    found = _find_shop(shape, pairs, int(costly[0]))
    return found or "The tasks do not fall into machines, or their precedences have cycles."


def sequencing(shape: Shape) -> Work | str:
    if isinstance(found := find_sequencing(shape), str):
        return found
    program, pairs, shop = shape.program, found.pairs, found.shop
    rate = float(program.cost[found.end])
    why = f"{shape.constraints(pairs.row)} orders {len(found.tasks)} tasks on {len(shop.machines)} machines."

    def opening(board: Board) -> None:
        board.prove_roughly(program.offset + rate * max(_preemptive(shop, tasks) for tasks in shop.machines))
        offer_order(board, found, shop.dispatch())

    return Work(why, functools.partial(_steps, found), 3.0, opening=opening)


def exclusive_pairs(shape: Shape) -> Arcs:
    """Arcs u → v and v → u of which one holds: by one binary, or by two that make a choice.

    The second half has the reverse of each arc in the first.
    """
    arcs = shape.arcs.take((shape.arcs.switch >= 0) & (shape.arcs.length >= 0))
    width, choice_of = shape.program.variables, shape.choices.of
    arcs = arcs.take(np.diff(shape.program.matrix.indptr)[arcs.row] == 3)
    twos = np.flatnonzero((choice_of >= 0) & (np.bincount(choice_of + 1)[choice_of + 1] == 2))
    leader = np.arange(width)
    leader[twos] = first_where(choice_of[twos], twos, len(shape.choices))[choice_of[twos]]
    side = arcs.on ^ (leader[arcs.switch] != arcs.switch)
    order = np.lexsort((side, leader[arcs.switch]))
    first, second = order[:-1], order[1:]
    paired = (leader[arcs.switch[first]] == leader[arcs.switch[second]]) & (side[first] != side[second])
    paired &= (arcs.tail[first] == arcs.head[second]) & (arcs.head[first] == arcs.tail[second])
    return arcs.take(np.r_[first[paired], second[paired]])


def _find_shop(shape: Shape, pairs: Arcs, end: int) -> Sequencing | None:
    program, fixed = shape.program, shape.arcs.take(shape.arcs.switch < 0)
    tasks = np.setdiff1d(np.r_[pairs.tail, fixed.tail, fixed.head], end)
    if (
        end in pairs.tail
        or end in fixed.tail
        or not np.isfinite(program.lower[tasks]).all()
        or len(tasks) > 3000
    ):
        return None
    tail, head = np.searchsorted(tasks, pairs.tail), np.searchsorted(tasks, pairs.head)
    gap = np.full((len(tasks),) * 2, -np.inf)
    np.maximum.at(gap, (tail, head), pairs.length)
    machine = connected_components(coo_array((np.ones(len(tail)), (tail, head)), gap.shape), directed=False)[
        1
    ]
    sizes, last, inner = np.bincount(machine), fixed.take(fixed.head == end), fixed.take(fixed.head != end)
    before, after = np.searchsorted(tasks, inner.tail), np.searchsorted(tasks, inner.head)
    # The presolve settles some pairs, which then are precedences.
    settled = machine[before] == machine[after]
    np.maximum.at(gap, (before[settled], after[settled]), inner.length[settled])
    related = np.isfinite(gap) | np.isfinite(gap.T)
    if (related.sum(axis=1) != sizes[machine] - 1).any() or (inner.length[settled] < 0).any():
        return None
    closing = np.full(len(tasks), -np.inf)
    np.maximum.at(closing, np.searchsorted(tasks, last.tail), last.length)
    machines = [np.flatnonzero(machine == each).tolist() for each in np.flatnonzero(sizes > 1)]
    precedences = list(zip(before.tolist(), after.tolist(), inner.length.tolist(), strict=True))
    shop = Shop(program.lower[tasks].tolist(), closing.tolist(), precedences, machines, gap.tolist())
    exact = len(pairs) + len(fixed) == len(shape.rows) and bool(
        (pairs.length == np.array(shop.length)[tail]).all()
    )
    return Sequencing(shop, tasks, end, pairs, exact) if shop.acyclic else None


def _preemptive(shop: Shop, tasks: list[int]) -> float:
    """The end if this machine alone were scarce and could break off a task (Jackson's schedule)."""
    arrivals = sorted(((shop.earliest[task], task) for task in tasks), reverse=True)
    ready: list[tuple[float, float]] = []
    now, end = -math.inf, -math.inf
    while arrivals or ready:
        now = now if ready else max(now, arrivals[-1][0])
        while arrivals and arrivals[-1][0] <= now:
            task = arrivals.pop()[1]
            heapq.heappush(ready, (-shop.after_end[task], shop.length[task]))
        urgency, left = heapq.heappop(ready)
        if arrivals and now + left > arrivals[-1][0]:
            heapq.heappush(ready, (urgency, left - (arrivals[-1][0] - now)))
            now = arrivals[-1][0]
        else:
            now += left
            end = max(end, now - urgency)
    return end


def offer_order(board: Board, found: Sequencing, order: list[int]) -> bool:
    """`order` has every task after those that it follows."""
    program, pairs = board.program, found.pairs
    place, values = np.zeros(program.variables), np.where(np.isfinite(program.lower), program.lower, 0.0)
    place[found.tasks[order]] = np.arange(len(order))
    holds = place[pairs.tail] < place[pairs.head]
    values[pairs.switch] = np.where(holds, pairs.on, 1 - pairs.on)
    starts: Floats = np.array(found.shop.starts(order))
    values[found.tasks] = starts
    values[found.end] = max(program.lower[found.end], (starts + found.shop.closing).max())
    return board.offer(values) or board.complete(values, np.isin(np.arange(len(values)), pairs.switch))


def _steps(found: Sequencing, board: Board, alone: bool) -> Steps:
    failures = 0
    for order in search_orders(found.shop, board.controls.seed):
        if order is None:
            yield 5e-3 + 5e-5 * len(found.tasks)
        elif not offer_order(board, found, order) and (failures := failures + 1) > 20:
            return
