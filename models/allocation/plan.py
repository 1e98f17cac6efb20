"""Reads a plan from the variables, leaving out those that the full form is free to set to no purpose."""

from collections.abc import Iterable

from ...facts import Facts
from ...hybrid import Plan, Values
from .plant import states


def extract(facts: Facts, question: str, values: Values) -> Plan:
    needs = set(facts.query("SELECT operation, property FROM properties_for_operations WHERE needed"))
    available = states(facts)
    return as_plan(
        facts,
        values["R"],
        [
            (state, operation, place)
            for state, place, operation in values["Z"]
            if (state, operation) in values["K"]
        ],
        [
            (state, operation, resource, needed)
            for state, resource, operation, needed in values["X"]
            if (operation, needed) in needs and resource in available[state].resources
        ],
    )


def as_plan(
    facts: Facts,
    accepted: Iterable[tuple[str, ...]],
    places: Iterable[tuple[str, ...]],
    supplies: Iterable[tuple[str, ...]],
) -> Plan:
    """Rows in the order of the facts, with exactly the acquisitions that the supplies need."""
    state_rank = {name: at for at, name in enumerate(states(facts))}
    operation_rank = {row[0]: at for at, row in enumerate(facts.rows("operations"))}
    places, supplies = (
        sorted(rows, key=lambda row: (state_rank[row[0]], operation_rank[row[1]]))
        for rows in (places, supplies)
    )
    had = set(facts.query("SELECT resource, property FROM resource_properties WHERE has"))
    acquired = dict.fromkeys(row[2:] for row in supplies if row[2:] not in had)
    return {
        "accept": [{"state": state, "project": project} for state, project in accepted],
        "place": [{"state": u, "operation": o, "workstation": w} for u, o, w in places],
        "assign": [{"state": u, "operation": o, "resource": m, "property": f} for u, o, m, f in supplies],
        "acquire": [{"resource": resource, "property": name} for resource, name in acquired],
    }
