"""Dates in one spelling, 2026-01-31 08:00:00, which SQLite's date functions understand."""

import re
import zoneinfo
from contextlib import suppress
from datetime import datetime, timedelta
from functools import cache, lru_cache

from ..values.moments import parse_moment
from ..values.numerals import BadValue
from .literals import Unreadable

_YEAR_FIRST = re.compile(
    r"(\d{4})[-/.]?(\d\d?)[-/.]?(\d\d?)(?:[T ](\d\d?):(\d\d)(?::(\d\d)(\.\d+)?)?)?"
    r" ?(?:(Z)|([+-]\d\d):?(\d\d)?)?",
    re.ASCII,
)
_IN_A_REGION = re.compile(r"(\d{4}-[\d :.-]+) ([A-Za-z]+/[\w/+-]+|UTC|GMT)")
_WHOLE_SECONDS = re.compile(r"(\d{4}-\d\d-\d\d)[T ](\d\d:\d\d:\d\d)(?:\.0+)?", re.ASCII)
_MONTHS = ("JAN", "FEB", "MAR", "APR", "MAY", "JUN", "JUL", "AUG", "SEP", "OCT", "NOV", "DEC")
_FIELDS = {
    "YYYY|RRRR|%Y": r"(?P<year>\d{1,4})",
    "YY|RR|%y": r"(?P<year>\d{4}|\d\d?)",
    "MONTH|MON|%b|%M": r"(?P<month>[^\W\d]+)",
    "MM|%m|%c": r"(?P<month>\d\d?)",
    "DD|%d|%e": r"(?P<day>\d\d?)",
    "HH24|HH12|HH|%H|%h|%k": r"(?P<hour>\d\d?)",
    "MI|%i": r"(?P<minute>\d\d?)",
    "SS|%s|%S": r"(?P<second>\d\d?)",
    r"FF\d?|US|MS|%f": r"(?P<fraction>\d+)",
    "AM|PM|%p": "(?P<half>[AP]M)",
    "TZH:TZM|TZR(?: TZD)?": r"(?P<zone>[+-]\d\d?:\d\d|[A-Z][\w/+-]+)(?: [A-Z]+)?",
}
_FIELD = re.compile("|".join(f"({each})" for each in _FIELDS))
_PARTS = ("year", "month", "day", "hour", "minute", "second", "fraction", "half", "zone")
_SCALED = {"time": 0, "datetime2": 3, "datetimeoffset": 5, "timestamptz": 5}
"""The bytes that follow the time of day. sqlglot calls a datetimeoffset timestamptz."""
_SQL_SERVER_EPOCH = datetime(1900, 1, 1)


def standard_date(text: str, with_time: bool) -> str:
    """What does not begin with its year is left as it is, for the reader of dates and its options."""
    if match := _WHOLE_SECONDS.fullmatch(text):
        return f"{match[1]} {match[2]}"
    if region := _IN_A_REGION.fullmatch(text.strip()):
        with suppress(ValueError):
            local = standard_date(region[1], with_time=True)
            return local + _offset(local, region[2])
    match = _YEAR_FIRST.fullmatch(text.strip())
    if not match:
        return text
    year, month, day, hour, minute, second, fraction, zulu, zone, zone_minutes = match.groups("")
    date = f"{year}-{month:0>2}-{day:0>2}"
    if not (with_time or hour):
        return date
    zone = "+00:00" if zulu else zone and f"{zone}:{zone_minutes:0>2}"
    return f"{date} {hour:0>2}:{minute:0>2}:{second:0>2}{fraction.rstrip('0').rstrip('.')}{zone}"


def written_date(text: str, order: str | None, with_time: bool) -> str:
    """A date such as 7/4/2025 or Jul 4 2025. What is ambiguous, or no date, is left for the checks."""
    with suppress(BadValue):
        if text[4:5] != "-" and isinstance(moment := parse_moment(text, order), datetime):
            full = standard_date(moment.isoformat(" "), with_time=True)
            return full if with_time else full.removesuffix(" 00:00:00")
    return text


@cache
def _regions() -> dict[str, str]:
    return {name.upper(): name for name in zoneinfo.available_timezones()}


