"""Batches of raw rows into a schema's typed tables."""

import sqlite3
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime, timedelta
from itertools import groupby
from typing import Any

from ..columns import Column, Moment, Number
from ..names import fold, quote
from ..options import UNIT_SECONDS
from ..problems import Problem, shown
from ..readers.batch import Batch, Reading
from ..readers.columnar import columns_of
from ..schema import SETTING, Relation, Schema
from ..settings import as_text, type_setting
from ..values.bulk import convert_plain
from ..values.cells import CLOCK_REMEDY, Notation, convert
from ..values.moments import EPOCH, orders_shown
from ..values.numerals import BadValue, marks_shown
from .binding import bind
from .inserting import insert
from .key_hashes import KeyHashes
from .origins import Origins


def in_memory() -> sqlite3.Connection:
    return sqlite3.connect(":memory:", isolation_level=None, check_same_thread=False)


class TypedTables:
    """Fills typed tables. A bad cell is reported and stored as NULL, so its row still counts as known.

    With `partial` it serves a load: more may come later, so a missing relation is no fault yet, and the
    tables are temporary ones, which hide the stored tables of the same names.
    """

    def __init__(
        self, schema: Schema, connection: sqlite3.Connection, reading: Reading, partial: bool = False
    ) -> None:
        self.partial = partial
        self.schema, self.connection, self.reading = schema, connection, reading
        self.origins = Origins()
        self.unreadable: set[str] = set()
        self.bad_settings: set[str] = set()
        self.moment_kinds: dict[tuple[str, str], set[str]] = defaultdict(set)
        self.time_unit = reading.options.time_unit
        # The hashes grow with the rows, which a load must not do.
        self.key_hashes = (
            {} if partial else {relation.name: KeyHashes(relation) for relation in schema.stored}
        )
        self.from_sheet: dict[str, bool] = {}  # whether the last rows came from a CSV file or a sheet
        self.unindexed: set[str] = set()
        self.totals: list[tuple[Relation, int, Problem]] = []  # the rows that seem to be totals
        self._clocks: set[tuple[str, str]] = set()
        self._marks: dict[str, set[str]] = defaultdict(set)
        self._date_orders: dict[str, set[str]] = defaultdict(set)
        for relation in schema.stored:
            columns = ", ".join(f"{quote(column.name)} {column.sql_type}" for column in relation.columns)
            connection.execute(f"CREATE {'TEMP' * partial} TABLE {quote(relation.name)} ({columns}) STRICT")

    def __getstate__(self) -> dict[str, Any]:
        """Neither a connection nor the callbacks of a reading can go to another process."""
        return vars(self) | {"connection": self.connection.serialize(), "reading": self.reading.options}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state, connection=in_memory(), reading=Reading(state["reading"]))
        self.connection.deserialize(state["connection"])

    @property
    def unit_seconds(self) -> int:
        return UNIT_SECONDS[self.time_unit or "hours"]

    def holds_dates(self, relation: str, column: str) -> bool:
        return bool(self.moment_kinds.get((relation, column), set()) - {"a number"})

    def date(self, moment: float) -> datetime:
        return EPOCH + timedelta(seconds=round(moment * self.unit_seconds, 3))

    def date_text(self, moment: float | None) -> str | None:
        return None if moment is None else self.date(moment).isoformat(" ")

    def add(self, relation: Relation, batch: Batch) -> None:
        if not self.moment_kinds:
            self.time_unit = self.time_unit or batch.time_unit
        if batch.columns is None and len(set(map(len, batch.rows))) > 1:
            start = 0
            for _, group in groupby(batch.rows, len):
                rows = list(group)
                lines = batch.lines and batch.lines[start : start + len(rows)]
                self.add(relation, replace(batch, rows=rows, lines=lines))
                start += len(rows)
        elif batch.rows:
            self._add_even(relation, batch)
        elif batch.untyped and batch.header_line and bind(relation, batch, self.reading) is None:
            self.unreadable.add(relation.name)  # what was taken for a header may be the only row

    def _add_even(self, relation: Relation, batch: Batch) -> None:
        positions = bind(relation, batch, self.reading)
        if positions is None:
            self.unreadable.add(relation.name)
            return
        cells = columns_of(batch.rows)
        given = {
            column.name: cells[at]
            for column, at in zip(relation.columns, positions, strict=True)
            if at is not None
        }
        if relation is SETTING:
            given = self._settings(given["name"], given.get("value", [""] * len(batch.rows)), batch)
        figures = [values for name, values in given.items() if isinstance(relation[name], Number | Moment)]
        decimal = self._decimal_mark(batch, figures)
        typed = [
            self._convert(relation, column, given[column.name], batch, decimal)
            if column.name in given
            else [column.fallback] * len(batch.rows)
            for column in relation.columns
        ]
        insert(self.connection, quote(relation.name), typed)
        self.from_sheet[relation.name] = batch.untyped and not batch.decimal
        if hashes := self.key_hashes.get(relation.name):
            hashes.add(typed)
        first = self.origins.count(relation.name) + 1
        self.totals += [(relation, first + at, problem) for at, problem in batch.totals.items()]
        self.origins.add(relation.name, len(batch.rows), batch.file, batch.lines)

    def _convert(
        self, relation: Relation, column: Column, values: Sequence[Any], batch: Batch, decimal: str | None
    ) -> Sequence[Any]:
        if (plain := convert_plain(column, values, decimal)) is not None:
            return plain
        notation = Notation(decimal, unit_seconds=self.unit_seconds)
        if isinstance(column, Moment):
            notation.moment_kinds = self.moment_kinds[relation.name, column.name]
            notation.date_order = self._date_order(batch, values)
        typed = []
        known: dict[str, Any] = {}
        for position, value in enumerate(values):
            try:
                if not isinstance(value, str):
                    typed.append(convert(column, value, notation))
                    continue
                if value not in known:
                    known[value] = convert(column, value, notation)
                typed.append(known[value])
            except BadValue as bad:
                typed.append(None)
                cause = f"In '{relation.name}', '{column.name}' {bad.cause}"
                self.reading.report(
                    cause, bad.remedy, batch.place(position), kind=f"'{relation.name}.{column.name}'"
                )
        if notation.clocks and not self.time_unit:
            first = notation.clocks[0]
            cause = (
                f"In '{relation.name}', '{column.name}' is {shown(str(first))}, which was counted in hours"
            )
            if (relation.name, column.name) not in self._clocks:
                self._clocks.add((relation.name, column.name))
                self.reading.report(cause, CLOCK_REMEDY, batch.place(values.index(first)), warning=True)
        return typed

    def _decimal_mark(self, batch: Batch, figures: list[Sequence[Any]]) -> str | None:
        """The mark that the format, the user or the file's other numbers settle on."""
        if settled := batch.decimal or self.reading.options.decimal:
            return settled
        marks = self._marks[batch.file]
        text = "\n".join(map(_text_cells, figures))
        if not marks and not batch.continental and "," not in text:
            return "."
        if not marks or (marks == {"."} and "," in text):
            marks |= marks_shown(text)
        return next(iter(marks)) if len(marks) == 1 else None

    def _date_order(self, batch: Batch, values: Sequence[Any]) -> str | None:
        orders = self._date_orders[batch.file]
        if not orders:
            orders |= orders_shown(value for value in set(map(str, values)))
        return self.reading.options.date_order or batch.date_order or (min(orders) if orders else None)

    def _settings(
        self, names: Sequence[Any], values: Sequence[Any], batch: Batch
    ) -> dict[str, Sequence[Any]]:
        """Settings in one spelling, read while their file's notation is at hand."""
        declared = {fold(setting.name): setting for setting in self.schema.settings}
        settings = [declared.get(fold(str(name))) for name in names]
        pairs = zip(settings, values, strict=True)
        figures = [value for setting, value in pairs if setting and setting.kind in (int, float)]
        notation = Notation(self._decimal_mark(batch, [figures]), unit_seconds=self.unit_seconds)
        names, values = list(names), list(values)
        for at, setting in enumerate(settings):
            if setting is None:
                continue
            names[at] = setting.name
            try:
                values[at] = as_text(type_setting(setting, values[at], notation))
            except BadValue as bad:
                values[at] = None
                self.bad_settings.add(setting.name)
                self.reading.report(f"The setting '{setting.name}' {bad.cause}", bad.remedy, batch.place(at))
        return {"name": names, "value": values}


def _text_cells(values: Sequence[Any]) -> str:
    try:
        return "\n".join(values)
    except TypeError:
        if str not in set(map(type, values)):
            return ""
        return "\n".join([value for value in values if type(value) is str])
