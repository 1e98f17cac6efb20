"""Sources into a SQLite file, all or nothing."""

import os
import sqlite3
import tempfile
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from . import limits
from .maps.mapping import Map
from .options import Options
from .problems import Problem, refusal
from .readers.batch import Batch, Progress, Reading
from .readers.sources import OTHER_SUFFIXES, Source, as_sources, read_sources, refuse_source
from .readers.sqlite import SQLITE_MAGIC
from .reading import prepare
from .schema import Schema


@dataclass(frozen=True)
class Loaded:
    """What a load did."""

    tables: dict[str, int]
    """The rows that each of the loaded tables now holds."""
    skipped: dict[str, int] = field(default_factory=dict)
    """Statements of dumps that hold neither tables nor rows, by kind."""
    warnings: list[Problem] = field(default_factory=list)


def load(
    database: str | Path,
    sources: Source | Sequence[Source],
    schema: Schema | None = None,
    *,
    map: str | Path | None = None,
    options: Options | None = None,
    replace: bool = False,
    progress: Progress | None = None,
) -> Loaded:
    """Add the sources to a database: checked and typed with a schema, and as they are without one.

    Rows that the database already has are not added again. With `replace`, each loaded table starts empty.
    """
    path, sources = Path(database), as_sources(sources)
    refuse_source(path, [*sources, map])
    mapping, reading = prepare(schema, map, options, progress)
    batches = mapping.apply(read_sources(sources, reading), reading)
    try:
        if path.exists():
            _refuse_other_file(path)
            return _merge(path, batches, mapping, reading, replace)
        return _create(path, batches, mapping, reading, replace)
    except sqlite3.Error as error:
        if "locked" in str(error):
            cause = f"Another program has kept the database busy for {limits.LOCK_SECONDS:g} seconds"
            raise refusal(cause, "Wait for it and try again; nothing was loaded", path) from None
        remedy = "Check the file, its permissions and the free space there and in TMPDIR; nothing was loaded"
        raise refusal(f"The database cannot be written: {error}", remedy, path) from None
    except OSError as error:
        cause = f"The database cannot be written: {error.strerror or error}"
        raise refusal(cause, "Check the path, its permissions and the free space", path) from None


def _refuse_other_file(path: Path) -> None:
    if path.is_file():
        with path.open("rb") as stream:
            if stream.read(len(SQLITE_MAGIC)) in (b"", SQLITE_MAGIC):
                return
    raise refusal("This is not a SQLite database", "Name the database first, and then the sources", path)


def _create(path: Path, batches: Iterable[Batch], mapping: Map, reading: Reading, replace: bool) -> Loaded:
    """A new database is built under another name, so that a load that fails leaves none."""
    if path.suffix.lower() in OTHER_SUFFIXES:
        cause = f"A database is a SQLite file, not a {path.suffix} file"
        raise refusal(cause, "Name the database first, as in plant.db, and then the sources", path)
    target = Path(os.path.realpath(path))
    target.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(prefix=".factmip-", dir=target.parent) as scratch:
        draft = Path(scratch, "draft.db")
        loaded = _merge(draft, batches, mapping, reading, replace)
        try:
            target.hardlink_to(draft)  # unlike a rename, this never replaces a file
        except OSError:
            if not target.exists():  # a file system without links
                draft.replace(target)
                return loaded
            # Another load made the database meanwhile.
            merged = load(path, draft, mapping.schema, options=reading.options, replace=replace)
            return Loaded(merged.tables, loaded.skipped, loaded.warnings)
    return loaded


def _merge(path: Path, batches: Iterable[Batch], mapping: Map, reading: Reading, replace: bool) -> Loaded:
    # sqlite-utils is slow to import, and reading does not need it.
    from .database.merging import merge_checked, merge_verbatim
    from .database.store import transaction

    with transaction(path) as database:
        if mapping.schema is None:
            tables, warnings = merge_verbatim(database, str(path), batches, reading, replace)
        else:
            tables, warnings = merge_checked(database, str(path), batches, mapping, reading, replace)
    return Loaded(tables, dict(reading.skipped), warnings)
