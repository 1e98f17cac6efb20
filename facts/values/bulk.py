"""A whole column at once, for the usual case that every cell is plain and right.

Whatever is not returns None here and goes through cells.py, which has the messages.
"""

import math
import re
from collections.abc import Sequence
from typing import Any

from .. import limits
from ..columns import Column, Flag, Integer, Name, Number
from .cells import in_range, is_clean
from .holes import HOLE
from .numerals import BadValue

_WHOLE = re.compile(r"[0-9-]*")
_POINTED = re.compile(r"[0-9.-]*")
_SAMPLE = 500
_PLAIN_FLAGS = {"0": 0, "1": 1, 0: 0, 1: 1}


def convert_plain(column: Column, values: Sequence[Any], decimal: str | None) -> Sequence[Any] | None:
    try:
        if isinstance(column, Name):
            return _names(values)
        if isinstance(column, Flag):
            return list(map(_PLAIN_FLAGS.__getitem__, values))
        if isinstance(column, Number):
            if not repeats(values):
                return _numbers(column, values, decimal)
            distinct = list(set(values))
            numbers = _numbers(column, distinct, decimal)
            return numbers and list(map(dict(zip(distinct, numbers, strict=True)).__getitem__, values))
    except (TypeError, ValueError, KeyError, OverflowError, BadValue):
        pass
    return None


def repeats(cells: Sequence[Any]) -> bool:
    """Whether a column of text seems to have so few different cells that it pays to convert each once."""
    return len(cells) > _SAMPLE and type(cells[0]) is str and len(set(cells[:_SAMPLE])) < _SAMPLE // 2


def _names(values: Sequence[Any]) -> Sequence[str] | None:
    if set(map(type, values)) == {int}:
        return list(map(str, values))
    text = "".join(values)
    short = len(text) <= limits.CELL_CHARACTERS or max(map(len, values)) <= limits.CELL_CHARACTERS
    return values if short and all(values) and is_clean(text) and HOLE not in text else None


def _numbers(column: Number, values: Sequence[Any], decimal: str | None) -> Sequence[float] | None:
    whole = isinstance(column, Integer)
    if isinstance(values[0], str):
        text = "".join(values)
        if decimal == "," and "." not in text:
            values, text, decimal = [each.replace(",", ".") for each in values], text.replace(",", "."), "."
        if not (_POINTED if decimal == "." else _WHOLE).fullmatch(text):
            return None
        values = list(map(int if whole else float, values))
    elif not set(map(type, values)) <= ({int} if whole else {int, float}):
        return None
    low, high = min(values), max(values)
    if not math.isfinite(sum(values)) or max(-low, high) >= 2**63:
        return None
    in_range(low, column)
    in_range(high, column)
    return values
