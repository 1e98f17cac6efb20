"""One cell to its column's type, with the reason when it does not fit."""

import math
import numbers
from dataclasses import dataclass, field
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from typing import Any, Protocol

from .. import limits
from ..columns import Choice, Column, Flag, Integer, Moment, Number
from ..problems import listed, shown, suggest
from .holes import is_hole, unknown_value
from .moments import parse_moment, parse_span, to_seconds
from .numerals import BadValue, parse_number, tidy

_YES = ("1", "yes", "y", "true", "t", "x", "on", "ja", "wahr", "tak", "prawda", "oui", "vrai", "sí", "si")
_NO = ("0", "no", "n", "false", "f", "off", "nein", "falsch", "nie", "fałsz", "non", "faux")
_FLAGS = dict.fromkeys(_YES, 1) | dict.fromkeys(_NO, 0)
_NULLS = ("", "null", "\\n")
CLOCK_REMEDY = "If the other times are in another unit, name it with --time-unit; if not, --time-unit hours"
_LARGEST = 2**63 - 1


@dataclass
class Notation:
    """How the cells at hand are written."""

    decimal: str | None = "."
    date_order: str | None = None
    unit_seconds: int = 3600
    moment_kinds: set[str] = field(default_factory=set)
    """The kinds of moment met so far in the column, which cannot be compared with each other."""
    unit_named: bool = False
    clocks: list[Any] = field(default_factory=list)
    """The first and the last duration met, such as 8:00:00, which were counted in the time unit."""


class Bounded(Protocol):
    @property
    def min(self) -> float | None: ...
    @property
    def max(self) -> float | None: ...
    @property
    def above(self) -> float | None: ...


def convert(column: Column, value: Any, notation: Notation) -> Any:
    """The value as it is stored, or `BadValue`."""
    if is_hole(value):
        raise unknown_value(value)
    numeric = column.sql_type != "TEXT"
    if value is None or (
        isinstance(value, str) and (value.strip().lower() in _NULLS if numeric else not value)
    ):
        if column.required:
            raise BadValue("is empty", "Fill it in, or remove the row")
        return column.fallback
    if isinstance(column, Flag):
        return _flag(value)
    if isinstance(column, Moment):
        return _moment(value, notation)
    if isinstance(column, Number):
        return in_range(to_number(value, notation, whole=isinstance(column, Integer)), column)
    if isinstance(column, Choice):
        return choose(to_name(value), column.choices)
    return to_name(value)


def to_name(value: Any) -> str:
    if isinstance(value, bytes):
        value = value.decode("utf-8", "surrogateescape")
    if isinstance(value, float) and not math.isfinite(value):
        raise BadValue(f"is {value}, which is not a name", "Fill it in, or remove the row")
    if not isinstance(value, str | numbers.Number | date | time | timedelta):
        raise BadValue(f"is {shown(value)}, which is not a single value", "Give each value a row of its own")
    text = str(tidy(value))
    if len(text) > limits.CELL_CHARACTERS:
        raise BadValue(
            f"is longer than the limit of {limits.CELL_CHARACTERS:,} characters", "Look for an unclosed quote"
        )
    if not is_clean(text):
        raise BadValue(f"is {shown(text)}, which holds bytes that are not text", "Export it again as UTF-8")
    return text


def is_clean(text: str) -> bool:
    """Whether SQLite, clingo and every writer can carry this text."""
    try:
        return "\0" not in text and (text.isascii() or bool(text.encode()))
    except UnicodeEncodeError:
        return False


def to_number(value: Any, notation: Notation, *, whole: bool = False) -> int | float:
    number: int | float
    span = parse_span(value.strip()) if isinstance(value, str) else value
    if isinstance(span, time | timedelta):
        number = to_seconds(span) / notation.unit_seconds
        notation.clocks[1:] = [value]
    elif isinstance(value, str):
        number = parse_number(value, notation.decimal)
    elif isinstance(value, numbers.Integral):
        number = int(value)
    elif isinstance(value, numbers.Real | Decimal) and math.isfinite(value):
        number = float(value)
    else:
        text = str(value) if isinstance(value, float | date) else value
        raise BadValue(f"is {shown(text)}, which is not a number", "Write a number such as 12 or 0.5")
    if abs(number) > (_LARGEST if whole else 1e308):
        raise BadValue("is too large", "Use a larger unit")
    if whole and number != int(number):
        raise BadValue(f"is {number}, which is not a whole number", "Round it, or use a smaller unit")
    return int(number) if whole else float(number)


def in_range(number: int | float, bounds: Bounded) -> int | float:
    if bounds.min is not None and number < bounds.min:
        rule = f"at least {tidy(bounds.min)}"
    elif bounds.above is not None and number <= bounds.above:
        rule = f"more than {tidy(bounds.above)}"
    elif bounds.max is not None and number > bounds.max:
        rule = f"at most {tidy(bounds.max)}"
    else:
        return number
    negative = ", which is negative," if number < 0 and not rule.startswith("at most") else ""
    raise BadValue(f"is {tidy(number)}{negative} but must be {rule}", "Correct the value")


def choose(word: str, choices: Any) -> str:
    for choice in (word,) if word in choices else choices:
        if str(choice).casefold() == word.strip().casefold() or choice == word:
            return str(choice)
    raise BadValue(
        f"is {shown(word)}, which is not a choice.{suggest(word, map(str, choices))}",
        f"Use one of {listed(choices)}",
    )


def _flag(value: Any) -> int:
    word = str(value[0] if value in (b"\0", b"\1") else value).strip().lower()
    if word[:2] in ("0.", "0,", "1.", "1,") and not word[2:].strip("0"):
        word = word[0]
    if word not in _FLAGS:
        raise BadValue(f"is {shown(value)}, which is not a flag", "Write 1 or 0, yes or no, true or false")
    return _FLAGS[word]


def _moment(value: Any, notation: Notation) -> float:
    moment = value
    if not isinstance(value, date | time | timedelta):
        moment = parse_moment(str(tidy(value)), notation.date_order)
    if moment is None:
        kind, number = "a number", to_number(value, notation)
    else:
        zoned = isinstance(moment, datetime) and moment.tzinfo is not None
        kind = "a date with a time zone" if zoned else "a date" if isinstance(moment, date) else "a number"
        number = to_seconds(moment) / notation.unit_seconds
    if notation.moment_kinds - {kind}:
        raise BadValue(
            f"is {shown(str(value))}, {kind}, where earlier rows have {min(notation.moment_kinds)}",
            "Write the whole column in one way",
        )
    notation.moment_kinds.add(kind)
    return number
