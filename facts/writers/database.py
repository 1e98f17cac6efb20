"""A SQLite file with a strict table for each relation."""

import sqlite3
from collections.abc import Mapping
from pathlib import Path

from ..names import quote
from ..table import Table
from .atomic import signature


def write_sqlite(tables: Mapping[str, Table], path: Path) -> None:
    from ..database.store import create_table, note, transaction

    try:
        with transaction(path) as database:
            note(database, "signature", signature(tables))
            for name, table in tables.items():
                kinds = {column: _kind(table, at) for at, column in enumerate(table.columns)}
                create_table(database, name, kinds)
                marks = ", ".join("?" * len(kinds))
                database.conn.executemany(f"INSERT INTO {quote(name)} VALUES ({marks})", table.rows)
    except sqlite3.OperationalError as error:
        raise OSError(str(error)) from None


def _kind(table: Table, at: int) -> str:
    kinds = {type(row[at]) for row in table.rows if row[at] is not None}
    if kinds and kinds <= {int, bool, float}:
        return "REAL" if float in kinds else "INTEGER"
    return "TEXT" if kinds == {str} else "ANY"