def _offset(local: str, zone: str) -> str:
    """Of a zone at that local time. Oracle writes the names of regions in capitals."""
    if zone[0] in "+-":
        return zone[0] + zone[1:].zfill(5)
    if zone.upper() not in _regions():
        raise Unreadable(f"is in a time zone that is not known: {zone}")
    moment = datetime.fromisoformat(local).replace(tzinfo=zoneinfo.ZoneInfo(_regions()[zone.upper()]))
    return f"{moment:%z}"[:3] + ":" + f"{moment:%z}"[3:5]


def formatted_date(text: str, form: str | None = None, _language: str = "") -> str:
    """TO_DATE, TO_TIMESTAMP and STR_TO_DATE."""
    if form is None:
        return standard_date(text, with_time=True)
    match = _form_pattern(form).fullmatch(text.strip())
    if not match or not match["year"]:
        raise Unreadable("does not fit its date format")
    year, month, day, hour, minute, second, fraction, half, zone = match.group(*_PARTS)
    century = 0 if len(year) > 2 else 2000 if int(year) < 50 or "YY" in form.upper() else 1900
    hours = int(hour or 0) % 12 + 12 * (half.upper() == "PM") if half else int(hour or 0)
    if month and not month.isdigit():
        if month[:3].upper() not in _MONTHS:
            raise Unreadable("names its month in a language other than English")
        month = _MONTHS.index(month[:3].upper()) + 1
    date = century + int(year), int(month or 1), int(day or 1)
    moment = datetime(*date, hours, int(minute or 0), int(second or 0)).isoformat(" ")
    if fraction:
        moment += f".{fraction}".rstrip("0").rstrip(".")
    return moment + _offset(moment, zone) if zone else moment


@lru_cache(maxsize=64)
def _form_pattern(form: str) -> re.Pattern[str]:
    """As in Oracle, any punctuation fits any other, and the later fields may be missing."""
    form = form.replace("%T", "%H:%i:%s") if "%" in form else form.upper()
    patterns = list(_FIELDS.values())
    fields = [patterns[(field.lastindex or 1) - 1] for field in _FIELD.finditer(form)]
    names = {field.partition(">")[0] for field in fields}
    if len(names) < len(fields) or re.search(r"[^\WXT]", _FIELD.sub("", form.replace("SYYYY", ""))):
        raise Unreadable("has a date format that is not known")
    absent = "".join(f"(?P<{part}>)" for part in _PARTS if f"(?P<{part}" not in names)
    return re.compile("".join(rf"(?:(?:T|\W{{0,3}}?){field}|$)" for field in fields) + absent, re.IGNORECASE)


def binary_date(data: bytes, type_name: str) -> str:
    """Older versions of SQL Server Management Studio write a date as the bytes that store it."""
    if type_name == "date" and len(data.rstrip(b"\0")) <= 3:
        return str(datetime.fromordinal(int.from_bytes(data, "little") + 1).date())
    if type_name in _SCALED and len(data) > 3 and data[0] <= 7:
        return _scaled_date(data, type_name)
    if (type_name, len(data)) == ("datetime", 8):
        days, ticks = int.from_bytes(data[:4], signed=True), int.from_bytes(data[4:])
        span = timedelta(days, milliseconds=round(ticks * 10 / 3))
    elif (type_name, len(data)) == ("smalldatetime", 4):
        span = timedelta(int.from_bytes(data[:2]), minutes=int.from_bytes(data[2:]))
    else:
        raise Unreadable("is a date in a binary form that is not known")
    return standard_date(str(_SQL_SERVER_EPOCH + span), with_time=True)


def _scaled_date(data: bytes, type_name: str) -> str:
    """The number of decimals, the time of day, the day, and the minutes by which the zone is ahead."""
    end = 4 + (data[0] > 2) + (data[0] > 4)
    if len(data) != end + _SCALED[type_name]:
        raise Unreadable("is a date in a binary form that is not known")
    seconds, rest = divmod(int.from_bytes(data[1:end], "little"), 10 ** data[0])
    ahead = int.from_bytes(data[end + 3 :], "little", signed=True)
    moment = datetime.min + timedelta(int.from_bytes(data[end : end + 3], "little"), seconds, minutes=ahead)
    text = str(moment) + f".{rest:0{data[0]}}".rstrip("0").rstrip(".")
    zone = f"{'-' if ahead < 0 else '+'}{abs(ahead) // 60:02}:{abs(ahead) % 60:02}"
    return text[11:] if type_name == "time" else text + zone * (len(data) > end + 3)
