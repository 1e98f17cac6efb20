"""Tables to files, in the format that the path's suffix names."""

from collections.abc import Callable, Collection, Mapping, Sequence
from pathlib import Path

from ..facts import Facts
from ..problems import listed, refusal
from ..readers.sources import CSV_SUFFIXES, FACT_SUFFIXES, SQLITE_SUFFIXES, Source, refuse_source
from ..schema import Schema
from ..table import Table
from .atomic import SIGNATURE, Keep, whole_file
from .database import write_sqlite
from .earlier import Layouts, is_earlier_plan
from .plain import table_for_csv_file, write_csv_file, write_csv_folder, write_facts, write_json
from .workbook import write_workbook

__all__ = ["SIGNATURE", "check_plan_path", "check_writable", "whole_file", "write", "write_plan"]

_WRITERS: dict[str, Callable[[Mapping[str, Table], Path], None]] = {
    "": write_csv_folder,
    ".json": write_json,
    ".xlsx": write_workbook,
    **dict.fromkeys(CSV_SUFFIXES, write_csv_file),
    **dict.fromkeys(FACT_SUFFIXES, write_facts),
    **dict.fromkeys(SQLITE_SUFFIXES, write_sqlite),
}


def write(
    tables: Mapping[str, Table], path: str | Path, *, dialect: str | None = None, force: bool = False
) -> None:
    """Write the tables, whole or not at all. A path with no suffix is a folder of CSV files.

    What was at the path is kept beside it as NAME.bak, with a logged warning, unless `force` is given.
    """
    _write(tables, path, dialect, "nothing" if force else "all")


def write_plan(
    tables: Mapping[str, Table], path: str | Path, facts: Facts, dialect: str | None, force: bool
) -> None:
    """A plan replaces only an earlier plan unless `force` is given, and never a source of its facts."""
    layouts = {name: table.columns for name, table in tables.items()}
    replaces = check_plan_path(path, layouts, facts.schema, facts.sources, force)
    _write(tables, path, dialect, "nothing" if replaces else "all")


def check_plan_path(
    path: str | Path, layouts: Layouts, data: Schema, sources: Sequence[Source], force: bool
) -> bool:
    """Refuse a path that a plan must not go to. False if what is there has to be kept beside the plan."""
    check_writable(path, layouts)
    for target in [path, *(Path(path, f"{name}.csv") for name in layouts)]:
        refuse_source(target, sources)
    return force or is_earlier_plan(Path(path), layouts, data)


def _write(tables: Mapping[str, Table], path: str | Path, dialect: str | None, keep: Keep) -> None:
    suffix = check_writable(path)
    with whole_file(path, keep=keep) as draft:
        if suffix == ".sql":
            from ..sql import write_inserts

            with draft.open("w", encoding="utf-8", newline="") as stream:
                write_inserts(tables, stream, dialect)
        else:
            _WRITERS[suffix](tables, draft)


def check_writable(path: str | Path, tables: Collection[str] = ()) -> str:
    """The format of `path` as a suffix. Lets a command refuse a path before its long work."""
    suffix = "" if Path(path).is_dir() or str(path).endswith("/") else Path(path).suffix.lower()
    if suffix not in _WRITERS and suffix != ".sql":
        known = [".db", ".xlsx", ".json", ".lp", ".sql", ".csv"]
        raise refusal(
            f"There is no writer for {suffix} files",
            f"Use {listed(known)}, or no suffix for a folder of CSV files",
            path,
        )
    if suffix in CSV_SUFFIXES and tables:
        table_for_csv_file(tables, Path(path))
    if suffix in SQLITE_SUFFIXES and any(Path(f"{path}-{log}").exists() for log in ("wal", "journal")):
        # SQLite would apply the old file's log to the new file.
        raise refusal("Another program is using this database", "Close it there, or name another file", path)
    return suffix
