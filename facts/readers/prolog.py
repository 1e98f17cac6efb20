"""Prolog and ASP facts. They are parsed here, never run: rules and directives are refused."""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from ..problems import Place, refusal, shown
from .batch import BATCH_ROWS, Batch, Reading
from .statements import Fact, Statements
from .text import line_blocks

_ATOM = r"(?:[a-z]\w*+|-?\d++(?:\.\d++)?)"
_PLAIN_FACT = re.compile(rf"([a-z]\w*+)\(({_ATOM}(?:, ?{_ATOM})*+)\)\.\s*")
_PLAIN_FACTS = re.compile(rf"\s*+(?:{_PLAIN_FACT.pattern})+")
_COLUMN_NOTE = re.compile(r"%! (\w+)\((.*)\)\s*")
_CPLEX = re.compile(
    r"\s*(\\|(min|max)(imi[sz]e|imum)?\s*(:|$|\w+\s*:)|(subject to|such that)\s*$)", re.IGNORECASE
)
_NUMERAL = re.compile(r"-?(?:0|[1-9]\d{0,14})(\.\d*[1-9])?", re.ASCII)


def read_prolog(path: Path, reading: Reading) -> Iterator[Batch]:
    file = str(path)
    notes: dict[str, list[str]] = {}
    pending: dict[tuple[str, int], tuple[list[Any], list[int]]] = {}

    def flush() -> Iterator[Batch]:
        for (name, width), (rows, lines) in pending.items():
            # A model's own column order rules; the writer's note names the columns when there is no model.
            known = reading.schema is not None and name in reading.schema
            columns = None if known or len(notes.get(name, ())) != width else notes[name]
            if reading.schema is None:
                rows = [list(map(_typed, row)) for row in rows]
            yield Batch(
                name, columns, rows, file, lines, lines[0], deliberate=True, untyped=True, decimal="."
            )
        pending.clear()

    count = 0
    for name, values, line in _facts(path, reading, notes):
        if (name, len(values)) not in pending and any(name == other for other, _ in pending):
            yield from flush()  # keeps a relation's rows in the order of the file
        rows, lines = pending.setdefault((name, len(values)), ([], []))
        rows.append(values)
        lines.append(line)
        count += 1
        if count % BATCH_ROWS == 0:
            yield from flush()
    yield from flush()
    for name, columns in notes.items():
        if reading.schema is None or name in reading.schema:
            yield Batch(name, columns, [], file)
    if not count and not notes and not reading.failed:
        reading.report(
            "The file holds no facts", "Check that it is the right file", Place(file), warning=True
        )


def _facts(path: Path, reading: Reading, notes: dict[str, list[str]]) -> Iterator[Fact]:
    statements = Statements(str(path), reading)
    number, found = 0, False
    for lines in line_blocks(path, reading):
        for line in lines:
            number += 1
            if statements.idle and _PLAIN_FACTS.fullmatch(line):
                found = True
                for name, values in _PLAIN_FACT.findall(line):
                    yield name, values.replace(" ", "").split(","), number
            elif statements.idle and (note := _COLUMN_NOTE.fullmatch(line)):
                notes[note[1]] = note[2].split(", ")
            elif not found and not statements.in_comment and _CPLEX.match(line):
                raise refusal(
                    f"This is a CPLEX LP file, a solver's model and not facts: {shown(line.strip())}",
                    "Give the data instead, as facts such as orders(p1, 20000)",
                    path,
                    number,
                )
            else:
                for fact in statements.feed(line, number):
                    found = True
                    yield fact
    statements.finish()


def _typed(value: str | None) -> object:
    """A numeral as a number, where that loses nothing of how it was written."""
    if type(value) is not str or not (match := _NUMERAL.fullmatch(value)):
        return value if value is None else str(value)
    number = float(value) if match[1] else int(value)
    return number if str(number) == value else value
