"""CSV as people save it."""

import csv
import re
from bisect import bisect_right
from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from itertools import chain, repeat
from pathlib import Path

from .. import limits
from ..problems import DataError, Place, refusal
from .batch import Batch, Reading
from .columnar import Columnar
from .formulas import MAY_HOLD_INERT, as_meant
from .header import HEADER_ROWS, Body, matches
from .lists import list_records, list_splitter
from .text import line_blocks

_DELIMITERS = ",;\t|"
_DECLARED = re.compile(r'"?sep=(.)"?\s*', re.IGNORECASE)
_BLANKS = " \t\xa0"
Rows = Sequence[Sequence[str]]


def read_csv(path: Path, reading: Reading) -> Iterator[Batch]:
    csv.field_size_limit(max(csv.field_size_limit(), limits.CELL_CHARACTERS))
    blocks = line_blocks(path, reading)
    lines = next(blocks)
    if declared := _DECLARED.fullmatch(lines[0]):
        lines[0] = "\n"
    delimiter = reading.options.separator or (declared and declared[1])
    records: Iterator[tuple[Rows, Sequence[int]]]
    if delimiter in (None, "|", " ") and (split := list_splitter(lines)):
        delimiter, records = "|", list_records(chain([lines], blocks), split, path)
    else:
        delimiter = delimiter or _delimiter(lines[:HEADER_ROWS], reading.headings(path.stem))
        records = _records(chain([lines], blocks), delimiter, path, reading)
    body = None
    for rows, numbers in records:
        if body is None:
            if (body := Body.find(rows, numbers, path.stem, str(path), reading)) is None:
                continue
            at = bisect_right(numbers, body.header_line or 0)
            rows, numbers = rows[at:], numbers[at:]
        rows, numbers = body.rows(rows, numbers)
        yield Batch(
            path.stem,
            body.columns,
            rows,
            str(path),
            numbers,
            body.header_line,
            untyped=True,
            only_text=True,
            continental=delimiter != ",",
        )
    if body is None:
        raise refusal("The file has no header and no rows", "Export it again, or leave it out", path)


def _delimiter(lines: list[str], expected: Collection[str]) -> str:
    """The one that shows most of the expected names, then the one that splits most lines alike."""

    def merit(delimiter: str) -> tuple[int, bool, int, int]:
        try:
            rows = [row for row in csv.reader(lines, delimiter=delimiter, skipinitialspace=True) if row]
        except csv.Error:
            return 0, False, 0, 0
        widths = Counter(len(row) for row in rows if len(row) > 1)
        width = max(widths, key=lambda width: (widths[width], width), default=0)
        named = max((matches(row, expected) for row in rows), default=0) if expected else 0
        # Decimal commas split the rows of a semicolon file evenly too, but not its header.
        return named, widths[width] == len(rows), widths[width], width

    text = "".join(lines)
    present = [delimiter for delimiter in _DELIMITERS if delimiter in text]
    if not present:
        return ","
    return present[0] if present == [","] else max(dict.fromkeys([",", *present]), key=merit)


def _records(
    blocks: Iterator[list[str]], delimiter: str, path: Path, reading: Reading
) -> Iterator[tuple[Rows, Sequence[int]]]:
    """Rows and their first lines, a block at a time."""
    first = 1
    blanks = _BLANKS.replace(delimiter, "")
    for lines in blocks:
        text = "".join(lines)
        numbers: Sequence[int] = range(first, first + len(lines))
        padded = _is_padded(text, delimiter, blanks)
        rows = _split(lines, text, delimiter)
        if len(rows) != len(lines) or (padded and '"' in text):
            rows, numbers = _careful_records(lines, blocks, delimiter, path, first)
            _warn_of_swallowed_rows(lines, rows, numbers, delimiter, path, reading)
            text = "".join(lines)
        elif padded:
            rows = [[cell.strip(blanks) for cell in row] for row in rows]
        if "'" in text and MAY_HOLD_INERT.search(text):
            rows = [list(map(as_meant, row)) for row in rows]
        first += len(lines)
        yield rows, numbers


