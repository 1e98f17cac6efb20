"""Prices on the operations, which split the problem by machine and so bound it."""

from dataclasses import dataclass

import numpy as np

from ....hybrid import Master, Search
from ....presolve import Floats
from .patterns import Patterns, cheapest
from .shop import Shop

BEAM = 1000
NEW_PATTERNS = 50
MOST_ROUNDS = 40
# Prices whose bound is this close to the LP's, in the shop's cost units, are good enough.
CLOSE = 0.2


@dataclass(frozen=True)
class Prices:
    """A plan costs `bound` plus extras, none of them negative.

    A pattern's extra is its net cost above its machine's least. A job's entry in `jobs` is the extra for
    choosing it or, if negative, for leaving it out. Each unit earned above min_profit has the extra `profit`.
    """

    operations: Floats
    profit: float
    jobs: Floats
    patterns: list[Patterns]
    bound: float


def priced(shop: Shop, operations: Floats, profit: float, beam: int = BEAM) -> Prices:
    """The Lagrangian bound. It holds for any prices, if that on profit is not negative."""
    patterns = [cheapest(machine, operations, beam) for machine in shop.machines]
    jobs = np.bincount(shop.job_of, operations, len(shop.worth)) - shop.value - profit * shop.worth
    bound = sum(each.least for each in patterns) + np.minimum(jobs, 0).sum() + profit * shop.min_profit
    return Prices(operations, profit, jobs, patterns, float(bound))


def best_prices(search: Search, shop: Shop) -> Prices:
    """By column generation: the LP takes a pattern for each machine, and does a job wholly or not at all."""
    master = Master(search)
    jobs = [master.add_column(-value) for value in shop.value.tolist()]
    operation_rows = [master.add_row({jobs[job]: -1}, 0, 0) for job in shop.job_of.tolist()]
    machine_rows = [master.add_row((), 1, 1) for _ in shop.machines]
    profit_row = master.add_row(dict(zip(jobs, shop.worth.tolist(), strict=True)), lower=shop.min_profit)
    # Idle machines, and profit that is bought dearly, keep the LP feasible.
    for row, machine in zip(machine_rows, shop.machines, strict=True):
        master.add_column(machine.minute_cost * machine.time, upper=np.inf, rows=[row])
    master.add_column(100 * shop.worst + 1, rows={profit_row: shop.min_profit})
    known: set[tuple[int, ...]] = set()

    best = latest = priced(shop, (shop.value / np.bincount(shop.job_of))[shop.job_of] / 2, 0.0)
    for _ in range(MOST_ROUNDS):
        before = len(known)
        for row, machine, patterns in zip(machine_rows, shop.machines, latest.patterns, strict=True):
            for takes, cost in zip(patterns.takes[:NEW_PATTERNS], patterns.cost, strict=False):
                if (rows := (row, *machine.operations[takes].tolist())) not in known:
                    known.add(rows)
                    master.add_column(cost, upper=np.inf, rows=rows)
        outcome = master.solve(relax=True, plain=True) if len(known) > before else None
        if outcome is None or outcome.duals is None or outcome.objective is None:
            break
        latest = priced(shop, outcome.duals[operation_rows], max(float(outcome.duals[profit_row]), 0.0))
        best = max(best, latest, key=lambda prices: prices.bound)
        if best.bound > outcome.objective - CLOSE:
            break
    return best
