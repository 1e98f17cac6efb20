"""The work of a load, inside its transaction."""

import json
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import Any

from sqlite_utils import Database

from ..maps.mapping import Map
from ..names import fold, numbered_columns, quote, quote_all
from ..problems import DataError, Problem, listed, refusal, shown
from ..readers.batch import Batch, Reading
from ..readers.sqlite import is_internal, read_about, table_batches, user_tables
from ..reading import add_batches, check
from ..schema import Relation
from ..tables.typed import TypedTables
from ..tables.verbatim import Verbatim, column_names, storable_name
from .store import create_table, note_notation

Outcome = tuple[dict[str, int], list[Problem]]


def merge_checked(
    database: Database, file: str, batches: Iterable[Batch], mapping: Map, reading: Reading, replace: bool
) -> Outcome:
    """Check the new rows together with the stored ones, in temporary tables that then take their place."""
    schema, connection = mapping.schema, database.conn
    assert schema is not None
    about = read_about(connection, file)
    stored = {relation: name for name, _ in user_tables(connection) if (relation := schema.find(name))}
    tables = TypedTables(schema, connection, reading, partial=True)
    loaded: dict[Relation, None] = {}

    def stored_rows(relation: Relation) -> Iterator[Batch]:
        if relation in stored:
            yield from table_batches(connection, stored[relation], "table", file, about)

    def all_rows() -> Iterator[Batch]:
        for batch in batches:
            if (relation := schema.find(batch.table)) and relation not in loaded:
                loaded[relation] = None
                if not replace:
                    yield from (_losing_nothing(relation, old) for old in stored_rows(relation))
            yield batch
        for relation in stored:
            if relation not in loaded:
                yield from stored_rows(relation)

    add_batches(tables, all_rows(), mapping)
    warnings = check(tables, {}).warnings
    for relation in loaded:
        if relation in stored:
            connection.execute(f"DROP TABLE main.{quote(stored[relation])}")
        _store_relation(database, tables, relation)
    return {relation.name: _count(database, relation.name) for relation in loaded}, warnings


def _losing_nothing(relation: Relation, stored: Batch) -> Batch:
    known = {fold(name) for column in relation.columns for name in column.spellings}
    known |= set(numbered_columns(len(relation.columns)))
    if extra := [name for name in stored.columns or () if fold(name) not in known]:
        cause = f"The stored table would lose the columns that the model does not have: {listed(extra)}"
        raise refusal(cause, "Load into another database, or use --replace", stored.file)
    return stored


def _store_relation(database: Database, tables: TypedTables, relation: Relation) -> None:
    """Dates are stored as text, with the unit in which they are to be counted."""
    kinds, values = {}, []
    for column in relation.columns:
        dated = tables.holds_dates(relation.name, column.name)
        kinds[column.name] = "TEXT" if dated else column.sql_type
        values.append(f"factmip_date({quote(column.name)})" if dated else quote(column.name))
    database.conn.create_function("factmip_date", 1, tables.date_text)
    create_table(database, relation.name, kinds)
    note_notation(database, relation.name, {"time_unit": tables.time_unit} if tables.time_unit else {})
    name = quote(relation.name)
    database.execute(f"INSERT INTO main.{name} SELECT {', '.join(values)} FROM temp.{name} ORDER BY _rowid_")


@dataclass
class _Target:
    table: Verbatim
    stored_rowid: int = 0
    notations: list[dict[str, Any]] = field(default_factory=list)


