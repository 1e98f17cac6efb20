"""allocation on CP-SAT: only the literals that can be true, and clique rows where they bind."""

import math
import time
from collections import defaultdict
from fractions import Fraction
from typing import Any

from ortools.sat.python import cp_model

from ...facts import Facts
from ...models.allocation import plant
from ...models.allocation.sweep import single_failures_by_default
from . import SMALL_GAP

_STATUS = {cp_model.OPTIMAL: "optimal", cp_model.FEASIBLE: "feasible", cp_model.INFEASIBLE: "infeasible"}


def solve(facts: Facts, question: str, time_limit: float, threads: int) -> dict[str, Any]:
    """For q5, the first objective alone."""
    started = time.monotonic()
    peer = _Peer(
        facts.with_settings(single_failures_by_default(facts)) if question == "q5" else facts, question
    )
    scale = 1
    if question == "q2":
        peer.model.minimize(sum(peer.acquired.values()))
    elif question != "q1":
        scale = math.lcm(
            *(
                Fraction(gain).limit_denominator(10**4).denominator
                for gain in {gain for _, gain in peer.gains}
            )
        )
        literals, gains = zip(*peer.gains, strict=True)
        peer.model.maximize(
            cp_model.LinearExpr.weighted_sum(literals, [round(gain * scale) for gain in gains])
        )
    solver = cp_model.CpSolver()
    solver.parameters.num_workers = threads
    solver.parameters.max_time_in_seconds = max(0.0, time_limit - (time.monotonic() - started))
    # The default portfolio has no worker with the whole LP on two cores, and needs one here.
    solver.parameters.linearization_level = 2
    solver.parameters.subsolvers.append("max_lp")
    watch = _GapWatch(started)
    solver.best_bound_callback = watch.note_bound
    status = _STATUS.get(solver.solve(peer.model, watch), "unknown")
    scored = question != "q1" and status in ("optimal", "feasible")
    return {
        "status": "feasible" if question == "q1" and status == "optimal" else status,
        "objective": solver.objective_value / scale if scored else None,
        "bound": solver.best_objective_bound / scale if scored else None,
        "seconds": time.monotonic() - started,
        "seconds_to_small_gap": watch.seconds,
    }


class _GapWatch(cp_model.CpSolverSolutionCallback):
    """When the gap first falls under 0.1 %."""

    def __init__(self, started: float) -> None:
        super().__init__()
        self.seconds: float | None = None
        self._started, self._best = started, math.nan

    def on_solution_callback(self) -> None:
        self._best = self.objective_value
        self.note_bound(self.best_objective_bound)

    def note_bound(self, bound: float) -> None:
        if self.seconds is None and abs(bound - self._best) < SMALL_GAP * abs(bound):
            self.seconds = time.monotonic() - self._started


class _Peer:
    def __init__(self, facts: Facts, question: str) -> None:
        self.facts, self.question, self.model = facts, question, cp_model.CpModel()
        self.gains: list[tuple[Any, float]] = []
        self.acquired: dict[tuple[str, str], Any] = defaultdict(self._literal)
        self.has = set(facts.query("SELECT resource, property FROM resource_properties WHERE has"))
        self.able = defaultdict(list)
        for resource, name in sorted(
            self.has.union(() if question in ("q1", "q3") else plant.acquirable(facts))
        ):
            self.able[resource].append(name)
        self.needs: dict[str, list[str]] = defaultdict(list)
        for operation, name, needed in facts.rows("properties_for_operations"):
            self.needs[operation] += [name] * needed
        self.resources = {row[0]: row[1:] for row in facts.rows("multidimensional_resources")}
        self.workstations = {row[0]: row[1:] for row in facts.rows("workstations")}
        for state in plant.states(facts).values():
            self._add_state(state)

    def _literal(self, gain: float = 0.0) -> Any:
        literal = self.model.new_bool_var("")
        self.gains.append((literal, gain))
        return literal

    def _add_state(self, state: plant.State) -> None:
        offers: dict[str, dict[str, list[str]]] = defaultdict(lambda: defaultdict(list))
        for place, resource, allowed in self.facts.rows("possible_allocations"):
            if allowed and place in state.workstations and resource in state.resources:
                for name in self.able[resource]:
                    offers[name][place].append(resource)
        runs = {project: self._literal(value) for project, value in self.facts.rows("orders")}
        if self.question in ("q1", "q2", "q3"):
            self.model.add_bool_and(runs.values())
        placed, working = {}, {}
        for operation, project, duration in self.facts.rows("operations"):
            needed = {name: offers[name] for name in self.needs[operation]}
            placed[operation], working[operation] = self._add_operation(runs[project], duration, needed)
        for limits, uses in ((self.workstations, placed), (self.resources, working)):
            for group in plant.overlap_groups(self.facts):
                rivals = defaultdict(list)
                for operation in group:
                    for name, literals in uses[operation].items():
                        rivals[name].append(literals)
                for name, competing in rivals.items():
                    if len(competing) > limits[name][0]:
                        self.model.add(
                            sum(literal for each in competing for literal in each) <= limits[name][0]
                        )

    def _add_operation(
        self, runs: Any, duration: float, needed: dict[str, dict[str, list[str]]]
    ) -> tuple[dict[str, list[Any]], dict[str, list[Any]]]:
        placed, working = {}, defaultdict(list)
        for place in next(iter(needed.values())):
            if all(place in places for places in needed.values()):
                placed[place] = [here := self._literal(-duration * self.workstations[place][1])]
                names = dict.fromkeys(resource for places in needed.values() for resource in places[place])
                works = {name: self._literal(-duration * self.resources[name][1]) for name in names}
                for resource, literal in works.items():
                    working[resource].append(literal)
                for name, places in needed.items():
                    self.model.add_bool_or(
                        [~here, *(self._supplier(works[each], each, name) for each in places[place])]
                    )
        self.model.add_exactly_one([~runs, *(literals[0] for literals in placed.values())])
        return placed, working

    def _supplier(self, works: Any, resource: str, name: str) -> Any:
        if self.question != "q2" or (resource, name) in self.has:
            return works
        supplies = self._literal()
        self.model.add_bool_and([works, self.acquired[resource, name]]).only_enforce_if(supplies)
        return supplies
