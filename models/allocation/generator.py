"""Seeded plants that are as sparse as the published example, at any size.

As there, somewhat over half of the resources are operators, with one unit and a few skills, and the rest are
tools. Each may work in two or three workstations, an operation needs a skill and a tool, and about two
operators in five are busy at a time. The schedule is laid around a hidden plan, so all projects can run in
the first state. Each further state loses one resource. With planted=no there is no such plan.
"""

import random
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from ...facts import Facts, Setting
from ..tightness import tightness_parameters
from .schema import SCHEMA

PARAMETERS = (
    Setting("states", int, default=1, min=1, doc="Number of states (U)."),
    Setting("workstations", int, default=5, min=1, doc="Number of workstations (W)."),
    Setting("resources", int, default=14, min=1, doc="Number of resources (M)."),
    Setting("operations", int, default=20, min=1, doc="Number of operations (O)."),
    Setting("projects", int, default=6, min=1, doc="Number of projects (P)."),
    Setting("properties", int, default=12, min=1, doc="Number of properties (F)."),
    Setting(
        "acquirable", float, default=0.0, min=0, max=1, doc="Share of resources that can acquire a property."
    ),
    *tightness_parameters(
        "ever more operations run at once.",
        "With no, skills, needs and starts are drawn with no plan in mind.",
    ),
)

_OPERATOR_SHARE, _SKILL_SHARE, _BUSY_SHARE = 8 / 14, 5 / 12, 0.42
_SLOT_HOURS = 4


@dataclass(frozen=True)
class _Resource:
    name: str
    units: int
    cost: int
    properties: list[str]
    workstations: list[str]


def generate(seed: int, **parameters: Any) -> Facts:
    size = {parameter.name: parameter.default for parameter in PARAMETERS} | parameters
    draw = random.Random(seed)
    places, properties = _names("w", size["workstations"]), _names("f", size["properties"])
    capacities = {place: draw.choice((2, 2, 2, 3, 4)) for place in places}
    if size["planted"] == "no":
        return _unplanned(draw, size, places, properties)
    operators, tools = _staff(draw, _names("m", size["resources"]), properties, places)
    resources, states = operators + tools, _names("u", size["states"])
    work = _work(draw, _names("o", size["operations"]), operators, tools, capacities, size["tightness"])
    projects = _names("p", size["projects"])
    owners = [projects[at % len(projects)] for at in range(len(work))]
    draw.shuffle(owners)
    hours: Counter[str] = Counter()
    for owner, (_, _, duration, _) in zip(owners, work, strict=True):
        hours[owner] += duration
    shuffled = draw.sample(resources, len(resources))
    lost = {state: shuffled[at % len(shuffled)] for at, state in enumerate(states[1:])}
    return Facts.from_rows(
        SCHEMA,
        {
            "orders": [(name, 500 * max(1, hours[name]) * draw.randint(2, 12)) for name in projects],
            "operations": [(row[0], owner, row[2]) for owner, row in zip(owners, work, strict=True)],
            "properties": [(name,) for name in properties],
            "multidimensional_resources": [(each.name, each.units, each.cost) for each in resources],
            "workstations": [(name, most, 100 * draw.randint(3, 6)) for name, most in capacities.items()],
            "properties_for_operations": [(row[0], needed, 1) for row in work for needed in row[3]],
            "resource_properties": _abilities(draw, resources, properties, size["acquirable"]),
            "possible_allocations": [
                (place, each.name, 1) for each in resources for place in each.workstations
            ],
            "unavailability": [(state,) for state in states],
            "unavailability_resources": [
                (state, each.name, int(lost.get(state) is not each)) for state in states for each in resources
            ],
            "unavailability_workstations": [(state, place, 1) for state in states for place in places],
            "schedule": [row[:2] for row in work],
        },
    )


