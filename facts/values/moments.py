"""Dates and times as ERPs write them, turned into time units since 1970."""

import re
import warnings
from collections.abc import Iterable
from datetime import UTC, date, datetime, time, timedelta

from ..problems import shown
from .numerals import Ambiguous, BadValue

EPOCH = datetime(1970, 1, 1)
_DATE = re.compile(r"(\d{1,4})([./-]) ?(\d{1,2})\2 ?(\d{1,4})\.?(?:[T, ]+(.+))?")
_COMPACT = re.compile(
    r"((?:19[7-9]|20\d)\d|9999(?=1231))(\d\d)(\d\d)(?:[T ]?(\d\d):?(\d\d)(?::?(\d\d))?(Z)?)?"
)
_CLOCK = re.compile(
    r"(\d{1,2})(?:[:.h](\d\d)(?:[:.](\d\d)([.,:]\d+)?)?)?\s*(?:([ap])\.?m\.?)?"
    r"\s*(?:(Z|UTC|GMT)|(?:UTC|GMT)?([+-])(\d\d?):?(\d\d)?)?",
    re.IGNORECASE,
)
_ODATA = re.compile(r"/Date\((-?\d{1,14})(?:[+-]\d{4})?\)/")
_SPAN = re.compile(
    r"(?:([+-]?\d{1,8}) days?,? ?|([+-]?\d{1,8}) (?=.))?"
    r"(?:([+-]?)(\d{1,9}):([0-5]\d):([0-5]\d(?:\.\d{1,9})?))?"
)
_ISO_SPAN = re.compile(
    r"(-?)P(?=\d+DT\d|T\d)(?:(\d{1,8})D)?T(?:(\d{1,9})H)?(?:(\d{1,9})M)?(?:(\d{1,9}(?:\.\d+)?)S)?"
)
_DOTTED_CLOCK = re.compile(r"(?<= )(\d\d?)\.(\d\d)\.(\d\d)")


def orders_shown(texts: Iterable[str]) -> set[str]:
    """The orders of day and month that some date, such as 25/01/2026, uses beyond doubt."""
    orders = set()
    for text in texts:
        if (match := _DATE.fullmatch(text.strip())) and len(match[1]) <= 2:
            if int(match[1]) > 12:
                orders.add("dmy")
            elif int(match[3]) > 12:
                orders.add("mdy")
    return orders


def parse_moment(text: str, order: str | None) -> datetime | timedelta | None:
    """A date and time; a time of day as the span since midnight; or None for what may be a number."""
    text = " ".join(text.split())
    if len(text) > 80:
        return None
    try:
        if match := _COMPACT.fullmatch(text):
            return _compact(match)
        if match := _DATE.fullmatch(text):
            if len(match[4]) == 3:
                return None  # 1.23.456
            return _at(_day(match, order), match[5])
        if match := _ODATA.fullmatch(text):
            return EPOCH.replace(tzinfo=UTC) + timedelta(milliseconds=int(match[1]))
        if re.search(r":|[ap]\.?m", text, re.IGNORECASE) and _CLOCK.fullmatch(text):
            return _at(EPOCH, text).replace(tzinfo=None) - EPOCH
        return _in_words(text) if re.search("[A-Za-z]{3}", text) else None
    except (ValueError, OverflowError):
        raise BadValue(
            f"is {shown(text)}, which is not a valid date or time",
            "Write a number, or a date such as 2026-01-31 08:00",
        ) from None


def is_compact_date(text: str) -> bool:
    """Whether a number such as 20260131 may be a date."""
    try:
        return bool((match := _COMPACT.fullmatch(text)) and _compact(match))
    except ValueError:
        return False


def parse_span(text: str) -> timedelta | None:
    """A duration as a clock, a database or ISO 8601 writes it: 26:00:00, 1 day 02:00:00, P1DT2H."""
    if match := _ISO_SPAN.fullmatch(text):
        days, hours, minutes, seconds = (float(part or 0) for part in match.groups()[1:])
        return timedelta(days, hours=hours, minutes=minutes, seconds=seconds) * (-1 if match[1] else 1)
    if not (match := _SPAN.fullmatch(text)) or not text:
        return None
    worded, bare, sign, *clock = match.groups("")
    hours, minutes, seconds = (float(part or 0) for part in clock)
    # In Oracle's -1 02:00:00 the sign is that of the whole.
    negative = sign == "-" or (not sign and bare.startswith("-"))
    span = timedelta(hours=hours, minutes=minutes, seconds=seconds)
    return timedelta(int(worded or bare or 0)) + (-span if negative else span)


def to_seconds(moment: date | time | timedelta) -> float:
    """Seconds since 1970, in UTC where the moment has a zone; for a time of day, since midnight."""
    if isinstance(moment, timedelta):
        return moment.total_seconds()
    if isinstance(moment, time):
        moment = datetime.combine(EPOCH, moment)
    if not isinstance(moment, datetime):
        moment = datetime.combine(moment, time())
    return (moment.replace(tzinfo=None) - EPOCH - (moment.utcoffset() or timedelta())).total_seconds()


def _compact(match: re.Match[str]) -> datetime:
    year, month, day, hour, minute, second = (int(part or 0) for part in match.groups()[:6])
    return datetime(year, month, day, hour, minute, second, tzinfo=UTC if match[7] else None)


def _day(match: re.Match[str], order: str | None) -> datetime:
    first, second, third = int(match[1]), int(match[3]), int(match[4])
    if len(match[1]) == 4:
        order = "ymd"
    elif order is None and (match[2] == "." or first == second):
        order = "dmy"
    if order is None:
        raise Ambiguous(
            f"is {shown(match[0])}, which is ambiguous: the day or the month may come first",
            "Name the order with --date-order dmy or --date-order mdy",
        )
    parts = dict(zip(order, (first, second, third), strict=True))
    year = parts["y"] if parts["y"] > 99 else parts["y"] + (2000 if parts["y"] < 70 else 1900)
    return datetime(year, parts["m"], parts["d"])


def _at(day: datetime, clock: str | None) -> datetime:
    if clock is None:
        return day
    match = _CLOCK.fullmatch(clock)
    if match is None:
        raise ValueError(clock)
    hour, minute, second = (int(part or 0) for part in match.groups()[:3])
    if minute > 59 or second > 59 or (hour, minute, second) > ((12, 59, 59) if match[5] else (24, 0, 0)):
        raise ValueError(clock)
    if match[5]:
        hour = hour % 12 + (12 if match[5].lower() == "p" else 0)
    fraction = float(f"0.{match[4][1:]}") if match[4] else 0
    moment = day + timedelta(hours=hour, minutes=minute, seconds=second + fraction)
    if match[7]:
        offset = timedelta(hours=int(match[8]), minutes=int(match[9] or 0))
        moment += offset if match[7] == "-" else -offset
    return moment.replace(tzinfo=UTC) if match[6] or match[7] else moment


def _in_words(text: str) -> datetime:
    """A date with its month's name, such as Oracle's 05-JAN-26 08.30.00 AM."""
    from dateutil import parser

    text = _DOTTED_CLOCK.sub(r"\1:\2:\3", text)
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        try:
            # dateutil fills in what is missing; two different fillings show whether anything was.
            one, other = (parser.parse(text, default=datetime(2000 + n, n, n)) for n in (1, 3))
        except Warning as unknown_zone:
            raise ValueError(text) from unknown_zone
    if one != other:
        raise ValueError(text)
    moment: datetime = one
    return moment.astimezone(UTC) if moment.tzinfo else moment
