"""Between the shop's costs and the question's objective."""

from ....hybrid import Search
from .shop import Choice, Shop

_NOISE = 1e-8  # in costs, which are about 1,000


def ceiling(search: Search, shop: Shop) -> float:
    """The cost of the best plan, or more than that of any."""
    return shop.worst + 1 if search.best is None else search.best / shop.unit


def to_beat(search: Search, shop: Shop) -> float:
    """A better plan costs less than this."""
    return ceiling(search, shop) - max(min(0.9 * shop.cost_step, 0.5), _NOISE)


def offer(search: Search, shop: Shop, choice: Choice, method: str) -> None:
    search.offer(shop.plan(choice), shop.unit * shop.cost(choice), method)


def prove(search: Search, shop: Shop, bound: float, method: str) -> None:
    if bound > to_beat(search, shop):
        search.refute(method)
    else:
        search.prove(shop.unit * bound, method)
