"""The labelled sparse program that the builder makes, the presolve shrinks and a solver reads."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array, vstack

from . import tolerances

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

    def row_totals(self, terms: Floats, operation: np.ufunc = np.add) -> Floats:
        """Each row's sum, or other total, of one number a term. Unlike a matrix product, it adds in pairs."""
        starts, totals = self.matrix.indptr, np.zeros(self.constraints)
        filled = starts[:-1] < starts[1:]
        totals[filled] = operation.reduceat(terms, starts[:-1][filled])
        return totals

    def broken_rows(
        self,
        values: Floats,
        tolerance: float = tolerances.FEASIBILITY,
        share: float = tolerances.CANCELLATION,
    ) -> Ints:
        """The tolerance is in units of a row's smallest coefficient, or of 1, and grows by a share of the
        continuous terms that are in play. An unused big-M adds nothing to it."""
        sizes, at = np.abs(self.matrix.data), self.matrix.indices
        terms = self.matrix.data * values[at]
        activity = self.row_totals(terms)
        miss = np.maximum(self.row_lower - activity, activity - self.row_upper)
        if not (miss > 0).any():
            return np.zeros(0, np.int64)
        inexact = np.where(self.integer[at] | (terms == 0), 0.0, np.abs(terms) + np.minimum(sizes, 1.0))
        continuous = self.row_totals(inexact)
        slack = (
            tolerance * self.row_units()
            + np.minimum(share * continuous, tolerances.LARGEST_MISS)
            # A continuous term can take up most of the rounding.
            + tolerances.NOISE * np.where(continuous, 0.25, 1) * self.row_totals(np.abs(terms))
        )
        return np.flatnonzero(miss > slack)

    def with_room_for_rounding(self) -> "Program":
        """A large decimal limit is a rounded one. Where its last digit could matter, it gives way by that."""
        limits, least = [], tolerances.CANCELLATION * self.row_units()
        for sign, limit in (-1, self.row_lower), (1, self.row_upper):
            step = np.spacing(np.where(limit == np.rint(limit), 0.0, np.abs(limit)))
            limits.append(np.where(step > least, limit + sign * step, limit))
        return replace(self, row_lower=limits[0], row_upper=limits[1])

    def row_units(self) -> Floats:
        """Each row's smallest coefficient, or 1 if that is less."""
        sizes = np.abs(self.matrix.data)
        unit = self.row_totals(np.where((sizes > 0) & (sizes < 1), sizes, 1.0), np.minimum)
        return np.where(unit > 0, unit, 1.0)

    def with_rows(self, family: str, matrix: csr_array, lower: Floats, upper: Floats) -> "Program":
        """The program with a family of further rows at its end."""
        labels, count = self.row_labels, self.constraints
        return replace(
            self,
            matrix=vstack([self.matrix, matrix], format="csr"),
            row_lower=np.append(self.row_lower, lower),
            row_upper=np.append(self.row_upper, upper),
            row_labels=Labels(
                (*labels.families, family),
                np.append(labels.family_of, np.full(len(lower), len(labels.families))),
                lambda row: labels.name(row) if row < count else family,
            ),
        )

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
