"""The one type that each column of a source has in a map's queries, told from its cells."""

import re
import sqlite3
from collections import Counter, defaultdict
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from ..names import quote
from ..problems import Place
from ..tables.origins import Origins
from ..values.cells import Notation, to_name
from ..values.holes import HOLE
from ..values.moments import is_compact_date
from ..values.numerals import Ambiguous, BadValue, tidy
from .conversions import to_date, to_figure

TYPES = ("text", "number", "code", "date")
"""A code is a number that keeps its spelling, such as 0010."""
_SAMPLE = 1000
_CODE = re.compile(r"0\d+|\d{19,}|\d+[eE]\d+|0\d+\.\d+", re.ASCII)
_POINTED = re.compile(r"\d+(\.\d+)?", re.ASCII)
_MAY_HOLD_A_VALUE = re.compile(
    r"\W*(?:\d|PT?\d|Date\(|infinity$|[A-Za-z]{3,9}\W+(?:[A-Za-z]{3,9}\W+)?\d+\w*\W.*\d\d)"
)
_NUMBERED_NAME = re.compile(r"(?!#)(?=.*\d)\S+")  # A100, and neither 12 kg nor #DIV/0!
_FULL_YEAR = re.compile(r"\d{4}|[A-Za-z]{3}|/")
_ZONED = re.compile(r":\d\d(?:\.\d+)? ?(?:Z|UTC|GMT|[+-]\d)|/Date")


