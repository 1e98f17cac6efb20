"""A cut that counts slots, which the LP cannot do.

Charge each product for the slots of one set-up, spread over its demand. No machine is charged more than its
magazine holds. A product that is so heavy that it leaves slots empty, or lets only parts of other products in,
can be charged more without breaking that rule. A knapsack over slots and time says how much more.
"""

import math

import numpy as np
from numpy.typing import NDArray

from .plant import HAIR, Machine

# Time is cut into at most this many steps. Rounding work down to a step only weakens the cut.
STEPS = 240
MOST_CELLS = 50_000_000

Table = NDArray[np.float64]


def slot_charges(machine: Machine, demand: list[int]) -> dict[int, float]:
    """A charge a piece for each product, such that no set-up of the machine adds up to more than its slots."""
    size = {product: len(route.tools) for product, route in machine.routes.items() if route.tools}
    charges = {product: slots / demand[product] for product, slots in size.items()}
    if sum(size.values()) <= machine.slots or not machine.max_time:
        return charges
    whole = machine.max_time <= STEPS and all(route.time % 1 == 0 for route in machine.routes.values())
    step = 1.0 if whole else machine.max_time / STEPS
    steps = math.floor((machine.max_time + 100 * HAIR) / step + 1e-6)
    lots = {
        product: _lots(machine.routes[product].time / step, machine.routes[product].most) for product in size
    }
    if sum(map(len, lots.values())) * (machine.slots + 1) * (steps + 1) > MOST_CELLS:
        return charges

    # most[s, t] is the most that can be charged within s slots and t steps. It may count the product
    # that is being lifted a second time, which errs on the safe side.
    most = np.zeros((machine.slots + 1, steps + 1))
    for product in size:
        most = _with_product(most, size[product], lots[product], charges[product])
    for product in sorted(size, key=lambda product: -machine.routes[product].time * demand[product]):
        others = most[machine.slots - size[product]]
        lifted = min(
            (machine.slots - others[max(steps - work, 0)]) / pieces for work, pieces in lots[product]
        )
        if lifted > charges[product] * 1.001:
            charges[product] = float(lifted)
            most = _with_product(most, size[product], lots[product], lifted)
    return charges


def _lots(steps_a_piece: float, most: int) -> list[tuple[int, int]]:
    """(whole steps of work, pieces), with only the largest lot for each number of steps."""
    lots = []
    pieces = most
    while pieces > 0:
        work = math.floor(pieces * steps_a_piece)
        lots.append((work, pieces))
        # The largest lot that takes fewer steps; a lot too many does no harm.
        pieces = min(pieces - 1, math.floor(work / steps_a_piece + 1e-6)) if work else 0
    return lots


def _with_product(most: Table, size: int, lots: list[tuple[int, int]], charge: float) -> Table:
    grown = most.copy()
    slots, steps = most.shape
    for work, pieces in lots:
        work = min(work, steps - 1)
        cells = grown[size:, work:]
        np.maximum(cells, most[: slots - size, : steps - work] + charge * pieces, out=cells)
    return grown
