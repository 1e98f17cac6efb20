"""The TOML form of a map."""

import re
import tomllib
from collections.abc import Iterable
from dataclasses import fields
from pathlib import Path
from typing import Any

from ..names import fold
from ..options import Options
from ..problems import DataError, Place, Problem, listed, refusal, shown, suggest
from ..readers.batch import Batch, Reading
from ..readers.text import read_text
from ..schema import Schema
from .column_types import TYPES
from .mapping import Entry, Map

_KEYS = ("table", "columns", "query")


def read_map(path: Path, schema: Schema | None) -> Map:
    try:
        text = read_text(path, Reading()).replace("\r\n", "\n")
        document = tomllib.loads(text)
    except OSError as error:
        raise refusal(f"The map cannot be read: {error.strerror}", "Check the path", path) from None
    except (ValueError, RecursionError) as error:
        line = re.search(r"at line (\d+)", str(error))
        remedy = "Correct it; `factmip map` drafts a valid one"
        raise refusal(
            f"The map is not valid TOML: {error}", remedy, path, int(line[1]) if line else None
        ) from None
    mapping, problems = Map(schema), []
    for name, body in document.items():
        start = re.search(rf"^[ \t]*\[*[ \t]*[\"']?{re.escape(name)}\b", text, re.MULTILINE)
        place = Place(str(path), text.count("\n", 0, start.start()) + 1 if start else None)
        try:
            _add_section(mapping, name, body, place)
        except DataError as error:
            problems += [Problem(each.cause, each.remedy, place) for each in error.problems]
    if problems:
        raise DataError(problems)
    return mapping


def _add_section(mapping: Map, name: str, body: Any, place: Place) -> None:
    if name == "format":
        if body not in (1, "1"):
            raise DataError(f"The map has format {shown(body)}, and this version reads 1", "Upgrade factmip")
    elif name == "options":
        row = body.pop("header_row", None) if isinstance(body, dict) else None
        texts = _texts(name, body, [each.name for each in fields(Options)])
        mapping.options = Options(**texts, header_row=row)
    elif name == "types" and _holds_types(body, mapping.schema):
        mapping.types = {table: _texts(f"types.{table}", columns, None) for table, columns in body.items()}
        mapping.types_place = place
        for kind in {kind for columns in mapping.types.values() for kind in columns.values()} - set(TYPES):
            raise DataError(
                f"There is no type {shown(kind)}.{suggest(kind, TYPES)}", f"Use one of {listed(TYPES)}"
            )
    elif name == "settings":
        if not isinstance(body, dict):
            raise DataError("'settings' is not a section", 'Write [settings] and lines like name = "value"')
        rows = [
            (key, ",".join(map(str, value)) if isinstance(value, list) else value)
            for key, value in body.items()
        ]
        mapping.settings = Batch(
            "setting", ("name", "value"), rows, place.file, [place.line or 1] * len(rows)
        )
    else:
        parts = body if isinstance(body, list) else [body]
        mapping.entries += [_entry(mapping.schema, name, part, place) for part in parts]


def _holds_types(body: Any, schema: Schema | None) -> bool:
    """A relation may be called types too."""
    is_entry = not isinstance(body, dict) or any(isinstance(body.get(key), str) for key in ("table", "query"))
    return not is_entry and not (schema and "types" in schema and set(body) <= {"columns"})


def _entry(schema: Schema | None, name: str, body: Any, place: Place) -> Entry:
    relation = schema[name] if schema else None
    if isinstance(body, str):
        body = {"query" if re.match(r"\s*(select|with)\s", body, re.IGNORECASE) else "table": body}
    if not isinstance(body, dict):
        raise DataError(f"'{name}' is not a section", f'Write [{name}] and then table = "NAME"')
    texts = _texts(name, {key: value for key, value in body.items() if key != "columns"}, _KEYS)
    columns = _texts(f"{name}.columns", body.get("columns", {}), None)
    if "query" in texts and (columns or "table" in texts or not texts["query"].strip()):
        raise DataError(f"'{name}' needs either a table or a query", "In a query, name the columns with AS")
    if relation:
        names = {fold(each): column.name for column in relation.columns for each in column.spellings}
        columns = {names.get(fold(key)) or relation[key].name: value for key, value in columns.items()}
    return Entry(
        relation.name if relation else name, place, texts.get("table", name), columns, texts.get("query", "")
    )


def _texts(section: str, body: Any, keys: Iterable[str] | None) -> dict[str, str]:
    if not isinstance(body, dict):
        raise DataError(f"'{section}' is not a section", f'Write [{section}] and lines like name = "text"')
    for key, value in body.items():
        if keys is not None and key not in keys:
            raise DataError(
                f"'{section}' cannot have '{key}'.{suggest(key, keys)}", f"It takes {listed(keys)}"
            )
        if not isinstance(value, str):
            raise DataError(f"'{section}.{key}' is {shown(value)}, not text", "Put it in quotes")
    return body
