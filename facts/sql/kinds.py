"""What a column's declared type says about its values, so that every dialect gives the same ones."""

import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any, Literal

from ..values.numerals import BadValue, parse_number
from .dates import standard_date, written_date
from .literals import SIGNED, Value, number, raw_bytes, unescape_c

Kind = Literal["number", "real", "flag", "bits", "date", "timestamp", "padded", "binary", "other"]

_TYPES: dict[Kind, str] = {
    "number": r"(?:tiny|small|medium|big)?(?:int(?:eger|\d)?|serial\d?)|num(?:ber|eric)|dec(?:imal)?|year",
    "real": r"real|float\d?|double|binary_(?:float|double)|(?:small)?money",
    "flag": r"bool(?:ean)?",
    "bits": r"bit",
    "date": r"date",
    "timestamp": r"(?:small)?datetime(?:2|offset)?|timestamp(?:tz)?",
    "padded": r"(?:n|bp)?char(?:acter)?(?! varying)",
    "binary": r"bytea|(?:tiny|medium|long)?blob|(?:var)?binary|image|raw",
}
_TYPE = re.compile("|".join(rf"(?P<{kind}>(?:{names})\b)" for kind, names in _TYPES.items()))
_ALL_WHOLE = re.compile(r"(?>(?:-?\d{1,18}\n)*)", re.ASCII)
_ALL_POINTED = re.compile(r"(?>(?:-?\d++\.\d++\n)*)", re.ASCII)
_ALL_STANDARD = re.compile(r"(?>(?:\d{4}-\d\d-\d\d \d\d:\d\d:\d\d\n)*)", re.ASCII)
_FLAGS = dict.fromkeys(("t", "true", "y", "yes", "on", "1"), 1)
_FLAGS |= dict.fromkeys(("f", "false", "n", "no", "off", "0"), 0)


def kind_of(type_name: str, dialect: str) -> Kind:
    match = _TYPE.match(type_name.lower())
    kind: Kind = next((each for each in _TYPES if match and match[each]), "other")
    if dialect == "sqlite" and kind not in ("number", "real"):
        return "other"  # SQLite stores what it is given
    return "timestamp" if (dialect, kind) == ("oracle", "date") else kind


def plain_numbers(texts: Sequence[str]) -> list[int] | list[float] | None:
    """A whole column at once, if it is all whole numbers or all decimals."""
    lines = "\n".join(texts) + "\n"
    if lines.count("\n") != len(texts):
        return None
    if _ALL_WHOLE.fullmatch(lines):
        return list(map(int, texts))
    return list(map(float, texts)) if _ALL_POINTED.fullmatch(lines) else None


def as_kind(
    values: Sequence[Any], kind: Kind, dialect: str, date_order: str | None = None
) -> Sequence[Value]:
    """The values as the database would hold them. One that does not fit is left for the checks to report."""
    if kind == "other":
        return values
    types = set(map(type, values))
    if types == {str}:
        if kind in ("number", "real") and (numbers := plain_numbers(values)):
            return numbers if kind == "number" else list(map(float, numbers))
        if kind == "timestamp" and _ALL_STANDARD.fullmatch("\n".join(values) + "\n"):
            return values
    if not (str in types or (kind, True) in (("real", int in types), ("bits", bytes in types))):
        return values
    convert = _CONVERTERS[kind]
    known = {value: convert(value, dialect) for value in set(values) if isinstance(value, str | bytes)}
    if kind in ("date", "timestamp"):
        known = {
            cell: written_date(value, date_order, kind != "date") if isinstance(value, str) else value
            for cell, value in known.items()
        }
    values = [known.get(value, value) for value in values]
    return [float(value) if type(value) is int else value for value in values] if kind == "real" else values


def text_as_kind(text: str, kind: Kind, dialect: str) -> Value:
    return text if kind == "other" else _CONVERTERS[kind](text, dialect)


def _number(value: str | bytes, dialect: str) -> Value:
    if isinstance(value, bytes):
        return value
    # SQL Developer quotes numbers and writes them with the decimal mark of its language.
    text = (value.replace(",", ".") if dialect == "oracle" else value).strip()
    if SIGNED.fullmatch(text):
        return number(text)
    with suppress(BadValue):  # PostgreSQL writes money in the way of its language
        return parse_number(text, None) if re.search("[$€£¥ł]", text) else value
    return value


def _bits(value: str | bytes, dialect: str) -> Value:
    if isinstance(value, str) and dialect != "mysql":
        is_binary = re.fullmatch("[01]{1,62}", value)
        return int(value, 2) if is_binary else _FLAGS.get(value.lower(), value)
    data = raw_bytes(value) if isinstance(value, str) else value
    return number(str(int.from_bytes(data))) if len(data) <= 8 else data


def _binary(value: str, dialect: str) -> Value:
    if dialect != "postgres":
        return raw_bytes(value)
    if value.startswith("\\x") and len(value) % 2 == 0 and re.fullmatch("[0-9A-Fa-f]*", value[2:]):
        return bytes.fromhex(value[2:])
    return unescape_c(raw_bytes(value))


def _of_text(convert: Callable[[str, str], Value]) -> Callable[[str | bytes, str], Value]:
    return lambda value, dialect: convert(value, dialect) if isinstance(value, str) else value


_CONVERTERS: dict[Kind, Callable[[str | bytes, str], Value]] = {
    "number": _number,
    "real": _number,
    "bits": _bits,
    "binary": _of_text(_binary),
    "flag": _of_text(lambda text, _: _FLAGS.get(text.lower(), text)),
    "date": _of_text(lambda text, _: standard_date(text, with_time=False)),
    "timestamp": _of_text(lambda text, _: standard_date(text, with_time=True)),
    "padded": _of_text(lambda text, _: text.rstrip(" ")),
}
