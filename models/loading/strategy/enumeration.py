"""Tries every plan of a small shift at once, which is quicker than starting a solver."""

import math
from itertools import product

import numpy as np

from .shop import HAIR, Choice, Route, Shop

# Ways to load the machines before their slots are counted, times the number of machines.
MOST_CELLS = 600_000


def is_small(shop: Shop) -> bool:
    ways = math.prod(1 + math.prod(map(len, operations)) for operations in shop.alternatives.values())
    return ways * len(shop.machines) <= MOST_CELLS


def best_of_all(shop: Shop) -> Choice | None:
    """None if no plan earns min_profit. Partial plans are columns, and grow by one job at a time."""
    machines = shop.machines
    free = np.array([[machine.slots] for machine in machines])
    load, earned, value = np.zeros((len(machines), 1)), np.zeros(1), np.zeros(1)
    trail = []
    for job, operations in shop.alternatives.items():
        ways: list[tuple[Route, ...]] = [(), *product(*operations)]
        needs, work = np.zeros((len(machines), len(ways)), np.int64), np.zeros((len(machines), len(ways)))
        for number, routes in enumerate(ways):
            for machine, route in routes:
                needs[machine, number] += machines[machine].needs[route]
                work[machine, number] += machines[machine].loads[route]
        way, parent = np.nonzero((needs[:, :, None] <= free[:, None, :]).all(axis=0))
        free, load = free[:, parent] - needs[:, way], load[:, parent] + work[:, way]
        earned, value = (
            earned[parent] + shop.worth[job] * (way > 0),
            value[parent] + shop.value[job] * (way > 0),
        )
        trail.append((ways, way, parent))

    cost = np.where(earned > shop.min_profit * (1 - 1e-13) - HAIR, -value, np.inf)
    for each, loads in zip(machines, load, strict=True):
        cost += np.where(loads <= each.limit + HAIR, each.minute_cost * np.abs(each.time - loads), np.inf)
    best = int(cost.argmin())
    if cost[best] == np.inf:
        return None
    choice: Choice = [[] for _ in machines]
    for ways, way, parent in reversed(trail):
        for machine, route in ways[way[best]]:
            choice[machine].append(route)
        best = parent[best]
    return choice
