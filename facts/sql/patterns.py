"""Patterns that take a row of VALUES at once. Rows with comments or rare quotes go token by token instead."""

import re
from collections.abc import Callable, Sequence
from functools import cache, lru_cache

from .. import limits
from .dialects import Dialect

Matcher = Callable[[str, int], re.Match[str] | None]


def _cell(dialect: Dialect, depth: int) -> str:
    string = {
        "postgres": rf"(?<=\b[Ee]){dialect.quoted(backslashes=True)}|(?<!\b[Ee]){dialect.quoted()}",
        "oracle": rf"(?<![Qq]){dialect.quoted()}",
    }.get(dialect.name, dialect.quoted())
    piece = rf"""[^'"`(),;$#\[\]/-]++|{string}|-(?!-)|/(?![*\r\n])"""
    bracket = ""
    for _ in range(depth):
        bracket = rf"|\((?>(?:{piece}|,{bracket})*)\)"
    return f"(?>(?:{piece}{bracket})+)"


@cache
def general_row(dialect: Dialect) -> tuple[Matcher, Callable[[str, int, int], list[str]]]:
    """What matches a row of any width, and what then finds its cells."""
    cell = _cell(dialect, 3)
    row = re.compile(rf"\((?>{cell}(?:,{cell})*)\)", re.DOTALL)
    return row.match, re.compile(rf"\s*+({cell}|)[,)]", re.DOTALL).findall


@lru_cache(maxsize=64)
def usual_row(dialect: Dialect, calls: tuple[bool, ...]) -> Matcher:
    """Faster, for rows of one width with a literal in each cell, or a call where `calls` says."""
    literal = rf"N?'[^'\\]*+'|-?[\w.]++|N?{dialect.quoted()}"
    words = r"[\w .,]*+"
    call = rf"\w++\((?:N?'[^'\\]*+'|-?){words}(?:(?<!\w)'[^'\\]*+'{words}|\({words}\))?\)"
    cells = [rf"\s*+({call}|{literal})" if is_call else rf"\s*+({literal})" for is_call in calls]
    return re.compile(rf"\({','.join(cells)}\)", re.DOTALL).match


def calls_in(row: Sequence[str], before: tuple[bool, ...]) -> tuple[bool, ...]:
    """The columns in which this row or an earlier one has a call."""
    if len(row) != len(before):
        before = (False,) * min(len(row), limits.COLUMNS)
    return tuple(earlier or cell.endswith(")") for earlier, cell in zip(before, row, strict=False))
