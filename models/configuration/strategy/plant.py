"""The facts as the hybrid strategy sees them for one question: numbered, with useless routes left out."""

import math
from collections import defaultdict
from dataclasses import dataclass
from typing import NamedTuple

from ....facts import Facts
from ....hybrid import Plan
from ....presolve import tolerances
from ...steps import common_step

# Decimal times make 3 × 0.1 exceed 0.3 by a hair.
HAIR = tolerances.REDUCTION


class Route(NamedTuple):
    time: float
    cost: float
    tools: tuple[int, ...]
    most: int  # pieces, by demand and by the machine's time


@dataclass(frozen=True)
class Machine:
    slots: int
    max_time: float
    min_time: float
    change_price: float
    routes: dict[int, Route]
    installed: dict[int, tuple[int, ...]]  # product -> its tools
    can_stay: bool  # whether the installed set-up is allowed as it is


class Draft(NamedTuple):
    """Pieces of each product on each machine. A machine outside `changed` keeps its installed set-up."""

    make: list[dict[int, int]]
    changed: frozenset[int]


class Plant:
    def __init__(self, facts: Facts, question: str) -> None:
        products = facts.rows("products")
        self.product_names: list[str] = [row[0] for row in products]
        self.demand: list[int] = [row[1] for row in products]
        self.priced = question == "cost"
        self.counts_machines = question in ("q2", "q3")
        self.yes_or_no = not self.priced and not self.counts_machines
        self.penalty: list[float | None] = [row[2] if self.priced else None for row in products]
        self.copies: list[int] = [copies for _, copies in facts.rows("tools")]
        self.idle_allowed = facts.settings["idle_setups"] == "allowed"
        self.machine_names: list[str] = [row[0] for row in facts.rows("machines")]
        self.machines = self._machines(facts, keeps_installed=question in ("q3", "cost"))
        prices = {route.cost for machine in self.machines for route in machine.routes.values()}
        prices |= {machine.change_price for machine in self.machines} | {each or 0 for each in self.penalty}
        self.cost_step = float(common_step(prices))  # every plan costs a multiple of it

    def rounded_up(self, bound: float) -> float:
        """The least cost that a plan can have at or above a solver's bound."""
        doubt = 1e-4 + 1e3 * tolerances.objective_slack(bound)
        if self.cost_step < 10 * doubt or not math.isfinite(bound):
            return bound
        return self.cost_step * math.ceil((bound - doubt) / self.cost_step)

    def _machines(self, facts: Facts, keeps_installed: bool) -> list[Machine]:
        product_number = {name: number for number, name in enumerate(self.product_names)}
        tool_number = {name: number for number, (name, _) in enumerate(facts.rows("tools"))}
        tools_of: dict[tuple[str, str], tuple[int, ...]] = defaultdict(tuple)
        for product, machine, tool in sorted(facts.rows("needs")):
            tools_of[product, machine] += (tool_number[tool],)
        offers, in_place = defaultdict(list), defaultdict(list)
        for product, machine, time, cost in facts.rows("can_make"):
            offers[machine].append((product, time, cost if self.priced else 0))
        for product, machine in facts.rows("installed") if keeps_installed else ():
            in_place[machine].append(product)

        machines = []
        for name, slots, max_time, min_time, changeover_cost in facts.rows("machines"):
            down = name in facts.settings["down"]
            usable = 0 if down else facts.settings["capacity"] * max_time
            routes = {}
            for product, time, cost in () if down else offers[name]:
                number, tools = product_number[product], tools_of[product, name]
                most = math.floor(min(self.demand[number], (usable + HAIR) / time if time else math.inf))
                if most and len(tools) <= slots and all(self.copies[tool] for tool in tools):
                    routes[number] = Route(time, cost, tools, most)
            installed = {product_number[product]: tools_of[product, name] for product in in_place[name]}
            fits = sum(map(len, installed.values())) <= slots
            can_stay = fits and (self.idle_allowed or installed.keys() <= routes.keys())
            price = changeover_cost if self.priced else int(self.counts_machines)
            least = 0 if down else min_time
            machines.append(
                Machine(slots, usable, least, price, dict(sorted(routes.items())), installed, can_stay)
            )
        return machines

    def types(self) -> list[list[int]]:
        """Groups of machines that are interchangeable once they are changed over."""
        groups = defaultdict(list)
        for number, machine in enumerate(self.machines):
            groups[machine.slots, machine.max_time, machine.min_time, *machine.routes.items()].append(number)
        return list(groups.values())

    def setups(self, draft: Draft, machine: int) -> set[int]:
        return set(draft.make[machine] if machine in draft.changed else self.machines[machine].installed)

    def trimmed(self, draft: Draft) -> Draft:
        """Without the changeovers that end in the installed set-up."""
        real = (k for k in draft.changed if draft.make[k].keys() != self.machines[k].installed.keys())
        return Draft(draft.make, frozenset(real))

    def objective(self, draft: Draft) -> float:
        total: float = sum(self.machines[number].change_price for number in self.trimmed(draft).changed)
        short = list(self.demand)
        for number, machine in enumerate(self.machines):
            for product, pieces in draft.make[number].items():
                total += machine.routes[product].cost * pieces
                short[product] -= pieces
        return total + sum(
            (penalty or 0) * pieces for penalty, pieces in zip(self.penalty, short, strict=True)
        )

    def plan(self, draft: Draft) -> Plan:
        products, machines = self.product_names, list(enumerate(self.machine_names))
        return {
            "make": [
                {"product": products[product], "machine": name, "quantity": pieces}
                for number, name in machines
                for product, pieces in sorted(draft.make[number].items())
            ],
            "setup": [
                {"product": products[product], "machine": name}
                for number, name in machines
                for product in sorted(self.setups(draft, number))
            ],
        }
