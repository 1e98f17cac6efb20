"""A cell as a query compares it: a number, or a date in the one spelling that sorts and that SQLite knows."""

import re
from datetime import UTC, datetime, timedelta
from typing import Any

from ..values.cells import Notation, to_number
from ..values.moments import parse_moment
from ..values.numerals import BadValue, tidy

_PLAIN = re.compile(r"-?(?:\d{1,18}|(\d{1,15}\.(?:\d\d?|\d{4,20})))", re.ASCII)
_CLOCK = re.compile(r"\d\d?:\d\d(?:(?::\d\d)? ?[AP]M)?", re.IGNORECASE)
_ISO = re.compile(r"\d{4}-\d\d-\d\d(?: \d\d:\d\d:\d\d)?", re.ASCII)
_NO_DATE = re.compile(r"(?:0{8}|0+[./-]0+[./-]0+)[ 0:]*")  # as SAP and MySQL write it
_ENDLESS = {"infinity": "9999-12-31 23:59:59", "-infinity": "0001-01-01 00:00:00"}


def to_figure(cell: Any, notation: Notation) -> int | float | None:
    if cell is None or isinstance(cell, int | float):
        return cell
    if isinstance(cell, str):
        if plain := _PLAIN.fullmatch(cell):
            return float(cell) if plain[1] else int(cell)
        if cell.strip() in ("", "NULL"):
            return None
        if _CLOCK.fullmatch(cell) and isinstance(span := parse_moment(cell, None), timedelta):
            cell = span
    return to_number(cell, notation)


def to_date(cell: Any, notation: Notation) -> str | None:
    """A date with a zone is converted to UTC."""
    text = "" if cell is None else str(tidy(cell)).strip()
    if text in ("", "NULL") or _NO_DATE.fullmatch(text):
        return None
    if text in _ENDLESS:
        return _ENDLESS[text]
    try:
        moment = (
            datetime.fromisoformat(text) if _ISO.fullmatch(text) else parse_moment(text, notation.date_order)
        )
        if isinstance(moment, datetime):
            return (moment.astimezone(UTC).replace(tzinfo=None) if moment.tzinfo else moment).isoformat(" ")
    except (ValueError, OverflowError):
        pass
    raise BadValue("is not a date", "Write a date such as 2026-01-31")
