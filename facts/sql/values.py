"""The cells of INSERT statements, as they are written, turned into values."""

import re
from collections.abc import Callable, Sequence
from functools import cache, lru_cache
from typing import Any

from .dialects import Dialect
from .kinds import plain_numbers
from .literals import NUMBER, Unreadable, Value, literal

DEFAULT: Any = object()
"""Stands for the keyword until the column's default takes its place."""

_WORDS: dict[str, Value] = {
    "NULL": None,
    "TRUE": 1,
    "FALSE": 0,
    "DEFAULT": DEFAULT,
    "INF": float("inf"),
    "-INF": -float("inf"),
}
_ALL_PLAIN_STRINGS = re.compile(r"(?>(?:N?'[^'\\]*+',)*)")
_PLAIN_STRING = re.compile(r"'([^']*)'")
_MOST_LITERALS = 5_000


def plain_column(cells: Sequence[str]) -> Sequence[Value] | None:
    """A whole column at once, in the usual case that it is all numbers or all simple strings."""
    if cells[0][-1:] != "'":
        return plain_numbers(cells)
    joined = ",".join(cells) + ","
    return _PLAIN_STRING.findall(joined) if _ALL_PLAIN_STRINGS.fullmatch(joined) else None


def cell_value(cell: str, dialect: Dialect) -> Value:
    """The value of one cell, or `Unreadable`."""
    cell = cell.strip()
    if len(cell) < 8 and cell.upper() in _WORDS:
        return _WORDS[cell.upper()]
    if not cell:
        raise Unreadable("is missing")
    pattern = _literal_pattern(dialect)
    parts = pattern.split(cell)
    gaps, texts = tuple(parts[:: pattern.groups + 1]), parts[1 :: pattern.groups + 1]
    try:
        if gaps == ("", ""):
            return literal(cell, dialect)
        if gaps in (("-", ""), ("+", "")) and cell[1].isdigit() and cell[2:3] not in ("x", "X"):
            return literal(cell, dialect)
        if len(texts) > _MOST_LITERALS:
            raise Unreadable(f"has more parts than the limit of {_MOST_LITERALS:,}")
        formula = _formula(gaps, tuple([text[-1] in "'\"$" for text in texts]), dialect)
        if isinstance(formula, str):
            raise Unreadable(formula)
        return formula([literal(text, dialect) for text in texts])
    except Unreadable:
        raise
    except RecursionError:
        raise Unreadable("is nested too deeply") from None
    except (ValueError, TypeError, ArithmeticError, LookupError, AttributeError):
        raise Unreadable("is not valid") from None


@cache
def _literal_pattern(dialect: Dialect) -> re.Pattern[str]:
    double_quoted = dialect.quoted('"')
    literals = rf"{dialect.string}|{double_quoted}|0[xX][0-9A-Fa-f]*+|{NUMBER}"
    return re.compile(rf"((?:(?<!\w)|(?=['\"]))(?:{literals}))", re.DOTALL | re.ASCII)


@lru_cache(maxsize=1024)
def _formula(
    gaps: tuple[str, ...], quoted: tuple[bool, ...], dialect: Dialect
) -> Callable[[Sequence[Value]], Value] | str:
    """The formula of a shape, or why there is none: a million bad rows must not cost a million parses."""
    from .expressions import formula

    slots = [f" '{slot}' " if is_string else f" {slot} " for slot, is_string in enumerate(quoted)]
    try:
        return formula("".join(gap + slot for gap, slot in zip(gaps, [*slots, ""], strict=True)), dialect)
    except Unreadable as unreadable:
        return str(unreadable)
