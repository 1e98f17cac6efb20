"""Dates in one spelling, 2026-01-31 08:00:00, which SQLite's date functions understand."""

import re
from datetime import datetime, timedelta
from functools import lru_cache

from .literals import Unreadable

_YEAR_FIRST = re.compile(
    r"(\d{4})[-/.]?(\d\d?)[-/.]?(\d\d?)(?:[T ](\d\d?):(\d\d)(?::(\d\d)(\.\d+)?)?)?"
    r" ?(?:(Z)|([+-]\d\d):?(\d\d)?)?",
    re.ASCII,
)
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
    "TZH:TZM|TZR": r"(?P<zone>[+-]\d\d:\d\d|UTC|GMT)",
}
_FIELD = re.compile("|".join(f"({each})" for each in _FIELDS))
_PARTS = ("year", "month", "day", "hour", "minute", "second", "fraction", "half", "zone")
_SQL_SERVER_EPOCH = datetime(1900, 1, 1)


def standard_date(text: str, with_time: bool) -> str:
    """What does not begin with its year is left as it is, for the reader of dates and its options."""
    if match := _WHOLE_SECONDS.fullmatch(text):
        return f"{match[1]} {match[2]}"
    match = _YEAR_FIRST.fullmatch(text.strip())
    if not match:
        return text
    year, month, day, hour, minute, second, fraction, zulu, zone, zone_minutes = match.groups("")
    date = f"{year}-{month:0>2}-{day:0>2}"
    if not (with_time or hour):
        return date
    zone = "+00:00" if zulu else zone and f"{zone}:{zone_minutes:0>2}"
    return f"{date} {hour:0>2}:{minute:0>2}:{second:0>2}{fraction.rstrip('0').rstrip('.')}{zone}"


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
    return moment + ("+00:00" if zone.isalpha() else zone) if zone else moment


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
    if type_name == "date" and len(data) == 3:
        return str(datetime.fromordinal(int.from_bytes(data, "little") + 1).date())
    if (type_name, len(data)) == ("datetime", 8):
        days, ticks = int.from_bytes(data[:4], signed=True), int.from_bytes(data[4:])
        span = timedelta(days, milliseconds=round(ticks * 10 / 3))
    elif (type_name, len(data)) == ("smalldatetime", 4):
        span = timedelta(int.from_bytes(data[:2]), minutes=int.from_bytes(data[2:]))
    else:
        raise Unreadable("is a date in a binary form that is not known")
    return standard_date(str(_SQL_SERVER_EPOCH + span), with_time=True)
