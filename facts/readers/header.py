"""The header of a text file or a sheet, under titles and empty rows, and the rows that belong to it."""

import re
from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from typing import Any

from .. import limits
from ..names import fold, numbered_columns
from ..problems import Place, refusal, shown
from ..values.numerals import tidy
from .batch import Reading
from .columnar import Columnar

HEADER_ROWS = 50
Rows = Sequence[Sequence[Any]]
_FIGURE = re.compile(r"[-+$€]?\d[\d.,:/ T-]*")
_RULER = re.compile(r"[-=]+")
_FOOTER = re.compile(
    r"\(\d+ \S+(?: \S+){0,2}\)|\d+ rows? (?:selected|in set).*|(?:Completion time|Time|Elapsed): .*|\x1a"
    r"|(?:Page|Seite|Strona|P[aá]gina) \d+(?: ?(?:of|von|z|de|di|sur|/) ?\d+)?",
    re.IGNORECASE,
)
_REMEDY = "If that is wrong, name its line with --header-row, or 0 for none"


def heading(cell: Any) -> str:
    return "" if cell is None else " ".join(str(tidy(cell)).replace("\ufeff", "").split())


def matches(row: Sequence[Any], expected: Collection[str]) -> int:
    return len({fold(heading(cell)[:200]) for cell in row}.intersection(expected))


def is_footer(text: str) -> bool:
    return bool(_FOOTER.fullmatch(text))


def outline(row: Sequence[Any]) -> tuple[str, ...]:
    """What a title shares with that of the next page."""
    return tuple(re.sub(r"\d+", "0", text) for text in map(heading, row) if text)


@dataclass
class Body:
    """The columns of a table, and what is needed to tell its rows from the rest of a printed list."""

    file: str
    reading: Reading
    names: list[str]
    header_line: int | None
    titles: set[tuple[str, ...]] = field(default_factory=set)
    margins: list[int] = field(default_factory=list)
    """Columns with no name and no values, as a list is laid out with."""
    paged: bool = False
    """The header is repeated, and so the titles may be."""

    @classmethod
    def find(
        cls, rows: Rows, lines: Sequence[int], table: str, file: str, reading: Reading, sheet: bool = False
    ) -> "Body | None":
        """None if all these rows are empty, or above the header."""
        named = reading.options.header_row
        count = HEADER_ROWS if named is None else HEADER_ROWS + named
        filled = {
            n: cells
            for n, row in zip(lines[:count], rows[:count], strict=True)
            if any(cells := list(map(heading, row)))
        }
        top = {n: cells for n, cells in filled.items() if n >= (named or 0) and not _is_ruler(cells)}
        if not top:
            return None
        if named and named not in top:
            raise refusal(
                "This line cannot be the header", "Give --header-row the line of the names", file, named
            )
        line = _guess(top, reading.headings(table), file, reading) if named is None else named
        names = top[line] if line else numbered_columns(max(map(len, top.values())))
        if len(names) > limits.COLUMNS:
            cause = f"The header has more than the limit of {limits.COLUMNS:,} columns"
            raise refusal(cause, "Check the file and its separator", file, line)
        body = cls(
            file, reading, names, line or None, {outline(each) for n, each in filled.items() if n < line}
        )
        if body.titles and not sheet:
            found = [
                row
                for n, row in zip(lines, rows, strict=True)
                if n > line and outline(row) not in body.titles
            ]
            used = {at for row in found for at, cell in enumerate(row) if cell not in ("", None)}
            body.margins = [at for at, name in enumerate(names) if not name and at not in used]
        return body

    @property
    def columns(self) -> list[str]:
        return [name for at, name in enumerate(self.names) if at not in self.margins]

    def rows(self, rows: Rows, lines: Sequence[int]) -> tuple[Rows, Sequence[int]]:
        """Only the rows of the table, all of its width."""
        if not self.titles and self._is_plain(rows):
            return rows, lines
        self.paged = self.paged or any(map(self._is_header, rows))
        kept = [(line, row) for line, row in zip(lines, rows, strict=True) if self._is_data(row, line)]
        places = [at for at in range(len(self.names)) if at not in self.margins]
        return [[row[at] if at < len(row) else "" for at in places] for _, row in kept], [n for n, _ in kept]

    def _is_plain(self, rows: Rows) -> bool:
        at, name = next((at, name) for at, name in enumerate(self.names) if name)
        if isinstance(rows, Columnar):
            if len(rows.columns) != len(self.names) or not (
                all(first := rows.columns[at]) or all(map(any, rows))
            ):
                return False
        elif set(map(len, rows)) - {len(self.names)} or not all(map(any, rows)):
            return False
        else:
            first = [row[at] for row in rows]
        return not rows or not (name in first or _is_ruler(rows[0]) or is_footer(heading(first[-1])))

    def _is_header(self, row: Sequence[Any]) -> bool:
        """In a table of one column, or with names such as a and b, it could be data."""
        named, first = list(filter(None, self.names)), next(filter(None, row), None)
        return (
            heading(first) == named[0]
            and len(named) > 1
            and max(map(len, named)) > 2
            and list(filter(None, map(heading, row))) == named
        )

    def _is_data(self, row: Sequence[Any], line: int) -> bool:
        filled, width = [cell for cell in row if cell not in ("", None)], len(self.names)
        if not filled:
            return False
        first, place = heading(filled[0]), Place(self.file, line)
        if self.paged and self._is_header(row):
            if not self.titles:
                self.reading.report("This row repeats the header, and was left out", "", place, warning=True)
            return False
        if (width > 1 or line == (self.header_line or 0) + 1) and first[:1] in "-=" and _is_ruler(row):
            return False
        if (
            len(filled) == 1
            and is_footer(first)
            and (len(row) < width or first[0] != "(" and width > 1 or " row" in first or first == "\x1a")
        ):
            return False
        stray = any(row[at] for at in self.margins if at < len(row))
        fits = len(filled) == len(self.columns) and not stray
        if self.paged and not fits and outline(row) in self.titles:
            return False
        if any(row[width:]):
            self.reading.report(
                f"The row has {len(row)} cells, but the header has {width}",
                "Quote a cell that holds the separator, such as a number with a decimal comma, or correct "
                "the guess with --separator or --header-row",
                place,
            )
        elif stray:
            cause = "A value in a column that has no name was left out"
            self.reading.report(cause, "Give the column a name", place, warning=True)
        elif any(self.names[len(row) :]):
            cause = f"The row has only {len(row)} of the header's {width} cells; the rest count as empty"
            self.reading.report(cause, "Check that the file is not cut off", place, warning=True)
        return True


