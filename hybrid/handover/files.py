"""CPLEX LP and free MPS. python-mip's own writers lose the sense and the constant of the objective."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

import numpy as np
from scipy.sparse import csr_array

from ...facts import SIGNATURE
from ...presolve.program import Labels, Program
from .names import file_names

_LINE_WIDTH = 100


class Listing:
    """A program with names, in the sense of its question. `sign` is -1 where that maximises."""

    def __init__(self, title: str, program: Program, sign: int) -> None:
        self.program = program = program if program.variables else _with_placeholder(program)
        self.title, self.maximise = file_names([title])[0], sign < 0
        self.cost, self.offset = (sign * program.cost).tolist(), sign * program.offset
        self.columns = file_names(map(program.column_labels.name, range(program.variables)))
        whole = program.integer
        self.lower = np.where(whole, np.ceil(program.lower - 1e-9), program.lower).tolist()
        self.upper = np.where(whole, np.floor(program.upper + 1e-9), program.upper).tolist()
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
        yield from (f"\\ {self.title}", f"\\ {SIGNATURE}", "Maximize" if self.maximise else "Minimize")
        used = [column for column, cost in enumerate(self.cost) if cost]
        terms = self._terms(used, [self.cost[column] for column in used])
        yield from _wrapped([f"{self.objective}:", *terms, *([_signed(self.offset)] if self.offset else [])])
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
        yield from (f"NAME {self.title} FREE", f"* {SIGNATURE}")
        yield from ("OBJSENSE", "    MAX") if self.maximise else ()
        yield from ("ROWS", f" N {self.objective}")
        for name, (_, sense, _) in zip(self.rows, self.sides, strict=True):
            yield f" {'E' if sense == '=' else 'G' if sense == '>=' else 'L'} {name}"
        yield "COLUMNS"
        yield from self._mps_columns()
        yield "RHS"
        sides = [
            (self.objective, -self.offset),
            *zip(self.rows, (side for _, _, side in self.sides), strict=True),
        ]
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


def _with_placeholder(program: Program) -> Program:
    """Readers take a file without variables for no model at all."""
    zero = np.zeros(1)
    return replace(
        program,
        matrix=csr_array((program.constraints, 1)),
        cost=zero,
        lower=zero,
        upper=zero,
        integer=np.zeros(1, bool),
        column_labels=Labels.numbered("placeholder", 1),
    )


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
