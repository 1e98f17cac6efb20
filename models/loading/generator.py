"""Seeded shifts with figures in the ranges of the published problems. Choosing no job is always a plan."""

import random
from typing import Any

from ...facts import Facts, Setting
from .schema import SCHEMA

PARAMETERS = (
    Setting("jobs", int, default=8, min=1, doc="Number of jobs."),
    Setting("machines", int, default=4, min=1, doc="Number of machines."),
    Setting("operations", int, default=3, min=1, doc="The most operations in a job."),
    Setting("alternatives", int, default=3, min=1, doc="The most machines that can do an operation."),
    Setting("time", float, default=480.0, above=0, doc="Each machine's time."),
    Setting("slots", int, default=5, min=1, doc="Each machine's tool slots."),
    Setting("max_profit", int, default=1, min=1, doc="The profit on a piece is drawn from 1 to this."),
)


def generate(seed: int, **parameters: Any) -> Facts:
    given = {parameter.name: parameter.default for parameter in PARAMETERS} | parameters
    draw = random.Random(seed)
    machines = [f"m{number + 1}" for number in range(given["machines"])]
    jobs, routes = [], []
    for number in range(given["jobs"]):
        job = f"j{number + 1}"
        jobs.append((job, draw.randint(5, 16), draw.randint(1, given["max_profit"])))
        for operation in range(draw.randint(1, given["operations"])):
            unit_time = draw.randint(7, 30)
            slots = min(draw.choice((1, 1, 1, 1, 2, 2, 3)), given["slots"])
            eligible = draw.sample(machines, draw.randint(1, min(given["alternatives"], len(machines))))
            routes += [(job, str(operation + 1), machine, unit_time, slots) for machine in eligible]
    shift = [(machine, given["time"], given["slots"]) for machine in machines]
    return Facts.from_rows(SCHEMA, {"machines": shift, "jobs": jobs, "routes": routes})
