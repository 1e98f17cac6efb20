"""CSV as people save it."""

import csv
import re
from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from itertools import chain, repeat
from pathlib import Path
from typing import Any

from .. import limits
from ..problems import DataError, Place, refusal
from .batch import Batch, Reading
from .columnar import Columnar
from .formulas import MAY_HOLD_INERT, as_meant
from .header import HEADER_ROWS, find_header, heading, matches
from .text import line_blocks

_DELIMITERS = ",;\t|"
_DECLARED = re.compile(r'"?sep=(.)"?\s*', re.IGNORECASE)
_BLANKS = " \t\xa0"
_RULER = re.compile(r"-{2,}")
Rows = Sequence[Sequence[str]]


def read_csv(path: Path, reading: Reading) -> Iterator[Batch]:
    csv.field_size_limit(max(csv.field_size_limit(), limits.CELL_CHARACTERS))
    blocks = line_blocks(path, reading)
    lines = next(blocks)
    expected = reading.headings(path.stem)
    if declared := _DECLARED.fullmatch(lines[0]):
        lines[0] = "\n"
    delimiter = declared[1] if declared else _delimiter(lines[:HEADER_ROWS], expected)
    columns: list[str] = []
    header_line = None
    rows: Sequence[Any]
    for rows, numbers in _records(chain([lines], blocks), delimiter, path):
        if not columns:
            if (at := find_header(rows, expected)) is None:
                continue
            columns, header_line = list(map(heading, rows[at])), numbers[at]
            if len(columns) > limits.COLUMNS:
                cause = f"The header has more than the limit of {limits.COLUMNS:,} columns"
                raise refusal(cause, "Check that this is a CSV file", path, header_line)
            # sqlcmd and SQL*Plus underline the header.
            at += 1 + (len(columns) > 1 and len(rows) > at + 1 and _is_ruler(rows[at + 1]))
            rows, numbers = rows[at:], numbers[at:]
        if not _is_even(rows, len(columns)):
            rows, numbers = _even(rows, numbers, columns, path, reading)
        yield Batch(
            path.stem,
            columns,
            rows,
            str(path),
            numbers,
            header_line,
            untyped=True,
            only_text=True,
            continental=delimiter == ";",
        )
    if not columns:
        raise refusal("The file has no header and no rows", "Export it again, or leave it out", path)


def _is_even(rows: Sequence[Any], width: int) -> bool:
    if isinstance(rows, Columnar):
        return len(rows.columns) == width and (all(rows.columns[0]) or all(map(any, rows)))
    return not set(map(len, rows)) - {width} and all(map(any, rows))


def _is_ruler(row: Sequence[str]) -> bool:
    return bool(row) and all(map(_RULER.fullmatch, row))


def _delimiter(lines: list[str], expected: Collection[str]) -> str:
    """The one that shows most of the expected names, then the one that splits most lines alike."""

    def merit(delimiter: str) -> tuple[int, int, int]:
        try:
            rows = [row for row in csv.reader(lines, delimiter=delimiter, skipinitialspace=True) if row]
        except csv.Error:
            return 0, 0, 0
        widths = Counter(len(row) for row in rows if len(row) > 1)
        width = max(widths, key=lambda width: (widths[width], width), default=0)
        named = max((matches(row, expected) for row in rows), default=0) if expected else 0
        # Decimal commas split the rows of a semicolon file evenly too, but not its header.
        return named, widths[width], width

    text = "".join(lines)
    present = [delimiter for delimiter in _DELIMITERS if delimiter in text]
    if not present:
        return ","
    return present[0] if present == [","] else max(dict.fromkeys([",", *present]), key=merit)


def _records(blocks: Iterator[list[str]], delimiter: str, path: Path) -> Iterator[tuple[Rows, Sequence[int]]]:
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
        elif padded:
            rows = [[cell.strip(blanks) for cell in row] for row in rows]
        if "'" in (text := "".join(lines) if len(rows) != len(lines) else text) and MAY_HOLD_INERT.search(
            text
        ):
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


def _even(
    rows: Rows, numbers: Sequence[int], columns: list[str], path: Path, reading: Reading
) -> tuple[Rows, list[int]]:
    """Drop empty rows and pad short ones. A long one may have shifted values, so it is an error."""
    width = len(columns)
    named = max(at for at, name in enumerate(columns, 1) if name)
    kept, kept_numbers = [], []
    for row, number in zip(rows, numbers, strict=True):
        if not any(row) or list(row) == ["\x1a"]:
            continue
        if any(row[width:]):
            reading.report(
                f"The row has {len(row)} cells, but the header has {width}",
                "Quote a cell that holds the separator, such as a number with a decimal comma",
                Place(str(path), number),
            )
        elif len(row) < named:
            reading.report(
                f"The row has only {len(row)} of the header's {named} cells; the rest count as empty",
                "Check that the file is not cut off",
                Place(str(path), number),
                warning=True,
            )
        kept.append([*row, *[""] * width][:width])
        kept_numbers.append(number)
    return kept, kept_numbers
