"""The chain from a column that the presolve removed to the row that settled it, and to that row's facts."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

import numpy as np

from ....presolve import Presolved, Program, Reason
from ...assembly.matrix import Built
from ..entries import behind_rows
from ..evidence import facts_behind
from ..findings import Step
from ..origins import Origins
from ..selections import rows_at, selected
from .rules import as_steps

_MOST_TERMS, _MOST_FACTS, _MOST_NEIGHBOURS, _MOST_DEPTH = 6, 5, 2, 4


class Chain:
    def __init__(self, origins: Origins, built: Built, presolved: Presolved | None) -> None:
        self._origins, self._built, self._presolved = origins, built, presolved
        self._told: set[int] = set()
        self._columns_told: set[int] = set()

    def of_column(self, column: int, depth: int = 0) -> Iterator[Step]:
        presolved, matrix = self._presolved, self._built.program.matrix
        if presolved is None or (reason := presolved.why_column(column)) is None:
            return
        if column in self._columns_told:
            return
        self._columns_told.add(column)
        yield Step(depth, f"{reason.pass_name}: {reason.text}")
        yield from _steps(presolved.column_changes(column), depth + 1)
        if reason.row is None:
            for row in self.rows_of(column)[:_MOST_NEIGHBOURS]:
                gone = presolved.why_row(row)
                yield Step(
                    depth + 1,
                    f"{gone.pass_name}: {gone.text}" if gone else row_text(self._built.program, row),
                )
                yield from _steps(presolved.row_changes(row), depth + 2)
        elif reason.row not in self._told:
            self._told.add(reason.row)
            yield from self.of_row(reason.row, depth + 1)
            others = matrix.indices[matrix.indptr[reason.row] : matrix.indptr[reason.row + 1]].tolist()
            settled = [
                other
                for other in others
                if (its := presolved.why_column(other))
                and its.value is not None
                and its.row not in self._told
            ]
            for other in settled[:_MOST_NEIGHBOURS] if depth < _MOST_DEPTH else ():
                yield from self.of_column(other, depth + 2)

    def changes(self, column: int) -> Iterator[Step]:
        """What the presolve did around a column that it kept: to its bounds, and to its former rows."""
        if (presolved := self._presolved) is not None:
            yield from _steps(presolved.column_changes(column), 0)
            gone = [reason for row in self.rows_of(column) if (reason := presolved.why_row(row))]
            yield from _steps({reason.pass_name: reason for reason in gone}.values(), 0)

    def of_row(self, row: int, depth: int, most_facts: int = _MOST_FACTS) -> Iterator[Step]:
        instance = self._built.instance
        yield Step(depth, row_text(self._built.program, row))
        yield from _steps(self._presolved.row_changes(row) if self._presolved else (), depth + 1)
        for constraint, chosen in selected(instance, rows_at(self._built, np.array([row]))):
            yield from [Step(depth + 1, constraint.doc)] if constraint.doc else []
            facts, _ = facts_behind(self._origins, behind_rows(instance, constraint, chosen), 2)
            yield from as_steps(facts[:most_facts], depth + 1)

    def rows_of(self, column: int) -> list[int]:
        rows: list[int] = self._built.program.matrix[:, [column]].nonzero()[0].tolist()
        return rows


def _steps(reasons: Iterable[Reason], depth: int) -> list[Step]:
    return [Step(depth, f"{each.pass_name}: {each.text}") for each in reasons][-_MOST_FACTS:]


def row_text(program: Program, row: int) -> str:
    """The row as it was built, over the variables that the rules kept."""
    span = slice(*program.matrix.indptr[row : row + 2])
    terms = []
    for column, value in zip(
        program.matrix.indices[span][:_MOST_TERMS], program.matrix.data[span], strict=False
    ):
        size = "" if abs(value) == 1 else f"{abs(value):.10g} "
        terms.append(f"{'-' if value < 0 else '+'} {size}{program.column_labels.name(column)}")
    hidden = span.stop - span.start - len(terms)
    left = " ".join([*terms, *([f"and {hidden:,} more terms"] if hidden else [])]).removeprefix("+ ") or "0"
    left = f"-{left[2:]}" if left.startswith("- ") else left
    lower, upper = program.row_lower[row], program.row_upper[row]
    right = (
        f"= {upper:.10g}"
        if lower == upper
        else f"≤ {upper:.10g}"
        if np.isfinite(upper)
        else f"≥ {lower:.10g}"
    )
    return f"{program.row_labels.name(row)}: {left} {right}"
