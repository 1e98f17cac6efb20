"""A private copy of a source's table: first its cells as they came, then with a type for each column."""

import re
import sqlite3
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

from ..names import fold, quote, quote_all
from ..options import UNIT_SECONDS
from ..readers.batch import Batch, Reading
from ..tables.origins import Origins
from ..tables.verbatim import Verbatim
from ..values.cells import Notation, to_name
from ..values.moments import orders_shown
from ..values.numerals import marks_shown
from .column_types import SourceColumn, raw_name

_EVIDENCE = 10_000


class Staged:
    def __init__(self, connection: sqlite3.Connection, name: str, columns: list[str]) -> None:
        self.connection, self.name = connection, name
        connection.execute(f"CREATE TABLE {quote(raw_name(name))} ({quote_all(columns)})")
        self._raw, self._origins = Verbatim(connection, raw_name(name), columns, ""), Origins()
        self._notations: list[Batch] = []
        self.columns: list[SourceColumn] = []

    def add(self, batch: Batch, reading: Reading) -> None:
        self._raw.add(batch, reading)
        if batch.rows:
            self._notations.append(replace(batch, rows=[], lines=None))
            self._origins.add("", len(batch.rows), batch.file, batch.lines)

    def describe(self, declared: Mapping[str, str], reading: Reading) -> None:
        """Make `columns`, and an empty table under the table's name on which SQLite can try a query."""
        options, untyped = reading.options, any(batch.untyped for batch in self._notations)
        unit = options.time_unit or self._common("time_unit")
        named = self._common("decimal") or options.decimal
        self.columns = [
            SourceColumn(
                self.connection,
                self.name,
                name,
                self._origins,
                Notation(named, unit_seconds=UNIT_SECONDS[unit or "hours"], unit_named=bool(unit)),
                untyped,
                declared.get(fold(name)),
            )
            for name in self._raw.columns
        ]
        if not named:
            self._settle_decimal_marks()
        dates = [column for column in self.columns if column.kind == "date"]
        orders = {
            order for each in dates for order in orders_shown(map(str, each.cells("cell NOT LIKE '____-%'")))
        }
        shown = orders.pop() if len(orders) == 1 else None
        for column in self.columns:
            column.notation.date_order = options.date_order or self._common("date_order") or shown
        self.connection.execute(f"CREATE TABLE {quote(self.name)} ({quote_all(self._raw.columns)})")

    def _common(self, trait: str) -> Any:
        found = {getattr(batch, trait) for batch in self._notations}
        return found.pop() if len(found) == 1 else None

    def _settle_decimal_marks(self) -> None:
        """By a column's own cells, or else by the other amounts. Part numbers such as 1.1 say nothing."""
        marked = f"typeof(cell) = 'text' AND cell GLOB '*[.,]*' LIMIT {_EVIDENCE}"
        figures = [column for column in self.columns if column.kind == "number"]
        texts = {column: "\n".join(column.cells(marked)) for column in figures}
        own = {column: marks_shown(text) for column, text in texts.items()}
        amounts = [
            c
            for c in figures
            if re.search(r"[^\d.E\n]", texts[c]) or re.search(r"\.\d\d", texts[c]) and c.has_even_decimals
        ]
        common = {mark for column in amounts for mark in own[column]}
        continental = any(batch.continental for batch in self._notations)
        for column in self.columns:
            plain = not continental and "," not in texts.get(column, "")
            marks = own.get(column) or common or set("." * plain)
            column.notation.decimal = next(iter(marks)) if len(marks) == 1 else None

    def retype(self, used: set[SourceColumn]) -> None:
        """Fill the table that the queries read. A column that none of them names stays empty."""
        typed = [
            self._typed(column, at) if column in used else ("", "NULL")
            for at, column in enumerate(self.columns)
        ]
        kinds = ", ".join(
            f"{quote(column.name)} {kind}" for column, (kind, _) in zip(self.columns, typed, strict=True)
        )
        name, values = quote(self.name), ", ".join(value for _, value in typed)
        self.connection.execute(f"DROP TABLE {name}")
        self.connection.execute(f"CREATE TABLE {name} ({kinds})")
        self.connection.execute(f"INSERT INTO {name} SELECT {values} FROM {quote(self._raw.name)}")

    def _typed(self, column: SourceColumn, at: int) -> tuple[str, str]:
        """The declared type, and the expression that gives the value."""
        cell = quote(column.name)
        if column.untyped or column.kind != "text":
            cell = f"nullif({cell}, '')" if column.kind == "text" else f"nullif(nullif({cell}, ''), 'NULL')"
        convert: Callable[[Any], Any]
        if not column.kind or "blob" in column.storage:
            return "", cell
        if column.spelt:
            if "real" not in column.storage:
                return "TEXT", cell
            kind, convert = "TEXT", lambda value: None if value is None else to_name(value)
        elif column.kind == "number":
            kind = "REAL" if column.is_real else "INTEGER"
            if not column.respelt and not any(value is None for value in column.values.values()):
                return kind, cell
            convert = lambda value: column.values.get(value, value)  # noqa: E731
        else:
            width = None if column.has_times else 10
            dates = {each: date and date[:width] for each, date in column.values.items()}
            kind, convert = "TEXT", lambda value: dates.get(value, value)
        self.connection.create_function(f"factmip_cell_{at}", 1, convert)
        return kind, f"factmip_cell_{at}({cell})"
