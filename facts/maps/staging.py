"""A map's queries, run on a private copy of the tables that they name."""

import re
import sqlite3
import time
from collections.abc import Collection, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field

from .. import limits
from ..names import quote, quote_all
from ..problems import DataError, Place, listed, suggest
from ..readers.batch import BATCH_ROWS, Batch, Reading
from ..tables.origins import Origins
from ..tables.verbatim import Verbatim, column_names, storable_name
from .retyping import Staged, retype

_READING = (sqlite3.SQLITE_SELECT, sqlite3.SQLITE_READ, sqlite3.SQLITE_FUNCTION, sqlite3.SQLITE_RECURSIVE)
_NOT_CODE = re.compile(r"'[^']*'|--[^\n]*|/\*.*?\*/", re.DOTALL)
_WHOLE_DIVISOR = re.compile(r"(\w[\w.]*)[\"\]`]?\s*/\s*(\d+)(?![\w.])")


@dataclass(frozen=True)
class Query:
    relation: str
    sql: str
    place: Place
    identifiers: Collection[str] = ()
    """The results that are names, in lower case. The columns behind them keep their spelling."""


@dataclass
class Staging:
    reading: Reading
    _tables: dict[str, Staged] = field(default_factory=dict)

    def __enter__(self) -> "Staging":
        self._connection = sqlite3.connect("", isolation_level=None)  # spills to a temporary file
        self._connection.executescript("PRAGMA journal_mode = OFF; BEGIN")
        return self

    def __exit__(self, _kind: object, error: BaseException | None, _trace: object) -> None:
        self._connection.close()
        if isinstance(error, sqlite3.Error):
            cause = f"The tables cannot be copied for the map's queries: {error}"
            raise DataError(cause, "Check the free space in TMPDIR") from None

    def add(self, batch: Batch) -> None:
        name = storable_name(batch.table)
        if name.casefold() not in self._tables:
            if not (columns := column_names(batch)):
                return
            # The declared type has no effect on values, and lets a view tell where a result comes from.
            kinds = [f"{quote(each)} BLOB_{len(self._tables)}_{at}" for at, each in enumerate(columns)]
            self._connection.execute(f"CREATE TABLE {quote(name)} ({', '.join(kinds)})")
            self._tables[name.casefold()] = Staged(Verbatim(self._connection, name, columns, ""), Origins())
        self._tables[name.casefold()].add(batch, self.reading)

    def run(self, queries: Sequence[Query], tables: Collection[str]) -> Iterator[Batch]:
        spelt = {kind for query in queries for kind in self._behind_identifiers(query)}
        code = [_NOT_CODE.sub(" ", query.sql) for query in queries]
        for number, staged in enumerate(self._tables.values()):
            columns = staged.table.columns
            kept = {name for at, name in enumerate(columns) if f"BLOB_{number}_{at}" in spelt}
            retype(staged, kept, code, self.reading)
        self._connection.set_authorizer(
            lambda action, *_: sqlite3.SQLITE_OK if action in _READING else sqlite3.SQLITE_DENY
        )
        self._connection.setlimit(sqlite3.SQLITE_LIMIT_LENGTH, limits.LINE_CHARACTERS)
        for query, text in zip(queries, code, strict=True):
            self._warn_of_whole_division(query, text)
            try:
                yield from self._results(query)
            except (sqlite3.Error, ValueError) as error:
                cause, remedy = self._diagnosis(str(error), tables)
                self.reading.report(f"The query for '{query.relation}' {cause}", remedy, query.place)
                self.reading.incomplete = True

    def _behind_identifiers(self, query: Query) -> list[str]:
        """A view holds one SELECT and nothing else, and making one does not run it."""
        described = []
        with suppress(sqlite3.Error, ValueError):  # reported when the query runs
            self._connection.execute(f'CREATE TEMP VIEW " probe" AS {query.sql}')
            described = self._connection.execute('PRAGMA table_info(" probe")').fetchall()
        self._connection.execute('DROP VIEW IF EXISTS " probe"')
        return [kind for _, name, kind, *_ in described if name.casefold() in query.identifiers]

    def _results(self, query: Query) -> Iterator[Batch]:
        deadline = time.monotonic() + limits.QUERY_SECONDS
        self._connection.set_progress_handler(lambda: time.monotonic() > deadline, 10_000)
        try:
            yield from self._fetch(query)
        except sqlite3.OperationalError as error:
            if str(error) == "interrupted" and time.monotonic() <= deadline:
                raise KeyboardInterrupt from None  # SQLite swallows one that arrives in its handler
            raise

    def _fetch(self, query: Query) -> Iterator[Batch]:
        cursor = self._connection.execute(query.sql)
        if cursor.description is None:
            raise ValueError("it is not a SELECT")
        columns = [column[0] for column in cursor.description]
        file, count = f"{query.place.file}[{query.relation}]", 0
        yield Batch(query.relation, columns, [], file)
        while rows := cursor.fetchmany(BATCH_ROWS):
            lines = range(count + 1, (count := count + len(rows)) + 1)
            if count > limits.QUERY_ROWS:
                raise ValueError(f"it gives more than the limit of {limits.QUERY_ROWS:,} rows")
            yield Batch(query.relation, columns, rows, file, lines)

    def _diagnosis(self, error: str, tables: Collection[str]) -> tuple[str, str]:
        name = error.rpartition(": ")[2]
        if error.startswith("no such table"):
            remedy = f"The sources have {listed(tables)}; write a name as it stands here"
            return f"names a table '{name}' that is not there.{suggest(name, tables)}", remedy
        if error.startswith("no such column"):
            columns = [column for staged in self._tables.values() for column in staged.table.columns]
            hint = suggest(name.rpartition(".")[2], columns)
            layouts = [
                f"{each.table.name}({listed(each.table.columns, 30)})" for each in self._tables.values()
            ]
            return f"names a column '{name}' that is not there.{hint}", f"There are {', '.join(layouts[:20])}"
        if error == "interrupted":
            cause = f"runs longer than the limit of {limits.QUERY_SECONDS:g} seconds"
            return cause, "Look for a join that lacks its condition"
        if "authoriz" in error or "one statement" in error:
            return "may only read", "Write a single SELECT"
        return f"fails: {error}", "Write a single SELECT in SQLite's dialect"

    def _warn_of_whole_division(self, query: Query, code: str) -> None:
        for dividend, divisor in _WHOLE_DIVISOR.findall(code):
            name = dividend.rpartition(".")[2].casefold()
            for table in (staged.table for staged in self._tables.values()):
                found = [column for column in table.columns if column.casefold() == name]
                test = f"typeof({quote_all(found)}) = 'integer' AND {quote_all(found)} % {divisor}"
                sql = f"SELECT 1 FROM {quote(table.name)} WHERE {test}"
                if found and self._connection.execute(sql).fetchone():
                    cause = f"In the query for '{query.relation}', {dividend} / {divisor} drops the remainder"
                    self.reading.report(cause, f"Write / {divisor}.0 to keep it", query.place, warning=True)
