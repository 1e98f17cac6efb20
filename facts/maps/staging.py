"""A map's queries, run on a private copy of the tables that they name."""

import sqlite3
import time
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from .. import limits
from ..names import fold
from ..problems import DataError, Place, listed, suggest
from ..readers.batch import BATCH_ROWS, Batch, Reading
from ..readers.columnar import Columnar, columns_of
from ..tables.verbatim import column_names, storable_name
from ..values.numerals import BadValue
from .column_types import SourceColumn
from .expressions import keep_spelling
from .parsing import Parser
from .rewriting import Operand, Rewriting
from .scopes import Walk
from .staged import Staged
from .syntax import with_strict_quotes

_READING = (sqlite3.SQLITE_SELECT, sqlite3.SQLITE_READ, sqlite3.SQLITE_FUNCTION, sqlite3.SQLITE_RECURSIVE)
_Checked = tuple[Rewriting, list[tuple[str, Operand]]]


@dataclass(frozen=True)
class Query:
    relation: str
    sql: str
    place: Place
    identifiers: Collection[str] = ()
    """The folded names of the results that are names. The columns behind them keep their spelling."""
    figures: Collection[str] = ()
    """Those that are numbers or dates."""


@dataclass
class Staging:
    reading: Reading
    tables: dict[str, Staged] = field(default_factory=dict)

    def __enter__(self) -> "Staging":
        self._connection = sqlite3.connect("", isolation_level=None, cached_statements=0)  # spills to a file
        self._connection.executescript("PRAGMA journal_mode = OFF; BEGIN")
        return self

    def __exit__(self, _kind: object, error: BaseException | None, _trace: object) -> None:
        self._connection.close()
        if isinstance(error, sqlite3.Error):
            cause = f"The tables cannot be copied for the map's queries: {error}"
            raise DataError(cause, "Check the free space in TMPDIR") from None

    def add(self, batch: Batch) -> None:
        name = storable_name(batch.table)
        if name.casefold() not in self.tables:
            if not (columns := column_names(batch)):
                return
            self.tables[name.casefold()] = Staged(self._connection, name, columns)
        self.tables[name.casefold()].add(batch, self.reading)

    def describe(self, types: Mapping[str, Mapping[str, str]]) -> None:
        for staged in self.tables.values():
            declared = {
                fold(c): kind for t in types if fold(t) == fold(staged.name) for c, kind in types[t].items()
            }
            staged.describe(declared, self.reading)

    def run(self, queries: Sequence[Query], tables: Collection[str]) -> Iterator[Batch]:
        columns = [column for staged in self.tables.values() for column in staged.columns]
        valid, used = [query for query in queries if self._is_valid(query, tables)], set[SourceColumn]()
        spelt, checked = None, {}
        # A query that needs a column's spelling changes what the others have to convert.
        while spelt != (spelt := [column.needs_spelling for column in columns]):
            checked = {at: self._check(query, used) for at, query in enumerate(valid)}
        for staged in self.tables.values():
            staged.retype(used)
        self._connection.setlimit(sqlite3.SQLITE_LIMIT_LENGTH, limits.LINE_CHARACTERS)
        for at, (rewriting, results) in checked.items():
            try:
                if results:
                    yield from self._results(valid[at], rewriting, results)
            except (sqlite3.Error, ValueError, BadValue) as error:
                if all(problem.warning for problem in rewriting.problems):
                    self._report(valid[at], error, tables)
            self.reading.problems += rewriting.problems
            self.reading.incomplete |= not all(problem.warning for problem in rewriting.problems)

    def _is_valid(self, query: Query, tables: Collection[str]) -> bool:
        """SQLite's own errors come first. To explain a statement does not run it."""
        self._connection.set_authorizer(
            lambda action, *_: sqlite3.SQLITE_OK if action in _READING else sqlite3.SQLITE_DENY
        )
        try:
            self._connection.execute(f"EXPLAIN {with_strict_quotes(query.sql)}").close()
            if Parser(query.sql).peek() not in ("SELECT", "WITH", "VALUES"):
                raise ValueError("it is not a SELECT")
        except (sqlite3.Error, ValueError) as error:
            self._report(query, error, tables)
            return False
        finally:
            self._connection.set_authorizer(None)
        return True

    def _check(self, query: Query, used: set[SourceColumn]) -> _Checked:
        rewriting = Rewriting(with_strict_quotes(query.sql), query.place)
        walk = Walk(rewriting, {name: staged.columns for name, staged in self.tables.items()})
        try:
            results = walk.results(Parser(rewriting.sql).select())
        except DataError as error:
            rewriting.problems, results = error.problems, []
        except RecursionError:
            raise DataError(
                f"The query for '{query.relation}' is nested too deeply", "Split it with WITH"
            ) from None
        keep_spelling([operand for name, operand in results if fold(name) in query.identifiers])
        used |= walk.used
        return rewriting, results

    def _results(
        self, query: Query, rewriting: Rewriting, results: list[tuple[str, Operand]]
    ) -> Iterator[Batch]:
        deadline = time.monotonic() + limits.QUERY_SECONDS
        self._connection.set_progress_handler(lambda: time.monotonic() > deadline, 10_000)
        # Only here is it known in which notation a cell that is passed on was written.
        converters = [
            rewriting.converter(each, "date" if each.kind == "date" else "number", "gives", strict=False)
            if each.spelt and each.columns and fold(name) in query.figures
            else None
            for name, each in results
        ]
        file, count = f"{query.place.file}[{query.relation}]", 0
        try:
            cursor = self._connection.execute(rewriting.install(self._connection))
            columns = [column[0] for column in cursor.description]
            if len(columns) == len(results):
                columns = [
                    name if "factmip_" in own else own
                    for own, (name, _) in zip(columns, results, strict=True)
                ]
            yield Batch(query.relation, columns, [], file)
            rows: Sequence[Sequence[object]]
            while rows := cursor.fetchmany(BATCH_ROWS):
                lines = range(count + 1, (count := count + len(rows)) + 1)
                if count > limits.QUERY_ROWS:
                    raise ValueError(f"it gives more than the limit of {limits.QUERY_ROWS:,} rows")
                if any(converters):
                    pairs = zip(converters, columns_of(rows), strict=True)
                    rows = Columnar(
                        [list(map(convert, cells)) if convert else cells for convert, cells in pairs]
                    )
                yield Batch(query.relation, columns, rows, file, lines)
        except sqlite3.OperationalError as error:
            if str(error) == "interrupted" and time.monotonic() <= deadline:
                raise KeyboardInterrupt from None  # SQLite swallows one that arrives in its handler
            raise
        finally:
            self._connection.set_progress_handler(None, 0)

    def _report(self, query: Query, error: Exception, tables: Collection[str]) -> None:
        cause, remedy = self._diagnosis(str(error), tables)
        if f'"{str(error).rpartition(": ")[2]}"' in query.sql and "no such column" in str(error):
            remedy = f"Text goes in single quotes. {remedy}"
        self.reading.report(f"The query for '{query.relation}' {cause}", remedy, query.place)
        self.reading.incomplete = True

    def _diagnosis(self, error: str, tables: Collection[str]) -> tuple[str, str]:
        name = error.partition(": ")[2]
        if error.startswith("no such table"):
            remedy = f"The sources have {listed(tables)}; write a name as it stands here"
            return f"names a table '{name}' that is not there.{suggest(name, tables)}", remedy
        if error.startswith("no such column"):
            layouts = {each.name: [column.name for column in each.columns] for each in self.tables.values()}
            hint = suggest(name.rpartition(".")[2], [each for names in layouts.values() for each in names])
            known = [f"{table}({listed(names, 30)})" for table, names in layouts.items()]
            return f"names a column '{name}' that is not there.{hint}", f"There are {', '.join(known[:20])}"
        if error == "interrupted":
            cause = f"runs longer than the limit of {limits.QUERY_SECONDS:g} seconds"
            return cause, "Look for a join that lacks its condition"
        if "authoriz" in error or "one statement" in error:
            return "may only read", "Write a single SELECT"
        return f"fails: {error}", "Write a single SELECT in SQLite's dialect"
