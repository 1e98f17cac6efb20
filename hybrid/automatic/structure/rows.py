"""A program's rows in one normal form, so that a term's side and a row's scale do not matter."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from scipy.sparse import csr_array

from ....presolve.program import Flags, Floats, Ints, Program


@dataclass(frozen=True)
class Rows:
    """matrix·x ≤ limit. An equation gives two rows, and `origin` is the program's row."""

    matrix: csr_array
    limit: Floats
    origin: Ints

    @classmethod
    def of(cls, program: Program, wanted: Flags | None = None) -> Rows:
        sides = [np.isfinite(side) for side in (program.row_upper, program.row_lower)]
        above, below = (np.flatnonzero(side if wanted is None else side & wanted) for side in sides)
        origin = np.concatenate([above, below])
        matrix = program.matrix[origin]
        matrix.data[matrix.indptr[len(above)] :] *= -1
        matrix.sort_indices()
        return cls(matrix, np.concatenate([program.row_upper[above], -program.row_lower[below]]), origin)

    def __len__(self) -> int:
        return len(self.limit)

    def take(self, rows: Ints) -> Rows:
        return Rows(self.matrix[rows], self.limit[rows], self.origin[rows])

    @property
    def column(self) -> Ints:
        """Each term's column; `value` and `row` are alike."""
        return np.asarray(self.matrix.indices)

    @property
    def value(self) -> Floats:
        return np.asarray(self.matrix.data)

    @cached_property
    def row(self) -> Ints:
        return np.arange(len(self)).repeat(self.length)

    @cached_property
    def length(self) -> Ints:
        return np.asarray(np.diff(self.matrix.indptr))

    def total(self, terms: Any, how: np.ufunc = np.add) -> Floats:
        """A figure for each term, reduced over each row. An empty row gives 0."""
        if how is np.add:
            return np.bincount(self.row, terms, len(self)).astype(float, copy=False)
        totals, filled = np.zeros(len(self)), self.length > 0
        if filled.any():
            totals[filled] = how.reduceat(np.asarray(terms, float), self.matrix.indptr[:-1][filled])
        return totals

    def least_terms(self, lower: Floats, upper: Floats) -> Floats:
        return self.value * np.where(self.value > 0, lower[self.column], upper[self.column])


def binaries(program: Program) -> Flags:
    return np.asarray(program.integer & (program.lower == 0) & (program.upper == 1))


def take_rows(program: Program, rows: Ints) -> Program:
    return program.take(rows, np.arange(program.variables), program.offset)


def first_where(keys: Ints, values: Any, count: int, missing: Any = -1) -> Any:
    """For each key below `count`, the first of its values."""
    found = np.full(count, missing, np.asarray(values).dtype)
    found[keys[::-1]] = values[::-1]
    return found
