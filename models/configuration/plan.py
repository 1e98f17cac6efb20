"""Reads a plan from the variables of the formulation."""

from ...facts import Facts
from ...hybrid import Plan, Values
from .formulation import installed


def extract(facts: Facts, question: str, values: Values) -> Plan:
    """A new set-up that makes nothing is left out: it never helps."""
    made = values["X"]
    kept = [pair for pair in installed(facts, question) if pair not in values["Zc"]]
    return {
        "make": [{"product": p, "machine": m, "quantity": pieces} for (p, m), pieces in made.items()],
        "setup": [{"product": p, "machine": m} for p, m in dict.fromkeys([*made, *kept])],
    }
