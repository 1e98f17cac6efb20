"""What a reader is: a function of a source and a `Reading` that yields batches of rows.

A reader raises `DataError` when it cannot go on, and calls `reading.report` when it can.
"""

from collections import Counter
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, field
from typing import Any

from .. import limits
from ..options import Options
from ..problems import DataError, Place, Problem
from ..schema import Schema

BATCH_ROWS = 10_000
Progress = Callable[[int, int], None]


@dataclass
class Batch:
    """Some rows of one table. A batch with no rows says that the table exists."""

    table: str
    columns: Sequence[str] | None
    """None when the values are in the relation's own order. Otherwise every row has this width."""
    rows: Sequence[Sequence[Any]]
    """Values are str, int, float, bytes or None; Decimal, bool, dates and times are taken too."""
    file: str
    lines: Sequence[int] | None = None
    """A line or row number for each row."""
    header_line: int | None = None
    deliberate: bool = False
    """The user named this table as a fact, so an unknown name is a mistake and not just another table."""
    untyped: bool = False
    """The format has only text, so a query must work out which columns are numbers."""
    decimal: str | None = None
    """The decimal mark, where the format fixes it."""
    continental: bool = False
    """The file may well use a point for thousands, so that 1.234 is ambiguous."""
    only_text: bool = False
    """Every value is a str."""
    date_order: str | None = None
    time_unit: str | None = None
    """The options under which the rows were loaded into a database of ours."""

    totals: dict[int, Problem] = field(default_factory=dict)
    """The rows that seem to be totals, by position, each with the warning for leaving it out."""

    def place(self, position: int) -> Place:
        return Place(self.file, self.lines[position] if self.lines else None)


@dataclass
class Reading:
    """What the readers of one run share: the options, what is wanted, and the problems so far."""

    options: Options = field(default_factory=Options)
    schema: Schema | None = None
    wants: Callable[[str], bool] = lambda table: True
    """Whether a table's rows are needed. For one that is not, a single empty batch will do."""
    headings: Callable[[str], Collection[str]] = lambda table: ()
    """The folded column names to expect in a table, which tell its header from a title."""
    progress: Progress | None = None
    problems: list[Problem] = field(default_factory=list)
    skipped: Counter[str] = field(default_factory=Counter)
    """Statements of dumps that hold neither tables nor rows, by kind."""
    total_bytes: int = 0
    done_bytes: int = 0
    incomplete: bool = False
    """A source could not be read to its end, so missing rows say nothing."""
    allows_holes: bool = False
    """Not every column will be used, so a value that cannot be read is marked and not yet refused."""
    dumped_tables: dict[tuple[str, str], Any] = field(default_factory=dict)
    """What earlier dumps have said of their tables."""
    _counts: Counter[tuple[str, bool]] = field(default_factory=Counter)

    @property
    def takes_all(self) -> bool:
        """Whether every table is wanted, whatever its name."""
        return self.wants("\0")

    def report(
        self, cause: str, remedy: str, place: Place | None, *, warning: bool = False, kind: str = ""
    ) -> None:
        """Note a problem. Those of one `kind` (by default, of one file) are only counted after a while."""
        key = (kind or (place.file if place else ""), warning)
        self._counts[key] += 1
        if self._counts[key] <= limits.PROBLEMS_OF_A_KIND:
            self.problems.append(Problem(cause, remedy, place, warning))

    def advance(self, byte_count: int) -> None:
        """Tell the user that so many more bytes have been read."""
        self.done_bytes += byte_count
        if self.progress:
            self.progress(self.done_bytes, max(self.total_bytes, self.done_bytes))

    @property
    def failed(self) -> bool:
        return any(not problem.warning for problem in self.problems)

    def conclude(self) -> list[Problem]:
        """Raise every problem if one is an error; otherwise return the warnings."""
        by_file: dict[str | None, list[Problem]] = {}
        for problem in dict.fromkeys(self.problems):
            by_file.setdefault(problem.place.file if problem.place else None, []).append(problem)
        problems = [
            problem
            for found in by_file.values()
            for problem in sorted(found, key=lambda each: (each.place and each.place.line) or 0)
        ]
        for (kind, warning), count in self._counts.items():
            if (more := count - limits.PROBLEMS_OF_A_KIND) > 0:
                what = "warnings" if warning else "problems"
                problems.append(Problem(f"{more:,} more {what} in {kind} are not listed", warning=warning))
        if self.failed:
            raise DataError(problems)
        return problems
