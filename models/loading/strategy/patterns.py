"""Patterns: sets of operations that fit one machine together, listed cheapest first at given prices."""

import math
from dataclasses import dataclass

import numpy as np

from ....presolve import Flags, Floats, Ints
from .shop import HAIR, Machine

# Fewer partial patterns than this are not worth bounding.
FEW = 256
MOST_SLOT_STEPS = 64


@dataclass(frozen=True)
class Patterns:
    takes: Flags  # pattern × route of the machine
    cost: Floats  # of the pattern's unbalance
    net: Floats  # the cost less the prices of its operations, ascending
    horizon: float  # no pattern that is left out has a lower net cost

    @property
    def least(self) -> float:
        return min(float(self.net[0]), self.horizon) if len(self.net) else self.horizon


def cheapest(machine: Machine, prices: Floats, width: int, ceiling: float = math.inf) -> Patterns:
    """At most `width` patterns with a net cost up to `ceiling`. `prices` has an entry for each operation."""
    price = prices[machine.operations]
    takes = np.zeros((1, len(price)), bool)
    load, earned, free = np.zeros(1), np.zeros(1), np.array([machine.slots])
    horizon, outlook = math.inf, None
    for route in range(len(price)):
        fits = np.flatnonzero(
            (free >= machine.needs[route]) & (load + machine.loads[route] <= machine.limit + HAIR)
        )
        takes = np.concatenate([takes, takes[fits]])
        takes[len(load) :, route] = True
        load = np.concatenate([load, load[fits] + machine.loads[route]])
        earned = np.concatenate([earned, earned[fits] + price[route]])
        free = np.concatenate([free, free[fits] - machine.needs[route]])
        if len(load) > FEW:
            outlook = outlook or _Outlook(machine, price)
            kept, cut = _best(outlook.least_cost(route + 1, load, free) - earned, width, ceiling)
            takes, load, earned, free, horizon = (
                takes[kept],
                load[kept],
                earned[kept],
                free[kept],
                min(horizon, cut),
            )
    cost = machine.minute_cost * np.abs(machine.time - load)
    kept, cut = _best(cost - earned, width, ceiling)
    return Patterns(takes[kept], cost[kept], (cost - earned)[kept], min(horizon, cut))


def _best(values: Floats, width: int, ceiling: float) -> tuple[Ints, float]:
    """The positions of the lowest values, in order, and the lowest value left out."""
    order = np.argsort(values, kind="stable")
    count = min(width, int(np.count_nonzero(values <= ceiling)))
    return order[:count], float(values[order[count]]) if count < len(order) else math.inf


class _Outlook:
    """Bounds what the remaining routes can do for a partial pattern.

    The cost of unbalance lies above each line through (time, 0) with a slope within ±minute_cost, or any
    steeper one if overtime is forbidden. Along a line, choosing routes is a knapsack over slots.
    """

    def __init__(self, machine: Machine, price: Floats) -> None:
        self.time = machine.time
        steepest = machine.minute_cost
        if machine.limit < math.inf:
            steepest = max(
                steepest, float(np.max(price / np.maximum(machine.loads, machine.time / 20 + HAIR)))
            )
        self.slopes = np.append(np.linspace(-machine.minute_cost, steepest, 9), 0.0)
        self.grain = machine.slots // MOST_SLOT_STEPS + 1
        steps = machine.slots // self.grain + 1
        self.rest = np.zeros((len(price) + 1, steps, len(self.slopes)))
        for route in reversed(range(len(price))):
            need, later = machine.needs[route] // self.grain, self.rest[route + 1]
            self.rest[route] = later
            taken = later[: steps - need] + self.slopes * machine.loads[route] - price[route]
            self.rest[route, need:] = np.minimum(later[need:], taken)

    def least_cost(self, next_route: int, load: Floats, free: Ints) -> Floats:
        along = np.outer(load - self.time, self.slopes) + self.rest[next_route, free // self.grain]
        return np.asarray(along.max(axis=1))
