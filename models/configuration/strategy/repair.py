"""Local search for a plan, once it is settled which machines are changed over.

Pieces move between machines until no limit is broken. A limit that stays broken gains weight, which pushes
the search out of its local optimum.
"""

import math
import random
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from .plant import HAIR, Draft, Plant

# What a set-up costs beside a broken limit: enough to undo splits that no longer help.
SETUP_WEIGHT = 0.05
# What a broken time limit costs, however small the excess.
BROKEN = 0.02
# The weight that slots and tools gain each time they stay broken.
SLOT_STRESS = 0.3
# Machines tried in one step as the other end of a move.
PARTNERS = 8


class Lot(NamedTuple):
    """Pieces of a product to be shared among some machines."""

    product: int
    pieces: int
    machines: Sequence[int]


class Repair:
    def __init__(self, plant: Plant, changed: frozenset[int], draw: random.Random) -> None:
        self.plant, self.changed, self.draw = plant, changed, draw
        machines = self.machines = plant.machines
        self.routes = [
            machine.routes
            if k in changed
            else {p: r for p, r in machine.routes.items() if p in machine.installed}
            for k, machine in enumerate(machines)
        ]
        self.makers = [
            [k for k, routes in enumerate(self.routes) if p in routes] for p in range(len(plant.demand))
        ]
        self.make: list[dict[int, int]] = [{} for _ in machines]
        self.load = [0.0] * len(machines)
        self.free_slots = [machine.slots for machine in machines]
        self.free_copies = list(plant.copies)
        for k, machine in enumerate(machines):
            for tools in () if k in changed else machine.installed.values():
                self._mount(k, tools, 1)
        # A kept set-up must go on making something when idle set-ups are forbidden.
        self.least = [int(k not in changed and not plant.idle_allowed) for k in range(len(machines))]
        self.minute = [4 / (machine.max_time or 1) for machine in machines]
        self.time_weight = [1.0] * len(machines)
        self.slot_weight = [1.0] * len(machines)
        self.tool_weight = [1.0] * len(plant.copies)

    def deal(self, lots: Iterable[Lot]) -> bool:
        """Heaviest lot first, each where there is most room. False if some pieces have nowhere to go."""
        lots = [
            lot._replace(machines=[k for k in lot.machines if lot.product in self.routes[k]]) for lot in lots
        ]
        lots = [lot for lot in lots if lot.pieces]
        if not all(lot.machines for lot in lots):
            return False
        lots.sort(key=lambda lot: -lot.pieces * self.routes[lot.machines[0]][lot.product].time)
        for product, pieces, machines in lots:
            for k in machines:
                if self.least[k] and pieces and product not in self.make[k]:
                    self._add(product, k, 1)
                    pieces -= 1
            while pieces:
                k = max(machines, key=lambda k: self._appeal(product, k))  # noqa: B023
                share = min(pieces, self._room(product, k))
                share = share if share > 0 else pieces
                self._add(product, k, share)
                pieces -= share
        return all(
            len(self.make[k]) == len(m.installed) for k, m in enumerate(self.machines) if self.least[k]
        )

    def run(self, steps: int, keep_cost: bool = False) -> Draft | None:
        """A plan, if one is reached in so many steps. It may be called again to go on."""
        draw, tabu = self.draw, (-1, -1)
        for _ in range(steps):
            broken = [k for k in range(len(self.machines)) if self._is_broken(k)]
            if not broken:
                overdrawn = min(self.free_copies, default=0) < 0  # by machines that are not changed
                return None if overdrawn else Draft([dict(make) for make in self.make], self.changed)
            machine = draw.choice(broken)
            best, best_move = math.inf, None
            for source, target in self._pairs(machine):
                for change, move in self._moves(source, target, keep_cost):
                    if change < best and (move[0], target) != tabu and (move[2], source) != tabu:
                        best, best_move = change, (source, target, *move)
                if best < -1e-9:
                    break
            if best > -1e-9:
                self._stress(machine)
            if best_move and best < 1e-9:
                source, target, product, pieces, other, back = best_move
                self._add(product, source, -pieces)
                self._add(product, target, pieces)
                if back:
                    self._add(other, target, -back)
                    self._add(other, source, back)
                tabu = (product, source)
            else:
                tabu = (-1, -1)
        return None

    def _pairs(self, machine: int) -> list[tuple[int, int]]:
        """Some (source, target) pairs that could mend the machine."""
        starved = self.load[machine] < self.machines[machine].min_time - HAIR
        products = self.routes[machine] if starved else self.make[machine]
        others = sorted({k for product in products for k in self.makers[product]} - {machine})
        others = self.draw.sample(others, min(len(others), PARTNERS))
        return [(machine, k) for k in others] + [(k, machine) for k in others if starved]

    def _moves(self, a: int, b: int, keep_cost: bool) -> Iterator[tuple[float, tuple[int, int, int, int]]]:
        """Each way to send pieces from a to b, alone or in exchange for a lot, with its change in penalty."""
        make_a, make_b, routes_a, routes_b = self.make[a], self.make[b], self.routes[a], self.routes[b]
        penalty = self._penalty
        now = penalty(a, self.load[a], self.free_slots[a]) + penalty(b, self.load[b], self.free_slots[b])
        returns = [(-1, 0, self.load[a], self.load[b], self.free_slots[a], self.free_slots[b], 0.0)]
        for other, held in make_b.items():
            back = held - self.least[b]
            if (
                back
                and other in routes_a
                and not (keep_cost and routes_a[other].cost != routes_b[other].cost)
            ):
                gained, freed, tooling = self._tooling(other, b, a, True)
                load_a, load_b = (
                    self.load[a] + back * routes_a[other].time,
                    self.load[b] - back * routes_b[other].time,
                )
                returns.append(
                    (
                        other,
                        back,
                        load_a,
                        load_b,
                        self.free_slots[a] - gained,
                        self.free_slots[b] + freed,
                        tooling,
                    )
                )
        for product, held in make_a.items():
            most = held - self.least[a]
            if (
                not most
                or product not in routes_b
                or (keep_cost and routes_a[product].cost != routes_b[product].cost)
            ):
                continue
            time_a, time_b = routes_a[product].time, routes_b[product].time
            all_of_it, part_of_it = self._tooling(product, a, b, True), self._tooling(product, a, b, False)
            for other, back, load_a, load_b, free_a, free_b, returned in returns:
                if other == product:
                    continue
                amounts = {most}
                if time_a:
                    amounts.add(math.ceil((load_a - self.machines[a].max_time - HAIR) / time_a))
                if time_b:
                    amounts.add(math.floor((self.machines[b].max_time + HAIR - load_b) / time_b))
                    amounts.add(math.ceil((self.machines[b].min_time - HAIR - load_b) / time_b))
                for pieces in amounts:
                    if 0 < pieces <= most:
                        gained, freed, tooling = all_of_it if pieces == held else part_of_it
                        after = penalty(a, load_a - pieces * time_a, free_a + freed)
                        after += penalty(b, load_b + pieces * time_b, free_b - gained)
                        yield after - now + tooling + returned, (product, pieces, other, back)

    def _tooling(self, product: int, source: int, target: int, leaves: bool) -> tuple[int, int, float]:
        """Slots taken on the target, slots freed on the source, and the change in the penalty on tools."""
        mounts = (
            self.routes[target][product].tools
            if target in self.changed and product not in self.make[target]
            else ()
        )
        drops = self.routes[source][product].tools if leaves and source in self.changed else ()
        change = SETUP_WEIGHT * (len(mounts) - len(drops))
        if mounts != drops:
            free, weight = self.free_copies, self.tool_weight
            change += sum(weight[tool] for tool in mounts if free[tool] <= 0 and tool not in drops)
            change -= sum(weight[tool] for tool in drops if free[tool] < 0 and tool not in mounts)
        return len(mounts), len(drops), change

    def _penalty(self, k: int, load: float, free_slots: int) -> float:
        machine = self.machines[k]
        penalty = -free_slots * self.slot_weight[k] if free_slots < 0 else 0.0
        if load > machine.max_time + HAIR:
            return penalty + self.time_weight[k] * (BROKEN + (load - machine.max_time) * self.minute[k])
        if load < machine.min_time - HAIR:
            return penalty + self.time_weight[k] * (BROKEN + (machine.min_time - load) * self.minute[k])
        return penalty

    def _overdrawn(self, k: int) -> list[int]:
        return [
            tool
            for product in self.make[k]
            for tool in self.routes[k][product].tools
            if self.free_copies[tool] < 0
        ]

    def _is_broken(self, k: int) -> bool:
        return self._penalty(k, self.load[k], self.free_slots[k]) > 0 or (
            k in self.changed and bool(self._overdrawn(k))
        )

    def _stress(self, k: int) -> None:
        self.time_weight[k] += self._penalty(k, self.load[k], 0) > 0
        self.slot_weight[k] += SLOT_STRESS * (self.free_slots[k] < 0)
        for tool in self._overdrawn(k):
            self.tool_weight[tool] += SLOT_STRESS

    def _room(self, product: int, k: int) -> int:
        route = self.routes[k][product]
        left = self.machines[k].max_time + HAIR - self.load[k]
        return math.floor(left / route.time) if route.time else route.most

    def _appeal(self, product: int, k: int) -> tuple[bool, bool, float]:
        tools = self.routes[k][product].tools if k in self.changed and product not in self.make[k] else ()
        fits = len(tools) <= self.free_slots[k] and all(self.free_copies[tool] > 0 for tool in tools)
        return fits and self._room(product, k) > 0, not tools, self.machines[k].max_time - self.load[k]

    def _add(self, product: int, k: int, pieces: int) -> None:
        route, before = self.routes[k][product], self.make[k].pop(product, 0)
        if before + pieces:
            self.make[k][product] = before + pieces
        self.load[k] = sum(self.routes[k][made].time * count for made, count in self.make[k].items())
        if k in self.changed:
            self._mount(k, route.tools, bool(before + pieces) - bool(before))

    def _mount(self, k: int, tools: tuple[int, ...], sign: int) -> None:
        self.free_slots[k] -= sign * len(tools)
        for tool in tools:
            self.free_copies[tool] -= sign
