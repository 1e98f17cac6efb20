"""A workbook with a sheet for each table. Names are text cells, never formulas or numbers."""

from collections.abc import Mapping
from datetime import datetime
from pathlib import Path
from typing import Any

from .. import limits
from ..problems import DataError
from ..table import Table
from ..values.numerals import tidy
from .atomic import signature

_WIDEST = 60


class _Exact(float):
    """XlsxWriter formats numbers with 16 digits, and a float needs up to 17."""

    def __format__(self, _: str) -> str:
        return str(tidy(float(self))).upper()


def write_workbook(tables: Mapping[str, Table], path: Path) -> None:
    import xlsxwriter
    from xlsxwriter.exceptions import FileCreateError, XlsxWriterException

    book_names = [name[: limits.SHEET_NAME] for name in tables]
    try:
        book = xlsxwriter.Workbook(path, {"in_memory": True})
        # With a fixed date, the same tables give the same bytes.
        book.set_properties({"comments": signature(book_names), "created": datetime(2000, 1, 1)})
        styles = book.add_format({"bold": True}), book.add_format({"num_format": "@"})
        for name, table in zip(book_names, tables.values(), strict=True):
            _write_sheet(book.add_worksheet(name), table, *styles)
        book.close()
    except FileCreateError as error:
        raise error.args[0] from None
    except XlsxWriterException as error:
        raise DataError(f"A workbook cannot hold these tables: {error}", "Write another format") from None


def _write_sheet(sheet: Any, table: Table, bold: Any, text: Any) -> None:
    sheet.freeze_panes(1, 0)
    for across, column in enumerate(table.columns):
        sheet.write_string(0, across, column, bold)
        values = [row[across] for row in table.rows]
        sheet.set_column(across, across, min(_WIDEST, 2 + max(len(str(each)) for each in [column, *values])))
        for down, value in enumerate(values, 1):
            if value is None:
                continue
            if isinstance(value, int | float):
                failed = sheet.write_number(down, across, _Exact(value))
            elif str(value).startswith("<r>") and str(value).endswith("</r>"):
                # XlsxWriter would take this for the markup of rich text and not escape it.
                failed = sheet.write_rich_string(down, across, value[:1], value[1:2], value[2:], text)
            else:
                failed = sheet.write_string(down, across, str(value), text)
            if failed:
                raise DataError(
                    f"Row {down} of '{sheet.name}' does not fit a sheet, which holds 1,048,575 rows "
                    "and 32,767 characters a cell",
                    "Write another format",
                )
