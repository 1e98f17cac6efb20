"""Rows into SQLite, fast."""

import json
import math
import numbers
import sqlite3
from collections.abc import Sequence
from datetime import timedelta
from decimal import Decimal
from typing import Any

from .. import limits
from ..readers.batch import Batch, Reading
from ..readers.columnar import columns_of
from ..values.cells import is_clean, to_name
from ..values.holes import HOLE, is_hole, unknown_value
from ..values.numerals import BadValue

_CELLS_A_STATEMENT = 960
_NATIVE = {str, int, float, bytes, bool, type(None)}


def insert(connection: sqlite3.Connection, target: str, columns: Sequence[Sequence[Any]]) -> None:
    """Many rows to a statement, which is twice as fast as `executemany`."""
    width, count = len(columns), len(columns[0])
    cells: list[Any] = [None] * (width * count)
    for at, column in enumerate(columns):
        cells[at::width] = column
    row, done = f"({','.join('?' * width)})", 0
    for rows in (max(1, _CELLS_A_STATEMENT // width), 1):
        step = rows * width
        starts = range(done, len(cells) - step + 1, step)
        if starts:
            # OR FAIL spares SQLite a journal for each statement; callers roll everything back anyway.
            sql = f"INSERT OR FAIL INTO {target} VALUES {','.join([row] * rows)}"
            connection.executemany(sql, (cells[at : at + step] for at in starts))
            done += len(starts) * step


def storable_columns(batch: Batch, reading: Reading) -> list[Sequence[Any]]:
    """A batch's values as they are, in the types that SQLite has."""
    return [
        column if _is_native(column) else _made_storable(column, batch, reading)
        for column in columns_of(batch.rows)
    ]


def _is_native(values: Sequence[Any]) -> bool:
    try:
        text = "".join(values)
    except TypeError:
        kinds = set(map(type, values))
        if not kinds <= _NATIVE:
            return False
        mixed = not kinds <= {int, float}
        figures = [each for each in values if type(each) in (int, float)] if mixed else values
        if figures and not (max(map(abs, figures)) < 2**63 and math.isfinite(sum(figures))):
            return False
        text = "".join([each for each in values if type(each) is str]) if str in kinds else ""
    return len(text) <= limits.CELL_CHARACTERS and is_clean(text) and HOLE not in text


def _made_storable(values: Sequence[Any], batch: Batch, reading: Reading) -> list[Any]:
    stored = []
    if (
        not reading.allows_holes
        and (at := next((at for at, each in enumerate(values) if is_hole(each)), None)) is not None
    ):
        cause = f"In '{batch.table}', a cell {unknown_value(values[at]).cause}"
        remedy = "Such cells are stored with a mark, and refused where they are used"
        reading.report(cause, remedy, batch.place(at), warning=True)
    for position, value in enumerate(values):
        try:
            stored.append(storable(value))
        except BadValue as bad:
            stored.append(None)
            reading.report(f"In '{batch.table}', a cell {bad.cause}", bad.remedy, batch.place(position))
    return stored


def storable(value: Any) -> Any:
    """What SQLite has no type for becomes text that reads back as the same value."""
    if value is None or isinstance(value, bytes):
        return value
    if isinstance(value, Decimal) and value.is_finite():
        value = int(value) if value == value.to_integral_value() and value.adjusted() < 99 else float(value)
    if isinstance(value, numbers.Integral):
        return int(value) if abs(int(value)) < 2**63 else str(value)
    if isinstance(value, numbers.Real):
        return float(value) if math.isfinite(value) else str(value)
    if isinstance(value, timedelta):
        minutes, seconds = divmod(abs(value).total_seconds(), 60)
        return f"{'-' * (value.days < 0)}{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:06.3f}"
    return to_name(json.dumps(value, default=str) if isinstance(value, list | dict) else str(value))
