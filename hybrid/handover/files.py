"""CPLEX LP and free MPS. python-mip's own writers lose the sense and the constant of the objective."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

import numpy as np
from scipy.sparse import csr_array, hstack

from ...facts import SIGNATURE
from ...presolve.program import Labels, Program
from ...presolve.tolerances import bound_slack
from .names import file_names

_LINE_WIDTH = 100


class Listing:
    """A program with names, in the sense of its question. `sign` is -1 where that maximises."""

    def __init__(self, title: str, program: Program, sign: int, note: str = "") -> None:
        self.program = program = _plainly(program)
        self.notes = [SIGNATURE, *filter(None, [note])]
        self.title, self.maximise = file_names([title])[0], sign < 0
        self.cost = (sign * program.cost).tolist()
        self.columns = file_names(map(program.column_labels.name, range(program.variables)))
        self.lower, self.upper = program.lower.tolist(), program.upper.tolist()
        # Readers disagree on ranges, so a row with two sides is written twice.
        self.sides = [
            (row, sense, side)
            for row, (low, high) in enumerate(
                zip(program.row_lower.tolist(), program.row_upper.tolist(), strict=True)
            )
            for sense, side in ([("=", low)] if low == high else [(">=", low), ("<=", high)])
            if math.isfinite(side)
        ]
        self.objective, *self.rows = file_names(
            ["objective", *(program.row_labels.name(row) for row, _, _ in self.sides)]
        )

    def lp(self) -> Iterator[str]:
        yield from (
            *(f"\\ {note}" for note in (self.title, *self.notes)),
            "Maximize" if self.maximise else "Minimize",
        )
        # CBC's reader fails on a column that it first meets among the bounds.
        unused = (
            np.bincount(
                self.program.matrix[[row for row, _, _ in self.sides]].indices, minlength=len(self.cost)
            )
            == 0
        )
        used = [column for column, cost in enumerate(self.cost) if cost or unused[column]]
        terms = self._terms(used, [self.cost[column] for column in used])
        yield from _wrapped([f"{self.objective}:", *terms])
        yield "Subject To"
        matrix = self.program.matrix
        for name, (row, sense, side) in zip(self.rows, self.sides, strict=True):
            span = slice(matrix.indptr[row], matrix.indptr[row + 1])
            terms = self._terms(matrix.indices[span].tolist(), matrix.data[span].tolist())
            yield from _wrapped([f"{name}:", *terms, f"{sense} {_number(side)}"])
        yield "Bounds"
        for name, lower, upper in zip(self.columns, self.lower, self.upper, strict=True):
            yield f" {_number(lower)} <= {name} <= {_number(upper)}"
        if self.program.integer.any():
            yield "General"
            yield from _wrapped(
                self.columns[column] for column in np.flatnonzero(self.program.integer).tolist()
            )
        yield "End"

    def _terms(self, columns: Sequence[int], values: Sequence[float]) -> list[str]:
        terms = [
            f"{_signed(value)} {self.columns[column]}" for column, value in zip(columns, values, strict=True)
        ]
        return terms or [f"0 {self.columns[0]}"]

    def mps(self) -> Iterator[str]:
        yield from (f"NAME {self.title} FREE", *(f"* {note}" for note in self.notes))
        yield from ("OBJSENSE", "    MAX") if self.maximise else ()
        yield from ("ROWS", f" N {self.objective}")
        for name, (_, sense, _) in zip(self.rows, self.sides, strict=True):
            yield f" {'E' if sense == '=' else 'G' if sense == '>=' else 'L'} {name}"
        yield "COLUMNS"
        yield from self._mps_columns()
        yield "RHS"
        sides = zip(self.rows, (side for _, _, side in self.sides), strict=True)
        yield from (f" RHS {name} {_number(side)}" for name, side in sides if side)
        yield "BOUNDS"
        for name, lower, upper in zip(self.columns, self.lower, self.upper, strict=True):
            yield f" LO BOUND {name} {_number(lower)}" if math.isfinite(lower) else f" MI BOUND {name}"
            yield f" UP BOUND {name} {_number(upper)}" if math.isfinite(upper) else f" PL BOUND {name}"
        yield "ENDATA"

    def _mps_columns(self) -> Iterator[str]:
        matrix, marked = self.program.matrix[np.array([row for row, _, _ in self.sides], int)].tocsc(), False
        for column, (name, whole) in enumerate(zip(self.columns, self.program.integer.tolist(), strict=True)):
            if whole != marked:
                yield f" MARKER 'MARKER' '{'INTORG' if (marked := whole) else 'INTEND'}'"
            span = slice(matrix.indptr[column], matrix.indptr[column + 1])
            if self.cost[column] or span.start == span.stop:
                yield f" {name} {self.objective} {_number(self.cost[column])}"
            for row, value in zip(matrix.indices[span].tolist(), matrix.data[span].tolist(), strict=True):
                yield f" {name} {self.rows[row]} {_number(value)}"
        if marked:
            yield " MARKER 'MARKER' 'INTEND'"


def _plainly(program: Program) -> Program:
    """The same program without what readers disagree on or refuse: a constant in the objective, bounds that
    cross or are fractions on an integer, and having no column or no row."""
    lower = np.where(program.integer, np.ceil(program.lower - bound_slack(0.0)), program.lower)
    upper = np.where(program.integer, np.floor(program.upper + bound_slack(0.0)), program.upper)
    program = replace(program, lower=lower, upper=np.maximum(lower, upper))
    if program.offset or not program.variables:
        labels, count = program.column_labels, program.variables
        program = replace(
            program,
            matrix=hstack([program.matrix, csr_array((program.constraints, 1))], format="csr"),
            cost=np.append(program.cost, program.offset),
            offset=0.0,
            lower=np.append(program.lower, 1.0),
            upper=np.append(program.upper, 1.0),
            integer=np.append(program.integer, False),
            column_labels=Labels(
                (*labels.families, "constant"),
                np.append(labels.family_of, len(labels.families)),
                lambda column: labels.name(column) if column < count else "constant",
            ),
        )
    crossed = bool((lower > upper + bound_slack(lower)).any())
    if crossed or not (np.isfinite(program.row_lower) | np.isfinite(program.row_upper)).any():
        name, nothing = "crossed_bounds" if crossed else "placeholder", csr_array((1, program.variables))
        program = program.with_rows(name, nothing, np.array([float(crossed)]), np.array([np.inf]))
    return program


def _number(value: float) -> str:
    return "+inf" if value == math.inf else repr(float(value) + 0.0).removesuffix(".0")


def _signed(value: float) -> str:
    return f"{'-' if value < 0 else '+'} {_number(abs(value))}"


def _wrapped(words: Iterable[str]) -> Iterator[str]:
    line = ""
    for word in words:
        if line and len(line) + len(word) >= _LINE_WIDTH:
            yield line
            line = "  "
        line += f" {word}"
    yield line
