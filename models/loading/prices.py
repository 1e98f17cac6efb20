"""Prices on the operations, which split the problem by machine and so bound it."""

from dataclasses import dataclass

import numpy as np

from ...hybrid import Search
from ...presolve.program import Floats
from .combination import Combination
from .patterns import Patterns, cheapest
from .shop import Shop

BEAM = 1000
NEW_PATTERNS = 30
MOST_ROUNDS = 40


@dataclass(frozen=True)
class Prices:
    """Every plan costs at least `bound`, plus what its patterns' net costs exceed their machines' least."""

    operations: Floats
    patterns: list[Patterns]
    bound: float


def priced(shop: Shop, operations: Floats, profit: float, beam: int = BEAM) -> Prices:
    """The Lagrangian bound. It holds for any prices, with a price on profit that is not negative."""
    patterns = [cheapest(machine, operations, beam) for machine in shop.machines]
    jobs = np.bincount(shop.job_of, operations, len(shop.worth)) - shop.value - profit * shop.worth
    bound = sum(each.least for each in patterns) + np.minimum(jobs, 0).sum() + profit * shop.min_profit
    return Prices(operations, patterns, float(bound))


def best_prices(search: Search, shop: Shop) -> Prices:
    """By column generation."""
    relaxed = Combination(search, shop)
    if shop.min_profit:  # profit that is bought dearly keeps the LP feasible
        relaxed.master.add_column(
            100 * shop.worst + 1, integer=False, rows={relaxed.profit_row: shop.min_profit}
        )
    for number, machine in enumerate(shop.machines):
        idle = np.zeros((1, len(machine.loads)), bool)
        relaxed.add(number, idle, np.array([machine.minute_cost * machine.time]))
    best = latest = priced(shop, (shop.value / np.bincount(shop.job_of))[shop.job_of] / 2, 0.0)
    for _ in range(MOST_ROUNDS):
        lists = enumerate(latest.patterns)
        if not sum(relaxed.add(m, each.takes[:NEW_PATTERNS], each.cost[:NEW_PATTERNS]) for m, each in lists):
            break
        outcome = relaxed.master.solve(relax=True, plain=True)
        if outcome.duals is None or outcome.objective is None:
            break
        latest = priced(shop, outcome.duals[: len(shop.job_of)], max(outcome.duals[relaxed.profit_row], 0.0))
        best = max(best, latest, key=lambda prices: prices.bound)
        if best.bound > outcome.objective - 1e-6:
            break
    return best
