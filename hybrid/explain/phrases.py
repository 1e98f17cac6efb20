"""Names, values and long lists of members, in few words."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from ...facts.problems import listed


def value_text(value: Any) -> str:
    if isinstance(value, tuple | list):
        return ",".join(map(value_text, value)) or "none"
    if isinstance(value, float):
        return f"{value:.12g}"
    return printable("unset" if value is None else str(value))


def printable(text: str) -> str:
    """Control characters are spelt out: they would move a terminal's cursor, and XML cannot hold them."""
    return text if text.isprintable() else "".join(c if c.isprintable() else repr(c)[1:-1] for c in text)


def record_text(record: Mapping[str, Any]) -> str:
    return ", ".join(f"{name} {value_text(value)}" for name, value in record.items())


def counted(count: int, noun: str, plural: str = "") -> str:
    """'1 job' or '1,200 jobs'."""
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"


def members_text(indices: Sequence[str], rows: Sequence[Sequence[Any]], most: int = 12) -> str:
    """Each index with its members, if the rows are all their combinations. Otherwise names go as tuples."""
    columns = [list(dict.fromkeys(column)) for column in zip(*rows, strict=True)]
    varying = [at for at, column in enumerate(columns) if len(column) > 1 and isinstance(column[0], str)]
    tuples = list(dict.fromkeys(tuple(row[at] for at in varying) for row in rows))
    if len(tuples) == math.prod(len(columns[at]) for at in varying):
        varying = []
    parts = []
    for at, (index, column) in enumerate(zip(indices, columns, strict=True)):
        if at not in varying:
            parts.append(f"{index} {listed(_spans(column), most)}")
        elif at == varying[0]:
            names = [indices[place] for place in varying]
            heading = names[0] if len(set(names)) == 1 else f"({', '.join(names)})"
            parts.append(f"{heading} {listed((f'({listed(each)})' for each in tuples), most)}")
    return "; ".join(parts)


def _spans(members: Sequence[Any]) -> Iterable[Any]:
    if not isinstance(members[0], int):
        return members
    numbers = sorted(members)
    return [f"{numbers[0]} to {numbers[-1]}"] if 2 < len(numbers) == numbers[-1] - numbers[0] + 1 else numbers
