"""A product family in whole numbers and bit sets: what the bounds, starts and searches work on."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property, lru_cache
from graphlib import TopologicalSorter
from itertools import accumulate
from math import lcm
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from ...facts import Facts

Tasks = int  # a set of tasks: bit i stands for task i
Line = list[list[Tasks]]  # one product's machines in order, each with its modules in order


def members(tasks: Tasks) -> Iterator[int]:
    while tasks:
        lowest = tasks & -tasks
        yield lowest.bit_length() - 1
        tasks ^= lowest


def singles(tasks: Tasks) -> list[Tasks]:
    return [1 << task for task in members(tasks)]


def divide_up(amount: int, size: int) -> int:
    return -(-amount // size)


@dataclass(frozen=True)
class Product:
    name: str
    times: list[int]
    arcs: list[tuple[int, int]]
    before: list[Tasks]  # for each task, all that must precede it, directly or not
    after: list[Tasks]

    def time(self, tasks: Tasks) -> int:
        return self.totals(tasks)[0]

    @cached_property
    def totals(self) -> Callable[[Tasks], tuple[int, Tasks, Tasks]]:
        """The time of a set, and the other tasks before and after it. Remembered, since sets recur."""

        @lru_cache(maxsize=2**15)
        def totals(tasks: Tasks) -> tuple[int, Tasks, Tasks]:
            time = earlier = later = 0
            for task in members(tasks):
                time += self.times[task]
                earlier |= self.before[task]
                later |= self.after[task]
            return time, earlier & ~tasks, later & ~tasks

        return totals

    def allows(self, module: Tasks, others: Iterable[Tasks]) -> bool:
        """Whether a module makes no precedence cycle with other modules that have none among themselves."""
        _, earlier, later = self.totals(module)
        waiting = others
        while not later & earlier:
            known, missed = later, []
            for other in waiting:
                if other & later:
                    later |= other | self.totals(other)[2]
                else:
                    missed.append(other)
            if later == known:
                return True
            waiting = missed
        return False

    def between(self, tasks: Tasks) -> Tasks:
        """The other tasks on a path from one of these to another: a module would have to hold them too."""
        _, earlier, later = self.totals(tasks)
        return earlier & later


@dataclass(frozen=True)
class Family:
    tasks: list[str]
    products: list[Product]
    cycle: int
    max_tasks: int
    machines: int
    max_modules: int
    most_tasks: int  # that fit in one cycle of any product

    @classmethod
    def of(cls, facts: Facts) -> Family:
        """Times are scaled to whole numbers from their decimal digits, so 0.1 + 0.2 fits in 0.3."""
        rows = [(product, task, Fraction(str(time))) for product, task, time in facts.rows("task_times")]
        cycle_time = Fraction(str(facts.settings["cycle_time"]))
        scale = lcm(cycle_time.denominator, *(time.denominator for _, _, time in rows))
        cycle = int(cycle_time * scale)
        number = {task: i for i, task in enumerate(dict.fromkeys(task for _, task, _ in rows))}
        times = {product: [0] * len(number) for product, _, _ in rows}
        for product, task, time in rows:
            times[product][number[task]] = int(time * scale)
        arcs: dict[str, list[tuple[int, int]]] = {product: [] for product in times}
        for product, before, after in facts.rows("precedes"):
            arcs[product].append((number[before], number[after]))
        most_tasks = max(sum(load <= cycle for load in accumulate(sorted(own))) for own in times.values())
        machines = max(1, *(divide_up(14 * sum(own), 10 * cycle) for own in times.values()))
        # A huge setting means "no limit". A line never fills more machines or positions than it has tasks.
        plenty = 2 * len(number)
        return cls(
            tasks=list(number),
            products=[_product(name, times[name], arcs[name]) for name in times],
            cycle=cycle,
            max_tasks=min(facts.settings["max_tasks"], len(number)),
            machines=min(facts.settings["machines"] or machines, plenty),
            max_modules=min(facts.settings["max_modules"] or most_tasks, plenty),
            most_tasks=most_tasks,
        )

    @property
    def everything(self) -> Tasks:
        return (1 << len(self.tasks)) - 1

    @property
    def positions_bind(self) -> bool:
        """When they do not, any module can be split in place into single tasks."""
        return self.max_modules < self.most_tasks

    @property
    def sharing_suffices(self) -> bool:
        """Whether some best design uses the same modules in every line.

        A task outside the shared modules lies in two modules at least. With pairs at most, that makes
        a module for each such task, and modules of one task do as well.
        """
        return len(self.products) == 1 or (self.max_tasks <= 2 and not self.positions_bind)

    @property
    def most_modules(self) -> int:
        """No best design has more."""
        if not self.positions_bind:
            return len(self.tasks)
        in_one_line = min(len(self.tasks), self.machines * self.max_modules)
        return max(len(self.tasks), len(self.products) * in_one_line)

    def fits(self, tasks: Tasks) -> bool:
        """Whether these tasks take at most one cycle in every product."""
        return all(product.time(tasks) <= self.cycle for product in self.products)


def _product(name: str, times: list[int], arcs: list[tuple[int, int]]) -> Product:
    backward = [(after, before) for before, after in arcs]
    return Product(name, times, arcs, _ancestors(len(times), arcs), _ancestors(len(times), backward))


def _ancestors(count: int, arcs: Sequence[tuple[int, int]]) -> list[Tasks]:
    parents: dict[int, list[int]] = {task: [] for task in range(count)}
    for before, after in arcs:
        parents[after].append(before)
    ancestors = [0] * count
    for task in TopologicalSorter(parents).static_order():
        for parent in parents[task]:
            ancestors[task] |= ancestors[parent] | 1 << parent
    return ancestors
