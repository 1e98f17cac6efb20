"""Finding the header of a CSV file or a sheet under titles and empty rows."""

from collections import Counter
from collections.abc import Collection, Sequence
from typing import Any

from ..names import fold
from ..values.numerals import tidy

HEADER_ROWS = 50


def heading(cell: Any) -> str:
    return "" if cell is None else " ".join(str(tidy(cell)).replace("\ufeff", "").split())


def matches(row: Sequence[Any], expected: Collection[str]) -> int:
    return len({fold(heading(cell)[:200]) for cell in row}.intersection(expected))


def find_header(rows: Sequence[Sequence[Any]], expected: Collection[str]) -> int | None:
    """The first row with most of the expected names; failing that, the first that is as wide as the table."""
    rows = rows[:HEADER_ROWS]
    if expected and rows and (first := matches(rows[0], expected)) > 1 and first == len(rows[0]):
        return 0
    scores = [matches(row, expected) for row in rows] if expected else []
    if any(scores):
        return scores.index(max(scores))
    widths = [sum(bool(heading(cell)) for cell in row) for row in rows]
    counts = Counter(filter(None, widths))
    if not counts:
        return None
    usual = max(counts, key=lambda width: (counts[width], width))
    return next(at for at, width in enumerate(widths) if width >= usual or (width > 1 and 2 * width > usual))
