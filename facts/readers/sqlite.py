"""SQLite files, ours or anyone's, opened read-only."""

import json
import sqlite3
import time
from collections.abc import Iterator
from contextlib import closing
from pathlib import Path
from typing import Any

from .. import limits
from ..names import quote
from ..problems import refusal
from .batch import BATCH_ROWS, Batch, Reading

SQLITE_MAGIC = b"SQLite format 3\0"
FORMAT_VERSION = 1
ABOUT = "_factmip"
"""Our own table of names and values: the format version, and how each table's text was written."""
_INTERNAL = (ABOUT, "_sqlite_migrations")


def read_sqlite(path: Path, reading: Reading) -> Iterator[Batch]:
    if path.stat().st_size == 0:
        raise refusal("The file is empty", "Export it again, or leave it out", path)
    try:
        with closing(_open(path)) as connection:
            yield from database_batches(connection, str(path), reading)
    except sqlite3.Error as error:
        if "locked" in str(error):
            raise refusal(
                "Another program is writing the database", "Wait for it and try again", path
            ) from None
        cause = f"The file cannot be read as a SQLite database: {error}"
        raise refusal(cause, "Check that it is the right file and was copied whole", path) from None
    reading.advance(path.stat().st_size)


def database_batches(connection: sqlite3.Connection, file: str, reading: Reading) -> Iterator[Batch]:
    about = read_about(connection, file)
    for table, kind in user_tables(connection):
        label = f"{file}[{table}]"
        if not reading.wants(table):
            yield Batch(table, None, [], label)
            continue
        notation = json.loads(about.get(f"notation {table}", "{}"))
        traits = {name: notation[name] for name in ("untyped", "decimal", "continental") if name in notation}
        # A view is a query, and may never end.
        deadline = time.monotonic() + limits.QUERY_SECONDS if kind == "view" else None
        connection.set_progress_handler(lambda end=deadline: end and time.monotonic() > end, 100_000)  # type: ignore[misc]
        cursor = connection.execute(f"SELECT * FROM {quote(table)}{' NOT INDEXED' * (kind == 'table')}")
        columns = [column[0] for column in cursor.description]
        yield Batch(table, columns, [], label, **traits)
        number = 1
        while rows := cursor.fetchmany(BATCH_ROWS):
            yield Batch(table, columns, rows, label, range(number, number := number + len(rows)), **traits)
    connection.set_progress_handler(None, 0)


def user_tables(connection: sqlite3.Connection) -> list[tuple[str, str]]:
    found = connection.execute("SELECT name, type FROM sqlite_master WHERE type IN ('table', 'view')")
    return [(name, kind) for name, kind in found if name not in _INTERNAL and not name.startswith("sqlite_")]


def read_about(connection: sqlite3.Connection, file: str) -> dict[str, Any]:
    """What we noted in a database of ours. One from a later version is refused."""
    if not connection.execute("SELECT 1 FROM sqlite_master WHERE name = ?", [ABOUT]).fetchone():
        return {}
    about = dict(connection.execute(f"SELECT name, value FROM {ABOUT}"))
    if about.get("format") not in map(str, range(1, FORMAT_VERSION + 1)):
        raise refusal(
            f"The database has format {about.get('format')}, and this version reads up to {FORMAT_VERSION}",
            "Upgrade factmip",
            file,
        )
    return about


def _open(path: Path) -> sqlite3.Connection:
    """Read-only, in one snapshot. Only to roll back a writer that was killed does SQLite need write access."""
    for mode in ("ro", "rw"):
        uri = f"{path.resolve().as_uri()}?mode={mode}"
        connection = sqlite3.connect(uri, uri=True, timeout=limits.LOCK_SECONDS, isolation_level=None)
        try:
            connection.executescript("PRAGMA query_only = ON; PRAGMA trusted_schema = OFF; BEGIN")
            connection.execute("SELECT count(*) FROM sqlite_master").fetchall()
        except sqlite3.Error as error:
            connection.close()
            if mode == "rw" or error.sqlite_errorname != "SQLITE_READONLY_ROLLBACK":
                raise
        else:
            break
    return connection
