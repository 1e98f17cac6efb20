"""Seeded product families. By default they always have a design."""

from itertools import combinations
from random import Random
from typing import Any

from ...facts import Facts, Setting
from ..tightness import tightness_parameters
from .family import Family, divide_up
from .schema import SCHEMA

PARAMETERS = (
    Setting("tasks", int, default=6, min=1, doc="Tasks that the products share."),
    Setting("products", int, default=2, min=1, doc="Products in the family."),
    Setting("cycle_time", int, default=100, min=1, doc="The cycle time."),
    Setting("longest", float, default=0.5, above=0, max=1, doc="The longest task, as a share of the cycle."),
    Setting(
        "order_strength", float, default=0.3, min=0, max=1, doc="The share of task pairs that are ordered."
    ),
    Setting(
        "disorder", float, default=0.3, min=0, doc="How far the products' task orders differ; 0: not at all."
    ),
    Setting("max_tasks", int, default=2, min=1, doc="The most tasks in one module."),
    *tightness_parameters(
        "the line loses its spare machines.",
        "With no, the line may be as short as the work alone allows, and a design may not exist.",
    ),
)


def generate(seed: int, **parameters: Any) -> Facts:
    given = {parameter.name: parameter.default for parameter in PARAMETERS} | parameters
    random = Random(seed)
    count, cycle = given["tasks"], given["cycle_time"]
    task_times, precedes, machines = [], [], 0
    for product in map(str, range(1, given["products"] + 1)):
        order = sorted(range(1, count + 1), key=lambda task: random.gauss(task, given["disorder"] * count))
        time = {task: random.randint(1, max(1, int(given["longest"] * cycle))) for task in order}
        task_times += [(product, str(task), time[task]) for task in sorted(order)]
        precedes += [(product, str(i), str(j)) for i, j in _arcs(order, given["order_strength"], random)]
        machines = max(machines, _machines_in_order([time[task] for task in order], cycle))
    rows = {"task_times": task_times, "precedes": precedes}
    settings = {"cycle_time": cycle, "max_tasks": given["max_tasks"]}
    facts = Facts.from_rows(SCHEMA, rows, settings)
    family = Family.of(facts)
    if given["planted"] == "no":
        machines = max(divide_up(sum(product.times), family.cycle) for product in family.products)
    machines += round(max(0, family.machines - machines) * (1 - given["tightness"]))
    return facts if machines == family.machines else facts.with_settings({"machines": machines})


def _arcs(order: list[int], strength: float, random: Random) -> list[tuple[int, int]]:
    """Forward arcs at random until their closure orders the wanted share of the pairs."""
    pairs = list(combinations(order, 2))
    random.shuffle(pairs)
    reaches = {task: {task} for task in order}
    arcs, ordered = [], 0
    for before, after in pairs:
        if ordered >= strength * len(pairs):
            break
        if after not in reaches[before]:
            arcs.append((before, after))
            for reached in reaches.values():
                if before in reached:
                    ordered += len(reaches[after] - reached)
                    reached |= reaches[after]
    return sorted(arcs)


def _machines_in_order(times: list[int], cycle: int) -> int:
    """The length of a line that is sure to exist: a module a task, in this order."""
    machines, room = 0, 0
    for time in times:
        if time > room:
            machines, room = machines + 1, cycle
        room -= time
    return machines
