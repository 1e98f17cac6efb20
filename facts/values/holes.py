"""Cells whose value is not known: an error in a workbook, an expression or a generated column in a dump.

A hole is marked text, so that it can be stored and loaded again. It is refused only where it is used.
"""

from ..problems import shown
from .numerals import BadValue

HOLE = "#UNREAD "


def hole(written: str, why: str) -> str:
    """`why` continues "is '#N/A', which …"."""
    return f"{HOLE}{shown(written)}, which {why}"


def is_hole(value: object) -> bool:
    return isinstance(value, str) and value.startswith(HOLE)


def unknown_value(marked: str) -> BadValue:
    return BadValue(f"is {marked.removeprefix(HOLE)}", "Put the value itself there, or leave the column out")