@dataclass(eq=False)
class SourceColumn:
    connection: sqlite3.Connection
    table: str
    name: str
    origins: Origins
    notation: Notation
    untyped: bool
    declared: str | None = None
    needs_spelling: bool = False
    """A query uses the cells as names."""

    def _select(self, what: str, test: str = "1", parameters: tuple[object, ...] = ()) -> sqlite3.Cursor:
        column = f"(SELECT _rowid_ AS at, {quote(self.name)} AS cell FROM {quote(raw_name(self.table))})"
        return self.connection.execute(f"SELECT {what} FROM {column} WHERE {test}", parameters)

    def cells(self, test: str = "1") -> Iterator[Any]:
        """The distinct cells that hold a value."""
        filled = f"cell NOT IN ('', 'NULL') AND instr(cell, '{HOLE}') != 1 AND {test}"
        return (cell for (cell,) in self._select("DISTINCT cell", filled))

    def place(self, cell: object) -> Place | None:
        ((row,),) = self._select("min(at)", "cell IN (?, ?)", (cell, str(tidy(cell))))
        return None if row is None else self.origins.place("", row)

    @cached_property
    def hole(self) -> str | None:
        return next(self._select("cell", f"instr(cell, '{HOLE}') = 1"), [None])[0]

    @cached_property
    def sample(self) -> dict[Any, str]:
        """What each of the first cells could be, whatever the file's notation."""
        return {cell: _look(cell) for cell in self.cells(f"1 LIMIT {_SAMPLE}")}

    @cached_property
    def kind(self) -> str:
        """Number, date or text; empty if there are no cells. A word such as n/a leaves numbers numbers."""
        if self.declared or not self.sample:
            return "number" if self.declared == "code" else self.declared or ""
        looks = Counter(self.sample.values())
        named = any(
            look == "text" and _NUMBERED_NAME.fullmatch(str(cell)) for cell, look in self.sample.items()
        )
        words = sum(look == "text" and not is_placeholder(cell) for cell, look in self.sample.items())
        if looks["date"] and looks["date"] >= words + looks["number"]:
            return "date"
        return "number" if looks["number"] >= max(1, words) and not named and not looks["date"] else "text"

    @cached_property
    def values(self) -> dict[Any, Any]:
        """The value of every cell but the plain whole numbers; the error where there is none."""
        odd = "typeof(cell) = 'text' AND cell != CAST(CAST(cell AS INTEGER) AS TEXT)"
        values: dict[Any, Any] = {}
        for cell in self.cells("1" if self.kind == "date" else odd):
            try:
                values[cell] = (to_date if self.kind == "date" else to_figure)(cell, self.notation)
            except BadValue as bad:
                values[cell] = bad.with_traceback(None)
        return values

    @cached_property
    def in_the_way(self) -> Any:
        """The first cell that does not fit where most are numbers or dates."""
        looks = Counter(self.sample.values())
        if self.kind == "text" and (self.declared or 2 * looks["text"] > len(self.sample)):
            return None
        return next((cell for cell, value in self.values.items() if isinstance(value, BadValue)), None)

    @cached_property
    def respelt(self) -> dict[str, float]:
        """The cells that would be written otherwise as numbers."""
        pairs = self.values.items()
        return {c: v for c, v in pairs if isinstance(v, int | float) and c != str(tidy(v))}

    @cached_property
    def spellings(self) -> dict[float, list[str]]:
        """How each number is written."""
        found = defaultdict(list)
        for cell in self.cells():
            value = self.values.get(cell, cell)
            if not isinstance(value, BadValue | bytes | None):
                found[int(value) if isinstance(value, str) else value].append(to_name(cell))
        return {value: list(dict.fromkeys(cells)) for value, cells in found.items()}

    @cached_property
    def has_twins(self) -> bool:
        """Whether one number has two spellings, as in 1.1 and 1.10, which makes them names."""
        return bool(self.respelt) and any(len(cells) > 1 for cells in self.spellings.values())

    @cached_property
    def has_even_decimals(self) -> bool:
        """As a program writes amounts, and as part numbers may happen to be."""
        return len({len(str(cell).partition(".")[2]) for cell in self.sample}) == 1

    @cached_property
    def storage(self) -> set[str]:
        return {kind for (kind,) in self._select("DISTINCT typeof(cell)", "cell NOT IN ('', 'NULL')")}

    @cached_property
    def is_code(self) -> bool:
        """Whether the cells keep their spelling, and are converted only where a query needs values."""
        if self.kind not in ("number", "date") or self.declared == "code" or self.in_the_way is not None:
            return bool(self.kind)
        if self.declared:
            return False
        if self.kind == "date":
            unsure = (not _FULL_YEAR.search(str(cell)) or _ZONED.search(str(cell)) for cell in self.values)
            return any(unsure) or None in self.values.values()
        if not self.untyped and "text" in self.storage and not self.hole:
            return True
        if any(_CODE.fullmatch(cell) or ":" in cell for cell in self.respelt) or self.has_twins:
            return True
        pointed = self.notation.decimal != "," and all(map(_POINTED.fullmatch, self.values))
        return bool(self.respelt) and pointed and not self.has_even_decimals

    @property
    def spelt(self) -> bool:
        return self.is_code or self.needs_spelling

    @property
    def is_real(self) -> bool:
        return "real" in self.storage or any(isinstance(value, float) for value in self.values.values())

    @cached_property
    def has_times(self) -> bool:
        dates = [(str(cell), value) for cell, value in self.values.items() if isinstance(value, str)]
        return any(":" in cell or value[11:] != "00:00:00" for cell, value in dates)

    @cached_property
    def may_be_dates(self) -> bool:
        """Numbers such as 20260131."""
        cells = [str(cell) for cell in self.sample if str(cell).strip("0")]
        return not self.declared and bool(cells) and all(map(is_compact_date, cells))

    @property
    def type(self) -> str:
        named = self.kind == "number" and self.is_code and self.in_the_way is None
        return "code" if named and not any(":" in cell for cell in self.respelt) else self.kind or "text"


def raw_name(table: str) -> str:
    """Where a table's cells are kept as they came."""
    return f" raw {table}"


def is_placeholder(cell: object) -> bool:
    return cell is not None and str(cell).strip(" #.").lower() in (
        "",
        "-",
        "--",
        "?",
        "n/a",
        "na",
        "none",
        "null",
        "tbd",
        "nan",
        "div/0!",
    )


def _look(cell: Any) -> str:
    if isinstance(cell, str) and not _MAY_HOLD_A_VALUE.match(cell):
        return "text"
    for kind, convert in (("number", to_figure), ("date", to_date)):
        with suppress(BadValue):
            try:
                convert(cell, Notation(None))
            except Ambiguous:
                return kind
            return kind
    return "text"
