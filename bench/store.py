"""The database of results: a row a run, committed as the run ends."""

import json
import sqlite3
from collections.abc import Iterator, Mapping, Sequence
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any

from sqlite_utils import Database, Migrations

from ..facts.problems import refusal
from .suites import Run

Row = dict[str, Any]

FORMAT_VERSION = 1
FAILURES = ("crash", "out_of_memory", "refused")
_APPLICATION_ID = int.from_bytes(b"fmbn")
_LOCK_SECONDS = 60
_JSON = (
    *("settings", "skip", "objectives", "scenarios", "reduction", "families"),
    *("methods", "summary", "warnings", "versions", "hardware"),
)
_COLUMNS = {
    **dict.fromkeys(("name", "form", "solver", "ablation"), str),
    **dict.fromkeys(("seed", "repeat"), int),
    **dict.fromkeys(("status", "outcome"), str),
    **dict.fromkeys(("objective", "bound", "gap"), float),
    **dict.fromkeys(
        ("verified", "variables", "constraints", "nonzeros", "full_variables", "full_constraints"), int
    ),
    "seconds": float,
    **{f"{stage}_seconds": float for stage in ("load", "rules", "build", "presolve", "solve", "check")},
    **dict.fromkeys(("peak_megabytes", "time_limit", "memory_limit"), float),
    **dict.fromkeys(("threads", "jobs", "position"), int),
    **dict.fromkeys(("case_name", "model", "question", "sense", "rules", "message", "contradiction"), str),
    **dict.fromkeys(("finished", "facts_hash", "instance_hash", "method_hash", "key", *_JSON), str),
}

_MIGRATIONS = Migrations("factmip_bench")


@_MIGRATIONS()
def format_1(database: Database) -> None:
    for table in ("runs", "superseded"):
        database.create_table(table, _COLUMNS, pk="key", strict=True)
    database.execute(f"PRAGMA application_id = {_APPLICATION_ID}")
    database.execute("PRAGMA user_version = 1")


class Store:
    """`runs` holds what is current. An outdated row moves to `superseded`, and may move back."""

    def __init__(self, connection: sqlite3.Connection) -> None:
        self._connection = connection

    def rows(self) -> list[Row]:
        cursor = self._connection.execute(f"SELECT {_names(_COLUMNS)} FROM runs ORDER BY position, rowid")
        rows = [dict(zip(_COLUMNS, values, strict=True)) for values in cursor]
        return [row | {name: json.loads(row[name] or "null") for name in _JSON} for row in rows]

    def outcomes(self) -> dict[str, str]:
        """The outcome of every run that was ever made, by its key."""
        both = "SELECT key, outcome FROM superseded UNION ALL SELECT key, outcome FROM runs"
        return dict(self._connection.execute(both))

    def add(self, row: Row) -> None:
        """The key is unique, so not even two batches at once can double a run."""
        values = [
            json.dumps(row[name]) if name in _JSON and name in row else row.get(name) for name in _COLUMNS
        ]
        marks = ", ".join("?" * len(values))
        self._connection.execute(f"INSERT OR REPLACE INTO runs ({_names(_COLUMNS)}) VALUES ({marks})", values)

    def align(self, runs: Sequence[Run]) -> int:
        """Make `runs` hold nothing outdated under these runs' names. Returns how many rows were set aside."""
        instances = {run.instance.name: run.instance.hash for run in runs}
        methods = {
            (run.instance.name, run.method.form, run.method.solver, run.method.ablation): run.method.hash
            for run in runs
        }
        with self._transaction():
            stored = "SELECT key, instance_hash, method_hash, name, form, solver, ablation FROM runs"
            outdated = [
                key
                for key, instance, method, *slot in self._connection.execute(stored)
                if instances.get(slot[0], instance) != instance or methods.get(tuple(slot), method) != method
            ]
            self._move(outdated, "runs", "superseded")
            self._move([run.key for run in runs], "superseded", "runs")
            self._connection.executemany(
                "UPDATE runs SET position = ?1 WHERE key = ?2 AND position IS NOT ?1",
                ((at, run.key) for at, run in enumerate(runs)),
            )
        return len(outdated)

    def flag(self, contradictions: Mapping[str, str]) -> None:
        with self._transaction():
            self._connection.execute("UPDATE runs SET contradiction = NULL WHERE contradiction IS NOT NULL")
            self._connection.executemany(
                "UPDATE runs SET contradiction = ?2 WHERE key = ?1", contradictions.items()
            )

    def _move(self, keys: Sequence[str], source: str, target: str) -> None:
        names, each = _names(_COLUMNS), [(key,) for key in keys]
        copy = f"INSERT OR REPLACE INTO {target} ({names}) SELECT {names} FROM {source} WHERE key = ?"
        self._connection.executemany(copy, each)
        self._connection.executemany(f"DELETE FROM {source} WHERE key = ?", each)

    @contextmanager
    def _transaction(self) -> Iterator[None]:
        self._connection.execute("BEGIN IMMEDIATE")
        with self._connection:
            yield


@contextmanager
def open_store(path: str | Path, create: bool = False) -> Iterator[Store]:
    """The journal stays SQLite's default: write-ahead logs do not work on the network drives of clusters."""
    path = Path(path)
    if create:
        path.parent.mkdir(parents=True, exist_ok=True)
    elif not path.exists():
        raise refusal("There is no such file", "Give --db the file that `factmip bench run` wrote", path)
    try:
        with closing(sqlite3.connect(path, timeout=_LOCK_SECONDS, isolation_level=None)) as connection:
            store = Store(connection)
            if _format_of(connection, path) < FORMAT_VERSION:
                if not create:
                    raise refusal("This database holds no runs", "Run `factmip bench run` on it first", path)
                with store._transaction():
                    _MIGRATIONS.apply(Database(connection, execute_plugins=False))
            yield store
    except sqlite3.DatabaseError as error:
        remedy = "Name a database of runs or a new file, and check its permissions and the free space"
        raise refusal(f"The results cannot be kept or read here: {error}", remedy, path) from None


def _format_of(connection: sqlite3.Connection, path: Path) -> int:
    ((application, version, tables),) = connection.execute(
        "SELECT *, (SELECT count(*) FROM sqlite_schema) FROM pragma_application_id, pragma_user_version"
    )
    if tables and application != _APPLICATION_ID:
        raise refusal("This database holds other data than runs", "Give --db a file of its own", path)
    if tables and version > FORMAT_VERSION:
        cause = f"This database has format {version}, and this factmip knows formats up to {FORMAT_VERSION}"
        raise refusal(cause, "Upgrade factmip, or give --db a new file", path)
    return int(version) if tables else 0


def gist(row: Row) -> str:
    """The one line of a failure's message that says most."""
    lines = str(row["message"]).splitlines() or [""]
    return lines[-1 if lines[0].startswith("Traceback") else 0][:200]


def _names(columns: Mapping[str, type]) -> str:
    return ", ".join(f'"{name}"' for name in columns)
