"""Price the operations, then combine only the patterns that are cheap enough to be in a better plan."""

import math

import numpy as np

from ...hybrid import Search
from .combination import Combination
from .patterns import cheapest
from .prices import BEAM, Prices, best_prices
from .shop import Shop

FIRST_PATTERNS = 15  # for each machine
MOST_PATTERNS = 30_000
NOISE = 1e-6


def strategy(search: Search) -> None:
    shop = Shop(search.facts, search.question)
    if not shop.min_profit:
        nothing: list[list[int]] = [[] for _ in shop.machines]
        search.offer(shop.plan(nothing), shop.unit * shop.cost(nothing), "choosing no job")
    prices = best_prices(search, shop)
    search.prove(shop.unit * (prices.bound - NOISE), "prices on operations")
    count = FIRST_PATTERNS * len(shop.machines)
    while count <= MOST_PATTERNS and not search.settled and not search.stopped:
        combine(search, shop, prices, count)
        count *= 3
    if not search.settled:
        search.solve_declaration()


def combine(search: Search, shop: Shop, prices: Prices, count: int) -> None:
    """The best plan from the `count` cheapest patterns. Any other plan pays at least the next one's extra."""
    best = shop.worst if search.best is None else search.best / shop.unit
    lists = prices.patterns
    if count > BEAM / 4:
        lists = [
            each
            if each.horizon == math.inf
            else cheapest(machine, prices.operations, 4 * count, each.least + best - prices.bound)
            for machine, each in zip(shop.machines, lists, strict=True)
        ]
    extras = [each.net - first.least for each, first in zip(lists, prices.patterns, strict=True)]
    ranked = np.sort(np.concatenate(extras))
    allowed = min(best - prices.bound, ranked[:count][-1]) + NOISE
    left_out = [each.horizon - first.least for each, first in zip(lists, prices.patterns, strict=True)]
    outside = prices.bound + min([*left_out, *ranked[ranked > allowed][:1]]) - NOISE

    combination = Combination(search, shop)
    for machine, (each, extra) in enumerate(zip(lists, extras, strict=True)):
        combination.add(machine, each.takes[extra <= allowed], each.cost[extra <= allowed])
    outcome = combination.master.solve(plain=True, cutoff=best + NOISE)
    if outcome.values is not None:
        choice = combination.choice(outcome.values)
        best = min(best, shop.cost(choice))
        search.offer(shop.plan(choice), shop.unit * shop.cost(choice), "patterns combined")
    if outcome.status in ("optimal", "infeasible"):
        if outside > best:
            search.refute("patterns combined")
        else:
            search.prove(shop.unit * outside, "patterns combined")