def merge_verbatim(
    database: Database, file: str, batches: Iterable[Batch], reading: Reading, replace: bool
) -> Outcome:
    about = read_about(database.conn, file)
    stored = {name.casefold(): name for name, _ in user_tables(database.conn)}
    targets: dict[str, _Target] = {}
    for batch in batches:
        name = storable_name(batch.table)
        if is_internal(name):
            raise refusal(f"A table cannot be called {shown(name)}", "Rename it with --map", batch.file)
        # Text columns let `WHERE id = 7` find what came from a CSV file.
        kind = "TEXT" if batch.only_text else "ANY"
        if name.casefold() not in targets:
            if not (columns := column_names(batch)):
                continue
            name = stored.get(name.casefold(), name)
            if name.casefold() in stored and not replace:
                targets[name.casefold()] = _reopened(database, name, about, file)
            else:
                create_table(database, name, dict.fromkeys(columns, kind))
                targets[name.casefold()] = _Target(Verbatim(database.conn, name, columns, kind))
        target = targets[name.casefold()]
        if batch.rows and target.table.kind not in (kind, "ANY"):
            _loosen(database, target.table)
        target.table.add(batch, reading)
        if batch.rows and (notation := _notation(batch, reading)) not in target.notations:
            target.notations.append(notation)
    warnings = reading.conclude()
    if not targets:
        raise DataError(
            [*warnings, Problem("The sources hold no tables", "Check that they are the right files")]
        )
    for target in targets.values():
        _drop_known_rows(target)
        note_notation(database, target.table.name, _common(target.notations))
    return {each.table.name: _count(database, each.table.name) for each in targets.values()}, warnings


def _reopened(database: Database, name: str, about: dict[str, Any], file: str) -> _Target:
    if f"notation {name}" not in about:
        cause = f"The table '{name}' was made by another program, and its types could change the new values"
        raise refusal(cause, "Load into another database, or use --replace", file)
    kinds = {column.name: column.type for column in database.table(name).columns}
    kind = "/".join(set(kinds.values()))
    (last,) = database.execute(f"SELECT coalesce(max(_rowid_), 0) FROM {quote(name)}").fetchone()
    table = Verbatim(database.conn, name, list(kinds), kind if kind in ("TEXT", "ANY") else "")
    if not table.kind:
        _loosen(database, table)
    return _Target(table, last, [json.loads(about[f"notation {name}"])] if last else [])


def _loosen(database: Database, table: Verbatim) -> None:
    """Let every column take values of any type."""
    name, columns = quote(table.name), quote_all(table.columns)
    database.execute(f'CREATE TEMP TABLE " kept" AS SELECT _rowid_ AS " row", * FROM {name}')
    create_table(database, table.name, dict.fromkeys(table.columns, "ANY"))
    database.execute(f'INSERT INTO {name} (_rowid_, {columns}) SELECT * FROM " kept"')
    database.execute('DROP TABLE " kept"')
    table.kind = "ANY"


def _notation(batch: Batch, reading: Reading) -> dict[str, Any]:
    options = reading.options
    notation = {
        "untyped": batch.untyped,
        "continental": batch.continental,
        "decimal": batch.decimal or options.decimal,
        "date_order": options.date_order or batch.date_order,
        "time_unit": options.time_unit or batch.time_unit,
    }
    return {name: value for name, value in notation.items() if value}


def _common(notations: list[dict[str, Any]]) -> dict[str, Any]:
    """Where the files of one table differ, a reader must assume nothing."""
    flags = {name: True for name in ("untyped", "continental") if any(name in each for each in notations)}
    first = notations[0] if notations else {}
    return flags | {
        name: value for name, value in first.items() if all(n.get(name) == value for n in notations)
    }


def _drop_known_rows(target: _Target) -> None:
    if target.stored_rowid:
        name = quote(target.table.name)
        # 7, 7.0 and '7' are one value, so that a row is known whichever format brings it.
        values = ", ".join(
            f"CASE WHEN typeof({each}) IN ('integer', 'real') AND {each} = CAST({each} AS INTEGER) "
            f"THEN CAST(CAST({each} AS INTEGER) AS TEXT) ELSE {each} END"
            for each in map(quote, target.table.columns)
        )
        target.table.connection.execute(
            f"DELETE FROM {name} WHERE _rowid_ IN (SELECT id FROM (SELECT _rowid_ AS id, min(_rowid_) OVER "
            f"(PARTITION BY {values}) AS first FROM {name}) WHERE first <= :last "
            "AND id > :last)",
            {"last": target.stored_rowid},
        )


def _count(database: Database, table: str) -> int:
    return int(database.execute(f"SELECT count(*) FROM main.{quote(table)}").fetchone()[0])
