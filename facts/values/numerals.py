"""Numbers as people write them: 1234.5, 1.234,5, 1 234,50 €."""

import math
import re

from ..problems import shown


class BadValue(Exception):
    """A cell that cannot be read. The cause continues a sentence that begins with the column's name."""

    def __init__(self, cause: str, remedy: str) -> None:
        super().__init__(cause, remedy)
        self.cause, self.remedy = cause, remedy


class Ambiguous(BadValue):
    """A cell that can be read in two ways, between which an option decides."""


def _notation(decimal: str, thousands: str) -> str:
    gap = f"[{thousands} \xa0\u202f\u2009'’]"
    grouped = rf"[1-9]\d{{0,2}}(?:{gap}\d{{3}})+|[1-9]\d?(?:,\d\d)+,\d{{3}}"
    return rf"[+-]?(?:(?:\d+|{grouped})(?:[{decimal}]\d*)?|[{decimal}]\d+)(?:[eE][+-]?\d+)?"


_NOTATIONS = {".": _notation(".", ","), ",": _notation(",", ".")}
_EITHER = r"[+-]?[1-9]\d{0,2}[.,]\d{3}"
_NUMBER = {mark: re.compile(pattern, re.ASCII) for mark, pattern in _NOTATIONS.items()}
_AMBIGUOUS = re.compile(_EITHER, re.ASCII)
_EVIDENCE = {
    mark: re.compile(rf"^(?=.*[.,])(?!{_EITHER}$){pattern}$", re.ASCII | re.MULTILINE)
    for mark, pattern in _NOTATIONS.items()
}
_DECORATION = re.compile(r"^(?:[ \t\xa0]*[$€£¥])?[ \t\xa0]*|[ \t\xa0]{0,9}(?:[$€£¥]|zł)?[ \t]{0,99}$", re.M)
_NEGATIVE_MONEY = re.compile(r"-[$€£¥] ?(\d.*)|\([$€£¥] ?(\d.*)\)")
_NOT_DIGITS = re.compile(r"[^\d.eE+-]")


def marks_shown(lines: str) -> set[str]:
    """The decimal marks that some number, on a line of its own, uses beyond doubt."""
    if re.search(r"[^\d.,\n-]", lines):
        lines = _DECORATION.sub("", re.sub(r"(?m)^[-(](?=[$€£¥])|\)$", "", lines))
    if "-\n" in lines or lines.endswith("-"):  # as SAP signs a number
        lines = re.sub(r"(?m)-$", "", lines)
    return {mark for mark, evidence in _EVIDENCE.items() if evidence.search(lines)}


def parse_number(text: str, decimal: str | None) -> int | float:
    """Read a number. `decimal` settles only what can be read both ways."""
    bare = text.strip()[:400].replace("−", "-")
    if owed := _NEGATIVE_MONEY.fullmatch(bare):
        bare = f"-{owed[1] or owed[2]}"
    bare = _DECORATION.sub("", bare)
    if bare.endswith("-"):
        bare = f"-{bare[:-1]}"
    if _AMBIGUOUS.fullmatch(bare):
        if decimal is None:
            raise Ambiguous(
                f"is {shown(text)}, which is ambiguous: it may be {bare.replace(',', '.')} "
                f"or {re.sub('[.,]', '', bare)}",
                "Name the decimal mark with --decimal comma or --decimal point",
            )
    else:
        decimal = next((mark for mark, number in _NUMBER.items() if number.fullmatch(bare)), None)
    if decimal is None or len(text.strip()) > 400:
        raise BadValue(f"is {shown(text)}, which is not a number", "Write a number such as 12 or 0.5")
    plain = _NOT_DIGITS.sub("", bare if decimal == "." else bare.replace(".", "").replace(",", "."))
    if not math.isfinite(number := float(plain)):
        raise BadValue(f"is {shown(text)}, which is too large", "Write a finite number")
    return int(plain) if plain.lstrip("+-").isdigit() else number


def tidy(value: object) -> object:
    """A whole float as an int, so that 4.0 is written as 4."""
    if isinstance(value, float) and value.is_integer() and abs(value) < 2**53:
        return int(value)
    return value
