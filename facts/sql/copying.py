"""The rows of PostgreSQL's COPY … FROM stdin."""

import csv
import re
from collections.abc import Iterator
from dataclasses import dataclass

from ..readers.batch import Batch
from .collector import Collector, Rows
from .literals import Unreadable, unescape_text
from .opening import CUT_OFF
from .scanner import Scanner, Token
from .values import cell_value

_END = re.compile(r"\n\\\.[ \t\r]*(?=\n|\Z)")
_FILLERS = ("WITH", "AS", "(", ")", ",", "FORMAT", "TEXT", "FREEZE", "TRUE", "ON")


@dataclass
class Layout:
    is_csv: bool = False
    header: bool = False
    delimiter: str = "\t"
    null: str = "\\N"


def layout_of(options: list[Token], scanner: Scanner) -> Layout:
    """The layout that the words after FROM stdin describe."""
    words = [token for token in options if token.key not in _FILLERS]
    is_csv = any((token.name or "").upper() == "CSV" for token in words)
    layout = Layout(True, False, ",", "") if is_csv else Layout()
    previous = ""
    for token in words:
        if previous in ("DELIMITER", "NULL") and token.key == "<string>":
            try:
                setattr(layout, previous.lower(), str(cell_value(token.text, scanner.dialect)))
            except Unreadable:
                layout.delimiter = ""
        elif token.key == "HEADER" or (previous == "HEADER" and token.key in ("FALSE", "OFF")):
            layout.header = token.key == "HEADER"
        elif token.key not in ("DELIMITER", "NULL") and (token.name or "").upper() not in ("CSV", "TEXT"):
            layout.delimiter = ""
        if len(layout.delimiter) != 1 or layout.delimiter in '\r\n"':
            cause = f"The COPY option {token.text[:40]} cannot be read"
            raise scanner.error(cause, "Dump the table with pg_dump's own layout", token.line)
        previous = token.key
    return layout


def read_copy(scanner: Scanner, collector: Collector, rows: Rows, layout: Layout) -> Iterator[Batch]:
    """Read from the end of the statement to the closing line. `at` stays on the line feed before a row."""
    first_line = scanner.line
    scanner.take_line()
    skipped = first_line + 1 if layout.header else 0
    while True:
        text, start = scanner.text, scanner.at
        end = _END.search(text, start)
        if end and end.end() == len(text) and scanner.more():
            continue
        stop = end.start() if end else text.rfind("\n", start)
        # A quoted CSV cell may hold line feeds, so only whole rows are taken.
        whole = end or not layout.is_csv or text.count('"', start, stop) % 2 == 0
        if stop > start and whole:
            if rows.wanted:
                for line, cells in _rows(text[start + 1 : stop], scanner, layout):
                    if line != skipped:
                        rows.lines.append(line)
                        rows.cells.append(cells)
            scanner.move(stop)
            yield from collector.hand_on_if_full(rows)
        if end:
            scanner.move(end.end())
            return
        if not scanner.more():
            cause = f"The rows of '{rows.table.name}' that begin here lack their closing line \\."
            raise scanner.error(cause + " ", CUT_OFF, first_line)


def _rows(block: str, scanner: Scanner, layout: Layout) -> Iterator[tuple[int, list[str] | list[str | None]]]:
    lines = (block.replace("\r\n", "\n").removesuffix("\r") if "\r" in block else block).split("\n")
    null, delimiter, number = layout.null, layout.delimiter, scanner.line + 1
    if layout.is_csv:
        reader = csv.reader((line + "\n" for line in lines), delimiter=delimiter, strict=True)
        try:
            for cells in reader:
                yield number, [None if cell == null else cell for cell in cells or [""]]
                number = scanner.line + 1 + reader.line_num
        except csv.Error as error:
            raise scanner.error(f"The row is not valid CSV: {error}", "Check its quotes", number) from None
        return
    plain = null == "\\N" and delimiter == "\t"
    cell = re.compile(rf"((?:[^\\{re.escape(delimiter)}]++|\\.?)*){re.escape(delimiter)}", re.DOTALL)
    for number, line in enumerate(lines, number):  # noqa: B020
        if plain and "\\" not in line:
            yield number, line.split(delimiter)
        else:
            cells = line.split(delimiter) if f"\\{delimiter}" not in line else cell.findall(line + delimiter)
            yield (
                number,
                [None if each == null else unescape_text(each) if "\\" in each else each for each in cells],
            )
