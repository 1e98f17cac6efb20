"""Bound the question on pools of alike machines, find plans by local search, and close any gap exactly."""

import math
from collections.abc import Callable

from ....hybrid import Search
from ....presolve import Floats, tolerances
from .covers import rule_out_covers
from .local_search import LocalSearch
from .packing import packing_cuts
from .plant import Plant
from .pools import Pools, Terms

# Tries of local search after the first: with a core of their own, and ahead of the exact search on one core.
LOOKS, FEW_LOOKS = 500, 3
NODES = 2000


def strategy(search: Search) -> None:
    plant = Plant(search.facts, search.question)
    coarse = Pools(search, plant, plant.types(), whole_lots=False)
    local = LocalSearch(plant, coarse, search.seed)
    if coarse.large:
        local.glance(search)
    _bound(search, coarse, local, "pooled machines")
    if not search.settled:
        local.look(search)
    if search.settled:
        return
    looks = LOOKS if search.threads > 1 else FEW_LOOKS

    def look_further(search: Search) -> None:
        while local.looks <= looks and not search.settled and not search.stopped:
            local.look(search)

    def close(search: Search) -> None:
        if plant.counts_machines and coarse.large:
            rule_out_covers(search, coarse)
        if search.settled:
            return
        cuts = packing_cuts(search, coarse, search.bound or 0)
        if cuts:
            _bound(search, coarse.cut(cuts), local, "whole set-ups")
        solve_pooled(search, plant, local, cuts)
        solve_exactly(search, plant)

    if plant.priced:  # local search is blind to prices, so the pools take its core
        search.race(lambda own: solve_pooled(own, plant, local, []), lambda own: solve_exactly(own, plant))
    else:
        search.race(look_further, close)


def _bound(search: Search, coarse: Pools, local: LocalSearch, method: str) -> None:
    if not search.settled:
        outcome = coarse.master.copy(search).solve(relax=coarse.large, plain=True, nodes=NODES)
        if outcome.status == "infeasible":
            search.refute(method)
        _prove(search, coarse.plant, outcome.bound, method)
        if outcome.values is not None:
            local.leaning = outcome.values[coarse.changed].tolist()


def solve_pooled(search: Search, plant: Plant, local: LocalSearch, cuts: list[Terms]) -> None:
    """The pools with whole pieces and set-ups. Local search shares each pool's lots among its machines."""
    if len(plant.types()) < len(plant.machines) and not search.settled:
        pools = Pools(search, plant, plant.types(), whole_lots=True).cut(cuts)

        def unpool(values: Floats) -> None:
            local.unpool(search, pools.changed_machines(values), pools.chosen_lots(values))

        _solve(search, pools, unpool, "pooled machines", None if plant.priced else NODES)


def solve_exactly(search: Search, plant: Plant) -> None:
    """Pools of one machine each are the problem itself."""
    if not search.settled:
        pools = Pools(search, plant, [[number] for number in range(len(plant.machines))], whole_lots=True)

        def offer(values: Floats) -> None:
            draft = pools.draft(values)
            search.offer(plant.plan(draft), plant.objective(draft), "tightened MIP")

        _solve(search, pools, offer, "tightened MIP", None)


def _solve(
    search: Search, pools: Pools, use: Callable[[Floats], None], method: str, nodes: int | None
) -> None:
    plant, cutoff = pools.plant, None if pools.plant.yes_or_no else search.best
    if plant.counts_machines:
        pools.master.add_row(pools.changed, search.bound or 0, math.inf if cutoff is None else cutoff - 1)
    ceiling = math.inf if cutoff is None else cutoff
    outcome = pools.master.solve(
        nodes=nodes,
        cutoff=cutoff - plant.cost_step / 2 if plant.priced and cutoff is not None else None,
        on_values=use,
        on_bound=lambda bound: _prove(
            search, plant, min(bound - tolerances.objective_slack(bound), ceiling), method
        ),
    )
    if outcome.status == "infeasible":
        search.refute(method)
    if outcome.values is not None:
        use(outcome.values)
    _prove(search, plant, outcome.bound and min(outcome.bound, ceiling), method)


def _prove(search: Search, plant: Plant, bound: float | None, method: str) -> None:
    if bound is not None:
        search.prove(plant.rounded_up(bound), method)
