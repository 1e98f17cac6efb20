"""The shift as one small MIP with a column for each route. Its LP gives a bound at once."""

import math

import numpy as np

from ....hybrid import Master, Search
from ....presolve import Floats
from .shop import Choice, Shop


class CompactProgram:
    def __init__(self, search: Search, shop: Shop) -> None:
        self.shop, self.master = shop, Master(search)
        master = self.master
        jobs = [master.add_column(-value) for value in shop.value.tolist()]
        done = self.operation_rows = [master.add_row({jobs[job]: -1}, 0, 0) for job in shop.job_of.tolist()]
        self.profit_row = master.add_row(dict(zip(jobs, shop.worth.tolist(), strict=True)), shop.min_profit)
        self.time_rows = [master.add_row((), machine.time, machine.time) for machine in shop.machines]
        self.slot_rows = [master.add_row((), upper=machine.slots) for machine in shop.machines]
        self.routes: list[list[int]] = []
        for machine, time, slots in zip(shop.machines, self.time_rows, self.slot_rows, strict=True):
            own = zip(
                machine.operations.tolist(), machine.loads.tolist(), machine.needs.tolist(), strict=True
            )
            self.routes.append(
                [master.add_column(rows={done[o]: 1, time: load, slots: n}) for o, load, n in own]
            )
            master.add_column(machine.minute_cost, upper=math.inf, integer=False, rows={time: 1})
            if machine.limit > machine.time:
                master.add_column(machine.minute_cost, upper=math.inf, integer=False, rows={time: -1})

    def choice(self, values: Floats) -> Choice:
        return [np.flatnonzero(values[columns] > 0.5).tolist() for columns in self.routes]
