"""The cells of INSERT statements, as they are written, turned into values."""

import re
from collections.abc import Callable, Collection, Sequence
from contextlib import suppress
from functools import cache, lru_cache
from typing import Any

from .dialects import Dialect
from .kinds import plain_numbers
from .literals import NUMBER, SIGNED, Unreadable, Value, literal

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
_MONEY = re.compile(r"(-(?!.*-)|)[$€£¥] ?(-?(?:\d+\.?\d*|\.\d+))")
_MOST_LITERALS = 5_000
_FAULTS = (ValueError, TypeError, ArithmeticError, LookupError, AttributeError, RecursionError)


def plain_column(cells: Sequence[str]) -> Sequence[Value] | None:
    """A whole column at once, in the usual case that it is all numbers or all simple strings."""
    if cells[0][-1:] != "'":
        return plain_numbers(cells)
    joined = ",".join(cells) + ","
    return _PLAIN_STRING.findall(joined) if _ALL_PLAIN_STRINGS.fullmatch(joined) else None


def alike_cells(cells: Collection[str], dialect: Dialect) -> dict[str, Value]:
    """The values of NULL, and of the cells that differ from the first only in their first literal."""
    known: dict[str, Value] = {"NULL": None} if "NULL" in cells else {}
    first = next((cell for cell in cells if cell != "NULL"), "")
    varying = _literal_pattern(dialect).search(first)
    if not varying or len(first) - len(varying[0]) > 200:
        return known
    before, after = first[: varying.start()], first[varying.end() :]
    inner = r"N?'[^'\\]*+'" if varying[0][-1] == "'" else r"-?\d++(?:\.\d++)?"
    if before and not before.endswith("("):
        return known
    found = _alike_pattern(before, inner, after).fullmatch
    alike = [cell for cell in cells if found(cell)]
    texts = [cell[len(before) : len(cell) - len(after)] for cell in alike]
    values = texts and (plain_column(texts) or [literal(text, dialect) for text in texts])
    with suppress(*_FAULTS):  # reported when the cells are read one by one
        if before or after:
            formula, (_, *others) = _parsed(first, dialect)
            values = [formula([value, *others]) for value in values]
        known.update(zip(alike, values, strict=True))
    return known


@lru_cache(maxsize=256)
def _alike_pattern(before: str, inner: str, after: str) -> re.Pattern[str]:
    return re.compile(re.escape(before) + inner + re.escape(after), re.ASCII)


def cell_value(cell: str, dialect: Dialect) -> Value:
    """The value of one cell, or `Unreadable`."""
    cell = cell.strip()
    if len(cell) < 8 and cell.upper() in _WORDS:
        return _WORDS[cell.upper()]
    if not cell:
        raise Unreadable("is missing")
    if dialect.name == "sqlserver" and (money := _MONEY.fullmatch(cell)):
        return float(money[1] + money[2])
    try:
        first = _literal_pattern(dialect).match(cell) or SIGNED.match(cell)
        if first and first.end() == len(cell):
            return literal(cell, dialect)
        formula, literals = _parsed(cell, dialect)
        return formula(literals)
    except Unreadable:
        raise
    except _FAULTS:
        raise Unreadable("is not valid") from None


def _parsed(cell: str, dialect: Dialect) -> tuple[Callable[[Sequence[Value]], Value], list[Value]]:
    pattern = _literal_pattern(dialect)
    parts = pattern.split(cell)
    gaps, texts = tuple(parts[:: pattern.groups + 1]), parts[1 :: pattern.groups + 1]
    if len(texts) > _MOST_LITERALS:
        raise Unreadable(f"has more parts than the limit of {_MOST_LITERALS:,}")
    formula = _formula(gaps, tuple([text[-1] in "'\"$" for text in texts]), dialect)
    if isinstance(formula, str):
        raise Unreadable(formula)
    return formula, [literal(text, dialect) for text in texts]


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
    except _FAULTS:
        return "is not valid SQL"
