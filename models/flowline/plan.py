"""Reads a plan from the variables of the formulation."""

from ...facts import Facts
from ...hybrid import Plan, Values


def extract(facts: Facts, question: str, values: Values) -> Plan:
    place = sorted(values["X"], key=lambda key: key[1:])
    used = {machine for _, machine, _, _ in place}
    return {
        "place": [
            dict(zip(("operation", "machine", "direction", "module"), key, strict=True)) for key in place
        ],
        "orient": [
            {"part": part, "machine": machine, "orientation": orientation}
            for part, machine, orientation in values["h"]
            if machine in used
        ],
    }
