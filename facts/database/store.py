"""Our SQLite files: their format, and changes to them that land whole or not at all."""

import json
import sqlite3
from collections.abc import Iterator, Mapping
from contextlib import closing, contextmanager
from pathlib import Path

from sqlite_utils import Database, Migrations

from .. import limits
from ..names import quote
from ..problems import require_sqlite
from ..readers.sqlite import ABOUT, read_about

MIGRATIONS = Migrations("factmip")
"""A step for each format. A new one goes last, and raises FORMAT_VERSION in readers/sqlite.py."""


@MIGRATIONS()
def format_1(database: Database) -> None:
    database.create_table(ABOUT, {"name": str, "value": str}, pk="name", strict=True, if_not_exists=True)
    note(database, "format", "1")


@contextmanager
def transaction(path: Path) -> Iterator[Database]:
    """The database in today's format, locked against other writers until the block ends."""
    require_sqlite()
    with closing(sqlite3.connect(path, timeout=limits.LOCK_SECONDS, isolation_level=None)) as connection:
        database = Database(connection, execute_plugins=False)
        # atomic() alone takes the lock at the first write, when it is too late to wait for it.
        connection.execute("BEGIN IMMEDIATE")
        try:
            read_about(connection, str(path))
            MIGRATIONS.apply(database)
            yield database
            connection.execute("COMMIT")
        finally:
            connection.rollback()


def create_table(database: Database, name: str, kinds: Mapping[str, str]) -> None:
    """A strict table, in place of any of that name. Unlike any other, its ANY columns keep '007' as it is."""
    columns = ", ".join(f"{quote(column)} {kind}" for column, kind in kinds.items())
    database.execute(f"DROP TABLE IF EXISTS main.{quote(name)}")
    database.execute(f"CREATE TABLE main.{quote(name)} ({columns}) STRICT")
    note_notation(database, name, {})


def note_notation(database: Database, table: str, notation: Mapping[str, object]) -> None:
    """Keep how the table's text was written, which a later reader cannot tell from the text."""
    note(database, f"notation {table}", json.dumps(notation))


def note(database: Database, name: str, value: str) -> None:
    database.execute(f"INSERT OR REPLACE INTO {ABOUT} VALUES (?, ?)", [name, value])
