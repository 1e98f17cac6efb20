"""JSON: an object of relations, one relation as a list or a line a row, or a result with its solution."""

import json
import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import accumulate
from pathlib import Path
from typing import Any

from .. import limits
from ..names import fold
from ..problems import Place, refusal, shown
from ..table import Table
from .batch import Batch, Reading
from .rows import table_batches
from .text import line_blocks, read_text

_ALL_BUT_BRACKETS = re.compile(r'(?:[^"\[\]{}]++|"(?:[^"\\]++|\\.)*+"?)++', re.DOTALL)
_NOTE = re.compile(r"@|^odata\.|^__")
_STEPS = {"[": 1, "{": 1, "]": -1, "}": -1}
_SHAPE = 'Write an object of relations, as in {"orders": [{"project": "p1", "value": 20000}]}'


def read_json(path: Path, reading: Reading) -> Iterator[Batch]:
    document = _parse(read_text(path, reading), path)
    if isinstance(document, list):
        document = {path.stem: document}
    if not isinstance(document, dict) or not document:
        raise refusal(f"The file holds {shown(document)} and no tables", _SHAPE, path)
    if "status" in document and "solution" in document and not isinstance(document["solution"], list):
        document = _solution(document, path)
    elif (rows := _feed_rows(document, path, reading)) is not None:
        document = {path.stem if reading.wants(path.stem) else "value": rows}
    elif reading.wants(path.stem) and (rows := _wrapped_rows(document, reading)) is not None:
        document = {path.stem: rows}
    settings = {fold(setting.name) for setting in reading.schema.settings} if reading.schema else set()
    for name, body in document.items():
        label = f"{path}[{name}]"
        if fold(name) in settings and not reading.wants(name):
            yield Batch("setting", ("name", "value"), [(name, body)], label)
        elif not reading.wants(name):
            yield Batch(name, None, [], label)
        elif not reading.schema and not isinstance(body, list | dict):
            yield Batch("setting", ("name", "value"), [(name, body)], label)
        else:
            yield from table_batches(name, _rows(name, body, label), label)


def read_json_lines(path: Path, reading: Reading) -> Iterator[Batch]:
    count = 0
    for block in line_blocks(path, reading):
        lines = {count + at: line for at, line in enumerate(block, 1) if line.strip()}
        numbers, count = list(lines), count + len(block)
        rows = [_parse(line, path, number) for number, line in lines.items()]
        for batch in table_batches(path.stem, rows, str(path)):
            yield replace(batch, lines=[numbers[at - 1] for at in batch.lines or ()], deliberate=True)


def _parse(text: str, path: Path, line: int | None = None) -> Any:
    def without_twins(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        if len(found := dict(pairs)) < len(pairs):
            twin = next(key for (key, _), kept in zip(pairs, [*found, None], strict=False) if key != kept)
            raise refusal(f"An object has the key {shown(twin)} twice", "Keep one", path, line)
        return found

    if max(accumulate(map(_STEPS.__getitem__, _ALL_BUT_BRACKETS.sub("", text))), default=0) > limits.NESTING:
        raise refusal(f"The JSON is nested deeper than the limit of {limits.NESTING}", _SHAPE, path, line)
    try:
        return json.loads(text.rstrip("\x1a"), object_pairs_hook=without_twins)
    except json.JSONDecodeError as error:
        cause = f"The file is not valid JSON: {error.msg.removesuffix(' at')} at column {error.colno}"
        remedy = "Correct it, and check that it is not cut off"
        if error.msg == "Extra data":
            remedy = "If it has an object on each line, name it .jsonl"
        raise refusal(cause, remedy, path, line or error.lineno) from None
    except ValueError:
        raise refusal("A number has thousands of digits", "Correct it", path, line) from None


def _solution(result: dict[str, Any], path: Path) -> dict[str, Any]:
    if not isinstance(result["solution"], dict) or not result["solution"]:
        cause = f"The result has no solution; its status is {shown(result['status'])}"
        raise refusal(cause, "Give the result of a run that found a plan", path)
    return result["solution"]


def _feed_rows(document: dict[str, Any], path: Path, reading: Reading) -> list[Any] | None:
    """The rows of an OData feed of version 2, 3 or 4, without their annotations."""
    inner = (
        document["d"]
        if set(document) == {"d"} and not (reading.wants("d") and not reading.takes_all)
        else None
    )
    if isinstance(inner, list) and all(
        isinstance(row, dict) and "__metadata" in row for row in inner[:1] or [0]
    ):
        inner = {"results": inner}
    feed = inner if isinstance(inner, dict) else document
    notes = {re.sub(r"^(?:@?odata\.|@|__)", "", key): body for key, body in feed.items() if _NOTE.search(key)}
    rows = feed.get("results") if feed is inner else feed.get("value") if notes else None
    if not isinstance(rows, list):
        return None
    count = str(notes.get("count", ""))
    if notes.get("next") or notes.get("nextLink") or (count.isdecimal() and int(count[:18]) > len(rows)):
        cause = "The file is one page of a feed that has more rows"
        remedy = f"Fetch the other pages too, and give each as {path.stem}=FILE"
        reading.report(cause, remedy, Place(str(path)), warning=True)
    return [
        {key: value for key, value in row.items() if not _NOTE.search(key)} if isinstance(row, dict) else row
        for row in rows
    ]


def _wrapped_rows(document: dict[str, Any], reading: Reading) -> Any:
    """One table inside an envelope, as web services and pandas send it."""
    if "columns" in document and "data" in document:
        return document
    lists = [name for name, body in document.items() if isinstance(body, list)]
    if len(lists) == 1 and lists[0] in ("value", "data", "rows", "results", "records", "items"):
        return None if reading.wants(lists[0]) else document[lists[0]]
    return None


def _rows(name: str, body: Any, label: str) -> Any:
    """Rows as they are; a table that is given by its columns is turned."""
    if not isinstance(body, dict) or fold(name) in ("setting", "settings"):
        return [] if body is None else body
    if isinstance(body.get("columns"), list) and isinstance(rows := body.get("data", body.get("rows")), list):
        return Table(tuple(map(str, body["columns"])), rows)
    if all(isinstance(each, list) for each in body.values()) and len(set(map(len, body.values()))) == 1:
        return Table(tuple(body), list(zip(*body.values(), strict=True)))
    if not any(isinstance(each, list | dict) for each in body.values()):
        return [body] if body else []
    raise refusal(f"'{name}' is not a list of rows", _SHAPE, label)
