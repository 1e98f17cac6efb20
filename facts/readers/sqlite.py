"""SQLite files, ours or anyone's, opened read-only."""

import json
import re
import sqlite3
import time
from collections.abc import Iterator
from contextlib import closing
from pathlib import Path
from typing import Any
from urllib.parse import unquote

from .. import limits
from ..names import quote
from ..problems import Place, refusal
from .batch import BATCH_ROWS, Batch, Reading

SQLITE_MAGIC = b"SQLite format 3\0"
FORMAT_VERSION = 1
ABOUT = "_factmip"
"""Our own table of names and values: the format version, and how each table's text was written."""
_NOTATION = ("untyped", "decimal", "continental", "date_order", "time_unit")


def sqlite_path(url: str) -> Path | None:
    """The file that a sqlite: URL names. Path() folds its slashes into one, and JDBC has none."""
    match = re.match(
        r"(?:jdbc:sqlite:(?!//)|(?:jdbc:)?sqlite3?(?:\+\w+)?:/{1,3})(?:file:)?([^?]*)", url, re.IGNORECASE
    )
    return Path(unquote(match[1])) if match else None


def read_sqlite(path: Path, reading: Reading) -> Iterator[Batch]:
    if path.stat().st_size == 0:
        raise refusal("The file is empty", "Export it again, or leave it out", path)
    try:
        with closing(_open(path)) as connection:
            about = read_about(connection, str(path))
            for table, kind in user_tables(connection):
                if kind == "view" and reading.schema is None and not _is_sound(connection, table):
                    cause = f"The view '{table}' cannot be run here and was left out"
                    reading.report(
                        cause, "To keep its rows, copy them to a table", Place(str(path)), warning=True
                    )
                elif reading.wants(table):
                    yield from table_batches(connection, table, kind, str(path), about)
                else:
                    yield Batch(table, None, [], f"{path}[{table}]")
    except (sqlite3.Error, ValueError) as error:
        if str(error) == "interrupted":
            cause = f"A view runs longer than the limit of {limits.QUERY_SECONDS:g} seconds"
            raise refusal(cause, "Copy its rows into a table", path) from None
        if "locked" in str(error):
            raise refusal(
                "Another program is writing the database", "Wait for it and try again", path
            ) from None
        cause = f"The file cannot be read as a SQLite database: {error}"
        raise refusal(cause, "Check that it is the right file and was copied whole", path) from None
    reading.advance(path.stat().st_size)


def _is_sound(connection: sqlite3.Connection, view: str) -> bool:
    """A view may name a table that is gone, or a function of the program that made it."""
    try:
        connection.execute(f"SELECT * FROM {quote(view)} LIMIT 0")
    except sqlite3.OperationalError:
        return False
    return True


def table_batches(
    connection: sqlite3.Connection, table: str, kind: str, file: str, about: dict[str, Any]
) -> Iterator[Batch]:
    label = f"{file}[{table}]"
    notation = json.loads(about.get(f"notation {table}", "{}"))
    traits = {name: notation[name] for name in _NOTATION if name in notation}
    deadline = time.monotonic() + limits.QUERY_SECONDS
    if kind == "view":  # a query, which may never end
        connection.set_progress_handler(lambda: time.monotonic() > deadline, 100_000)
    cursor = connection.execute(f"SELECT * FROM main.{quote(table)}{' NOT INDEXED' * (kind == 'table')}")
    columns = [column[0] for column in cursor.description]
    yield Batch(table, columns, [], label, **traits)
    number = 1
    while rows := cursor.fetchmany(BATCH_ROWS):
        yield Batch(table, columns, rows, label, range(number, number := number + len(rows)), **traits)
    connection.set_progress_handler(None, 0)


def user_tables(connection: sqlite3.Connection) -> list[tuple[str, str]]:
    found = connection.execute("SELECT name, type FROM sqlite_master WHERE type IN ('table', 'view')")
    return [(name, kind) for name, kind in found if not is_internal(name)]


def is_internal(table: str) -> bool:
    return table.lower() in (ABOUT, "_sqlite_migrations") or table.lower().startswith("sqlite_")


def read_about(connection: sqlite3.Connection, file: str) -> dict[str, Any]:
    """What we noted in a database of ours. One from a later version is refused."""
    if not connection.execute("SELECT 1 FROM sqlite_master WHERE name = ?", [ABOUT]).fetchone():
        return {}
    about = dict(connection.execute(f"SELECT name, value FROM {ABOUT}"))
    if about.get("format") not in [str(version) for version in range(1, FORMAT_VERSION + 1)]:
        raise refusal(
            f"The database has format {about.get('format')}, and this version reads up to {FORMAT_VERSION}",
            "Upgrade factmip",
            file,
        )
    return about


def _open(path: Path) -> sqlite3.Connection:
    """Read-only, in one snapshot. SQLite needs write access only to roll back a killed writer."""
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
