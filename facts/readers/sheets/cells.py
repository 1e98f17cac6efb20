"""A sheet's rows as batches, with what its survey found: errors, merged cells and hidden rows."""

from collections.abc import Iterable, Iterator
from itertools import chain, islice
from typing import Any

from ...problems import Place, shown
from ...values.holes import hole
from ...values.numerals import tidy
from ..batch import BATCH_ROWS, Batch, Reading
from ..header import HEADER_ROWS, Body
from .survey import Merged, Survey

Rows = Iterable[tuple[int, list[Any]]]


def sheet_batches(
    table: str, rows: Rows, left: int, survey: Survey, reading: Reading, continental: bool
) -> Iterator[Batch]:
    """Rows count from the top of the sheet, and cells from the column `left`."""
    filled = _filled(rows, left, survey)
    top = list(islice(filled, max(HEADER_ROWS, reading.options.header_row or 0)))
    body = Body.find(
        [row for _, row in top], [line for line, _ in top], table, survey.label, reading, sheet=True
    )
    if body is None:
        yield Batch(table, None, [], survey.label)
        return
    traits: dict[str, Any] = {"header_line": body.header_line, "untyped": True, "continental": continental}
    yield Batch(table, body.columns, [], survey.label, **traits)
    below = (each for each in chain(top, filled) if each[0] > (body.header_line or 0))
    if survey.merged:
        below = _unmerged(below, left, survey, reading)  # type: ignore[assignment]
    hidden = {down + 1 for each in survey.hidden for down in each[: survey.height]}
    found: list[int] = []
    while chunk := list(islice(below, BATCH_ROWS)):
        cells, lines = body.rows([row for _, row in chunk], [line for line, _ in chunk])
        found += filter(hidden.__contains__, lines)
        yield Batch(table, body.columns, cells, survey.label, lines, **traits)
    if found:
        cause = (
            f"The sheet has hidden rows, which were read like the others: {len(found):,}, from this one on"
        )
        reading.report(cause, "Delete those that are not meant", Place(survey.label, found[0]), warning=True)


def _filled(rows: Rows, left: int, survey: Survey) -> Iterator[tuple[int, list[Any]]]:
    """The rows that are not empty, by their numbers in the sheet."""
    for down, row in rows:
        cells = [None if cell == "" else tidy(cell) for cell in row]
        cells += [None] * (survey.width - left - len(cells))
        for across, text in survey.holes.get(down, {}).items():
            if 0 <= across - left < len(cells):
                cells[across - left] = text
        if any(cell is not None and (type(cell) is not str or cell.strip()) for cell in cells):
            yield down + 1, cells


def _unmerged(rows: Rows, left: int, survey: Survey, reading: Reading) -> Iterator[tuple[int, list[Any]]]:
    """A value that is merged down a column holds for each row. In the next column it is a hole."""
    starting: dict[int, list[Merged]] = {}
    for each in survey.merged:
        starting.setdefault(each.top + 1, []).append(each)
    active: dict[Merged, Any] = {}
    told = False
    for line, cells in rows:
        active = {each: value for each, value in active.items() if each.bottom + 1 >= line}
        active |= {
            each: cells[each.left - left]
            for each in starting.get(line, ())
            if 0 <= each.left - left < len(cells)
        }
        for each, value in active.items():
            for at in range(each.left - left, min(each.right - left + 1, len(cells))):
                if value is None or cells[at] is not None:
                    continue
                beside = at > each.left - left
                cells[at] = hole(str(value), f"is merged over {each}") if beside else value
                if not (beside or told):
                    told = True
                    cause = f"A merged cell, such as {shown(value)} in {each}, was read for each of its rows"
                    reading.report(
                        cause, "If it is their sum, split it", Place(survey.label, line), warning=True
                    )
        yield line, cells
