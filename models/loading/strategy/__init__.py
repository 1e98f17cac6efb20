"""CBC prices the operations; clingo combines the patterns that are cheap enough to be in a better plan."""

from collections.abc import Iterable

import numpy as np

from ....hybrid import Search
from .combine import LARGEST_SUM, combine
from .crowded import CrowdedShift
from .enumeration import best_of_all, is_small
from .offers import ceiling, offer, prove
from .prices import Prices, best_prices
from .shop import Machine, Shop

# Patterns for each machine: first alone, then in a race with the reduced MIP.
QUICK_ROUNDS = (20, 60, 180)
LONG_ROUNDS = (500, 1500, 4000)
QUICK_CONFLICTS = 5_000
LONG_CONFLICTS = 300_000
# Beyond so many patterns on a machine, or routes in all, they are too slow to give the first plan.
MANY_PATTERNS, MANY_ROUTES = 10_000, 150


def strategy(search: Search) -> None:
    shop = Shop(search.facts, search.question)
    if not is_small(shop):
        _solve_large(search, shop)
        return
    if (choice := best_of_all(shop)) is not None:
        offer(search, shop, choice, "enumeration")
    search.refute("enumeration")


def _solve_large(search: Search, shop: Shop) -> None:
    crowded = max(map(_patterns, shop.machines)) > MANY_PATTERNS
    if crowded or sum(len(machine.loads) for machine in shop.machines) > MANY_ROUTES:
        shift = CrowdedShift(shop)
        if shift.begin(search) and crowded:
            shift.finish(search)
    if not search.settled and not search.stopped:
        price_and_combine(search, shop)


def _patterns(machine: Machine) -> float:
    """The sets of routes that fit the slots, or about so many if the slots are plenty."""
    grain = machine.slots // 200 + 1
    counts = np.ones(machine.slots // grain + 1)
    for needs in (machine.needs // grain).tolist():
        counts[needs:] = np.minimum(counts[needs:] + counts[: len(counts) - needs], 1e18)
    return float(counts[-1])


def price_and_combine(search: Search, shop: Shop) -> None:
    if shop.min_profit > shop.worth.sum() + shop.profit_step / 2:
        search.refute("the profit on offer")
        return
    if shop.min_profit and shop.worth.sum() / shop.profit_step > LARGEST_SUM / 4:
        search.solve_declaration()  # the profits have too many digits for clingo
        return
    if not shop.min_profit:
        offer(search, shop, [[] for _ in shop.machines], "choosing no job")
    prices = best_prices(search, shop)
    prove(search, shop, prices.bound - 1e-9, "prices on operations")
    _rounds(search, shop, prices, QUICK_ROUNDS, QUICK_CONFLICTS)
    if not search.settled:
        conflicts = LONG_CONFLICTS if search.threads == 1 else None
        search.race(lambda own: _rounds(own, shop, prices, LONG_ROUNDS, conflicts), Search.solve_declaration)


def _rounds(search: Search, shop: Shop, prices: Prices, counts: Iterable[int], conflicts: int | None) -> None:
    for count in counts:
        if search.settled or search.stopped:
            return
        choice, bound = combine(
            search, shop, prices, count * len(shop.machines), ceiling(search, shop), conflicts
        )
        if choice is not None:
            offer(search, shop, choice, "patterns combined by clingo")
        prove(search, shop, bound, "patterns combined by clingo")
