"""Workbooks from Excel and LibreOffice: a sheet for each table."""

import re
from collections.abc import Iterator
from itertools import chain, islice
from pathlib import Path
from typing import Any

from python_calamine import CalamineSheet, CalamineWorkbook, PasswordError, SheetTypeEnum

from .. import limits
from ..problems import DataError, refusal
from ..values.numerals import tidy
from .batch import BATCH_ROWS, Batch, Reading
from .header import HEADER_ROWS, find_header, heading
from .packages import inspect_package
from .text import refuse_large

_DEFAULT_NAME = re.compile(r"(Sheet|Tabelle|Arkusz|Feuille|Feuil|Hoja|Foglio|Blad|List|Planilha) ?1")


def read_workbook(path: Path, reading: Reading) -> Iterator[Batch]:
    refuse_large(path, limits.WHOLE_FILE_BYTES)
    if path.stat().st_size == 0:
        raise refusal("The file is empty", "Export it again, or leave it out", path)
    try:
        faults = inspect_package(path)
        # From a stream, the format is told by the content: exports often have the wrong suffix.
        with path.open("rb") as stream, CalamineWorkbook.from_filelike(stream) as book:
            sheets = [each.name for each in book.sheets_metadata if each.typ == SheetTypeEnum.WorkSheet]
            for name in sheets:
                table, label = _table_of(name, path, len(sheets), reading), f"{path}[{name}]"
                if reading.wants(table):
                    yield from _sheet(
                        book.get_sheet_by_name(name), table, label, faults.get(name, {}), reading
                    )
                else:
                    yield Batch(table, None, [], label)
    except PasswordError:
        raise refusal("The workbook is protected by a password", "Save a copy without one", path) from None
    except (DataError, KeyboardInterrupt, SystemExit, GeneratorExit, PermissionError):
        raise
    except BaseException as error:  # a damaged file can end in a Rust panic, which is no Exception
        remedy = "Check that it was copied whole; if it is text, give it the suffix .csv"
        raise refusal(f"The file cannot be read as a workbook: {error}", remedy, path) from None
    reading.advance(path.stat().st_size)


def _table_of(sheet: str, path: Path, sheet_count: int, reading: Reading) -> str:
    """A workbook with one sheet may be named after its table, as a CSV file is."""
    unnamed = _DEFAULT_NAME.fullmatch(sheet) if reading.schema is None else not reading.wants(sheet)
    if sheet_count == 1 and unnamed and reading.wants(path.stem):
        return path.stem
    relations = reading.schema.relations if reading.schema else ()
    return next((each.name for each in relations if each.name[: limits.SHEET_NAME] == sheet), sheet)


def _sheet(
    sheet: CalamineSheet, table: str, label: str, faults: dict[tuple[int, int], str], reading: Reading
) -> Iterator[Batch]:
    if sheet.start is None:
        yield Batch(table, None, [], label)
        return
    rows = _numbered_rows(sheet, faults)
    top = list(islice(rows, HEADER_ROWS))
    at = find_header([row for _, row in top], reading.headings(table))
    if at is None:
        yield Batch(table, None, [], label)
        return
    header_line, columns = top[at][0], list(map(heading, top[at][1]))
    yield Batch(table, columns, [], label, None, header_line, untyped=True)
    rows = chain(top[at + 1 :], rows)
    while chunk := list(islice(rows, BATCH_ROWS)):
        lines, cells = [number for number, _ in chunk], [row for _, row in chunk]
        yield Batch(table, columns, cells, label, lines, header_line, untyped=True)


def _numbered_rows(
    sheet: CalamineSheet, faults: dict[tuple[int, int], str]
) -> Iterator[tuple[int, list[Any]]]:
    """The rows that are not empty. Rows count from the top of the sheet, cells from its first used column."""
    left = sheet.start[1] if sheet.start else 0
    by_row: dict[int, list[tuple[int, str]]] = {}
    for (down, across), text in faults.items():
        by_row.setdefault(down, []).append((across - left, text))
    for down, row in enumerate(sheet.iter_rows()):
        cells = [None if cell == "" else tidy(cell) for cell in row]
        for across, text in by_row.get(down, ()):
            if 0 <= across < len(cells):
                cells[across] = text
        if any(cell is not None and (type(cell) is not str or cell.strip()) for cell in cells):
            yield down + 1, cells
