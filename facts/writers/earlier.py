"""Whether what is at a path is an earlier plan, which a new plan may replace."""

import re
import sqlite3
from collections.abc import Collection, Iterator, Mapping
from contextlib import closing, suppress
from pathlib import Path

from ..names import fold
from ..problems import DataError, listed, refusal
from ..readers.batch import Reading
from ..readers.sources import FACT_SUFFIXES, SQLITE_SUFFIXES, csv_files, read_sources
from ..readers.sqlite import read_about
from ..schema import SETTING, Schema
from .atomic import signature

Layouts = Mapping[str, Collection[str]]
_OUR_JSON = re.compile(rb'\{\n(?:  ".*": \[(?:\]|\n(?:    \{.*\},?\n)+  \]),?\n)*\}\n')


def is_earlier_plan(path: Path, layouts: Layouts, data: Schema) -> bool:
    """True if nothing but tables of such a plan would be replaced, and False if it may be another model's.

    Anything else is refused. `layouts` are the plan's tables, and `data` describes what it was made from.
    """
    ours = {fold(name): set(map(fold, columns)) for name, columns in layouts.items()}
    files = [each for each in csv_files(path) if fold(each.stem) in ours] if path.is_dir() else [path]
    found: dict[str, bool] = {}
    try:
        for name, columns in _tables([each for each in files if each.is_file() and each.stat().st_size]):
            alone = path.suffix.lower() in (".csv", ".tsv", ".tab") and len(ours) == 1
            known = next(iter(ours.values())) if alone else ours.get(fold(name))
            found[name] = found.get(name, True) and known is not None and set(map(fold, columns)) <= known
    except DataError:
        found["what cannot be read as tables"] = False
    if all(found.values()):
        return True
    names = [each.stem for each in csv_files(path)] if path.is_dir() else list(found)
    if not any(name in data or fold(name) == SETTING.name for name in names) and _is_ours(path, names, found):
        return False
    others = listed(name for name, fits in found.items() if not fits)
    remedy = "Write to another path, or replace it with --force"
    raise refusal(f"This holds other data than an earlier plan: {others}", remedy, path)


def _tables(files: list[Path]) -> Iterator[tuple[str, Collection[str]]]:
    reading = Reading()
    for batch in read_sources(files, reading):
        yield batch.table, batch.columns or ()
    reading.conclude()


def _is_ours(path: Path, names: list[str], replaced: Collection[str]) -> bool:
    """Whether `write` seems to have made it, with just these tables."""
    import zipfile

    suffix = path.suffix.lower()
    if path.is_dir():
        return len(names) > len(replaced)
    with suppress(sqlite3.Error, zipfile.BadZipFile, KeyError):
        if suffix in SQLITE_SUFFIXES:
            with closing(sqlite3.connect(f"{path.resolve().as_uri()}?mode=ro", uri=True)) as connection:
                return bool(read_about(connection, str(path)).get("signature") == signature(names))
        if suffix == ".xlsx":
            with zipfile.ZipFile(path) as package:
                return signature(names).encode() in package.read("docProps/core.xml")
    text = path.read_bytes()
    if suffix == ".json":
        return bool(_OUR_JSON.fullmatch(text))
    return text.startswith(b"%! ") if suffix in FACT_SUFFIXES else b"-- Written by factmip" in text[:30]
