"""A point that breaks one row alone shows that the conflict needs this row. Moving a variable often gives the
next such point, with no solver (model rotation, after Belov and Marques-Silva)."""

from __future__ import annotations

import math
from collections.abc import Iterator

import numpy as np

from ....presolve.program import Floats
from .system import TOLERANCE, System


def needed_rows(system: System, point: Floats) -> set[int]:
    broken = np.flatnonzero(system.broken(point))
    return _Walk(system, point).from_side(int(broken[0])) if len(broken) == 1 else set()


class _Walk:
    def __init__(self, system: System, point: Floats) -> None:
        self.system, self.point, self.by_column = system, point.copy(), system.matrix.tocsc()
        self.excess = system.matrix @ point - system.limit

    def from_side(self, first: int) -> set[int]:
        seen, path = {first}, [self._next_sides(first)]
        while path:
            side = next(path[-1], None)
            if side is None:
                path.pop()
            elif side not in seen:
                seen.add(side)
                path.append(self._next_sides(side))
        return set(self.system.owner[list(seen)].tolist())

    def _next_sides(self, side: int) -> Iterator[int]:
        """Each side that alone breaks when a variable mends this one. The move stands meanwhile."""
        system, by_column = self.system, self.by_column
        span = slice(*system.matrix.indptr[side : side + 2])
        columns = system.matrix.indices[span]
        moves = -self.excess[side] / system.matrix.data[span]
        moves = np.where(system.integer[columns], np.sign(moves) * np.ceil(np.abs(moves) - 1e-9), moves)
        targets = self.point[columns] + moves
        allowed = (system.lower[columns] <= targets) & (targets <= system.upper[columns])
        for column, move in zip(columns[allowed].tolist(), moves[allowed].tolist(), strict=True):
            entries = slice(by_column.indptr[column], by_column.indptr[column + 1])
            sides = by_column.indices[entries]
            before, start = self.excess[sides], self.point[column]
            after = before + move * by_column.data[entries]
            if len(broken := sides[after > TOLERANCE]) == 1 and math.isfinite(move):
                self.excess[sides], self.point[column] = after, start + move
                yield int(broken[0])
                self.excess[sides], self.point[column] = before, start
