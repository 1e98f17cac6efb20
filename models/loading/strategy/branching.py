"""Branch and bound over the operations, on many partial plans at once.

Where every machine can be filled almost exactly, the LP sees no unbalance at all. A table for each machine
does better: for any load and free slots, it holds the least that the remaining operations can make of them.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ....hybrid import Search
from ....presolve import Flags, Floats, Ints
from ...steps import common_step
from .shop import HAIR, Choice, Route, Shop

_MOST_CELLS = 20_000_000
_BATCH = 10_000


class _Partials(NamedTuple):
    """Partial plans, along the last axis."""

    free: Ints  # slots, by machine
    load: Ints  # in whole steps of time, by machine
    value: Floats
    earned: Floats
    taken: Ints  # by level: the position of the operation's route, or -1

    def only(self, kept: Ints | Flags | slice) -> "_Partials":
        return _Partials(
            self.free[:, kept], self.load[:, kept], self.value[kept], self.earned[kept], self.taken[:, kept]
        )


class _Level(NamedTuple):
    """One operation, and what is known of those after it."""

    job: int
    first: bool
    routes: list[Route]
    tables: list[Floats]  # by machine, free slots and load: the least cost, with operations at their prices
    owed: float  # the prices of the job's later operations
    gains: float  # the most that later jobs gain at those prices
    profits: Floats  # by free slots in all: the most that later jobs earn


class Branching:
    """The bound holds for any `prices` on the operations."""

    def __init__(self, shop: Shop, prices: Floats) -> None:
        self.shop, self.prices = shop, prices
        self.step = float(common_step(load for m in shop.machines for load in m.loads.tolist())) or 1.0
        self.widths = [math.floor(max(0, machine.time) / self.step) + 2 for machine in shop.machines]
        sizes = zip(shop.machines, self.widths, strict=True)
        self.affordable = sum((len(m.loads) + 1) * (m.slots + 1) * width for m, width in sizes) <= _MOST_CELLS

    def run(
        self, search: Search, ceiling: Callable[[], float], offer: Callable[[Choice], None], most: float
    ) -> bool:
        """Offer plans that cost less than the ceiling. True if none is left, within `most` partial plans."""
        levels, machines = self._levels(), self.shop.machines
        free = np.array([[machine.slots] for machine in machines])
        stack = [_Partials(free, 0 * free, np.zeros(1), np.zeros(1), np.zeros((0, 1), np.int16))] * bool(
            levels
        )
        while stack and most > 0 and not search.stopped and not search.settled:
            level = levels[len(stack[-1].taken)]
            grown = self._grown(stack.pop(), level)
            most -= len(grown.value) + 500
            bound = self._bound(grown, level)
            kept = np.flatnonzero(bound < ceiling())
            kept = kept[np.argsort(bound[kept], kind="stable")]
            if len(grown.taken) < len(levels):
                stack += [grown.only(kept[at : at + _BATCH]) for at in reversed(range(0, len(kept), _BATCH))]
            elif len(kept):
                choice: Choice = [[] for _ in machines]
                for each, position in zip(levels, grown.taken[:, kept[0]].tolist(), strict=True):
                    if position >= 0:
                        choice[each.routes[position][0]].append(each.routes[position][1])
                offer(choice)
        return bool(levels) and not stack

    def _grown(self, plans: _Partials, level: _Level) -> _Partials:
        everyone = np.ones(len(plans.value), bool)
        going_on = everyone if level.first else plans.taken[-1] >= 0
        parents = [np.flatnonzero(everyone if level.first else ~going_on)]
        for machine, route in level.routes:
            parents.append(
                np.flatnonzero(going_on & (plans.free[machine] >= self.shop.machines[machine].needs[route]))
            )
        grown = plans.only(np.concatenate(parents))
        positions = np.repeat(
            np.arange(-1, len(level.routes), dtype=np.int16), [len(each) for each in parents]
        )
        for position, (machine, route) in enumerate(level.routes):
            grown.free[machine, positions == position] -= self.shop.machines[machine].needs[route]
            grown.load[machine, positions == position] += round(
                self.shop.machines[machine].loads[route] / self.step
            )
        if level.first:
            grown.value[positions >= 0] += self.shop.value[level.job]
            grown.earned[positions >= 0] += self.shop.worth[level.job]
        return grown._replace(taken=np.vstack([grown.taken, positions]))

    def _bound(self, plans: _Partials, level: _Level) -> Floats:
        bound = level.owed * (plans.taken[-1] >= 0) - level.gains - plans.value
        for at, table in enumerate(level.tables):
            last = table.shape[1] - 1
            bound += table[plans.free[at], np.minimum(plans.load[at], last)]
            bound += self.shop.machines[at].minute_cost * self.step * np.maximum(plans.load[at] - last, 0)
        reach = plans.earned + level.profits[plans.free.sum(axis=0)]
        return np.where(reach > self.shop.min_profit - self.shop.profit_step / 2, bound, np.inf)

    def _levels(self) -> list[_Level]:
        shop, levels, gains, tables = self.shop, [], 0.0, []
        for machine, width in zip(shop.machines, self.widths, strict=True):
            loads = np.arange(width) * self.step
            costs = np.where(
                loads <= machine.limit + HAIR, machine.minute_cost * np.abs(loads - machine.time), np.inf
            )
            tables.append(np.tile(costs, (machine.slots + 1, 1)))
        profits = np.zeros(sum(machine.slots for machine in shop.machines) + 1)
        for job in reversed(self._order()):
            owed, slots = 0.0, 0
            for at, routes in reversed(list(enumerate(shop.alternatives[job]))):
                levels.append(_Level(job, not at, routes, list(tables), owed, gains, profits))
                price = float(self.prices[shop.machines[routes[0][0]].operations[routes[0][1]]])
                for number, route in routes:
                    tables[number] = self._with_route(tables[number], number, route, price)
                owed, slots = owed + price, slots + min(shop.machines[m].needs[route] for m, route in routes)
            gains, profits = gains + max(0.0, shop.value[job] - owed), profits.copy()
            profits[slots:] = np.maximum(
                profits[slots:], profits[: max(0, len(profits) - slots)] + shop.worth[job]
            )
        return levels[::-1]

    def _with_route(self, table: Floats, number: int, route: int, price: float) -> Floats:
        """Past the table's last load, which is past the machine's time, the cost grows evenly."""
        machine, last = self.shop.machines[number], table.shape[1] - 1
        loads, needs = np.arange(last + 1) + round(machine.loads[route] / self.step), machine.needs[route]
        taken = table[: max(0, len(table) - needs), np.minimum(loads, last)]
        taken += machine.minute_cost * self.step * np.maximum(loads - last, 0) - price
        table = table.copy()
        np.minimum(table[needs:], taken, out=table[needs:])
        return table

    def _order(self) -> list[int]:
        """Machine by machine, the one with the fewest jobs first: a settled machine prunes the most."""
        ways, order = self.shop.alternatives, list[int]()
        using = [
            {job for job in ways if any(m == at for each in ways[job] for m, _ in each)}
            for at in range(len(self.widths))
        ]
        while using := [jobs for each in using if (jobs := each.difference(order))]:
            fewest = min(using, key=len)
            order += sorted(fewest, key=lambda job: (math.prod(map(len, ways[job])), job))
        return order
