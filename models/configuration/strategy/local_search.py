"""Looks for plans: the pools choose the machines to change over, and local search fills them."""

import random

from ....hybrid import Search
from .plant import Draft, Plant
from .pools import Pools
from .repair import Lot, Repair

# Steps of local search. One that succeeds mostly does so early, so many short tries beat a long one.
SHORT = 100
USUAL = 400
UNPOOL = 2000


class LocalSearch:
    def __init__(self, plant: Plant, coarse: Pools, seed: int) -> None:
        self.plant, self.coarse, self.draw = plant, coarse, random.Random(seed)
        self.looks = 0
        self.latest: Draft | None = None
        self.leaning = [0.0] * len(plant.machines)  # how far the relaxation changes each machine over

    def glance(self, search: Search) -> None:
        """A short try with every machine changed over."""
        self._fill(search, frozenset(range(len(self.plant.machines))), SHORT)

    def look(self, search: Search) -> None:
        """One try for a better plan. Every second is twice as long, every fourth four times, and so on."""
        self.looks += 1
        steps, machines = USUAL * (self.looks & -self.looks), len(self.plant.machines)
        if not self.plant.counts_machines:
            self._fill(search, frozenset(range(machines)), steps)
            return
        least, spare = round(search.bound or 0), 0
        # Upwards from the bound in growing strides, and then down from the best plan one at a time.
        while not search.stopped and (search.best is None or least + spare < search.best - 1):
            count = min(least + spare, machines)
            if self._fill(search, self._roomiest(search, count), steps) or count == machines:
                break
            spare = 2 * spare + 1
        while search.best is not None and not search.settled and not search.stopped:
            fewer = round(search.best) - 1
            if not self._fill(search, self._roomiest(search, fewer), steps) and not self._spare_one(search):
                break

    def unpool(self, search: Search, changed: frozenset[int], lots: list[Lot]) -> None:
        """Share the lots among machines: at the same cost if that works, or else at any."""
        repair = Repair(self.plant, changed, self.draw)
        if repair.deal(lots) and not self._run(search, repair, UNPOOL, keep_cost=True):
            self._run(search, repair, USUAL, keep_cost=False)

    def _roomiest(self, search: Search, count: int) -> frozenset[int] | None:
        """At first the largest machines; later tries leave more and more to chance."""
        machines = self.plant.machines
        slots, time = max(m.slots for m in machines) or 1, max(m.max_time for m in machines) or 1
        chance = 0.5 * ((self.looks - 1) % 5)
        appeal = [m.slots / slots + m.max_time / time + chance * self.draw.random() for m in machines]
        coarse = self.coarse
        if coarse.large:  # round the LP instead of solving again
            forced = [k for k, column in enumerate(coarse.stays) if not coarse.master.upper[column]]
            ranked = sorted(
                range(len(machines)), key=lambda k: (k not in forced, -appeal[k] - 4 * self.leaning[k])
            )
            return frozenset(ranked[:count]) if len(forced) <= count else None
        master = coarse.master.copy(search)
        master.add_row(coarse.changed, count, count)
        for column, amount in zip(coarse.changed, appeal, strict=True):
            master.cost[column] = -amount
        values = master.solve(plain=True, nodes=200).values
        return None if values is None else coarse.changed_machines(values)

    def _spare_one(self, search: Search) -> bool:
        """Leave one more machine as it is installed than the latest plan does."""
        if self.latest is None or len(changed := self.latest.changed) != search.best:
            return False
        machines = self.plant.machines
        candidates = [k for k in sorted(changed) if machines[k].installed and machines[k].can_stay]
        self.draw.shuffle(candidates)
        return any(self._fill(search, changed - {k}, SHORT) for k in candidates)

    def _fill(self, search: Search, changed: frozenset[int] | None, steps: int) -> bool:
        if changed is None or search.settled:
            return False
        repair = Repair(self.plant, changed, self.draw)
        lots = [
            Lot(product, pieces, repair.makers[product]) for product, pieces in enumerate(self.plant.demand)
        ]
        return repair.deal(lots) and self._run(search, repair, steps, keep_cost=False)

    def _run(self, search: Search, repair: Repair, steps: int, keep_cost: bool) -> bool:
        for _ in range(0, steps, SHORT):
            if (draft := repair.run(SHORT, keep_cost)) is not None:
                self.latest = self.plant.trimmed(draft)
                search.offer(self.plant.plan(draft), self.plant.objective(draft), "local search")
                return True
            if search.settled or search.stopped:
                break
        return False
