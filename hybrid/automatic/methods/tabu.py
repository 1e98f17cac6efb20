"""Tabu search on the orders of machines, by swaps on a critical path (Nowicki and Smutnicki, 1996)."""

from __future__ import annotations

import functools
import heapq
import itertools
import math
import random
from collections.abc import Iterator

_MOVES_A_STEP, _PATIENCE = 100, 1500
Links = list[list[tuple[int, float]]]


class Shop:
    """A task starts at its `release` or later, `gap[u][v]` after u if it follows u on their machine, and
    `closing` before the end."""

    def __init__(
        self,
        release: list[float],
        closing: list[float],
        precedences: list[tuple[int, int, float]],
        machines: list[list[int]],
        gap: list[list[float]],
    ) -> None:
        self.release, self.closing, self.machines, self.gap = release, closing, machines, gap
        self.precedences, self.length = precedences, [0.0] * len(release)
        for tasks in machines:
            for task in tasks:
                self.length[task] = min(
                    (gap[task][other] for other in tasks if gap[task][other] >= 0), default=0.0
                )
        self.machine_of = {task: at for at, tasks in enumerate(machines) for task in tasks}
        self.before: Links = [[] for _ in release]
        self.after: Links = [[] for _ in release]
        for first, second, length in precedences:
            self.before[second].append((first, length))
            self.after[first].append((second, length))
        # What the precedences alone give.
        self.earliest, self.remaining = release.copy(), closing.copy()
        order = self.dispatch()
        self.acyclic = len(order) == len(release)
        for tasks, times, links in (
            (order, self.earliest, self.before),
            (order[::-1], self.remaining, self.after),
        ):
            for task in tasks:
                times[task] = max([times[task], *(times[other] + length for other, length in links[task])])

    @functools.cached_property
    def after_end(self) -> list[float]:
        """The least time from a task's end to the end of all."""
        return [left - length for left, length in zip(self.remaining, self.length, strict=True)]

    def dispatch(self) -> list[int]:
        """An order of all tasks: the one that can start first and, of those, has the most still to do."""
        waiting, order, starts = [len(each) for each in self.before], list[int](), self.release.copy()
        ready = [
            (starts[task], -self.remaining[task], task) for task, count in enumerate(waiting) if not count
        ]
        heapq.heapify(ready)
        last: dict[int | None, int] = {}
        while ready:
            start, urgency, task = heapq.heappop(ready)
            machine = self.machine_of.get(task)
            if machine in last and (free := starts[last[machine]] + self.gap[last[machine]][task]) > start:
                heapq.heappush(ready, (free, urgency, task))
                continue
            starts[task], last[machine] = start, task
            order.append(task)
            for other, length in self.after[task]:
                starts[other], waiting[other] = max(starts[other], start + length), waiting[other] - 1
                if not waiting[other]:
                    heapq.heappush(ready, (starts[other], -self.remaining[other], other))
        return order

    def starts(self, order: list[int]) -> list[float]:
        return _Schedule(self, order).heads