def _is_ruler(row: Sequence[Any]) -> bool:
    """As sqlcmd and SQL*Plus underline the header. Single dashes may stand for empty cells."""
    texts = list(filter(None, map(heading, row)))
    return bool(texts) and all(map(_RULER.fullmatch, texts)) and max(map(len, texts)) > 1 + (len(texts) == 1)


def _guess(top: dict[int, list[str]], expected: Collection[str], file: str, reading: Reading) -> int:
    """The first line with most of the expected names, or else the first that is as wide as the table."""
    scores = {line: matches(row, expected) for line, row in top.items()}
    if any(scores.values()):
        return max(scores, key=scores.__getitem__)
    if any(re.fullmatch(r"column\d+", name) for name in expected):
        return 0
    used = {line: frozenset(at for at, cell in enumerate(row) if cell) for line, row in top.items()}
    patterns = Counter(used.values())
    usual = max(patterns, key=lambda pattern: (patterns[pattern], len(pattern)))
    figures = {line: [cell for cell in row if _FIGURE.fullmatch(cell)] for line, row in top.items()}
    wide = [n for n, each in used.items() if len(each) >= len(usual) or 1 < len(each) > len(usual) / 2]
    line, worded = wide[0], [n for n in wide if used[n] >= usual and not figures[n]]
    if worded and line + 1 not in top and (figures[line] or not used[line] >= usual):
        line = worded[0]  # a title stands apart, and has a date or another layout
    elif figures[line] and len(used.get(line - 1, ())) > 1 and not figures[line - 1]:
        line -= 1  # a header that leaves columns unnamed
    text = shown(", ".join(filter(None, top[line])))
    if expected:
        return line  # the missing columns will be reported
    if any(re.fullmatch(r"-?\d+[.,]\d+", cell) for cell in figures[line]) and line == min(top):
        reading.report(
            f"The file seems to have no header, so {text} is a row", _REMEDY, Place(file, line), warning=True
        )
        return 0
    if figures[line] or line - 1 in top:
        reading.report(f"The line {text} was taken as the header", _REMEDY, Place(file, line), warning=True)
    return line
