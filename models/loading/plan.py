"""Reads a plan from the variables of the formulation."""

from ...facts import Facts
from ...hybrid import Plan, Values


def extract(facts: Facts, question: str, values: Values) -> Plan:
    return {
        "select": [{"job": job} for (job,) in values["y"]],
        "assign": [{"job": job, "operation": step, "machine": machine} for job, step, machine in values["x"]],
    }