class _Schedule:
    """`heads` are the earliest starts, and `tails` the least time from a start to the end."""

    def __init__(self, shop: Shop, order: list[int]) -> None:
        self.shop, self.order = shop, order.copy()
        self.previous, self.next = [-1] * len(order), [-1] * len(order)
        last: dict[int, int] = {}
        for task in order:
            if (machine := shop.machine_of.get(task)) is not None:
                if (other := last.get(machine, -1)) >= 0:
                    self.previous[task], self.next[other] = other, task
                last[machine] = task
        self.heads, self.tails = shop.release.copy(), shop.closing.copy()
        self._update(0, len(order))

    def _update(self, first: int, stop: int) -> None:
        shop, heads, tails, gap, previous, following = (
            self.shop,
            self.heads,
            self.tails,
            self.shop.gap,
            self.previous,
            self.next,
        )
        release, closing, before, after = shop.release, shop.closing, shop.before, shop.after
        for task in self.order[first:]:
            time = release[task]
            for other, length in before[task]:
                if heads[other] + length > time:
                    time = heads[other] + length
            if (other := previous[task]) >= 0 and heads[other] + gap[other][task] > time:
                time = heads[other] + gap[other][task]
            heads[task] = time
        for task in reversed(self.order[:stop]):
            time = closing[task]
            for other, length in after[task]:
                if tails[other] + length > time:
                    time = tails[other] + length
            if (other := following[task]) >= 0 and tails[other] + gap[task][other] > time:
                time = tails[other] + gap[task][other]
            tails[task] = time
        self.ends = list(map(float.__add__, heads, closing))
        self.end = max(self.ends)

    def swaps(self, chance: random.Random, everywhere: bool) -> list[tuple[int, int]]:
        """The neighbours on a machine at both ends of each block of a critical path, or all along it."""
        heads, gap, task = self.heads, self.shop.gap, self.ends.index(self.end)
        blocks = [[task]]
        while True:
            by_route = [
                other for other, length in self.shop.before[task] if heads[other] + length >= heads[task]
            ]
            other = self.previous[task]
            by_machine = other >= 0 and heads[other] + gap[other][task] >= heads[task]
            if by_machine and other not in by_route and (not by_route or chance.random() < 0.5):
                blocks[-1].append(task := other)
            elif by_route:
                blocks.append([task := by_route[0]])
            else:
                break
        found: list[tuple[int, int]] = []
        for at, block in enumerate(blocks):
            pairs = list(zip(block[1:], block, strict=False))
            found += (
                pairs
                if everywhere
                else dict.fromkeys(pairs[: at > 0] + pairs[::-1][: at < len(blocks) - 1 or heads[task] > 0])
            )
        return found

    def estimate(self, first: int, second: int) -> float:
        """The longest path through the two once they are swapped (Taillard, 1994)."""
        shop, heads, tails, gap = self.shop, self.heads, self.tails, self.shop.gap
        head_of, tail_of = [], []
        for task in first, second:
            head_of.append(
                max([shop.release[task], *[heads[other] + length for other, length in shop.before[task]]])
            )
            tail_of.append(
                max([shop.closing[task], *[tails[other] + length for other, length in shop.after[task]]])
            )
        if (other := self.previous[first]) >= 0:
            head_of[1] = max(head_of[1], heads[other] + gap[other][second])
        if (other := self.next[second]) >= 0:
            tail_of[0] = max(tail_of[0], tails[other] + gap[first][other])
        return max(
            head_of[0] + tail_of[0], head_of[1] + tail_of[1], head_of[1] + gap[second][first] + tail_of[0]
        )

    def swap(self, first: int, second: int) -> bool:
        """False, with nothing changed, if another path leads from the first to the second."""
        start, stop = self.order.index(first), self.order.index(second)
        later, earlier = dict.fromkeys([first]), []
        for task in self.order[start + 1 : stop + 1]:
            follows = task != second and self.previous[task] in later
            for other, _ in self.shop.before[task]:
                follows = follows or other in later
            if follows and task == second:
                return False
            later.setdefault(task) if follows else earlier.append(task)
        self.order[start : stop + 1] = [*earlier, *later]
        chain = self.previous[first], second, first, self.next[second]
        for one, other in itertools.pairwise(chain):
            if one >= 0:
                self.next[one] = other
            if other >= 0:
                self.previous[other] = one
        self._update(start, stop + 1)
        return True


def search_orders(shop: Shop, seed: int) -> Iterator[list[int] | None]:
    """Each order that is the best so far, and None after every so many moves."""
    chance, schedule = random.Random(seed), _Schedule(shop, shop.dispatch())
    best, kept, idle, unreported = math.inf, (math.inf, schedule.order), 0, None
    barred: dict[tuple[int, int], int] = {}
    for move in itertools.count():
        if schedule.end < best:
            best, unreported = schedule.end, schedule.order.copy()
        if schedule.end < kept[0]:
            kept, idle = (schedule.end, schedule.order.copy()), 0
        if not move % _MOVES_A_STEP:
            yield from [unreported, None] if unreported else [None]
            unreported = None
        if (idle := idle + 1) > _PATIENCE:
            # Back to the best of late, whose standard slackens so that the search can leave it.
            schedule, idle, kept = _Schedule(shop, kept[1]), 0, (kept[0] + 0.004 * abs(kept[0]), kept[1])
        shaken = idle < 4 and schedule.end >= best and kept[0] != schedule.end or chance.random() < 0.01
        if not (swaps := schedule.swaps(chance, shaken) or schedule.swaps(chance, True)):
            yield schedule.order
            return
        rated = [(schedule.estimate(*swap), swap) for swap in ([] if shaken else swaps)]
        allowed = [each for each in rated if barred.get(each[1], 0) <= move or each[0] < best]
        first, second = min(allowed)[1] if allowed else chance.choice(swaps)
        barred[(second, first) if schedule.swap(first, second) else (first, second)] = move + chance.randint(
            6, 14
        )
