"""Subtotal and total rows, found by their sums.

A sum alone proves nothing: 480, 480 and 960 may be three machines. Its label must stand out too.
"""

import math
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import groupby
from typing import Any

from ..problems import Problem, shown
from ..readers.batch import Batch, Reading
from ..readers.columnar import columns_of
from ..values.bulk import repeats
from ..values.cells import Notation, to_number
from ..values.holes import is_hole
from ..values.numerals import BadValue

_WORDS = (
    *("total", "totaal", "totaux", "sum", "ergebnis", "result", "gesamt", "razem", "celkem", "spolu"),
    *(
        "összesen",
        "toplam",
        "yhteensä",
        "итог",
        "всего",
        "合計",
        "合计",
        "小計",
        "小计",
        "総計",
        "总计",
        "합계",
    ),
)
_WORD = re.compile(
    rf"^\*+$|\b(?:sub|sous|grand|gesamt|zwischen|teil|end)?(?:{'|'.join(_WORDS)})(?:s|e|a|me|ma|о)?\b", re.I
)
_WITHOUT_DIGITS = re.compile(r"^[^\d\n]*$", re.MULTILINE)
_DIGIT = re.compile(r"\d")
_LABEL_COLUMNS = 3
_SEARCHED_ROWS = 20_000
"""If these hold no subtotal, only the table's last row is looked at."""
_Sums = dict[tuple[int, str], float]


def without_totals(batches: Iterable[Batch], reading: Reading) -> Iterator[Batch]:
    """Rows that are surely totals are left out. Those that a reference could show to be data are marked."""
    for _, group in groupby(batches, lambda batch: (batch.file, batch.table)):
        table, held = _Table(reading), None
        for batch in group:
            if not (batch.untyped and not batch.decimal and batch.columns and batch.rows):
                yield batch
                continue
            if held:
                yield table.sift(held, last=False)
            held = batch
        if held:
            alone, sifted = not table.count, table.sift(held, last=True)
            untouched = len(sifted.rows) == len(held.rows) and not sifted.totals
            yield _without_totals_above(held, reading) if alone and untouched else sifted


def _without_totals_above(batch: Batch, reading: Reading) -> Batch:
    """Outlines and pivot tables put a total over its rows, so the table is read from the bottom too."""
    return _upside_down(_Table(reading).sift(_upside_down(batch), last=False))


def _upside_down(batch: Batch) -> Batch:
    totals = {len(batch.rows) - 1 - at: problem for at, problem in batch.totals.items()}
    return replace(batch, rows=batch.rows[::-1], lines=batch.lines and batch.lines[::-1], totals=totals)


def leave_out(batch: Batch, totals: dict[int, Problem], reading: Reading) -> Batch:
    if not totals:
        return batch
    for problem in totals.values():
        reading.report(problem.cause, problem.remedy, problem.place, warning=True)
    kept = [at for at in range(len(batch.rows)) if at not in totals]
    position = {at: new for new, at in enumerate(kept)}
    marked = {position[at]: problem for at, problem in batch.totals.items() if at in position}
    lines = batch.lines and [batch.lines[at] for at in kept]
    return replace(batch, rows=[batch.rows[at] for at in kept], lines=lines, totals=marked)


