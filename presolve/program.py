"""The labelled sparse program that the builder makes, the presolve shrinks and a solver reads."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Flags = NDArray[np.bool_]


@dataclass(frozen=True)
class Labels:
    """Names for the columns or the rows, made only when asked for."""

    families: tuple[str, ...]
    family_of: Ints
    name: Callable[[int], str]

    @classmethod
    def numbered(cls, family: str, count: int) -> "Labels":
        return cls((family,), np.zeros(count, np.int64), lambda position: f"{family}[{position}]")

    def take(self, positions: Ints) -> "Labels":
        return Labels(self.families, self.family_of[positions], lambda new: self.name(int(positions[new])))


@dataclass(frozen=True)
class Program:
    """Minimise cost·x + offset with row_lower ≤ matrix·x ≤ row_upper and lower ≤ x ≤ upper."""

    matrix: csr_array
    row_lower: Floats
    row_upper: Floats
    cost: Floats
    offset: float
    lower: Floats
    upper: Floats
    integer: Flags
    column_labels: Labels
    row_labels: Labels

    @property
    def variables(self) -> int:
        return len(self.cost)

    @property
    def constraints(self) -> int:
        return len(self.row_lower)

    @property
    def nonzeros(self) -> int:
        return int(self.matrix.nnz)

    def objective(self, values: Floats) -> float:
        return float(self.cost @ values) + self.offset

    def broken_rows(self, values: Floats, tolerance: float = 1e-6) -> Ints:
        activity = self.matrix @ values
        slack = tolerance + 1e-9 * (abs(self.matrix) @ np.abs(values))
        return np.flatnonzero((activity < self.row_lower - slack) | (activity > self.row_upper + slack))

    def take(self, rows: Ints, columns: Ints, offset: float = 0.0) -> "Program":
        """The program over these rows and columns alone."""
        return Program(
            self.matrix[rows][:, columns],
            self.row_lower[rows],
            self.row_upper[rows],
            self.cost[columns],
            offset,
            self.lower[columns],
            self.upper[columns],
            self.integer[columns],
            self.column_labels.take(columns),
            self.row_labels.take(rows),
        )
