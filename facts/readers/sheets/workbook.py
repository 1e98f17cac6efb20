"""A workbook: a sheet for each table. The format is told by the content, not by the suffix."""

import re
import zipfile
from collections.abc import Callable, Iterator
from contextlib import ExitStack
from itertools import chain
from pathlib import Path

from python_calamine import CalamineWorkbook, PasswordError, SheetTypeEnum

from ... import limits
from ...problems import DataError, Place, refusal
from ..batch import Batch, Reading
from ..delimited import read_csv
from ..text import refuse_large
from .binary import Xlsb, survey_xls
from .cells import sheet_batches
from .markup import is_markup, markup_sheets
from .open_document import survey_ods
from .survey import Survey
from .xlsx import Xlsx, member_named

_DEFAULT_NAME = re.compile(r"(Sheet|Tabelle|Arkusz|Feuille|Feuil|Hoja|Foglio|Blad|List|Planilha) ?1")
_ZIP, _COMPOUND = b"PK", b"\xd0\xcf\x11\xe0"


def read_workbook(path: Path, reading: Reading) -> Iterator[Batch]:
    refuse_large(path, limits.WHOLE_FILE_BYTES)
    with path.open("rb") as stream:
        head = stream.read(4096)
    if not head.startswith((_ZIP + b"\3", _COMPOUND)) and not is_markup(head):
        yield from read_csv(path, reading)
        return
    try:
        yield from _from_markup(path, reading) if is_markup(head) else _from_calamine(path, head, reading)
    except PasswordError:
        raise refusal("The workbook is protected by a password", "Save a copy without one", path) from None
    except (DataError, KeyboardInterrupt, SystemExit, GeneratorExit, PermissionError):
        raise
    except BaseException as error:  # a damaged file can end in a Rust panic, which is no Exception
        cause = f"The file cannot be read as a workbook: {error}"
        raise refusal(cause, "Check that it was copied whole, or export it again", path) from None


def _from_markup(path: Path, reading: Reading) -> Iterator[Batch]:
    sheets = list(markup_sheets(path, reading))
    for name, rows, survey in sheets:
        table = _table_of(name, path, len(sheets), reading)
        if reading.wants(table):
            survey.refuse_vast()
            yield from sheet_batches(table, rows, 0, survey, reading, continental=survey.label == str(path))
        else:
            yield Batch(table, None, [], survey.label)


def _from_calamine(path: Path, head: bytes, reading: Reading) -> Iterator[Batch]:
    with ExitStack() as stack:
        package = stack.enter_context(zipfile.ZipFile(path)) if head.startswith(_ZIP) else None
        survey_of = _surveyor(path, package, reading)
        book = stack.enter_context(CalamineWorkbook.from_filelike(stack.enter_context(path.open("rb"))))
        names = [each.name for each in book.sheets_metadata if each.typ == SheetTypeEnum.WorkSheet]
        for name in names:
            if not reading.wants(table := _table_of(name, path, len(names), reading)):
                yield Batch(table, None, [], f"{path}[{name}]")
                continue
            survey, sheet = survey_of(name), book.get_sheet_by_name(name)
            rows = enumerate(sheet.iter_rows() if sheet.start else ())
            # Formulas with no result lie outside what calamine takes for the sheet.
            beyond = [(down, []) for down in sorted(survey.holes) if down > (sheet.end or (-1,))[0]]  # type: ignore[var-annotated]
            left = sheet.start[1] if sheet.start else 0
            yield from sheet_batches(table, chain(rows, beyond), left, survey, reading, continental=False)
    reading.advance(path.stat().st_size)


def _surveyor(path: Path, package: zipfile.ZipFile | None, reading: Reading) -> Callable[[str], Survey]:
    """A sheet is refused before calamine loads it: in .xls and .ods at once, else when it is asked for."""
    if package and sum(member.file_size for member in package.infolist()) > limits.UNPACKED_BYTES:
        cause = f"The workbook unpacks to more than the limit of {limits.UNPACKED_BYTES // 2**20:,} MB"
        raise refusal(cause, "Export the sheets as CSV files", path)
    if package and not member_named(package, "content.xml"):
        book = Xlsb(package) if member_named(package, "xl/workbook.bin") else Xlsx(package)

        def survey_of(name: str) -> Survey:
            book.fill(name, survey := Survey(f"{path}[{name}]"))
            survey.refuse_vast()
            return survey

        return survey_of
    try:
        surveys = survey_ods(package, path) if package else survey_xls(path)
    except Exception as error:
        if package:
            raise
        surveys, cause = {}, f"Errors, merged cells and hidden rows cannot be seen in this file: {error}"
        reading.report(cause, "Save it again from a spreadsheet", Place(str(path)), warning=True)
    whole = Survey(str(path), characters=sum(each.characters for each in surveys.values()))
    whole.add(
        sum(each.height * each.width for each in surveys.values()) - 1,
        0,
        cells=sum(each.cells for each in surveys.values()),
    )
    for survey in (*surveys.values(), whole):
        survey.refuse_vast()
    return lambda name: surveys.get(name) or Survey(f"{path}[{name}]")


def _table_of(sheet: str, path: Path, sheet_count: int, reading: Reading) -> str:
    """A workbook with one sheet may be named after its table, as a CSV file is."""
    unnamed = _DEFAULT_NAME.fullmatch(sheet) if reading.takes_all else not reading.wants(sheet)
    if sheet_count == 1 and unnamed and reading.wants(path.stem):
        return path.stem
    relations = reading.schema.relations if reading.schema else ()
    return next((each.name for each in relations if each.name[: limits.SHEET_NAME] == sheet), sheet)
