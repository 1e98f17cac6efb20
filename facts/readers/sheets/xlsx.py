"""The survey of a sheet in an .xlsx package. Patterns are ten times as fast here as an XML parser."""

import re
from collections.abc import Iterator
from functools import cached_property
from xml.etree import ElementTree
from zipfile import ZipFile

from .survey import Merged, Survey

_BLOCK = 2**22
_SHORT_TEXT = 64
_USUAL = re.compile(rb'<c r="([A-Z]{1,3})(\d{1,8})"[^>]*+(?<!/)>')
_USUAL_SHARED = re.compile(rb't="s"[^>]*+><v>(\d{1,9})<')
_UNUSUAL = re.compile(rb"<f|hidden|<mergeCell|:c\b|='|t=\"e\"|= ")
_TAG = re.compile(rb"<(/?)(?:\w+:)?(row|c|f|v|is|mergeCell)\b([^>]*+)>([^<]*+)")
_ATTRIBUTE = re.compile(rb"""(\w+)\s*=\s*["']([^"']*)""")
_CELL_NAME = re.compile(rb"([A-Za-z]{1,3})\$?(\d{1,9})")
_ROW_END = re.compile(rb".*</(?:\w+:)?(?:row|si)>", re.DOTALL)
_SHARED = re.compile(rb"<(?:\w+:)?si\b[^>]*+>")


def link_targets(package: ZipFile, links: str) -> dict[str | None, str]:
    """The members of the package, by the ids under which the workbook names them."""
    members = {name.lower().replace("\\", "/"): name for name in package.namelist()}
    found = ElementTree.fromstring(package.read(members[links]))
    targets = {link.get("Id"): link.get("Target", "").lower().removeprefix("/") for link in found}
    return {key: members.get(each) or members.get(f"xl/{each}", "") for key, each in targets.items()}


def member_named(package: ZipFile, name: str) -> str | None:
    return next((each for each in package.namelist() if each.lower().replace("\\", "/") == name), None)


class Xlsx:
    def __init__(self, package: ZipFile) -> None:
        self._package = package
        targets = link_targets(package, "xl/_rels/workbook.xml.rels")
        book = ElementTree.fromstring(package.read(member_named(package, "xl/workbook.xml") or ""))
        self._members = {
            sheet.get("name"): targets.get(link, "")
            for sheet in book.iterfind(".//{*}sheet")
            for key, link in sheet.items()
            if key.endswith("}id")
        }

    @cached_property
    def _lengths(self) -> list[int]:
        """Of the shared texts, with their markup."""
        member = member_named(self._package, "xl/sharedstrings.xml")
        blocks = self._blocks(member) if member else ()
        return [len(text) for block in blocks for text in _SHARED.split(block)[1:]]

    def _blocks(self, member: str) -> Iterator[bytes]:
        """Whole rows, or whole texts."""
        with self._package.open(member) as stream:
            parts: list[bytes] = []
            while block := stream.read(_BLOCK):
                end = match.end() if (match := _ROW_END.match(block)) else 0
                if end:
                    yield b"".join([*parts, block[:end]])
                    parts.clear()
                parts.append(block[end:])
            yield b"".join(parts)

    def fill(self, sheet: str, survey: Survey) -> None:
        down, long_texts = -1, max(self._lengths, default=0) > _SHORT_TEXT
        for block in self._blocks(self._members[sheet]):
            cells, shared = _USUAL.findall(block), _USUAL_SHARED.findall(block) if long_texts else []
            usual = len(cells) == block.count(b"</c>") and not _UNUSUAL.search(
                block, max(0, block.find(b"<row"))
            )
            if not (cells and usual and (not long_texts or len(shared) == block.count(b't="s"'))):
                down = self._tag_by_tag(block, down, survey)
                continue
            down = max(map(int, {row for _, row in cells})) - 1
            across = max(map(_column, {letters for letters, _ in cells}))
            survey.add(down, across, sum(map(self._lengths.__getitem__, map(int, shared))), len(cells))

    def _tag_by_tag(self, block: bytes, down: int, survey: Survey) -> int:
        across, kind, formula, value = -1, b"", False, None
        for closing, tag, attributes, text in _TAG.findall(block):
            if closing:
                if tag == b"c" and (formula or value is not None):
                    shared = self._lengths[int(value)] if kind == b"s" and value else 0
                    survey.add(down, across, shared)
                    if kind == b"e":
                        survey.add_error(down, across, (value or b"#ERROR!").decode("latin-1"))
                    elif formula and (value is None or not value and kind not in (b"str", b"inlineStr")):
                        survey.add_error(down, across, "=…", "is a formula with no saved result")
            elif tag in (b"v", b"is", b"f"):
                formula, value = formula or tag == b"f", value if tag == b"f" else text.strip()
            elif (given := dict(_ATTRIBUTE.findall(attributes))) is not None and tag == b"c":
                down, across = [*_places(given.get(b"r", b"")), (down, across + 1)][0]
                kind, formula, value = given.get(b"t", b""), False, None
            elif tag == b"row":
                down, across = int(given.get(b"r", down + 2)) - 1, -1
                survey.hidden += [range(down, down + 1)] * (given.get(b"hidden") in (b"1", b"true"))
            elif len(corners := _places(given.get(b"ref", b""))) == 2:
                survey.merged.append(Merged(*corners[0], *corners[1]))
        return down


def _places(names: bytes) -> list[tuple[int, int]]:
    return [(int(row) - 1, _column(letters.upper())) for letters, row in _CELL_NAME.findall(names)]


def _column(letters: bytes) -> int:
    return sum((letter - 64) * 26**power for power, letter in enumerate(reversed(letters))) - 1