class _Table:
    def __init__(self, reading: Reading) -> None:
        self._reading, self.count = reading, 0
        self._sums: _Sums = {}  # by column and decimal mark, which is not known yet
        self._starts: list[tuple[int, _Sums]] = [(0, {})]  # where a group of rows may begin
        self._coded: bool | None = None  # whether the rows have names such as M1

    def sift(self, batch: Batch, last: bool) -> Batch:
        columns = columns_of(batch.rows)
        if self._coded is None:
            names = [str(cell) for cell in columns[0][:200] if cell and not _WORD.search(str(cell))]
            self._coded = 2 * sum(bool(_DIGIT.search(name)) for name in names) > len(names) - 1
        searched = self.count < _SEARCHED_ROWS or len(self._starts) > 1
        places = {*(self._unusual(columns) if searched else ()), *[len(batch.rows) - 1] * last}
        sure, likely, done = dict[int, Problem](), dict[int, Problem](), 0
        for at in sorted(places):
            self._add([column[done:at] for column in columns], batch.continental)
            row, done = batch.rows[at], at
            if found := self._judge(row, last and at == len(batch.rows) - 1):
                column, label, certain = found
                name = (batch.columns or ())[column] or f"column{column + 1}"
                cause = (
                    f"The row {shown(label) + ' ' if label else ''}holds the sum of '{name}' and was left out"
                )
                (sure if certain else likely)[at] = Problem(
                    cause, "If it is data, move it among the others", batch.place(at), True
                )
                self._starts.append((self.count, dict(self._sums)))
                done += 1
        if not last:
            self._add([column[done:] if done else column for column in columns], batch.continental)
        return leave_out(replace(batch, totals=likely), sure, self._reading)

    def _unusual(self, columns: Sequence[Sequence[Any]]) -> Iterator[int]:
        for number, column in enumerate(columns[:_LABEL_COLUMNS]):
            text = "\n".join(map(str, column)).lower()
            if not number and (not all(column) or self._coded and _WITHOUT_DIGITS.search(text)):
                yield from (
                    at
                    for at, cell in enumerate(column)
                    if not cell or self._coded and not _DIGIT.search(str(cell))
                )
            if any(word in text for word in ("*", *_WORDS)):
                yield from (at for at, cell in enumerate(column) if type(cell) is str and _WORD.search(cell))

    def _add(self, columns: Sequence[Sequence[Any]], continental: bool) -> None:
        self.count += len(columns[0])
        for at, cells in enumerate(columns):
            if any(_figure(cell, ".") is not None for cell in cells[:3]) or (at, ".") in self._sums:
                point = _sum(cells, ".")
                comma = _sum(cells, ",") if continental or self.count < _SEARCHED_ROWS else point
                for key, more in (((at, "."), point), ((at, ","), comma)):
                    self._sums[key] = self._sums.get(key, 0) + more

    def _judge(self, row: Sequence[Any], last: bool) -> tuple[int, str, bool] | None:
        """The column whose sum the row holds, its label, and whether no name could look like that."""
        texts = [
            c for c in row if type(c) is str and c.strip() and not is_hole(c) and _figure(c, ".") is None
        ]
        label, blank = texts[0].strip() if texts else "", row[0] in ("", None)
        worded = bool(_WORD.search(label))
        for mark in ".,":
            figures = {at: figure for at, cell in enumerate(row) if (figure := _figure(cell, mark))}
            for start, before in [*self._starts[:-20:-1], self._starts[0]]:
                sums = {at: self._sums.get((at, mark), 0) - before.get((at, mark), 0) for at in figures}
                slack = 0.011 if worded else 1e-9  # each figure of a list is rounded
                fitting = [at for at in figures if math.isclose(sums[at], figures[at], abs_tol=slack)]
                count, every = self.count - start, len(fitting) == len(figures)
                if not fitting or not count:
                    continue
                if count > 1 and (worded or blank and (every or not label)):
                    return fitting[-1], label, True
                if every and (worded or len(self._starts) > 1 and blank and not label):
                    return fitting[-1], label, not label.strip("*") or not all(row)
                unlike = self._coded or (last and not start and count > 2 and max(figures.values()) >= 10)
                grouped = count > 1 or len(self._starts) > 1
                named = any(map(str.isalpha, label)) and not _DIGIT.search(label)
                if every and grouped and unlike and named and label == str(row[0]).strip():
                    return fitting[-1], label, False
        return None


def _figure(cell: Any, mark: str) -> float | None:
    with suppress(BadValue):
        if type(cell) is not str or cell.lstrip(" -+($€£")[:1].isdigit():
            return to_number(cell, Notation(mark))
    return None


def _sum(cells: Sequence[Any], mark: str) -> float:
    with suppress(TypeError, ValueError):
        if mark == "." and repeats(cells):
            return sum(float(cell) * count for cell, count in Counter(cells).items() if cell)
        pointed = cells if mark == "." else "\n".join(cells).replace(".", "").replace(",", ".").split("\n")
        return sum(map(float, filter(None, pointed)))
    figures = {cell: _figure(cell, mark) or 0 for cell in set(cells)}
    return sum(map(figures.__getitem__, cells))
