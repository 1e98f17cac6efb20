"""Rows as they are written, gathered table by table and handed on as typed batches."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

from .. import limits
from ..problems import Place, shown, suggest
from ..readers.batch import BATCH_ROWS, Batch, Reading
from ..values.holes import hole, is_hole
from .catalog import DumpColumn, DumpTable
from .kinds import as_kind
from .literals import Unreadable, Value
from .revisions import Revisions
from .scanner import Scanner
from .values import DEFAULT, alike_cells, cell_value, plain_column

_BATCH_CHARACTERS = 2**21
_UNDECODED = re.compile("[\udc80-\udcff]")


@dataclass(eq=False)
class Rows:
    """Rows that wait to be handed on. They are of one table and name the same columns."""

    table: DumpTable
    names: tuple[str, ...] | None
    copied: bool
    """The cells are the plain text of a COPY block, not SQL."""
    wanted: bool
    replaces: bool = False
    cells: list[Sequence[Any]] = field(default_factory=list)
    lines: list[int] = field(default_factory=list)
    count: int = 0
    calls: tuple[bool, ...] = (False,)
    """What the rows have looked like so far; see `usual_row`."""


class Collector:
    def __init__(self, reading: Reading, scanner: Scanner) -> None:
        self._reading, self._scanner = reading, scanner
        self._waiting: dict[DumpTable, Rows] = {}
        self._handed_on_at = 0
        self.revisions = Revisions(reading, scanner.file)
        self._doubts_backslashes = not scanner.dialect.certain

    def open(
        self, table: DumpTable, names: tuple[str, ...] | None, copied: bool = False, replaces: bool = False
    ) -> Iterator[Batch]:
        """Make `rows_of(table)` ready for rows with these columns."""
        waiting = self._waiting.get(table)
        if waiting and (waiting.names, waiting.copied, waiting.replaces) == (names, copied, replaces):
            return
        if waiting:
            yield from self._batches(waiting)
        table.has_rows = True
        self._waiting[table] = Rows(table, names, copied, bool(table.receivers()), replaces)

    def rows_of(self, table: DumpTable) -> Rows:
        return self._waiting[table]

    def hand_on_if_full(self, rows: Rows) -> Iterator[Batch]:
        if len(rows.cells) >= BATCH_ROWS or self._scanner.offset - self._handed_on_at > _BATCH_CHARACTERS:
            yield from self.hand_on()

    def hand_on(self) -> Iterator[Batch]:
        self._handed_on_at = self._scanner.offset
        for rows in self._waiting.values():
            if rows.cells:
                yield from self._batches(rows)

    def finish(self) -> Iterator[Batch]:
        """Hand on everything, before a statement changes how rows are read."""
        yield from self.hand_on()
        self._waiting.clear()

    def _batches(self, rows: Rows) -> Iterator[Batch]:
        cells, lines = rows.cells, rows.lines
        rows.cells, rows.lines = [], []
        if not (cells and rows.wanted):
            return
        columns = self._columns(rows, len(cells[0]), lines[0])
        if columns is None:
            return
        if set(map(len, cells)) != {len(columns)}:
            cause = f"This row of '{rows.table.name}' has {{}} values for {len(columns)} columns"
            for row, line in zip(cells, lines, strict=True):
                if len(row) != len(columns):
                    self._fail(cause.replace("{}", str(len(row))), "Correct the row", line)
            lines = [line for row, line in zip(cells, lines, strict=True) if len(row) == len(columns)]
            cells = [row for row in cells if len(row) == len(columns)]
        faults = set[int]()
        values = [
            self._values(column, texts, rows.copied, lines, faults)
            for column, texts in zip(columns, zip(*cells, strict=True), strict=False)
        ]
        given = {column.name for column in columns}
        omitted = [each for each in rows.table.columns or [] if each.name not in given]
        values += [self._filled(column, [DEFAULT] * len(cells)) for column in omitted]
        typed = list(zip(*values, strict=True)) if cells else []
        if faults:
            typed = [row for at, row in enumerate(typed) if at not in faults]
            lines = [line for at, line in enumerate(lines) if at not in faults]
        names = [column.name for column in columns + omitted] if rows.names or rows.table.columns else None
        untyped = rows.copied and not rows.table.columns
        if untyped:
            self._warn_of_letter_flags(rows.table, columns, values)
        batch = Batch(
            "", names, typed, self._scanner.file, lines, untyped=untyped, decimal="." if untyped else None
        )
        yield from self.revisions.hold(rows.table, batch, rows.replaces)

    def _columns(self, rows: Rows, width: int, line: int) -> list[DumpColumn] | None:
        declared = rows.table.columns
        if max(width, len(declared or ())) > limits.COLUMNS:
            cause = f"'{rows.table.name}' has more columns than the limit of {limits.COLUMNS:,}"
            raise self._scanner.error(cause, "Dump only the columns that are needed", line)
        if rows.names is None:
            if declared is None:
                return [DumpColumn(f"column{number + 1}") for number in range(width)]
            numbers_itself = self._scanner.dialect.name == "sqlserver"
            given = [
                each for each in declared if not (each.computed or numbers_itself and each.serial is not None)
            ]
            return declared if width == len(declared) else given
        known = {column.name.casefold(): column for column in declared or []}
        known |= {column.name: column for column in declared or []}
        columns = [known.get(name) or known.get(name.casefold()) or DumpColumn(name) for name in rows.names]
        for name in rows.names:
            if declared and name.casefold() not in known:
                cause = f"'{rows.table.name}' has no column {shown(name)}.{suggest(name, known)}"
                self._fail(cause, "Name the columns as its CREATE TABLE does", line)
                return None
        if len({column.name for column in columns}) < len(columns):
            self._fail(f"A column of '{rows.table.name}' is named twice", "Keep one", line)
            return None
        return columns

    def _values(
        self, column: DumpColumn, cells: Sequence[Any], copied: bool, lines: list[int], faults: set[int]
    ) -> Sequence[Value]:
        values = cells if copied else plain_column(cells) or self._one_by_one(column, cells, lines, faults)
        values = self._filled(column, values)
        text = "".join(filter(None, cells))
        if not text.isascii() and _UNDECODED.search(text):
            values = list(values)
            for at, value in enumerate(values):
                if isinstance(value, str) and _UNDECODED.search(value) and self._reading.allows_holes:
                    values[at] = hole(value, "is not valid text in this encoding; see --encoding")
                elif isinstance(value, str) and _UNDECODED.search(value):
                    faults.add(at)
                    remedy = "Name the encoding with --encoding, or dump binary columns with --hex-blob"
                    self._fail(f"The value of '{column.name}' is not valid text", remedy, lines[at])
        return values

    def _one_by_one(
        self, column: DumpColumn, cells: Sequence[str], lines: list[int], faults: set[int]
    ) -> list[Value]:
        dialect = self._scanner.dialect
        distinct = dict.fromkeys(cells)
        known = alike_cells(distinct, dialect)
        for at, cell in enumerate(cells if len(known) < len(distinct) else ()):
            if cell in known:
                continue
            try:
                known[cell] = cell_value(cell, dialect)
            except Unreadable as unreadable:
                if self._reading.allows_holes:
                    known[cell] = hole(cell, str(unreadable))
                    continue
                faults.add(at)
                cause = f"The value {shown(cell)} of '{column.name}' {unreadable}"
                self._fail(cause, "Write the value itself, or run the script and dump its result", lines[at])
            if self._doubts_backslashes and re.search(r"\\[\\nrt'\"]", cell):
                self._doubts_backslashes = False
                role = "an escape" if dialect.backslashes else "an ordinary character"
                cause = f"The dialect is not certain, and the backslash in {shown(cell)} was read as {role}"
                place = Place(self._scanner.file, lines[at])
                self._reading.report(cause, "Name the dialect with --dump-dialect", place, warning=True)
        return list(map(known.get, cells))

    def _filled(self, column: DumpColumn, values: Sequence[Any]) -> Sequence[Value]:
        """Typed, and with the column's default or next number where the row leaves that to the database."""
        if column.serial is None and DEFAULT in values:
            known = column.computed or self._reading.allows_holes or not is_hole(column.default)
            values = [(column.default if known else None) if value is DEFAULT else value for value in values]
        dialect = self._scanner.dialect
        values = as_kind(
            values, column.kind, dialect.name, dialect.date_order or self._reading.options.date_order
        )
        if column.serial is None:
            return values
        if set(map(type, values)) == {int}:
            column.serial = max(column.serial, max(map(int, values)) + column.step)  # type: ignore[arg-type]
            return values
        numbered = []
        for value in values:
            numbered.append(column.serial if value is DEFAULT or value is None else value)
            if isinstance(numbered[-1], int):
                column.serial = min(max(column.serial, numbered[-1] + column.step), 2**63 - 1)
        return numbered

    def _warn_of_letter_flags(
        self, table: DumpTable, columns: list[DumpColumn], values: list[Sequence[Value]]
    ) -> None:
        for column, cells in zip(columns, values, strict=False):
            if "t" in cells and set(cells) <= {"t", "f", None}:
                cause = (
                    f"The dump has no CREATE TABLE, so '{table.name}.{column.name}' holds 't' and 'f' as text"
                )
                remedy = "In a query, compare it with 't'; or dump the schema too"
                self._reading.report(cause, remedy, Place(self._scanner.file, table.line), warning=True)

    def _fail(self, cause: str, remedy: str, line: int) -> None:
        self._reading.report(cause, remedy, Place(self._scanner.file, line))
        self._reading.incomplete = True
