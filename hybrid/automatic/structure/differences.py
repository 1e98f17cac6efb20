"""Rows that keep two variables, such as times or positions, a distance apart, always or on a switch."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ....presolve.program import Flags, Floats, Ints, Program
from .rows import Rows, binaries


@dataclass(frozen=True)
class Arcs:
    """head ≥ tail + length, wherever the column `switch` has the value `on`. At -1 there is no switch."""

    tail: Ints
    head: Ints
    length: Floats
    switch: Ints
    on: Ints
    row: Ints

    def __len__(self) -> int:
        return len(self.tail)

    def misses(self, values: Floats) -> Floats:
        """By how much each arc is broken at a point, whatever its switch."""
        return np.asarray(values[self.tail] + self.length - values[self.head])

    def take(self, chosen: Flags | Ints) -> Arcs:
        return Arcs(*(each[chosen] for each in vars(self).values()))


def difference_unit(rows: Rows, potential: Flags) -> Floats:
    """For a row whose potentials are a·(u − v) or ±a·u, that a. It is 0 without any, and NaN otherwise."""
    value = rows.value * potential[rows.column]
    count, unit = rows.total(value != 0), rows.total(np.abs(value), np.maximum)
    return np.where((count < 2) | (count == 2) & (np.abs(rows.total(value)) <= 1e-14 * unit), unit, np.nan)


def find_arcs(program: Program, rows: Rows) -> Arcs:
    """A row with several binaries gives an arc for each, with the others at the value that helps most."""
    potential = ~binaries(program)
    unit = difference_unit(rows, potential)
    chosen = np.flatnonzero((unit > 0) & (rows.total(potential[rows.column]) == 2) & (rows.length < 6))
    part, unit = rows.take(chosen), unit[chosen]
    ends = potential[part.column]
    tail, head = part.column[ends & (part.value > 0)], part.column[ends & (part.value < 0)]
    idle = (part.total(np.minimum(part.value, 0) * ~ends) - part.limit) / unit
    bare, switched, value = np.flatnonzero(part.length == 2), part.row[~ends], part.value[~ends]
    at = np.concatenate([bare, switched])
    # The switch's coefficient and the limit cancel in a big-M row, so they are subtracted before dividing.
    helped = part.total(np.minimum(part.value, 0) * ~ends)[switched] + np.abs(value)
    return Arcs(
        tail[at].astype(np.int64),
        head[at].astype(np.int64),
        np.concatenate([idle[bare], (helped - part.limit[switched]) / unit[switched]]),
        np.concatenate([np.full(len(bare), -1), part.column[~ends]]),
        np.concatenate([np.ones(len(bare), np.int64), value > 0]),
        part.origin[at],
    )
