"""The text formats: CSV, JSON and facts. All are UTF-8, whatever the locale."""

import json
import re
from collections.abc import Collection, Mapping
from decimal import Decimal
from pathlib import Path

from ..names import fold
from ..problems import DataError, listed
from ..readers.formulas import as_inert
from ..table import Table
from ..values.numerals import tidy

_NEEDS_QUOTES = re.compile(r'[",;|\t\r\n]|^[\s\ufeff]|\s$')
_BARE_ATOM = re.compile(r"(?!not$)[a-z][A-Za-z0-9_]*|0|[1-9][0-9]{0,8}")
_ESCAPES = str.maketrans({"\\": "\\\\", '"': '\\"', "\n": "\\n", "\r": "\\r"})


def write_csv_folder(tables: Mapping[str, Table], folder: Path) -> None:
    folder.mkdir()
    for name, table in tables.items():
        if Path(name).name != name or name.startswith("."):
            raise DataError(
                f"The table '{name}' cannot be the name of a file", "Rename it, or write a .db file"
            )
        _write_csv(table, folder / f"{name}.csv")


def write_csv_file(tables: Mapping[str, Table], path: Path) -> None:
    _write_csv(tables[table_for_csv_file(tables, path)], path)


def table_for_csv_file(names: Collection[str], path: Path) -> str:
    """The one table, or the one that the file is named after."""
    named = [name for name in names if fold(name) == fold(path.stem)]
    if not named and len(names) != 1:
        raise DataError(
            f"A CSV file holds one table, and there are {len(names)}: {listed(names)}",
            f"Write to '{path.stem}', with no suffix, for a folder of them, or name the file after one",
        )
    return next(iter(named or names))


def _write_csv(table: Table, path: Path) -> None:
    # csv.writer would leave blanks around a name unquoted, and readers trim those.
    delimiter = "," if path.suffix.lower() == ".csv" else "\t"
    with path.open("w", encoding="utf-8", newline="") as stream:
        for row in [table.columns, *table.rows]:
            stream.write(delimiter.join(_csv_cell(value, delimiter) for value in row) + "\n")


def _csv_cell(value: object, delimiter: str) -> str:
    text = "" if value is None else as_inert(value) if isinstance(value, str) else str(tidy(value))
    if delimiter == "\t" and isinstance(value, float) and re.fullmatch(r"-?[1-9]\d{0,2}\.\d{3}", text):
        return f"{text}0"  # 1.125 could be read as 1125
    return '"' + text.replace('"', '""') + '"' if _NEEDS_QUOTES.search(text) else text


def write_json(tables: Mapping[str, Table], path: Path) -> None:
    """An object of relations, each a list of objects, one to a line."""
    parts = []
    for name, table in tables.items():
        records = (dict(zip(table.columns, map(tidy, row), strict=True)) for row in table.rows)
        lines = ",\n".join(f"    {json.dumps(record, ensure_ascii=False, default=str)}" for record in records)
        parts.append(f"  {json.dumps(name, ensure_ascii=False)}: " + (f"[\n{lines}\n  ]" if lines else "[]"))
    path.write_text("{\n" + ",\n".join(parts) + "\n}\n", encoding="utf-8", newline="")


def write_facts(tables: Mapping[str, Table], path: Path) -> None:
    """Facts, each relation under a comment that names its columns."""
    with path.open("w", encoding="utf-8", newline="") as stream:
        for name, table in tables.items():
            if not re.fullmatch(r"[^\W\d]\w*", name):
                raise DataError(
                    f"The table '{name}' cannot be the name of a fact", "Use letters, digits and _"
                )
            stream.write(f"%! {name}({' '.join(', '.join(table.columns).split())})\n")
            stream.writelines(f"{name}({','.join(map(_term, row))}).\n" for row in table.rows)
            stream.write("\n")


def _term(value: object) -> str:
    if value is None:
        return '""'
    if isinstance(value, int | float):
        return format(Decimal(str(tidy(value + 0))), "f")
    text = str(value)
    return text if _BARE_ATOM.fullmatch(text) else f'"{text.translate(_ESCAPES)}"'