def _unplanned(draw: random.Random, size: dict[str, Any], places: list[str], properties: list[str]) -> Facts:
    """Single resources that can do much in many places, so there are many crews and they compete."""
    resources, states, projects = (
        _names(a, size[b]) for a, b in zip("mup", ("resources", "states", "projects"), strict=True)
    )
    capacities = {place: draw.choice((1, 1, 1, 2, 2, 3)) for place in places}
    operations = [
        (name, projects[at % len(projects)], draw.randint(2, 9))
        for at, name in enumerate(_names("o", size["operations"]))
    ]
    at_once = (0.15 + 0.85 * size["tightness"]) * min(sum(capacities.values()), len(resources) / 2)
    horizon = round(sum(row[2] for row in operations) / at_once)
    hours = {name: sum(row[2] for row in operations if row[1] == name) for name in projects}

    def some(names: list[str], least: int, most: int) -> list[str]:
        return draw.sample(names, min(len(names), draw.randint(least, most)))

    abilities = []
    for name in resources:
        known = some(properties, 2, 4)
        new = some([each for each in properties if each not in known], 2, 2)
        abilities += [(name, each, 1, 0) for each in known]
        abilities += [(name, each, 0, 1) for each in new] if draw.random() < size["acquirable"] else []
    lost = dict(zip(states[1:], draw.sample(resources, len(resources)), strict=False))
    return Facts.from_rows(
        SCHEMA,
        {
            "orders": [(name, max(1, hours[name]) * draw.randint(150, 450)) for name in projects],
            "operations": operations,
            "properties": [(name,) for name in properties],
            "multidimensional_resources": [(name, 1, draw.randint(20, 80)) for name in resources],
            "workstations": [(name, most, 10 * draw.randint(3, 8)) for name, most in capacities.items()],
            "properties_for_operations": [
                (row[0], needed, 1) for row in operations for needed in some(properties, 1, 3)
            ],
            "resource_properties": abilities,
            "possible_allocations": [
                (place, name, 1)
                for name in resources
                for place in some(places, 1 + len(places) // 3, 1 + 2 * len(places) // 3)
            ],
            "unavailability": [(state,) for state in states],
            "unavailability_resources": [
                (state, name, int(lost.get(state) != name)) for state in states for name in resources
            ],
            "unavailability_workstations": [(state, place, 1) for state in states for place in places],
            "schedule": [(row[0], draw.randint(0, horizon)) for row in operations],
        },
    )


def _names(letter: str, count: int) -> list[str]:
    return [f"{letter}{number + 1}" for number in range(count)]


def _run_of(names: Sequence[str], position: float, length: int) -> list[str]:
    """Neighbours in the list, so that resources near each other share properties and workstations."""
    first = int(position * len(names))
    return list(dict.fromkeys(names[(first + step) % len(names)] for step in range(length)))


def _staff(
    draw: random.Random, names: list[str], properties: list[str], places: list[str]
) -> tuple[list[_Resource], list[_Resource]]:
    count, split = max(1, round(len(names) * _OPERATOR_SHARE)), max(1, round(len(properties) * _SKILL_SHARE))
    skills, functions = properties[:split], properties[split:] or properties
    operators = [
        _Resource(
            name,
            1,
            10 * draw.randint(10, 20),
            _run_of(skills, at / count, draw.choice((1, 2, 2, 4, 4))),
            _run_of(places, at / count, draw.randint(2, 3)),
        )
        for at, name in enumerate(names[:count])
    ]
    tools = [
        _Resource(
            name,
            draw.choice((2, 2, 2, 2, 2, 3)),
            10 * draw.randint(4, 9),
            _run_of(functions, at / (len(names) - count), draw.choice((1, 1, 1, 2, 2, 3))),
            _run_of(places, at / (len(names) - count), draw.randint(2, 3)),
        )
        for at, name in enumerate(names[count:])
    ]
    return operators, tools


def _work(
    draw: random.Random,
    names: list[str],
    operators: list[_Resource],
    tools: list[_Resource],
    capacities: dict[str, int],
    tightness: float,
) -> list[tuple[str, int, int, list[str]]]:
    """Each operation's start, duration and needs, slot after slot, within all units and capacities."""
    tools_in = {place: [tool for tool in tools if place in tool.workstations] for place in capacities}
    limits = capacities | {each.name: each.units for each in operators + tools}
    busy: Counter[tuple[str, int]] = Counter()
    work: list[tuple[str, int, int, list[str]]] = []
    slot = 0
    while len(work) < len(names):
        for operator in draw.sample(operators, len(operators)):
            place = draw.choice(operator.workstations)
            crew = [operator, *draw.sample(tools_in[place], min(1, len(tools_in[place])))]
            used = [place, *(each.name for each in crew)]
            crowded = busy["", slot] >= (_BUSY_SHARE + tightness * (1 - _BUSY_SHARE)) * len(operators) or any(
                busy[n, slot] >= limits[n] for n in used
            )
            if len(work) < len(names) and not crowded:
                slots = draw.choice((1, 1, 1, 2))
                busy.update((name, slot + step) for name in ("", *used) for step in range(slots))
                needs = list(dict.fromkeys(draw.choice(each.properties) for each in crew))
                work.append((names[len(work)], slot * _SLOT_HOURS, slots * _SLOT_HOURS, needs))
        slot += 1
    return work


def _abilities(
    draw: random.Random, resources: list[_Resource], properties: list[str], share: float
) -> list[tuple[str, str, int, int]]:
    rows = []
    for each in resources:
        rows += [(each.name, name, 1, 0) for name in each.properties]
        new = draw.choice(properties)
        rows += [(each.name, new, 0, 1)] if draw.random() < share and new not in each.properties else []
    return rows
