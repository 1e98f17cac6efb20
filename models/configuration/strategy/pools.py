"""The master problem: a relaxation in which changed machines of one type pool their slots and time.

A pool has no symmetry, since it only counts its machines. A machine that keeps its installed set-up is
modelled exactly, and so is a pool of one machine.
"""

import math
from collections import defaultdict
from itertools import pairwise
from typing import NamedTuple

from ....hybrid import Master, Search
from ....presolve import Floats
from ...steps import common_step
from .lifting import slot_charges
from .plant import HAIR, Draft, Machine, Plant
from .repair import Lot

Terms = dict[int, float]

# With more columns, even the choice of machines alone is too slow to wait for.
LARGE = 1500
_MOST_STEPS = 1e7


class Pool(NamedTuple):
    """Machines like this one, with the master's columns for their number and for each product."""

    machine: Machine
    in_use: int
    pieces: dict[int, int]
    setups: dict[int, int]


class Pools:
    def __init__(self, search: Search, plant: Plant, pools: list[list[int]], whole_lots: bool) -> None:
        """Without `whole_lots`, only the choice of machines is integer."""
        self.plant, self.whole_lots = plant, whole_lots
        self.master = Master(search)
        self.lots: list[tuple[int, int, list[int], bool]] = []  # column, product, machines, if changed
        self.shared: list[Pool] = []  # the pools of several machines
        self.pieces: dict[int, Terms] = defaultdict(dict)
        self.setups: dict[int, Terms] = defaultdict(dict)
        self.mounted: dict[int, Terms] = defaultdict(dict)
        # Stated as "stays", so that the rows of a kept machine need no constant.
        self.changed, self.stays = [], []
        for number, machine in enumerate(plant.machines):
            may_stay = (
                machine.can_stay and machine.change_price > 0 and (machine.installed or not machine.min_time)
            )
            self.changed.append(self.master.add_column(machine.change_price))
            self.stays.append(self.master.add_column(upper=int(bool(may_stay)), integer=False))
            self.master.add_row({self.changed[number]: 1, self.stays[number]: 1}, 1, 1)
            if may_stay and machine.installed:
                self._kept_machine(number)
        for pool in pools:
            self._pool(pool)
        self._demand()
        for tool, terms in self.mounted.items():
            self.master.add_row(terms, upper=plant.copies[tool])
        self._order_twins()

    def _kept_machine(self, number: int) -> None:
        machine, stays = self.plant.machines[number], self.stays[number]
        load = {}
        for product, tools in machine.installed.items():
            for tool in tools:
                self.mounted[tool][stays] = self.mounted[tool].get(stays, 0) + 1
            if route := machine.routes.get(product):
                pieces = self._lot(product, [number], route.most, changed=False)
                self.master.add_row({pieces: 1, stays: -route.most}, upper=0)
                if not self.plant.idle_allowed:
                    self.master.add_row({pieces: 1, stays: -1}, lower=0)
                self.setups[product][stays] = 1
                load[pieces] = route.time
        self._limit_load(number, load, stays)

    def _pool(self, pool: list[int]) -> None:
        machine, master = self.plant.machines[pool[0]], self.master
        count = self.changed[pool[0]]
        if len(pool) > 1:
            count = master.add_column(upper=len(pool))
            master.add_row({count: -1} | {self.changed[number]: 1 for number in pool}, 0, 0)
        load, slots, lot_of, setups_of = {}, {}, {}, {}
        for product, route in machine.routes.items():
            demand = self.plant.demand[product]
            pieces = lot_of[product] = self._lot(
                product, pool, min(demand, route.most * len(pool)), changed=True
            )
            setups = setups_of[product] = master.add_column(
                upper=min(len(pool), demand), integer=self.whole_lots
            )
            master.add_row({pieces: 1, setups: -route.most}, upper=0)
            master.add_row({setups: 1, count: -1}, upper=0)
            self.setups[product][setups] = 1
            for tool in route.tools:
                self.mounted[tool][setups] = 1
            load[pieces], slots[setups] = route.time, len(route.tools)
        self._limit_load(pool[0], load, count)
        master.add_row(slots | {count: -machine.slots}, upper=0)
        if len(pool) > 1:
            self.shared.append(Pool(machine, count, lot_of, setups_of))
            charges = slot_charges(machine, self.plant.demand)
            master.add_row(
                {lot_of[p]: charge for p, charge in charges.items()} | {count: -machine.slots}, upper=0
            )

    def _lot(self, product: int, machines: list[int], most: int, changed: bool) -> int:
        cost = self.plant.machines[machines[0]].routes[product].cost
        column = self.master.add_column(cost, upper=most, integer=self.whole_lots)
        self.lots.append((column, product, machines, changed))
        self.pieces[product][column] = 1
        return column

    def _limit_load(self, number: int, load: Terms, count: int) -> None:
        machine = self.plant.machines[number]
        least, most, step = machine.min_time, machine.max_time, float(common_step(load.values()))
        if step and most < _MOST_STEPS * step:  # in whole steps, the limits round inwards
            load = {column: round(time / step) for column, time in load.items()}
            least, most = math.ceil((least - HAIR) / step - 1e-6), math.floor((most + HAIR) / step + 1e-6)
        self.master.add_row(load | {count: -most}, upper=0)
        if least > 0:
            self.master.add_row(load | {count: -least}, lower=0)

    def _demand(self) -> None:
        for product, (demand, penalty) in enumerate(zip(self.plant.demand, self.plant.penalty, strict=True)):
            made = dict(self.pieces[product])
            if penalty is not None:
                made[self.master.add_column(penalty, upper=demand, integer=self.whole_lots)] = 1
            elif made:
                largest = max(m.routes[product].most for m in self.plant.machines if product in m.routes)
                self.master.add_row(self.setups[product], lower=math.ceil(demand / largest))
            self.master.add_row(made, demand, demand)

    def _order_twins(self) -> None:
        """Of machines alike in everything, the first ones are changed first."""
        for alike in self.plant.types():
            twins = defaultdict(list)
            for number in alike:
                machine = self.plant.machines[number]
                twins[machine.change_price, frozenset(machine.installed.items())].append(self.changed[number])
            for columns in twins.values():
                for first, second in pairwise(columns):
                    self.master.add_row({first: 1, second: -1}, lower=0)

    @property
    def large(self) -> bool:
        return len(self.master.cost) > LARGE

    def cut(self, cuts: list[Terms]) -> "Pools":
        """Add rows terms ≤ 0. The same pools have the same columns, with whole lots or without."""
        for terms in cuts:
            self.master.add_row(terms, upper=0)
        return self

    def changed_machines(self, values: Floats) -> frozenset[int]:
        return frozenset(number for number, column in enumerate(self.changed) if values[column] > 0.5)

    def chosen_lots(self, values: Floats) -> list[Lot]:
        """What each pool and each kept machine makes, in a solution with whole lots."""
        changed = self.changed_machines(values)
        return [
            Lot(product, round(values[column]), [k for k in machines if (k in changed) == if_changed])
            for column, product, machines, if_changed in self.lots
            if values[column] > 0.5
        ]

    def draft(self, values: Floats) -> Draft:
        """The plan itself, when every pool is a single machine."""
        make: list[dict[int, int]] = [{} for _ in self.plant.machines]
        for product, pieces, (machine,) in self.chosen_lots(values):
            make[machine][product] = pieces
        return Draft(make, self.changed_machines(values))
