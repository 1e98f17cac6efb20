"""Rows as inequalities, matrix·x ≤ limit, and what can be said of them without a solver."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.sparse import csr_array, diags_array

from ....presolve import Labels, Program
from ....presolve.program import Flags, Floats, Ints

TOLERANCE = 1e-6
NOISE = 1e-11
_MOST_ROUNDS = 100


@dataclass(frozen=True)
class System:
    """An equation has two sides. `owner` is each side's row in the program, `columns` each column's place."""

    matrix: csr_array
    limit: Floats
    owner: Ints
    lower: Floats
    upper: Floats
    integer: Flags
    columns: Ints

    @classmethod
    def of(cls, program: Program) -> System:
        above, below = (np.flatnonzero(np.isfinite(side)) for side in (program.row_upper, program.row_lower))
        owner, signs = np.append(above, below), np.repeat([1.0, -1.0], [len(above), len(below)])
        return cls(
            csr_array(diags_array(signs) @ program.matrix[owner]) if len(owner) else program.matrix[owner],
            np.append(program.row_upper[above], -program.row_lower[below]),
            owner,
            np.where(program.integer, np.ceil(program.lower - TOLERANCE), program.lower),
            np.where(program.integer, np.floor(program.upper + TOLERANCE), program.upper),
            program.integer,
            np.arange(program.variables),
        )

    @cached_property
    def rows(self) -> Ints:
        return np.unique(self.owner)

    @cached_property
    def side_of(self) -> Ints:
        """Each entry's side."""
        return np.repeat(np.arange(len(self.limit)), np.diff(self.matrix.indptr))

    def only(self, rows: Ints) -> System:
        sides = np.flatnonzero(np.isin(self.owner, rows))
        matrix = self.matrix[sides]
        used, places = np.unique(matrix.indices, return_inverse=True)
        return System(
            csr_array((matrix.data, places, matrix.indptr), (len(sides), len(used))),
            self.limit[sides],
            self.owner[sides],
            self.lower[used],
            self.upper[used],
            self.integer[used],
            self.columns[used],
        )

    def total(self, entries: Floats) -> Floats:
        return np.bincount(self.side_of, entries, len(self.limit)).astype(float)

    def broken(self, point: Floats) -> Flags:
        margin = TOLERANCE + NOISE * (abs(self.matrix) @ np.abs(point))
        return np.asarray(self.matrix @ point > self.limit + margin)

    def program(self) -> Program:
        height, width = self.matrix.shape
        return Program(
            self.matrix,
            np.full(height, -np.inf),
            self.limit,
            np.zeros(width),
            0.0,
            self.lower,
            self.upper,
            self.integer,
            Labels.numbered("column", width),
            Labels.numbered("side", height),
        )

    def trimmed(self) -> System:
        """Without the rows that can be met at no cost to any other. What had no point still has none."""
        column, rising, live = self.matrix.indices, self.matrix.data > 0, np.ones(len(self.limit), bool)
        for _ in range(_MOST_ROUNDS):
            resists_rise, resists_fall = np.zeros((2, len(self.lower)), bool)
            resists_rise[column[live[self.side_of] & rising]] = True
            resists_fall[column[live[self.side_of] & ~rising]] = True
            free = np.where(rising, ~resists_fall[column], ~resists_rise[column])
            terms = self.matrix.data * np.where(rising == free, self.lower[column], self.upper[column])
            endless = self.total(free & np.isinf(terms)) > 0
            met = live & (endless | (self.total(np.where(free & np.isinf(terms), 0, terms)) <= self.limit))
            if not met.any():
                break
            live &= ~met
        return self.only(self.owner[live])


@dataclass(frozen=True)
class Finding:
    """Rows that have no point, or a point that meets all the rows."""

    core: Ints | None = None
    point: Floats | None = None
