"""The master problem: one pattern for each machine, such that every job is done wholly or not at all."""

import numpy as np

from ...hybrid import Search
from ...hybrid.tactics.master import Master
from ...presolve.program import Flags, Floats
from .shop import Choice, Shop


class Combination:
    """Rows: one for each operation, one for each machine, and the profit. The first columns are the jobs."""

    def __init__(self, search: Search, shop: Shop) -> None:
        self.shop, self.master = shop, Master(search)
        for value in shop.value.tolist():
            self.master.add_column(-value)
        for job in shop.job_of.tolist():
            self.master.add_row({job: -1}, 0, 0)
        self.machine_rows = [self.master.add_row((), 1, 1) for _ in shop.machines]
        self.profit_row = self.master.add_row(dict(enumerate(shop.worth.tolist())), lower=shop.min_profit)
        self.patterns: dict[tuple[int, tuple[int, ...]], int] = {}

    def add(self, machine: int, takes: Flags, costs: Floats) -> int:
        """Add the patterns that are new, and count them."""
        before, operations = len(self.patterns), self.shop.machines[machine].operations.tolist()
        for flags, cost in zip(takes.tolist(), costs.tolist(), strict=True):
            routes = tuple(route for route, taken in enumerate(flags) if taken)
            if (machine, routes) not in self.patterns:
                rows = [self.machine_rows[machine], *(operations[route] for route in routes)]
                self.patterns[machine, routes] = self.master.add_column(cost, upper=np.inf, rows=rows)
        return len(self.patterns) - before

    def choice(self, values: Floats) -> Choice:
        return [list(routes) for (_, routes), at in sorted(self.patterns.items()) if values[at] > 0.5]
