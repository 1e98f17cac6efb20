"""Seeded plants. By default they are feasible, for the limits are drawn around a hidden plan."""

import math
import random
from collections import Counter
from typing import Any

from ...facts import Facts, Setting
from ..tightness import tightness_parameters
from .schema import SCHEMA

PARAMETERS = (
    Setting("products", int, default=20, min=1, doc="Number of products."),
    Setting("machines", int, default=8, min=1, doc="Number of machines."),
    Setting("machine_types", int, default=2, min=1, doc="Machines of one type are identical."),
    Setting("tools", int, default=None, min=1, doc="Number of tools; by default as many as products."),
    Setting("tools_per_setup", int, default=2, min=1, doc="The most tools that one set-up mounts."),
    Setting("density", float, default=0.7, min=0, max=1, doc="The chance that a type can make a product."),
    Setting("slack", float, default=0.2, min=0, doc="Spare time, slots and copies, as a share of the need."),
    Setting(
        "installed", float, default=0.8, min=0, max=1, doc="The share of a feasible set-up now in place."
    ),
    *tightness_parameters(
        "the slack shrinks to nothing.",
        "With no, machines differ, limits follow the average need, and what is installed is random.",
    ),
)


def generate(seed: int, **parameters: Any) -> Facts:
    given = {parameter.name: parameter.default for parameter in PARAMETERS} | parameters
    draw = random.Random(seed)
    products = [f"p{number + 1}" for number in range(given["products"])]
    tools = [f"t{number + 1}" for number in range(given["tools"] or len(products))]
    type_of = {f"m{number + 1}": number % given["machine_types"] for number in range(given["machines"])}
    types = sorted(set(type_of.values()))

    demand = {product: draw.randint(2, 20) for product in products}
    can_make, needs, hidden = [], [], []
    loads: Counter[str] = Counter()
    slots: Counter[str] = Counter()
    copies: Counter[str] = Counter()
    for product in products:
        able = [kind for kind in types if draw.random() < given["density"]] or [draw.choice(types)]
        terms = {kind: (draw.randint(2, 9), draw.randint(1, 5)) for kind in able}
        mounts = draw.sample(tools, draw.randint(1, min(given["tools_per_setup"], len(tools))))
        machines = [machine for machine, kind in type_of.items() if kind in terms]
        can_make += [(product, machine, *terms[type_of[machine]]) for machine in machines]
        needs += [(product, machine, tool) for machine in machines for tool in mounts]

        chosen = min(machines, key=lambda machine: loads[machine])
        hidden.append((product, chosen))
        loads[chosen] += demand[product] * terms[type_of[chosen]][0]
        slots[chosen] += len(mounts)
        copies.update(mounts)

    def with_slack(need: int) -> int:
        return math.ceil(max(need, 1) * (1 + float(given["slack"]) * (1 - float(given["tightness"]))))

    limits, planted = {}, given["planted"] == "yes"
    for kind in types:
        alike = [machine for machine in type_of if type_of[machine] == kind]
        most_slots, most_time = (max(use[machine] for machine in alike) for use in (slots, loads))
        limits[kind] = (with_slack(most_slots), with_slack(most_time), 0, 10 * draw.randint(2, 8))
    sizes = {machine: limits[kind] for machine, kind in type_of.items()}
    if not planted:
        for machine, (*_, price) in sizes.items():
            shares = (round(use.total() / len(sizes) * draw.uniform(0.9, 1.3)) for use in (slots, loads))
            sizes[machine] = (with_slack(next(shares)), with_slack(next(shares)), 0, price)
        hidden = [(p, draw.choice([row[1] for row in can_make if row[0] == p])) for p in products]

    return Facts.from_rows(
        SCHEMA,
        {
            "products": [(p, demand[p], draw.choice([None, None, draw.randint(4, 12)])) for p in products],
            "machines": [(machine, *size) for machine, size in sizes.items()],
            "tools": [(tool, with_slack(copies[tool])) for tool in tools],
            "can_make": can_make,
            "needs": needs,
            "installed": [pair for pair in hidden if draw.random() < given["installed"]],
        },
    )
