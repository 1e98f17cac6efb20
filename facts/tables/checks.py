"""The checks that every schema gets: keys, references and missing relations."""

import re
import sqlite3
import unicodedata
from itertools import chain, groupby

from ..columns import Column
from ..names import mentions, quote, quote_all
from ..problems import shown, suggest
from ..schema import SETTING, Relation
from ..values.numerals import tidy
from . import key_hashes
from .spreadsheet_habits import drop_totals, warn_of_serial_dates
from .typed import TypedTables

_SUGGESTIONS = 20
_CANDIDATES = 5000
# A bound parameter, or a subquery with a condition. Plain joins make their own index.
_LOOKUP = re.compile(r"[?:]|\(\s*SELECT\b.*\bWHERE\b", re.IGNORECASE | re.DOTALL)
_ZERO_FRACTION = re.compile(r"(-?\d+)[.,]0+")


def check_tables(tables: TypedTables) -> None:
    """Mend loose references, drop rows that are repeated exactly, and report the rest."""
    filled = [relation for relation in tables.schema.stored if tables.origins.count(relation.name)]
    large = {
        name: each
        for name, each in tables.key_hashes.items()
        if tables.origins.count(name) > key_hashes.LARGE
    }
    tables.key_hashes = {}
    drop_totals(tables)
    for relation in filled:
        if tables.from_sheet[relation.name]:
            warn_of_serial_dates(tables, relation)
        if relation.name in large and large[relation.name].keys_differ():
            tables.unindexed.add(relation.name)
        else:
            _check_key(tables, relation)
    if tables.reading.incomplete:
        return
    for relation in filled:
        for column in relation.columns:
            if not (target := tables.schema.target(column)):
                continue
            if relation.name in large:
                known = tables.connection.execute(f"SELECT {quote(target[1])} FROM {quote(target[0].name)}")
                if (
                    not large[relation.name]
                    .referred[column.name]
                    .difference([None], chain.from_iterable(known))
                ):
                    continue
            _check_reference(tables, relation, column, *target)


def index_for(tables: TypedTables, sql: str) -> None:
    """Index the key of a large relation only once a query may look its rows up one by one."""
    for name in [name for name in tables.unindexed if mentions(sql, name) and _LOOKUP.search(sql)]:
        _check_key(tables, tables.schema[name])


def missing_relations(tables: TypedTables) -> list[Relation]:
    return [
        relation
        for relation in tables.schema.relations
        if not (
            relation.optional or tables.origins.count(relation.name) or relation.name in tables.unreadable
        )
    ]


def _check_key(tables: TypedTables, relation: Relation) -> None:
    tables.unindexed.discard(relation.name)
    table, key = quote(relation.name), quote_all(relation.key)
    index = f"INDEX {quote('key of ' + relation.name)} ON {table} ({key})"
    try:
        tables.connection.execute(f"CREATE UNIQUE {index}")
        return
    except sqlite3.IntegrityError:
        tables.connection.execute(f"CREATE {index}")
    tables.connection.execute(
        f"DELETE FROM {table} WHERE _rowid_ NOT IN "
        f"(SELECT min(_rowid_) FROM {table} GROUP BY {quote_all(relation.column_names)})"
    )
    width, failed = len(relation.key), tables.reading.failed
    clashes = tables.connection.execute(
        f"SELECT {key}, _rowid_, * FROM {table} WHERE ({key}) IN "
        f"(SELECT {key} FROM {table} GROUP BY {key} HAVING count(*) > 1) ORDER BY {key}, _rowid_"
    )
    for values, rows in groupby(clashes, lambda row: row[:width]):
        first_id, *first = next(rows)[width:]
        for rowid, *other in (row[width:] for row in rows):
            differences = [
                f"{name} {shown(tidy(here))} here and {shown(tidy(there))}"
                for name, here, there in zip(relation.column_names, other, first, strict=True)
                if here != there and not (failed and None in (here, there))
            ]
            if not differences:
                continue  # they differ in a bad cell, which is reported already
            named = ", ".join(
                f"{name} {shown(tidy(value))}" for name, value in zip(relation.key, values, strict=True)
            )
            tables.reading.report(
                f"'{relation.name}' has two rows with the key {named} and different values: "
                f"{differences[0]} at {tables.origins.place(relation.name, first_id)}",
                "Keep one of them" + f", or choose with --set {values[0]}=VALUE" * (relation is SETTING),
                tables.origins.place(relation.name, rowid),
                kind=f"the keys of '{relation.name}'",
            )


def _check_reference(
    tables: TypedTables, relation: Relation, column: Column, target: Relation, key: str
) -> None:
    if target.name in tables.unreadable or not (
        target.optional or tables.origins.count(target.name) or tables.partial
    ):
        return  # already reported, and every row here would only repeat it
    connection, table, name = tables.connection, quote(relation.name), quote(column.name)
    known = f"SELECT {quote(key)} FROM {quote(target.name)} WHERE {quote(key)} IS NOT NULL"
    strays = connection.execute(
        f"SELECT _rowid_, {name} FROM {table} WHERE {name} NOT IN ({known}) AND {name} IS NOT NULL ORDER BY 1"
    ).fetchall()
    if not strays:
        return
    names = [row[0] for row in connection.execute(f"SELECT DISTINCT * FROM ({known})")]
    loose: dict[str, object] = {}
    for each in names:
        loose[_loosely(each)] = None if _loosely(each) in loose else each
    mended, warned = [], set()
    for count, (rowid, value) in enumerate(strays):
        place = tables.origins.place(relation.name, rowid)
        start = f"In '{relation.name}', {column.name} {shown(tidy(value))} is not in '{target.name}'"
        kind = f"the references of '{relation.name}.{column.name}'"
        if (match := loose.get(_loosely(value))) is None:
            hint = suggest(str(value), map(str, names[:_CANDIDATES])) if count < _SUGGESTIONS else ""
            tables.reading.report(
                f"{start}.{hint}", f"Correct it, or add it to '{target.name}'", place, kind=kind
            )
            continue
        mended.append((match, rowid))
        if value not in warned:
            warned.add(value)
            cause = f"{start} as written, and was taken as {shown(match)}"
            tables.reading.report(cause, "Write both in the same way", place, warning=True, kind=kind)
    if mended:
        connection.execute(f"DROP INDEX IF EXISTS {quote('key of ' + relation.name)}")
        connection.executemany(f"UPDATE {table} SET {name} = ? WHERE _rowid_ = ?", mended)
        _check_key(tables, relation)


def _loosely(value: object) -> str:
    """Without what exports do to a name: padding, hard spaces, split accents, or the .0 of a float."""
    text = " ".join(unicodedata.normalize("NFC", str(value)).split())
    return match[1] if (match := _ZERO_FRACTION.fullmatch(text)) else text
