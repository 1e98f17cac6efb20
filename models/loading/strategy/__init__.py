"""CBC prices the operations; clingo combines the patterns that are cheap enough to be in a better plan."""

from collections.abc import Iterable

from ....hybrid import Search
from .combine import LARGEST_SUM, combine
from .enumeration import best_of_all, is_small
from .prices import Prices, best_prices
from .shop import Choice, Shop

# Patterns for each machine: first alone, then in a race with the reduced MIP.
QUICK_ROUNDS = (20, 60, 180)
LONG_ROUNDS = (500, 1500, 4000)
QUICK_CONFLICTS = 5_000
LONG_CONFLICTS = 300_000


def strategy(search: Search) -> None:
    shop = Shop(search.facts, search.question)
    if not is_small(shop):
        price_and_combine(search, shop)
        return
    if (choice := best_of_all(shop)) is not None:
        _offer(search, shop, choice, "enumeration")
    search.refute("enumeration")


def price_and_combine(search: Search, shop: Shop) -> None:
    if shop.min_profit > shop.worth.sum() + shop.profit_step / 2:
        search.refute("the profit on offer")
        return
    if shop.min_profit and shop.worth.sum() / shop.profit_step > LARGEST_SUM / 4:
        search.solve_declaration()  # the profits have too many digits for clingo
        return
    if not shop.min_profit:
        _offer(search, shop, [[] for _ in shop.machines], "choosing no job")
    prices = best_prices(search, shop)
    _prove(search, shop, prices.bound - 1e-9, "prices on operations")
    _rounds(search, shop, prices, QUICK_ROUNDS, QUICK_CONFLICTS)
    if not search.settled:
        conflicts = LONG_CONFLICTS if search.threads == 1 else None
        search.race(lambda own: _rounds(own, shop, prices, LONG_ROUNDS, conflicts), Search.solve_declaration)


def _rounds(search: Search, shop: Shop, prices: Prices, counts: Iterable[int], conflicts: int | None) -> None:
    for count in counts:
        if search.settled or search.stopped:
            return
        choice, bound = combine(
            search, shop, prices, count * len(shop.machines), _ceiling(search, shop), conflicts
        )
        if choice is not None:
            _offer(search, shop, choice, "patterns combined by clingo")
        _prove(search, shop, bound, "patterns combined by clingo")


def _ceiling(search: Search, shop: Shop) -> float:
    """Only a plan that costs less than this is of interest."""
    return shop.worst + 1 if search.best is None else search.best / shop.unit


def _offer(search: Search, shop: Shop, choice: Choice, method: str) -> None:
    search.offer(shop.plan(choice), shop.unit * shop.cost(choice), method)


def _prove(search: Search, shop: Shop, bound: float, method: str) -> None:
    if bound > _ceiling(search, shop) - min(0.9 * shop.cost_step, 0.5):
        search.refute(method)
    else:
        search.prove(shop.unit * bound, method)
