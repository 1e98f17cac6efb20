"""The survey of a sheet in the two binary formats, .xls and .xlsb."""

import io
import struct
from collections.abc import Iterator
from pathlib import Path
from zipfile import ZipFile

from .survey import ERROR_CODES, Merged, Survey
from .xlsx import link_targets, member_named

# The kinds of record, from Microsoft's [MS-XLSB].
_ROW, _SHARED_CELL, _SHARED_TEXT, _SHEET, _MERGED = 0, 7, 19, 156, 176
_CELLS, _ERROR_CELLS = range(2, 12), (3, 11)
_HIDDEN = 0x10


def survey_xls(path: Path) -> dict[str, Survey]:
    import xlrd

    options = {"formatting_info": True, "ragged_rows": True, "ignore_workbook_corruption": True}
    surveys = {}
    for sheet in xlrd.open_workbook(
        file_contents=path.read_bytes(), logfile=io.StringIO(), **options
    ).sheets():
        survey = surveys[sheet.name] = Survey(f"{path}[{sheet.name}]")
        survey.merged = [
            Merged(top, left, below - 1, after - 1) for top, below, left, after in sheet.merged_cells
        ]
        survey.hidden = [range(down, down + 1) for down, row in sheet.rowinfo_map.items() if row.hidden]
        for down in range(sheet.nrows):
            for across, (kind, value) in enumerate(
                zip(sheet.row_types(down), sheet.row_values(down), strict=True)
            ):
                if kind not in (xlrd.XL_CELL_EMPTY, xlrd.XL_CELL_BLANK):
                    survey.add(down, across, len(value) if kind == xlrd.XL_CELL_TEXT else 0)
                if kind == xlrd.XL_CELL_ERROR:
                    survey.add_error(down, across, ERROR_CODES.get(value, "#ERROR!"))
    return surveys


class Xlsb:
    def __init__(self, package: ZipFile) -> None:
        self._package, self._members = package, {}
        targets = link_targets(package, "xl/_rels/workbook.bin.rels")
        for kind, body in self._records(member_named(package, "xl/workbook.bin")):
            if kind == _SHEET and (end := 12 + 2 * int.from_bytes(body[8:12], "little")) < len(body):
                self._members[body[end + 4 :].decode("utf-16-le")] = targets[body[12:end].decode("utf-16-le")]
        texts = self._records(member_named(package, "xl/sharedstrings.bin"))
        self._lengths = [len(body) // 2 for kind, body in texts if kind == _SHARED_TEXT]

    def _records(self, member: str | None) -> Iterator[tuple[int, bytes]]:
        data, at = self._package.read(member) if member else b"", 0
        while at < len(data):
            kind, at = _number(data, at)
            size, at = _number(data, at)
            yield kind, data[at : (at := at + size)]

    def fill(self, sheet: str, survey: Survey) -> None:
        down = 0
        for kind, body in self._records(self._members[sheet]):
            first = int.from_bytes(body[:4], "little")
            if kind == _ROW:
                down = first
                survey.hidden += [range(down, down + 1)] * bool(body[11] & _HIDDEN)
            elif kind in _CELLS:
                shared = self._lengths[int.from_bytes(body[8:12], "little")] if kind == _SHARED_CELL else 0
                survey.add(down, first, shared)
                if kind in _ERROR_CELLS:
                    survey.add_error(down, first, ERROR_CODES.get(body[8], "#ERROR!"))
            elif kind == _MERGED:
                top, bottom, left, right = struct.unpack("<4I", body)
                survey.merged.append(Merged(top, left, bottom, right))


def _number(data: bytes, at: int) -> tuple[int, int]:
    """Seven bits to a byte, in up to four bytes."""
    number = 0
    for shift in range(0, 28, 7):
        number, at = number | (data[at] & 127) << shift, at + 1
        if data[at - 1] < 128:
            break
    return number, at
