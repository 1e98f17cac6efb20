"""Checked facts in a private SQLite database."""

import copy
import hashlib
import sqlite3
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from datetime import datetime
from operator import call
from pathlib import Path
from typing import Any

from .names import fold, quote
from .problems import DataError, Place, Problem
from .schema import SETTING, Relation, Schema
from .settings import as_text, type_settings, with_defaults
from .table import Table
from .tables.checks import index_for
from .tables.typed import TypedTables
from .values.moments import parse_moment, to_seconds
from .values.numerals import BadValue, tidy


class Facts:
    """A model's data after every check. Get one from `read` or `Facts.from_rows`. It can be pickled."""

    def __init__(
        self, tables: TypedTables, given_settings: Mapping[str, Any], overridden: Iterable[str]
    ) -> None:
        self.schema: Schema = tables.schema
        self.given_settings: dict[str, Any] = dict(given_settings)
        self.settings: dict[str, Any] = with_defaults(self.schema.settings, given_settings)
        self.warnings: list[Problem] = []
        self.sources: list[Path] = []
        """The files and folders that were read, to which nothing may be written."""
        self._reading_warnings: list[Problem] = []
        self._tables = tables
        self._overridden = set(map(fold, overridden))

    @property
    def connection(self) -> sqlite3.Connection:
        return self._tables.connection

    @classmethod
    def from_rows(
        cls, schema: Schema, rows: Mapping[str, Any], settings: Mapping[str, object] | None = None
    ) -> "Facts":
        """Facts from tuples, dicts or a pandas data frame for each relation, checked like any source."""
        from .reading import read

        return read(schema, [rows], settings=settings)

    def rows(self, relation: str) -> list[tuple[Any, ...]]:
        """A relation's rows in the order of the input, with the schema's column order."""
        return self.query(f"SELECT * FROM {quote(self.schema[relation].name)} ORDER BY _rowid_")

    def records(self, relation: str) -> list[dict[str, Any]]:
        names = self.schema[relation].column_names
        return [dict(zip(names, row, strict=True)) for row in self.rows(relation)]

    def query(self, sql: str, parameters: Sequence[Any] | Mapping[str, Any] = ()) -> list[tuple[Any, ...]]:
        index_for(self._tables, sql)
        return self.connection.execute(sql, parameters).fetchall()

    def has(self, relation: str) -> bool:
        return self._tables.origins.count(self.schema[relation].name) > 0

    def place(self, relation: str, /, **columns: object) -> Place | None:
        """Where the first row with these values came from."""
        table = self.schema[relation]
        if table is SETTING and fold(str(columns.get("name"))) in self._overridden:
            return None
        collation = " COLLATE NOCASE" if table is SETTING else ""
        tests = " AND ".join(f"{quote(table[name].name)} IS ?{collation}" for name in columns) or "1"
        sql = f"SELECT min(_rowid_) FROM {quote(table.name)} WHERE {tests}"
        ((rowid,),) = self.query(sql, list(columns.values()))
        return None if rowid is None else self._tables.origins.place(table.name, rowid)

    def date_of(self, relation: str, column: str, moment: float) -> datetime | None:
        """The date that a number in a `Moment` column stands for; None if the source had plain numbers."""
        return self._tables.date(moment) if self._tables.holds_dates(relation, column) else None

    def moment_of(self, date: str | datetime) -> float | None:
        """The reverse of `date_of`, for a date in any spelling that is read; None if it is no date."""
        with suppress(BadValue):
            moment = parse_moment(date, None) if isinstance(date, str) else date
            if isinstance(moment, datetime):
                return to_seconds(moment) / self._tables.unit_seconds
        return None

    def with_settings(self, overrides: Mapping[str, object]) -> "Facts":
        """The same tables under other settings, which may be given as text."""
        problems: list[Problem] = []
        typed = type_settings(self.schema.settings, ((*each, None) for each in overrides.items()), problems)
        if problems:
            raise DataError(problems)
        other = copy.copy(self)
        other.given_settings = self.given_settings | typed
        other.settings = self.settings | typed
        other._overridden = self._overridden | set(map(fold, typed))
        other._run_checks(self._reading_warnings)
        return other

    def tables(self) -> dict[str, Table]:
        """Every relation and the given settings, ready for `write`."""
        tables = {relation.name: self._table(relation) for relation in self.schema.relations}
        given = [(name, as_text(value)) for name, value in self.given_settings.items() if value is not None]
        return tables | {SETTING.name: Table(SETTING.column_names, list(given))}

    def _table(self, relation: Relation) -> Table:
        spellings: list[Callable[[Any], object]] = [
            self._tables.date_text if self._tables.holds_dates(relation.name, name) else tidy
            for name in relation.column_names
        ]
        rows = [tuple(map(call, spellings, row)) for row in self.rows(relation.name)]
        return Table(relation.column_names, rows)

    def digest(self) -> str:
        """A hash of the rows, without the settings."""
        digest = hashlib.sha256()
        for relation in self.schema.relations:
            digest.update(ascii((relation.name, self.rows(relation.name))).encode())
        return digest.hexdigest()

    def _run_checks(self, reading_warnings: list[Problem]) -> None:
        """The model's own checks, which may rely on the generic ones."""
        problems = [*reading_warnings, *(problem for check in self.schema.checks for problem in check(self))]
        if not all(problem.warning for problem in problems):
            raise DataError(problems)
        self._reading_warnings, self.warnings = reading_warnings, problems

    def __repr__(self) -> str:
        counts = (
            f"{name}: {self.query(f'SELECT count(*) FROM {quote(name)}')[0][0]}"
            for name in (relation.name for relation in self.schema.relations)
        )
        return f"<Facts {', '.join(counts)}>"
