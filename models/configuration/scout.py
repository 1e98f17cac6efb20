"""Looks for plans: the pools choose the machines to change over, and local search fills them."""

import random

from ...hybrid import Search
from .plant import Plant
from .pools import Pools
from .repair import Lot, Repair

SLICE = 200  # steps between looks at the clock


class Scout:
    def __init__(self, plant: Plant, coarse: Pools, seed: int) -> None:
        self.plant, self.coarse, self.draw = plant, coarse, random.Random(seed)
        self.looks = 0

    def look(self, search: Search, steps: int) -> None:
        """Try each number of machines between the bound and the best plan, for so many steps each."""
        self.looks += 1
        everything = len(self.plant.machines)
        if not self.plant.counts_machines:
            self._fill(search, frozenset(range(everything)), steps)
            return
        least = round(search.bound or 0)
        gap = 0
        while search.best is None and not search.stopped:
            count = min(least + gap, everything)
            self._fill(search, self._roomiest(search, count), steps)
            gap = 2 * gap + 1
            if count == everything:
                break
        while search.best is not None and not search.settled and not search.stopped:
            if not self._fill(search, self._roomiest(search, round(search.best) - 1), steps):
                break

    def unpool(self, search: Search, changed: frozenset[int], lots: list[Lot]) -> None:
        repair = Repair(self.plant, changed, self.draw)
        if repair.deal(lots):
            self._run(search, repair, 2000, True)

    def _roomiest(self, search: Search, count: int) -> frozenset[int] | None:
        machines = self.plant.machines
        slots, time = (
            max(1e-9, *sizes) for sizes in zip(*((m.slots, m.max_time) for m in machines), strict=True)
        )
        noise = 0.0 if self.looks == 1 else 0.3
        room = [(m.slots / slots + m.max_time / time) * (1 + noise * self.draw.random()) for m in machines]
        return self.coarse.best_choice(search, count, room)

    def _fill(self, search: Search, changed: frozenset[int] | None, steps: int) -> bool:
        if changed is None or search.settled:
            return False
        repair = Repair(self.plant, changed, self.draw)
        lots = [
            Lot(product, pieces, repair.makers[product]) for product, pieces in enumerate(self.plant.demand)
        ]
        return repair.deal(lots) and self._run(search, repair, steps, False)

    def _run(self, search: Search, repair: Repair, steps: int, keep_cost: bool) -> bool:
        for _ in range(0, steps, SLICE):
            if search.settled or search.stopped:
                break
            if (draft := repair.run(SLICE, keep_cost)) is not None:
                search.offer(self.plant.plan(draft), self.plant.objective(draft), "local search")
                return True
        return False
