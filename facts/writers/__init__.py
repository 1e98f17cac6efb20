"""Tables to files, in the format that the path's suffix names."""

from collections.abc import Callable, Collection, Mapping
from pathlib import Path

from ..problems import listed, refusal
from ..readers.sources import CSV_SUFFIXES, FACT_SUFFIXES, SQLITE_SUFFIXES
from ..table import Table
from .atomic import whole_file
from .database import write_sqlite
from .plain import table_for_csv_file, write_csv_file, write_csv_folder, write_facts, write_json
from .workbook import write_workbook

__all__ = ["check_writable", "whole_file", "write"]

_WRITERS: dict[str, Callable[[Mapping[str, Table], Path], None]] = {
    "": write_csv_folder,
    ".json": write_json,
    ".xlsx": write_workbook,
    **dict.fromkeys(CSV_SUFFIXES, write_csv_file),
    **dict.fromkeys(FACT_SUFFIXES, write_facts),
    **dict.fromkeys(SQLITE_SUFFIXES, write_sqlite),
}


def write(tables: Mapping[str, Table], path: str | Path, *, dialect: str | None = None) -> None:
    """Write the tables, whole or not at all. A path with no suffix is a folder of CSV files."""
    suffix = check_writable(path)
    with whole_file(path) as draft:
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
