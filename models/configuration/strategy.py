"""Bound the question on pools of alike machines, find plans by local search, and close any gap exactly."""

import math

from ...hybrid import Search
from .plant import Plant
from .pools import Pools
from .scout import Scout

QUICK_STEPS = 400
ROUNDS = 8


def strategy(search: Search) -> None:
    plant = Plant(search.facts, search.question)
    coarse = Pools(search, plant, plant.types(), whole_lots=False)
    outcome = coarse.master.solve(plain=True, nodes=2000)
    if outcome.status == "infeasible":
        search.refute("pooled machines")
        return
    if outcome.bound is not None:
        _prove(search, plant, outcome.bound, "pooled machines")
    scout = Scout(plant, coarse, search.seed)
    scout.look(search, QUICK_STEPS)
    if search.settled:
        return
    rounds = ROUNDS if search.threads > 1 else ROUNDS // 2

    def look_further(search: Search) -> None:
        for doubling in range(rounds):
            scout.look(search, QUICK_STEPS * 2 ** (doubling + 1))

    search.race(look_further, lambda search: _close(search, plant, scout))


def _close(search: Search, plant: Plant, scout: Scout) -> None:
    if len(plant.types()) < len(plant.machines):
        pooled = Pools(search, plant, plant.types(), whole_lots=True)
        outcome = pooled.master.solve(nodes=2000, cutoff=_cutoff(search, plant))
        if outcome.status == "infeasible":
            search.refute("pooled machines")
        elif outcome.bound is not None:
            _prove(search, plant, outcome.bound, "pooled machines")
        if outcome.values is not None:
            scout.unpool(search, pooled.changed_machines(outcome.values), pooled.chosen_lots(outcome.values))
    if search.settled:
        return
    exact = Pools(search, plant, [[number] for number in range(len(plant.machines))], whole_lots=True)

    def offer(values):
        draft = exact.draft(values)
        search.offer(plant.plan(draft), plant.objective(draft), "tightened MIP")

    if plant.counts_machines and search.bound:
        exact.master.add_row(exact.changed, lower=search.bound)
    outcome = exact.master.solve(
        cutoff=_cutoff(search, plant),
        on_values=offer,
        on_bound=lambda bound: _prove(search, plant, bound - 1e-6 * abs(bound), "tightened MIP"),
    )
    if outcome.values is not None:
        offer(outcome.values)
    if outcome.status in ("optimal", "infeasible"):
        search.refute("tightened MIP")


def _cutoff(search: Search, plant: Plant) -> float | None:
    if search.best is None:
        return None
    return search.best - 0.5 if plant.counts_machines else search.best


def _prove(search: Search, plant: Plant, bound: float, method: str) -> None:
    search.prove(math.ceil(bound - 1e-4) if plant.counts_machines else bound, method)
