"""A line for one product that has almost no idle time to spend, by a cyclic best-first search over machines.

Each machine takes a load that wastes no more than is left. Partial lines of every length grow in turn,
those first that have idled least and kept the most short tasks, which fill the later machines.
"""

from collections.abc import Iterator
from heapq import heappop, heappush
from random import Random

from ..family import Family, Line, Product, Tasks, members, singles
from .packing import in_order

_LOADS = 12  # kept for one machine


def tight_lines(family: Family, product: Product, tries: int, random: Random) -> Iterator[Line | None]:
    """None after each pass over the lengths, and at last a line with a module a task, if one is found."""
    # The end of the line at which fewer tasks can be done has less to try.
    early, late = (
        sum(product.time(tasks) < 3 * family.cycle for tasks in end)
        for end in (product.before, product.after)
    )
    backward = late < early
    needs, times = product.after if backward else product.before, product.times
    frees: list[list[int]] = [[] for _ in times]
    for first, second in sorted(set(product.arcs)):
        frees[second if backward else first].append(first if backward else second)
    spare = family.machines * family.cycle - sum(times)
    waiting: list[list[tuple[float, int, Tasks, tuple[Tasks, ...]]]] = [[] for _ in range(family.machines)]
    waiting[0].append((0, 0, 0, ()))
    seen: set[Tasks] = set()
    while any(waiting):
        for length, heap in enumerate(waiting):
            if not heap:
                continue
            _, idle, done, loads = heappop(heap)
            ready = [task for task in members(family.everything & ~done) if not needs[task] & ~done]
            ready.sort(key=lambda task: -times[task] * random.uniform(0.8, 1.25))
            found = _loads(family, times, needs, frees, ready, done, spare - idle, tries)
            for room, load in sorted(found, key=lambda each: (each[0], each[1].bit_count()))[:_LOADS]:
                if done | load == family.everything:
                    line = [in_order(product, singles(each)) for each in (*loads, load)]
                    yield line[::-1] if backward else line
                    return
                if length + 1 < family.machines and done | load not in seen:
                    seen.add(done | load)
                    rank = (idle + room) / (spare + 1) * family.machines + (done | load).bit_count() / 50
                    heappush(waiting[length + 1], (rank, idle + room, done | load, (*loads, load)))
        yield None


def _loads(
    family: Family,
    times: list[int],
    needs: list[Tasks],
    frees: list[list[int]],
    ready: list[int],
    done: Tasks,
    spare: int,
    tries: int,
) -> Iterator[tuple[int, Tasks]]:
    """Some loads that leave at most `spare` idle, each with the time that it leaves."""
    trail = [(ready, 0, family.cycle, 0)]
    for _ in range(tries):
        if not trail:
            return
        ready, at, room, load = trail.pop()
        while at < len(ready) and times[ready[at]] > room:
            at += 1
        if at < len(ready) and load.bit_count() < family.max_modules:
            trail.append((ready, at + 1, room, load))
            load |= 1 << (task := ready[at])
            freed = [each for each in frees[task] if not needs[each] & ~(done | load)]
            trail.append((ready + freed if freed else ready, at + 1, room - times[task], load))
            if room - times[task] <= spare:
                yield room - times[task], load
