"""Knapsacks by dynamic programming over integer weights."""

from __future__ import annotations

from typing import Any

import numpy as np

from ...presolve.program import Flags, Floats, Ints
from .structure.numbers import floored, integral_scale


def integer_weights(weights: Floats, capacity: float, largest: int, up: bool = False) -> tuple[Ints, int]:
    """In units that make the capacity at most `largest`. Unless that is exact, weights are rounded down,
    which loses no filling, or `up`, which allows no false one."""
    scale = integral_scale(weights)
    scale /= max(1, int(np.gcd.reduce(np.rint(weights * scale).astype(np.int64), initial=0)))
    if not scale or capacity * scale > largest:
        scale = largest / max(capacity, 1e-12)
    whole = -floored(-weights * scale) if up else floored(weights * scale)
    room = int(floored(np.array(max(capacity, 0.0) * scale)))
    return np.minimum(whole, room + 1).astype(np.int64), room


def best_profits(profits: Floats, weights: Ints, capacity: int) -> Any:
    """table[k, c] is the most that the first k items earn within the capacity c."""
    table = np.zeros((len(profits) + 1, capacity + 1))
    for before, after, profit, weight in zip(
        table, table[1:], profits.tolist(), weights.tolist(), strict=False
    ):
        after[:weight] = before[:weight]
        if weight <= capacity:
            np.maximum(before[weight:], before[: capacity + 1 - weight] + profit, out=after[weight:])
    return table


def filling(table: Any, weights: Ints, items: int, room: int) -> list[int]:
    """The items behind table[items, room]."""
    taken, sizes = [], weights.tolist()
    while items and (profit := table[items, room]) > 0:
        # Profits only grow down a column, so the first row that has this one holds the last item taken.
        items = int(table[: items + 1, room].searchsorted(profit)) - 1
        taken.append(items)
        room -= sizes[items]
    return taken


def best_filling(profits: Floats, weights: Ints, capacity: int, core: int | None = None) -> Ints:
    """The items of an optimum. Those that the LP bound decides (Dembo and Hammer, 1980) skip the table.

    With `core`, all but so many do, and the filling need not be optimal.
    """
    items = ((profits > 0) & (weights <= capacity)).nonzero()[0]
    if weights[items].sum() <= capacity:
        return items
    items = items[np.argsort(weights[items] / profits[items], kind="stable")]
    profits, weights = profits[items], weights[items]
    loads = weights.cumsum()
    split = int(loads.searchsorted(capacity, "right"))
    rate = profits[split] / weights[split]
    margins, gap = profits - rate * weights, rate * (capacity - loads[split] + weights[split]) * (1 + 1e-9)
    unsure = (np.abs(margins) <= gap + 1e-9).nonzero()[0]
    if core is not None and len(unsure) > core:
        unsure = np.abs(margins).argpartition(core)[:core]
    sure = np.arange(len(items)) < split
    sure[unsure] = False
    room = capacity - int(weights[sure].sum())
    table = best_profits(profits[unsure], weights[unsure], room)
    sure[unsure[filling(table, weights[unsure], len(unsure), room)]] = True
    return np.asarray(items[sure])


def forced_profits(profits: Floats, weights: Ints, capacity: int) -> tuple[float, Floats, Floats]:
    """The optimum, and the optimum with each item taken and with each left out."""
    items = np.flatnonzero((profits > 0) & (weights <= capacity))
    forwards = best_profits(profits[items], weights[items], capacity)
    backwards = best_profits(profits[items[::-1]], weights[items[::-1]], capacity)[::-1, ::-1]
    best = float(forwards[-1, -1])
    taken = np.where(weights <= capacity, profits + forwards[-1][np.maximum(capacity - weights, 0)], -np.inf)
    left = np.full(len(profits), best)
    left[items] = (forwards[:-1] + backwards[1:]).max(axis=1)
    for at, (item, weight) in enumerate(zip(items.tolist(), weights[items].tolist(), strict=True)):
        taken[item] = (
            profits[item] + (forwards[at, : capacity + 1 - weight] + backwards[at + 1, weight:]).max()
        )
    return best, taken, left


def good_fillings(profits: Floats, weights: Ints, capacity: int, least: float, most: int) -> Flags | None:
    """Every filling that earns at least `least`, a row each, or None if there are more than `most`."""
    ahead = best_profits(profits[::-1], weights[::-1], capacity)[::-1]
    room, earned, taken = np.array([capacity]), np.zeros(1), np.zeros((1, len(profits)), bool)
    for item, (profit, weight) in enumerate(zip(profits.tolist(), weights.tolist(), strict=True)):
        leave = earned + ahead[item + 1, room] >= least
        take = (room >= weight) & (earned + profit + ahead[item + 1, np.maximum(room - weight, 0)] >= least)
        room, earned = np.r_[room[leave], room[take] - weight], np.r_[earned[leave], earned[take] + profit]
        if len(room) > most:
            return None
        taken = np.vstack([taken[leave], taken[take]])
        taken[np.count_nonzero(leave) :, item] = True
    return taken
