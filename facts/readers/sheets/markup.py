"""What ERPs save as .xls and is none: an HTML page, or a workbook in the XML of Excel 2003."""

import email
import email.policy
import re
from collections.abc import Iterator
from contextlib import suppress
from datetime import datetime, timedelta
from html.parser import HTMLParser
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

from ... import limits
from ...problems import Place, refusal
from ..batch import Reading
from ..text import read_text
from .survey import Merged, Survey

Sheet = tuple[str, list[tuple[int, list[Any]]], Survey]
_SS = "{urn:schemas-microsoft-com:office:spreadsheet}"


def is_markup(head: bytes) -> bool:
    return bool(
        re.match(rb"[\s\xef\xbb\xbf\xff\xfe]*(?:<[!?a-z]|mime-version:)", head.replace(b"\0", b"").lower())
    )


def markup_sheets(path: Path, reading: Reading) -> Iterator[Sheet]:
    text = read_text(path, reading, markup=True).lstrip()
    if text[:13].lower() == "mime-version:":
        parts = email.message_from_bytes(path.read_bytes(), policy=email.policy.default).walk()
        text = "".join(part.get_content() for part in parts if part.get_content_type() == "text/html")
    if re.search(r"<(?:\w+:)?Workbook\b", text[:4096]) and "<html" not in text[:4096].lower():
        yield from _xml_sheets(text, path)
        return
    page = _Page(str(path))
    page.feed(text)
    tables = [(rows, survey) for rows, survey in page.tables if rows]
    if not tables:
        raise refusal("The file is HTML or XML, and holds no table", "Export it as CSV or as .xlsx", path)
    rows, survey = max(tables, key=lambda table: table[1].cells)
    pages = [each for each, _ in tables if each[0][1] == rows[0][1]]
    if others := [each for each, _ in tables if len(each) > 1 and each[0][1] != rows[0][1]]:
        cause = f"The page has {len(others)} more tables than the largest, which were left out"
        reading.report(
            cause, "Save each in a file of its own", Place(str(path), others[0][0][0] + 1), warning=True
        )
    survey.merged = [each for _, other in tables for each in other.merged]
    yield "Sheet1", [row for each in pages for row in each], survey


def _place(row: list[Any], across: int, value: Any, survey: Survey, down: int) -> None:
    if across >= limits.COLUMNS:
        cause = f"A row has more than the limit of {limits.COLUMNS:,} columns"
        raise refusal(cause, "Delete stray cells far from the table", survey.label, down + 1)
    row += [None] * (across - len(row)) + [value]
    survey.add(down, across)


def _xml_sheets(text: str, path: Path) -> Iterator[Sheet]:
    for sheet in ElementTree.fromstring(text.partition("?>")[2] if text[:5] == "<?xml" else text).iterfind(
        "{*}Worksheet"
    ):
        name = sheet.get(f"{_SS}Name", "Sheet1")
        survey, rows, down = Survey(f"{path}[{name}]"), [], -1
        for line in sheet.iterfind("{*}Table/{*}Row"):
            down, across, row = int(line.get(f"{_SS}Index", down + 2)) - 1, -1, list[Any]()
            survey.hidden += [range(down, down + 1)] * (line.get(f"{_SS}Hidden") == "1")
            for cell in line.iterfind("{*}Cell"):
                across = int(cell.get(f"{_SS}Index", across + 2)) - 1
                _place(row, across, _xml_value(cell, survey, down, across), survey, down)
                below, beside = (int(cell.get(f"{_SS}Merge{way}", 0)) for way in ("Down", "Across"))
                survey.merged += [Merged(down, across, down + below, across + beside)] * bool(below or beside)
                across += beside
            rows.append((down, row))
            down += int(line.get(f"{_SS}Span", 0))
        yield name, rows, survey


def _xml_value(cell: ElementTree.Element, survey: Survey, down: int, across: int) -> Any:
    if (data := cell.find("{*}Data")) is None:
        if f"{_SS}Formula" in cell.attrib:
            survey.add_error(down, across, "=…", "is a formula with no saved result")
        return None
    kind, text = data.get(f"{_SS}Type"), "".join(data.itertext())
    if kind == "Error":
        survey.add_error(down, across, text)
    with suppress(ValueError):
        if kind == "DateTime":
            moment = datetime.fromisoformat(text)
            span: timedelta = moment - datetime(1899, 12, 31)
            return span if span.days < 60 else moment  # a duration counts from day 0
        if kind in ("Number", "Boolean"):
            return float(text)
    return text


class _Page(HTMLParser):
    """The tables of a page. Rows are numbered through all of them."""

    def __init__(self, label: str) -> None:
        super().__init__()
        self.tables: list[tuple[list[tuple[int, list[Any]]], Survey]] = []
        self._open: list[tuple[list[tuple[int, list[Any]]], Survey]] = []
        self._label, self._down, self._across = label, -1, -1
        self._cell: list[str] | None = None
        self._covered: dict[int, int] = {}  # the last row that a merged cell covers in each column

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        given = {name: value or "" for name, value in attrs}
        self.handle_endtag("td" if tag in ("td", "th", "tr", "table") else "")
        if tag == "table":
            self._open.append(([], Survey(self._label)))
            self.tables.append(self._open[-1])
        elif tag == "br":
            self.handle_data(" ")
        elif self._open and tag == "tr":
            self._down, self._across = self._down + 1, -1
            self._open[-1][0].append((self._down, []))
            hidden = re.search(r"display:\s*none", given.get("style", ""))
            self._open[-1][1].hidden += [range(self._down, self._down + 1)] * bool(hidden)
        elif self._open and self._open[-1][0] and tag in ("td", "th"):
            self._begin_cell(given, *self._open[-1])

    def _begin_cell(self, given: dict[str, str], rows: list[tuple[int, list[Any]]], survey: Survey) -> None:
        down, across = self._down, max(self._across + 1, len(rows[-1][1]))
        while self._covered.get(across, -1) >= down:
            across += 1
        below, beside = (
            max(int(re.sub(r"\D", "", given.get(span, ""))[:3] or 1), 1) - 1
            for span in ("rowspan", "colspan")
        )
        survey.merged += [Merged(down, across, down + below, across + beside)] * bool(below or beside)
        self._covered |= dict.fromkeys(range(across, across + beside + 1), down + below)
        self._across, self._cell = across + beside, []
        _place(rows[-1][1], across, None, survey, down)
        with suppress(ValueError):  # Excel's own pages hold the number behind what a cell shows
            rows[-1][1][-1], self._cell = float(given.get("x:num", "")), None

    def handle_endtag(self, tag: str) -> None:
        if tag in ("td", "th", "tr", "table") and self._cell is not None:
            self._open[-1][0][-1][1][-1], self._cell = " ".join("".join(self._cell).split()), None
        if tag == "table" and self._open:
            self._open.pop()

    def handle_data(self, data: str) -> None:
        if self._cell is not None:
            self._cell.append(data)
