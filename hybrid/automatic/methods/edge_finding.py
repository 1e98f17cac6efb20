"""Branches on the order of two tasks, with edge finding (Carlier and Pinson, 1989) at every node.

Many nodes are propagated at once, as the last axis of each array, which is what makes numpy fast enough.
A mirrored copy of the shop, in which time runs backwards, gives the tails by the rules for the heads.
"""

from __future__ import annotations

import functools
import math
from typing import Any

import numpy as np

from ..board import Board
from ..method import Steps, Work
from ..structure.numbers import integral_scale
from ..structure.shape import Shape
from .sequencing import Sequencing, find_sequencing, offer_order

_CELLS_A_BATCH, _MOST_TASKS = 120_000, 30


def edge_finding(shape: Shape) -> Work | str:
    if isinstance(found := find_sequencing(shape), str):
        return found
    shop = found.shop
    times = np.r_[shop.release, shop.closing, [each[2] for each in shop.precedences], shop.length]
    scale = integral_scale(times := times[np.isfinite(times)])
    if (
        not found.exact
        or not scale
        or np.abs(times).sum() * scale > 1e8
        or min(*shop.earliest, *shop.after_end, *times) < 0
    ):
        return "There is more than machines and precedences, or the times have no common unit."
    if (size := max(map(len, shop.machines))) > _MOST_TASKS:
        return f"A machine has {size} tasks, too many for its rules."
    why = (
        f"On each of {len(shop.machines)} machines, a task that cannot fit among others must come after them."
    )
    return Work(why, functools.partial(_steps, found, scale), 4.0, proves=True)


class _Rules:
    """A node is `times`, the heads and then the tails of all tasks and of one that fills up short machines,
    and `follows[machine, k, i]`, which says that i comes after k."""

    def __init__(self, found: Sequencing, scale: float, horizon: float) -> None:
        shop, size = found.shop, max(map(len, found.shop.machines))
        self.kind: Any = np.int16 if horizon * scale < 8000 else np.int32
        self.count = count = len(shop.release) + 1
        tasks = np.array([each + [count - 1] * (size - len(each)) for each in shop.machines])
        self.place, self.mirror = np.r_[tasks, tasks + count], np.r_[tasks + count, tasks]
        self.lengths = np.rint(np.tile([*shop.length, 0], 2) * scale).astype(self.kind)
        self.length = self.lengths[self.place][:, :, None]
        real = tasks < count - 1
        self.pair = (real[:, :, None] & real[:, None, :] & ~np.eye(size, dtype=bool))[..., None]
        heads, tails = (np.rint(np.array([*each, 0]) * scale) for each in (shop.earliest, shop.after_end))
        self.root = np.r_[heads, tails].astype(self.kind)[:, None], np.zeros(self.pair.shape, bool)
        arcs = [(u, v, round(gap * scale)) for u, v, gap in shop.precedences]
        arcs += [
            (v + count, u + count, gap + int(self.lengths[v]) - int(self.lengths[u])) for u, v, gap in arcs
        ]
        self.levels = _in_levels(arcs, self.kind)

    def propagate(self, times: Any, follows: Any, end: int) -> tuple[Any, Any, Any, Any]:
        """One round. Gives the nodes, which of them have changed, and which may still have a plan."""
        old, length, machines = times, self.length, len(follows)
        heads, due = times[self.place], end - times[self.mirror]
        late = (heads + length)[:, None] > (due - length)[:, :, None]
        known = follows | late[:machines] & self.pair
        # work[a, b] is the length of the tasks that start no sooner than a and are due no later than b.
        not_sooner, not_later = heads[:, None] >= heads[:, :, None], due[:, :, None] <= due[:, None]
        counted = not_sooner * length[:, None]
        work = np.einsum("makn,mkbn->mabn", counted, not_later.astype(self.kind))
        finish = (work + heads[:, :, None]) * (work > 0)
        alive = ~(finish > due[:, None]).any(axis=(0, 1, 2))
        reach = np.zeros_like(work)
        for first in range(length.shape[1]):
            np.maximum(
                reach,
                not_sooner[:, first, :, None] * (work[:, first] + heads[:, first, None])[:, None],
                out=reach,
            )
        # A task that cannot be done among those due by b comes after all of them.
        last = (reach + length[:, :, None] > due[:, None]) & ~not_later
        deadline = (last * (due[:, None] + 1)).max(axis=2)
        found = due[:, :, None] < deadline[:, None]
        known |= (found[:machines] | found[machines:].swapaxes(1, 2)) & self.pair
        alive &= ~(known & known.swapaxes(1, 2)).any(axis=(0, 1, 2))
        work = np.einsum(
            "makn,mkin->main", counted, np.concatenate([known, known.swapaxes(1, 2)]).astype(self.kind)
        )
        times = times.copy()
        times[self.place] = np.maximum(heads, ((work + heads[:, :, None]) * (work > 0)).max(axis=1))
        np.minimum(times, end + 1, out=times)
        for sources, targets, gaps in self.levels:
            times[targets] = np.maximum(times[targets], times[sources] + gaps)
        spans = times[: self.count] + times[self.count :] + self.lengths[: self.count, None]
        alive &= (spans <= end).all(axis=0)
        return times, known, (times != old).any(axis=0), alive

    def choose(self, times: Any, follows: Any, end: int) -> tuple[Any, Any]:
        """For each node the open pair with the least room, its roomier way first, and whether it has one."""
        machines = len(follows)
        heads, tails, length = (
            times[self.place[:machines]],
            times[self.mirror[:machines]],
            self.length[:machines],
        )
        room = ((end + 1 - heads - length)[:, :, None] - (tails + length)[:, None]).astype(np.float32)
        other = room.swapaxes(1, 2)
        open_pairs = self.pair & ~follows & ~follows.swapaxes(1, 2) & (room >= other)
        weight = length[:, :, None] * length[:, None].astype(np.float32) + 1
        score = np.where(open_pairs, room * other / weight**2, np.inf).reshape(-1, times.shape[1])
        return np.unravel_index(score.argmin(axis=0), follows.shape[:3]), open_pairs.any(axis=(0, 1, 2))


