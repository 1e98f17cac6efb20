"""Choices: sets of binaries of which exactly one, or at most one, is 1."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ....presolve.program import Flags, Ints, Program
from .rows import Rows, binaries


@dataclass(frozen=True)
class Choices:
    """Disjoint choices, each a row of the program. `of` gives a column's choice, or -1."""

    rows: Ints
    of: Ints

    def __len__(self) -> int:
        return len(self.rows)


def one_rows(program: Program) -> tuple[Flags, Flags]:
    """The rows that allow at most one of their binaries and no more than that, and those that need one."""
    rows = Rows(program.matrix, program.row_upper, np.arange(program.constraints))
    unit = rows.total(rows.value, np.maximum)
    even = (rows.length > 1) & (unit == rows.total(rows.value, np.minimum))
    even &= rows.total(~binaries(program)[rows.column]) == 0
    low, high = np.sort(np.array([program.row_lower, program.row_upper]) / np.where(even, unit, 1), axis=0)
    even &= (high >= 1 - 1e-9) & (low <= 1 + 1e-9)
    return even & (high < 1.5), even & (low > 0.5)


def disjoint_choices(program: Program, candidates: Flags) -> Choices:
    """A family at a time, the one over the most columns first."""
    rows, of = np.flatnonzero(candidates), np.full(program.variables, -1)
    family, matrix = program.row_labels.family_of[rows], program.matrix
    reach = np.bincount(family, np.diff(matrix.indptr)[rows])
    taken: list[int] = []
    for row in rows[np.lexsort((family, -reach[family]))].tolist():
        columns = matrix.indices[matrix.indptr[row] : matrix.indptr[row + 1]]
        if of[columns].max() < 0:
            of[columns] = len(taken)
            taken.append(row)
    return Choices(np.array(taken, np.int64), of)


def tight_covers(program: Program, rows: Rows) -> Flags:
    """Rows that ask for at least one binary, where a second never helps: exactly one will do."""
    at_most, at_least = one_rows(program)
    helps = np.bincount(rows.column[rows.value < 0], minlength=program.variables) > 1
    helps |= program.cost < 0
    return np.asarray(at_least & ~at_most & (abs(program.matrix) @ helps.astype(float) == 0))
