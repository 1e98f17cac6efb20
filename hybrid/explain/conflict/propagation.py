"""Tightens bounds until a row cannot hold, then traces the rows that this took. It needs no solver."""

from __future__ import annotations

from collections import defaultdict

import numpy as np

from ....presolve.program import Ints
from .system import NOISE, TOLERANCE, Finding, System

_MOST_ROUNDS = 60
_LEAST_GAIN = 1e-4


def propagate(system: System) -> Finding | None:
    """Bounds are held as floors: that of x at 2·column, and that of −x after it."""
    floors = np.column_stack([system.lower, -system.upper]).ravel()
    size, side_of = np.abs(system.matrix.data), system.side_of
    read = 2 * system.matrix.indices.astype(np.int64) + (system.matrix.data < 0)
    whole = system.integer[system.matrix.indices]
    rounds: list[tuple[Ints, Ints]] = []
    for _ in range(_MOST_ROUNDS):
        endless = np.isinf(floors[read])
        least = np.where(endless, 0.0, size * floors[read])
        open_ends = system.total(endless)
        slack = system.limit - system.total(least) + NOISE * system.total(np.abs(least))
        if len(failed := np.flatnonzero((slack < -TOLERANCE) & (open_ends == 0))):
            shortest = int(failed[np.diff(system.matrix.indptr)[failed].argmin()])
            return Finding(core=_traced(system, read, rounds, shortest))
        ceiling = (slack[side_of] + least + TOLERANCE) / size
        offered = -np.where(whole, np.floor(ceiling + NOISE), ceiling)
        gains = offered - _LEAST_GAIN * np.where(whole, 1, 1 + np.abs(offered)) > floors[read ^ 1]
        entries = np.flatnonzero(gains & (open_ends[side_of] == endless))
        if not len(entries):
            return None
        entries = entries[np.argsort(-offered[entries], kind="stable")]
        raised, best = np.unique(read[entries] ^ 1, return_index=True)
        floors[raised] = offered[entries[best]]
        rounds.append((raised, side_of[entries[best]]))
    return None


def _traced(system: System, read: Ints, rounds: list[tuple[Ints, Ints]], failed: int) -> Ints:
    """Walk back through the rounds. A side used the latest floor of each of its other variables."""
    starts = system.matrix.indptr
    wanted = np.zeros(2 * len(system.lower), bool)
    wanted[read[starts[failed] : starts[failed + 1]]] = True
    sides = {failed}
    for raised, by in reversed(rounds):
        used = wanted[raised]
        wanted[raised] = False
        served: dict[int, list[int]] = defaultdict(list)
        for floor, side in zip(raised[used].tolist(), by[used].tolist(), strict=True):
            served[side].append(floor)
        for side, floors in served.items():
            inputs = read[starts[side] : starts[side + 1]]
            wanted[inputs if len(floors) > 1 else inputs[inputs != floors[0] ^ 1]] = True
        sides |= served.keys()
    return np.unique(system.owner[list(sides)])