def _split(lines: list[str], text: str, delimiter: str) -> Rows:
    """A row for each line, or nothing if it is not that simple."""
    widths = set() if '"' in text else set(map(str.count, lines, repeat(delimiter)))
    if len(widths) == 1 and len(text) <= limits.CELL_CHARACTERS:
        if "\r" in text:
            text = text.replace("\r\n", "\n").replace("\r", "\n")
        cells, width = text.removesuffix("\n").replace("\n", delimiter).split(delimiter), widths.pop() + 1
        return Columnar([cells[at::width] for at in range(width)])
    try:
        return list(csv.reader(lines, delimiter=delimiter, strict=True))
    except csv.Error:
        return []


def _is_padded(text: str, delimiter: str, blanks: str) -> bool:
    return any(
        text[0] == blank
        or text[-1] == blank
        or any(blank + edge in text or edge + blank in text for edge in (delimiter, "\n", "\r"))
        for blank in blanks
        if blank in text
    )


def _careful_records(
    lines: list[str], more: Iterator[list[str]], delimiter: str, path: Path, first: int
) -> tuple[Rows, list[int]]:
    """Cells that span lines or have blanks around them. Blanks inside quotes stay.

    A cell that is still open at the end of `lines` extends them from `more`.
    """
    blanks = _BLANKS.replace(delimiter, "")
    gap, edge = f"[{blanks}]*+", re.escape(delimiter)
    cell = re.compile(rf'{gap}(?:"((?:[^"]++|"")*+)"{gap}|(?!")([^{edge}\r\n]*+))(?:({edge})|[\r\n]*\Z)')
    closed = re.compile(rf'{gap}"(?:[^"]++|"")*+"')
    rows, numbers, at = [], [], 0
    while at < len(lines):
        numbers.append(first + at)
        record, position, row = lines[at], 0, []
        at += 1
        while True:
            if match := cell.match(record, position):
                row.append(match[2].rstrip(blanks) if match[1] is None else match[1].replace('""', '"'))
                position = match.end()
                if match[3] is None:
                    break
            elif closed.match(record, position):
                raise _misquoted("A quoted cell goes on after its closing quote", path, numbers[-1])
            else:
                record, at = _continue_cell(record[position:], lines, at, more, path, numbers[-1])
                position = 0
        rows.append(row)
    return rows, numbers


def _continue_cell(
    start: str, lines: list[str], at: int, more: Iterator[list[str]], path: Path, number: int
) -> tuple[str, int]:
    """Join lines up to the next one that can close the quote."""
    parts, length = [start], len(start)
    while length <= limits.CELL_CHARACTERS:
        if at == len(lines):
            lines += next(more, [])
        if at == len(lines):
            raise _misquoted("A quote is never closed, so the file may be cut off", path, number)
        parts.append(line := lines[at])
        length, at = length + len(line), at + 1
        if '"' in line.replace('""', ""):
            return "".join(parts), at
    raise _misquoted(
        f"A cell is longer than the limit of {limits.CELL_CHARACTERS:,} characters", path, number
    )


def _misquoted(cause: str, path: Path, line: int) -> DataError:
    return refusal(cause, 'Close each quote, and double a quote inside a cell: "12"" pipe"', path, line)


def _warn_of_swallowed_rows(
    lines: list[str], rows: Rows, numbers: Sequence[int], delimiter: str, path: Path, reading: Reading
) -> None:
    """A quoted cell over lines that each have all the separators of a row: the quotes may be inches."""
    for row, number, after in zip(rows, numbers, [*numbers[1:], numbers[0] + len(lines)], strict=True):
        ends = (lines[number - numbers[0]], lines[after - 1 - numbers[0]])
        if after - number > 1 and min(line.count(delimiter) for line in ends) >= len(row) - 1 > 0:
            cause = f"A quote joins lines {number} to {after - 1} into one row, but each looks like a row"
            remedy = 'If it is part of a name, quote the cell and double it: "12"" pipe"'
            reading.report(cause, remedy, Place(str(path), number), warning=True)
