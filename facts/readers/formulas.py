"""Names that a spreadsheet would run, such as =1+1. In CSV they stand behind an apostrophe."""

import re

# One that already has apostrophes gets another, so that every name comes back. A signed number cannot run.
_RUNS = re.compile(r"'*+(?![+-]\d+(?:\.\d+)?\Z|[+-]\Z)(?:\s*+[=+\-@]|[\t\r])")
MAY_HOLD_INERT = re.compile(r"'[=+\-@\s]")


def as_inert(name: str) -> str:
    return f"'{name}" if _RUNS.match(name) else name


def as_meant(cell: str) -> str:
    return cell[1:] if cell.startswith("'") and _RUNS.match(cell, 1) else cell
