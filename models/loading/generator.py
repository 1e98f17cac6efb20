"""Seeded shifts with figures in the ranges of the published problems. Choosing no job is always a plan."""

import math
import random
from typing import Any

from ...facts import Facts, Setting
from ..tightness import tightness_parameters
from .schema import SCHEMA

PARAMETERS = (
    Setting("jobs", int, default=8, min=1, doc="Number of jobs."),
    Setting("machines", int, default=4, min=1, doc="Number of machines."),
    Setting("operations", int, default=3, min=1, doc="The most operations in a job."),
    Setting("alternatives", int, default=3, min=1, doc="The most machines that can do an operation."),
    Setting("time", float, default=480.0, above=0, doc="Each machine's time."),
    Setting("slots", int, default=5, min=1, doc="Each machine's tool slots."),
    Setting("max_profit", int, default=1, min=1, doc="The profit on a piece is drawn from 1 to this."),
    Setting(
        "spread", float, default=0.0, min=0, max=0.9, doc="How far an operation's time differs by machine."
    ),
    *tightness_parameters(
        "time and slots shrink to a half.", "A shift needs no hidden plan, so both values give the same data."
    ),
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
            for machine in eligible:
                factor = 1 + given["spread"] * draw.uniform(-1, 1) if given["spread"] else 1
                routes.append((job, str(operation + 1), machine, round(unit_time * factor), slots))
    left = 1 - given["tightness"] / 2
    shift = [
        (machine, round(given["time"] * left, 9), math.ceil(given["slots"] * left)) for machine in machines
    ]
    return Facts.from_rows(SCHEMA, {"machines": shift, "jobs": jobs, "routes": routes})
