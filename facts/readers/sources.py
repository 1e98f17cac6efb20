"""Which reader a source goes to."""

import importlib
import os
import re
import stat
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

from .. import limits
from ..problems import DataError, hide_passwords, listed, refusal, suggest
from .batch import Batch, Reading
from .delimited import read_csv
from .prolog import read_prolog
from .rows import read_custom, read_rows
from .sqlite import SQLITE_MAGIC, read_sqlite, sqlite_path
from .text import refuse_large

Source = str | os.PathLike[str] | Mapping[str, Any]

CSV_SUFFIXES = (".csv", ".tsv", ".tab")
FACT_SUFFIXES = (".lp", ".pl", ".asp", ".pro", ".facts")
SQLITE_SUFFIXES = (".db", ".sqlite", ".sqlite3", ".db3")
_LAZY_READERS = {
    ".sql": ("..sql", "read_dump"),
    ".json": (".documents", "read_json"),
    **dict.fromkeys((".jsonl", ".ndjson"), (".documents", "read_json_lines")),
    ".dat": (".ampl", "read_ampl"),
    **dict.fromkeys((".xlsx", ".xlsm", ".xlsb", ".xls", ".ods"), (".sheets.workbook", "read_workbook")),
}
OTHER_SUFFIXES = (*CSV_SUFFIXES, *FACT_SUFFIXES, *_LAZY_READERS)
_URL = re.compile(r"[A-Za-z][\w+.-]+:/|jdbc:", re.IGNORECASE)
_ADDRESS = re.compile(rf"{_URL.pattern}|.*\b(?:password|pwd)=", re.IGNORECASE)
_RENAMED = re.compile(r"(\w+)=(.+)", re.DOTALL)


def as_sources(sources: Source | Sequence[Source]) -> list[Source]:
    found = [sources] if isinstance(sources, str | os.PathLike | Mapping) else list(sources)
    if not found:
        raise DataError("No source was given", "Name a file, a folder of CSV files or a database URL")
    return found


def source_paths(sources: Iterable[Source | None]) -> list[Path]:
    """The files and folders behind the sources, however each is named."""
    paths = []
    for text in (os.fspath(each) for each in sources if each and not isinstance(each, Mapping)):
        while not os.path.lexists(text) and (renamed := _RENAMED.fullmatch(text)):
            text = renamed[2]
        path = Path(text) if os.path.lexists(text) else sqlite_path(text)
        with suppress(OSError):
            if path:
                paths += [each.absolute() for each in [path, *(csv_files(path) if path.is_dir() else [])]]
    return paths


def refuse_source(path: str | Path, sources: Iterable[Source | None]) -> None:
    """Refuse to write to a source, also under the name of a link or in another letter case."""
    if _ADDRESS.match(str(path)) and not os.path.lexists(path):
        raise DataError(
            "Only a file can be written, not a database's address", "Name a file, such as plan.db or plan.sql"
        )
    for source in source_paths(sources):
        with suppress(OSError, ValueError):
            if source.samefile(path):
                raise DataError(
                    f"{path} is a source, and a source is never modified", "Write to another path"
                )


def read_sources(sources: Sequence[Source], reading: Reading) -> Iterator[Batch]:
    """The batches of all sources. One that breaks off is reported, and the others are still read."""
    if reading.progress:
        reading.total_bytes = sum(map(_size, sources))
    ordinals: Counter[object] = Counter()
    for source in sources:
        yield from _guarded(_read_source(source, reading, ordinals), source, reading)


def _guarded(batches: Iterable[Batch], source: object, reading: Reading) -> Iterator[Batch]:
    try:
        yield from batches
    except DataError as error:
        reading.problems += error.problems
        reading.incomplete = True
    except OSError as error:
        cause = f"The source cannot be read: {error.strerror or error}"
        reading.problems += refusal(cause, "Check the path and its permissions", _label(source)).problems
        reading.incomplete = True


def _label(source: object) -> str:
    return "the database" if _URL.match(str(source)) else str(source)


