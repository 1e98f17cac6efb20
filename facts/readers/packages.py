"""What has to be known of a zipped workbook before calamine opens it.

calamine allocates the whole rectangle of a sheet, and reads a cell such as #DIV/0! as empty.
"""

import re
import zipfile
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from xml.etree import ElementTree
from xml.parsers import expat

from .. import limits
from ..problems import refusal

Faults = dict[tuple[int, int], str]

_BLOCK = 2**22
_FILLED = re.compile(rb'<(?:\w+:)?c r="([A-Z]{1,3})(\d{1,8})"[^>]*+(?<!/)>')
_FAULTY = re.compile(
    rb'<c r="([A-Z]{1,3})(\d{1,8})"([^>]*+)>(<f[^>]*+>(?:[^<]*+</f>)?)?'
    rb"(?:<v>(#[^<]*+)</v>|<v ?/>|<v></v>)?</c>"
)
_UNCALCULATED = "=(a formula with no saved result)"


def inspect_package(path: Path) -> dict[str, Faults]:
    """Refuse a workbook that is too large. Return each sheet's cells that hold an error and no value."""
    with path.open("rb") as stream:
        if stream.read(2) != b"PK":
            return {}
    with zipfile.ZipFile(path) as package:
        if sum(member.file_size for member in package.infolist()) > limits.UNPACKED_BYTES:
            cause = f"The workbook unpacks to more than the limit of {limits.UNPACKED_BYTES // 2**20:,} MB"
            raise refusal(cause, "Export the sheets as CSV files", path)
        if "content.xml" in package.namelist():
            return _inspect_open_document(package, path)
        return {name: _inspect_sheet(package, member, f"{path}[{name}]") for name, member in _sheets(package)}


def _sheets(package: zipfile.ZipFile) -> Iterator[tuple[str, str]]:
    members = set(package.namelist())
    if not {"xl/workbook.xml", "xl/_rels/workbook.xml.rels"} <= members:
        return
    links = ElementTree.fromstring(package.read("xl/_rels/workbook.xml.rels"))
    targets = {link.get("Id"): link.get("Target", "") for link in links}
    for sheet in ElementTree.fromstring(package.read("xl/workbook.xml")).iterfind(".//{*}sheet"):
        target = next((targets.get(link, "") for key, link in sheet.items() if key.endswith("}id")), "")
        member = target[1:] if target.startswith("/") else f"xl/{target}"
        if member in members:
            yield sheet.get("name", ""), member


def _inspect_sheet(package: zipfile.ZipFile, member: str, label: str) -> Faults:
    faults: Faults = {}
    height = width = 0
    with package.open(member) as stream:
        tail = b""
        while block := stream.read(_BLOCK):
            text, tail = tail + block, block[-9000:]
            if cells := _FILLED.findall(text):
                height = max(height, int(cells[-1][1]))
                width = max(width, *map(_column, {letters for letters, _ in cells}))
            if b't="e"' in text or b"<f" in text:
                for letters, row, attributes, formula, error in _FAULTY.findall(text):
                    if (error and b't="e"' in attributes) or (formula and b't="str"' not in attributes):
                        faults[int(row) - 1, _column(letters) - 1] = error.decode("latin-1") or _UNCALCULATED
    _refuse_vast(height, width, label)
    return faults


def _inspect_open_document(package: zipfile.ZipFile, path: Path) -> dict[str, Faults]:
    """A few bytes can repeat a row or a cell a million times."""
    across = width = row_end = 0
    sheets: dict[str, Faults] = {}
    faults: Faults = {}

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal across, width, row_end, faults
        if tag == "table:table":
            row_end = width = 0
            faults = sheets[attributes.get("table:name", "")] = {}
        elif tag == "table:table-row":
            across, row_end = 0, row_end + int(attributes.get("table:number-rows-repeated", 1))
        elif tag in ("table:table-cell", "table:covered-table-cell"):
            if attributes.get("calcext:value-type") == "error":
                faults[row_end - 1, across] = "#ERROR!"
            across += int(attributes.get("table:number-columns-repeated", 1))
            if "office:value-type" in attributes or "office:value" in attributes:
                width = max(width, across)
                _refuse_vast(row_end, width, str(path))

    parser = expat.ParserCreate()
    parser.StartElementHandler = start
    with package.open("content.xml") as stream, suppress(expat.ExpatError):  # calamine says why, if encrypted
        parser.ParseFile(stream)
    return sheets


def _refuse_vast(height: int, width: int, label: str) -> None:
    if height * width > limits.SHEET_CELLS:
        cause = f"The sheet spans {height:,} rows and {width:,} columns"
        remedy = f"The limit is {limits.SHEET_CELLS:,} cells; delete stray cells far from the table"
        raise refusal(cause, remedy, label)


def _column(letters: bytes) -> int:
    return sum((letter - 64) * 26**power for power, letter in enumerate(reversed(letters)))
