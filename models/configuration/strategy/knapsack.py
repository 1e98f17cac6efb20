"""What one machine can hold, as a knapsack over slots and time.

Work is rounded down to whole steps of time, so every real set-up fits, and perhaps some others.
"""

import math
from collections.abc import Mapping

import numpy as np
from numpy.typing import NDArray

from .plant import HAIR, Machine

STEPS = 240
MOST_CELLS = 50_000_000

# The most that can be earned within so many slots and steps.
Table = NDArray[np.float64]


class Knapsack:
    def __init__(self, machine: Machine) -> None:
        routes = machine.routes
        whole = machine.max_time <= STEPS and all(route.time % 1 == 0 for route in routes.values())
        step = 1.0 if whole or not machine.max_time else machine.max_time / STEPS
        self.steps = min(math.floor((machine.max_time + 100 * HAIR) / step + 1e-6), 2 * STEPS)
        self.size = {product: len(route.tools) for product, route in routes.items()}
        self.slots = min(machine.slots, sum(self.size.values()))
        self.lots = {product: self._lots(route.time / step, route.most) for product, route in routes.items()}

    @property
    def affordable(self) -> bool:
        return sum(map(len, self.lots.values())) * (self.slots + 1) * (self.steps + 1) <= MOST_CELLS

    def empty(self) -> Table:
        return np.zeros((self.slots + 1, self.steps + 1))

    def with_product(self, table: Table, product: int, a_piece: float, to_set_up: float = 0.0) -> Table:
        """The table once a lot of the product may be added, which earns `a_piece` and costs `to_set_up`."""
        grown, size = table.copy(), self.size[product]
        for work, pieces in self.lots[product]:
            cells = grown[size:, work:]
            before = table[: self.slots + 1 - size, : self.steps + 1 - work]
            np.maximum(cells, before + (a_piece * pieces - to_set_up), out=cells)
        return grown

    def best(self, prices: Mapping[int, tuple[float, float]]) -> tuple[float, dict[int, int]]:
        """The most that a set-up earns at these (a_piece, to_set_up), and its pieces of each product."""
        tables = [self.empty()]
        for product, price in prices.items():
            tables.append(self.with_product(tables[-1], product, *price))
        earned, slots, steps, setup = float(tables[-1][-1, -1]), self.slots, self.steps, {}
        for product, (a_piece, _) in reversed(list(prices.items())):
            if tables.pop()[slots, steps] > tables[-1][slots, steps]:
                slots -= self.size[product]
                lots = [(work, pieces) for work, pieces in self.lots[product] if work <= steps]
                totals = [tables[-1][slots, steps - work] + a_piece * pieces for work, pieces in lots]
                work, setup[product] = lots[int(np.argmax(totals))]
                steps -= work
        return earned, setup

    def _lots(self, steps_a_piece: float, most: int) -> list[tuple[int, int]]:
        """(whole steps of work, pieces), with the largest lot for each number of steps."""
        lots, pieces = [], most
        while pieces > 0:
            work = math.floor(pieces * steps_a_piece)
            lots.append((min(work, self.steps), pieces))
            # The largest lot that takes fewer steps is this one or the next.
            pieces = min(pieces - 1, math.floor(work / steps_a_piece + 1e-6)) if work else 0
        return lots
