"""The facts as the hybrid strategy sees them: numbered, with every objective turned into a cost."""

import math
from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ....facts import Facts
from ....hybrid import Plan
from ....presolve import Floats, Ints, tolerances
from ...steps import common_step

# Decimal times make 3 × 0.1 exceed 0.3 by a hair.
HAIR = tolerances.REDUCTION
# Costs are scaled to about this size, where CBC's absolute tolerances do not matter.
SCALE = 1000.0

Route = tuple[int, int]  # a machine, and a position among its routes
Choice = list[list[int]]  # for each machine, the positions of the routes that it takes


@dataclass(frozen=True)
class Machine:
    time: float
    limit: float  # the time, or infinity if overtime is allowed
    slots: int
    minute_cost: float
    operations: Ints  # these three have an entry for each route
    loads: Floats
    needs: Ints


class Shop:
    def __init__(self, facts: Facts, question: str) -> None:
        settings, jobs, machines = facts.settings, facts.rows("jobs"), facts.rows("machines")
        self.job_names: list[str] = [job for job, _, _ in jobs]
        self.machine_names: list[str] = [machine for machine, _, _ in machines]
        self.worth: Floats = np.array([batch * profit for _, batch, profit in jobs], float)
        self.profit_step = float(common_step(self.worth.tolist())) or 1.0
        self.min_profit: float = (
            max(0, math.ceil((settings["min_profit"] - HAIR) / self.profit_step - 1e-9)) * self.profit_step
        )

        all_time, on_offer = sum(time for _, time, _ in machines), float(self.worth.sum())
        if question == "load":
            self.unit = -(settings["weight_profit"] + settings["weight_balance"] or 1) / SCALE
            minute_cost = settings["weight_balance"] / all_time / -self.unit
            self.value: Floats = self.worth * (settings["weight_profit"] / (on_offer or 1) / -self.unit)
        else:
            # Time that no work could fill is a constant, and must not blunt the scale.
            (work,) = facts.query("SELECT total(batch * unit_time) FROM routes JOIN jobs USING (job)")[0]
            self.unit = (min(all_time, work) or all_time) / SCALE
            minute_cost, self.value = 1 / self.unit, self.worth * 0

        # A job with an operation that fits nowhere is left without routes, and so is never chosen.
        limit = {
            name: time if settings["overtime"] == "forbidden" else math.inf for name, time, _ in machines
        }
        slots, batch = {name: count for name, _, count in machines}, {job: pieces for job, pieces, _ in jobs}
        routes = [(*route[:3], batch[route[0]] * route[3], route[4]) for route in facts.rows("routes")]
        operations = dict.fromkeys(route[:2] for route in routes)
        routes = [r for r in routes if r[4] <= slots[r[2]] and r[3] <= limit[r[2]] + HAIR]
        stranded = {job for job, _ in operations.keys() - {route[:2] for route in routes}}
        routes = sorted((route for route in routes if route[0] not in stranded), key=lambda route: -route[3])

        self.operation_names: list[tuple[str, str]] = list(operations)
        job_number = {job: number for number, job in enumerate(self.job_names)}
        self.job_of: Ints = np.array([job_number[job] for job, _ in operations], np.int64)
        number_of = {operation: number for number, operation in enumerate(operations)}
        self.machines = []
        for name, time, count in machines:
            own = [route for route in routes if route[2] == name]
            self.machines.append(
                Machine(
                    time,
                    limit[name],
                    min(count, sum(route[4] for route in own)),
                    minute_cost,
                    np.array([number_of[route[:2]] for route in own], np.int64),
                    np.array([route[3] for route in own], float),
                    np.array([route[4] for route in own], np.int64),
                )
            )
        # The costs of two plans differ by a multiple of this; 0 if no such step is known.
        minutes = [route[3] for route in routes] + [machine.time for machine in self.machines]
        self.cost_step = minute_cost * float(common_step(minutes)) if question == "pareto" else 0.0
        # No plan costs more than this.
        self.worst = minute_cost * sum(max(m.time, float(m.loads.sum())) for m in self.machines)

    @cached_property
    def alternatives(self) -> dict[int, list[list[Route]]]:
        """For each job that can be done, the routes of each of its operations."""
        routes = defaultdict(list)
        for number, machine in enumerate(self.machines):
            for route, operation in enumerate(machine.operations.tolist()):
                routes[operation].append((number, route))
        jobs = defaultdict(list)
        for operation in sorted(routes):
            jobs[int(self.job_of[operation])].append(routes[operation])
        return jobs

    def chosen_jobs(self, choice: Choice) -> list[int]:
        taken = [machine.operations[routes] for machine, routes in zip(self.machines, choice, strict=True)]
        return sorted(set(self.job_of[np.concatenate(taken)].tolist()))

    def cost(self, choice: Choice) -> float:
        unbalance = sum(
            machine.minute_cost * abs(machine.time - machine.loads[routes].sum())
            for machine, routes in zip(self.machines, choice, strict=True)
        )
        return float(unbalance - self.value[self.chosen_jobs(choice)].sum())

    def plan(self, choice: Choice) -> Plan:
        placed = sorted(
            (operation, name)
            for name, machine, routes in zip(self.machine_names, self.machines, choice, strict=True)
            for operation in machine.operations[routes].tolist()
        )
        names = self.operation_names
        return {
            "select": [{"job": self.job_names[job]} for job in self.chosen_jobs(choice)],
            "assign": [{"job": names[o][0], "operation": names[o][1], "machine": name} for o, name in placed],
        }