def _read_source(source: Source, reading: Reading, ordinals: Counter[object]) -> Iterator[Batch]:
    if isinstance(source, Mapping):
        yield from read_rows(source)
        return
    text = os.fspath(source)
    path = Path(text)
    if _URL.match(text) and not os.path.lexists(text):
        # Path() folds the two slashes of a URL into one.
        url = text if "://" in text or text[:5].lower() == "jdbc:" else text.replace(":/", "://", 1)
        yield from importlib.import_module("..sql", __package__).read_database(url, reading)
    elif (
        not os.path.lexists(text) and hide_passwords(text) != text and not _URL.match(text.partition("=")[2])
    ):
        cause = "A source is neither a file nor a URL. It is not shown, as it may hold a password"
        raise DataError(cause, "Write a database as postgresql://user:password@host:5432/database")
    elif not path.exists() and (renamed := _RENAMED.fullmatch(text)):
        yield from _read_as(renamed[1], renamed[2], reading, ordinals)
    elif not path.exists():
        siblings = [each.name for each in path.parent.iterdir()] if path.parent.is_dir() else []
        raise refusal(
            f"There is no such file or folder.{suggest(path.name, siblings)}", "Check the path", path
        )
    elif path.is_dir():
        files = csv_files(path)
        if not files:
            raise refusal("The folder holds no CSV files", "Name the files in it that hold the data", path)
        for file in files:
            yield from _guarded(_read_member(file, reading), file, reading)
    else:
        yield from _read_file(path, reading, ordinals)


def _read_member(file: Path, reading: Reading) -> Iterator[Batch]:
    refuse_large(file, limits.FILE_BYTES)
    yield from (
        read_csv(file, reading) if reading.wants(file.stem) else [Batch(file.stem, None, [], str(file))]
    )


def _read_file(path: Path, reading: Reading, ordinals: Counter[object]) -> Iterable[Batch]:
    if not stat.S_ISREG(path.stat().st_mode):
        raise refusal("This is a pipe or a device, not a file", "Save the data to a file first", path)
    with path.open("rb") as stream:
        head = stream.read(len(SQLITE_MAGIC))
    suffix = path.suffix.lower()
    own = reading.schema.readers if reading.schema else {}
    if head == SQLITE_MAGIC or suffix in SQLITE_SUFFIXES:
        return read_sqlite(path, reading)
    refuse_large(path, limits.FILE_BYTES)
    if suffix in own:
        ordinals["own"] += 1
        return read_custom(own[suffix](path, ordinals["own"]), path)
    if suffix in (*CSV_SUFFIXES, ".txt"):
        return (replace(batch, deliberate=True) for batch in read_csv(path, reading))
    if suffix in FACT_SUFFIXES:
        return read_prolog(path, reading)
    if suffix in _LAZY_READERS:
        module, function = _LAZY_READERS[suffix]
        batches: Iterable[Batch] = getattr(importlib.import_module(module, __package__), function)(
            path, reading
        )
        return batches
    known = [".csv", ".lp", ".db", *_LAZY_READERS, *own]
    raise refusal(
        f"The format {f'of {suffix} files' if suffix else 'of a file without a suffix'} is not known",
        f"Give the file the suffix of its format: {listed(known)}",
        path,
    )


def _read_as(relation: str, source: str, reading: Reading, ordinals: Counter[object]) -> Iterator[Batch]:
    """`installed=plan/setup.csv`: a source with one table, under another name."""
    wants, headings = reading.wants, reading.headings
    reading.wants, reading.headings = lambda _: True, lambda _: headings(relation)
    try:
        table = None
        for batch in _read_source(source, reading, ordinals):
            if table not in (None, batch.table):
                cause = (
                    f"Only a source with one table can be renamed, and this has '{table}' and '{batch.table}'"
                )
                raise refusal(cause, f'Use a map with the line: {relation} = "TABLE"', _label(source))
            table = batch.table
            yield replace(batch, table=relation, deliberate=True)
    finally:
        reading.wants, reading.headings = wants, headings


def csv_files(folder: Path) -> list[Path]:
    """A folder's tables, without the hidden and lock files that editors leave."""
    return sorted(
        path
        for path in folder.iterdir()
        if path.suffix.lower() in CSV_SUFFIXES and not path.name.startswith((".", "~$")) and path.is_file()
    )


def _size(source: Source) -> int:
    if isinstance(source, Mapping):
        return 0
    try:
        path = Path(source)
        return sum(file.stat().st_size for file in (csv_files(path) if path.is_dir() else [path]))
    except OSError:
        return 0