def _in_levels(arcs: list[tuple[int, int, int]], kind: Any) -> list[tuple[Any, Any, Any]]:
    """Groups of arcs with different heads, in an order in which one sweep settles them all."""
    waiting, levels = arcs, []
    while waiting:
        unsettled = {head for _, head, _ in waiting}
        ready = {arc[1]: arc for arc in waiting if arc[0] not in unsettled}
        tails, heads, gaps = np.array(list(ready.values())).T
        levels.append((tails, heads, gaps.astype(kind)[:, None]))
        waiting = [arc for arc in waiting if ready.get(arc[1]) is not arc]
    return levels


def _steps(found: Sequencing, scale: float, board: Board, alone: bool) -> Steps:
    program, rate = board.program, float(board.program.cost[found.end])
    horizon = min((board.best - program.offset) / rate, program.upper[found.end])
    if not abs(horizon) * scale < 1e8:
        return
    rules = _Rules(
        found,
        scale,
        max(
            horizon,
            *np.add(found.shop.earliest, found.shop.remaining),
            *(sum(found.shop.length[task] for task in tasks) for tasks in found.shop.machines),
        ),
    )
    stack, batch = [rules.root], max(4, _CELLS_A_BATCH // rules.pair.size)
    while stack:
        yield 2e-3
        end = math.floor(min(horizon, (board.cutoff - program.offset) / rate) * scale + 1e-9)
        times, follows = stack.pop()
        while stack and times.shape[1] + stack[-1][0].shape[1] <= batch:
            times, follows = (
                np.concatenate(both, axis=-1) for both in zip(stack.pop(), (times, follows), strict=True)
            )
        times, follows, changed, alive = rules.propagate(times, follows, end)
        settled = np.flatnonzero(alive & ~changed)
        pair, branching = (
            rules.choose(times[:, settled], follows[..., settled], end) if len(settled) else ((), settled > 0)
        )
        for node in settled[~branching]:
            starts = times[: rules.count - 1, node]
            offer_order(board, found, np.lexsort((-times[rules.count : -1, node], starts)).tolist())
            # With every pair in order these are the earliest starts, so the plan must be as good as promised.
            reached = (
                starts + times[rules.count : -1, node] + rules.lengths[: rules.count - 1]
            ).max() / scale
            if board.cutoff >= program.offset + rate * max(reached, program.lower[found.end]):
                return
        # Nodes that are still changing go round again, and each branch becomes two nodes.
        split, again = settled[branching], np.flatnonzero(alive & changed)
        nodes = np.r_[split, split, again]
        times, follows = times[:, nodes], follows[..., nodes]
        if len(split):
            machine, first, second = (each[branching] for each in pair)
            follows[machine, second, first, np.arange(len(split))] = True
            follows[machine, first, second, len(split) + np.arange(len(split))] = True
        for stop in range(len(nodes) % batch or batch, len(nodes) + 1, batch):
            stack.append((times[:, max(0, stop - batch) : stop], follows[..., max(0, stop - batch) : stop]))
    board.prove(math.inf)
