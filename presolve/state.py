"""The program as it shrinks. Rows and columns keep their original positions; passes only read it."""

from dataclasses import replace

import numpy as np
from scipy.sparse import csr_array

from .arrays import Runs, run_starts, spans, starts_of
from .program import Floats, Ints, Program
from .tolerances import NOISE, REDUCTION


class State:
    def __init__(self, program: Program) -> None:
        _refuse_undefined(program)
        self.original = program
        self.row_lower = program.row_lower.astype(np.float64)
        self.row_upper = program.row_upper.astype(np.float64)
        self.lower = program.lower.astype(np.float64)
        self.upper = program.upper.astype(np.float64)
        self.cost = program.cost.astype(np.float64)
        self.cost_size = np.abs(self.cost)
        self.integer = program.integer.astype(bool)
        self.offset = float(program.offset)
        self.live_row = np.ones(program.constraints, bool)
        self.live_column = np.ones(program.variables, bool)
        # The rounding error that our own arithmetic has put into a row's limits and a column's bounds.
        self.row_doubt = np.zeros(program.constraints)
        self.column_doubt = np.zeros(program.variables)
        self.bounding_row = np.full(program.variables, -1)
        self.times_tightened = np.zeros(program.variables, np.int64)
        self.times_probed = np.zeros(program.variables, np.int64)

        matrix = program.matrix
        rows = np.arange(program.constraints).repeat(np.diff(matrix.indptr))
        values = matrix.data.astype(np.float64)
        self.set_terms(rows, matrix.indices.astype(np.int64), values, np.abs(values))
        self.row_tolerance = np.full(program.constraints, REDUCTION)
        self.refine_tolerances()

    def refine_tolerances(self) -> None:
        sizes = np.where(self.coefficient == 0, 1.0, np.abs(self.coefficient))
        smallest = Runs(self.row, len(self.live_row)).total(sizes, np.minimum)
        np.minimum(self.row_tolerance, REDUCTION * smallest, out=self.row_tolerance, where=smallest > 0)

    def set_terms(self, rows: Ints, columns: Ints, coefficients: Floats, sizes: Floats) -> None:
        """Index these terms, adding up those in one cell. `sizes` is what each was added up from."""
        shape = len(self.live_row), len(self.live_column)
        cells = rows * shape[1] + columns
        if (cells[1:] <= cells[:-1]).any():
            order = cells.argsort(kind="stable")
            first = run_starts(cells[order])
            rows, columns = rows[order[first]], columns[order[first]]
            coefficients = np.add.reduceat(coefficients[order], first)
            sizes = np.add.reduceat(sizes[order], first)
            coefficients[np.abs(coefficients) <= NOISE * sizes] = 0.0
        self.row, self.column, self.coefficient, self.size = rows, columns, coefficients, sizes
        self.stored = np.ones(len(rows), bool)
        self.row_starts = starts_of(rows, shape[0])
        by_column = csr_array((np.arange(len(rows)), columns, self.row_starts), shape=shape).tocsc()
        self.column_starts: Ints = by_column.indptr.astype(np.int64)
        self._by_column: Ints = by_column.data

    def terms_of_rows(self, rows: Ints) -> tuple[Ints, Ints]:
        """The non-zero terms that are left, and for each the place of its row in `rows`."""
        terms, owner = spans(self.row_starts, rows)
        left = self.live_column[self.column[terms]] & (self.coefficient[terms] != 0)
        return terms[left], owner[left]

    def terms_of_columns(self, columns: Ints) -> tuple[Ints, Ints]:
        places, owner = spans(self.column_starts, columns)
        terms = self._by_column[places]
        left = self.live_row[self.row[terms]] & (self.coefficient[terms] != 0)
        return terms[left], owner[left]

    def stored_terms(self) -> Ints:
        return (self.stored & self.live_row[self.row] & self.live_column[self.column]).nonzero()[0]

    def program(self) -> tuple[Program, Ints, Ints]:
        """What is left, with the original positions of its rows and columns."""
        rows, columns, terms = self.live_row.nonzero()[0], self.live_column.nonzero()[0], self.stored_terms()
        new_row, new_column = self.live_row.cumsum() - 1, self.live_column.cumsum() - 1
        index = np.int32 if max(len(terms), len(columns)) < 2**31 else np.int64
        starts = starts_of(new_row[self.row[terms]], len(rows)).astype(index)
        cells = (self.coefficient[terms], new_column[self.column[terms]].astype(index), starts)
        dust = np.minimum(self.row_doubt, self.row_tolerance)[rows]
        program = Program(
            csr_array(cells, shape=(len(rows), len(columns))),
            np.where(np.abs(self.row_lower[rows]) <= dust, 0.0, self.row_lower[rows]),
            np.where(np.abs(self.row_upper[rows]) <= dust, 0.0, self.row_upper[rows]),
            self.cost[columns],
            self.offset,
            self.lower[columns],
            self.upper[columns],
            self.integer[columns],
            self.original.column_labels.take(columns),
            self.original.row_labels.take(rows),
        )
        return program, rows, columns

    def with_room_for_doubt(self, left: Program, rows: Ints, columns: Ints, least: float) -> Program:
        """A solver cannot know what our arithmetic has put into a row. Above `least`, limits give way."""
        sizes = np.abs(left.matrix.data)
        doubt = self.row_doubt[rows] + left.row_totals(
            sizes * self.column_doubt[columns][left.matrix.indices]
        )
        whole = left.row_totals(sizes % 1) == 0
        whole &= (left.row_lower == np.rint(left.row_lower)) & (left.row_upper == np.rint(left.row_upper))
        room = np.where(~whole & (doubt > least * left.row_units()), doubt, 0.0)
        return replace(left, row_lower=left.row_lower - room, row_upper=left.row_upper + room)


def _refuse_undefined(program: Program) -> None:
    terms = np.flatnonzero(~np.isfinite(program.matrix.data))
    rows = np.flatnonzero(np.isnan(program.row_lower) | np.isnan(program.row_upper))
    rows = np.append(rows, np.searchsorted(program.matrix.indptr, terms[:1], side="right") - 1)
    columns = np.flatnonzero(~np.isfinite(program.cost) | np.isnan(program.lower) | np.isnan(program.upper))
    for labels, positions in (program.row_labels, rows), (program.column_labels, columns):
        if len(positions):
            raise ValueError(
                f"{labels.name(int(positions[0]))} holds NaN or an infinite coefficient. "
                "Only bounds and limits may be infinite; check the data behind it."
            )
