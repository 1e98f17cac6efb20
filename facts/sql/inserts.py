"""INSERT statements, a row at a time, however many rows one of them holds."""

import re
from collections.abc import Iterator, Sequence

from .. import limits
from ..readers.batch import BATCH_ROWS, Batch
from .catalog import Catalog, DumpTable
from .collector import Collector, Rows
from .patterns import calls_in, general_row, usual_row
from .phrases import keys, path_at, split
from .scanner import ENDS, Scanner, Token, key_set, spelt
from .statements import STARTERS, rest_of_statement

_MODIFIERS = key_set("OR REPLACE IGNORE ABORT FAIL ROLLBACK LOW_PRIORITY HIGH_PRIORITY DELAYED")
_HEAD = re.compile(r"[^';]{1,2000}?\bVALUES\b", re.IGNORECASE)
_HEADS_KEPT = 100
_ROWS_WORTH_A_PATTERN = 500
_CLAUSES_AFTER_ROWS = ("ON", "AS", "RETURNING", "OPTION", "LOG")
_AFTER_CONSTANTS = ("FROM", "UNION", "WHERE", "INSERT", *ENDS)


class Inserts:
    def __init__(self, scanner: Scanner, catalog: Catalog, collector: Collector) -> None:
        self._scanner, self._catalog, self._collector = scanner, catalog, collector
        self._previous: Rows | None = None
        self._previous_end = 0
        # The texts that have led from one row of a table to its next: a comma, or "; INSERT INTO … VALUES".
        self._joints: list[str] = []
        self._heads: dict[str, tuple[DumpTable, tuple[str, ...] | None, bool]] = {}
        self._modifiers: set[str] = set()
        self._target: DumpTable | None = None
        self._start = 0
        self.unread: DumpTable | None = None
        """The table that the last statement fills from a query."""

    def interrupt(self) -> None:
        """Another kind of statement has come between two rows."""
        self._previous = None
        self._heads.clear()

    def read(self) -> Iterator[Batch]:
        scanner = self._scanner
        self.unread = None
        self._start = scanner.offset
        head = _HEAD.match(scanner.text, scanner.at)
        if head and head[0] in self._heads:
            # Where tables take turns, no joint leads from row to row.
            scanner.move(head.end())
            yield from self._rows_for(*self._heads[head[0]])
            self._end()
            return
        self._modifiers = {scanner.take().key}
        while scanner.peek().key in _MODIFIERS:
            self._modifiers.add(scanner.take().key)
        if scanner.accept("ALL"):
            while scanner.accept("INTO"):
                yield from self._into()
            if not scanner.accept("SELECT"):
                raise scanner.unexpected("INTO or SELECT")
            self.interrupt()
            rest_of_statement(scanner, [])
        else:
            scanner.accept("INTO")
            yield from self._into()
            self._end()

    def _end(self) -> None:
        scanner = self._scanner
        key = scanner.peek().key
        if self.unread or key in _CLAUSES_AFTER_ROWS:
            words = keys(rest_of_statement(scanner, []))
            if self._target and {"CONFLICT", "DUPLICATE"} & set(words):
                self._target.conflict_line = self._target.conflict_line or self._catalog.line
                self._target.updates |= "UPDATE" in words
        elif not (key in ENDS or key in STARTERS or (scanner.dialect.name == "sqlserver" and key.isalpha())):
            raise scanner.unexpected("a comma or a semicolon after the row")

    def _rows_for(self, table: DumpTable, names: tuple[str, ...] | None, replaces: bool) -> Iterator[Batch]:
        self._target = table
        yield from self._collector.open(table, names, replaces=replaces)
        yield from self._values(self._collector.rows_of(table))

    def _into(self) -> Iterator[Batch]:
        scanner = self._scanner
        table = self._target = self._table()
        replaces = "REPLACE" in self._modifiers
        if replaces or "IGNORE" in self._modifiers:
            table.conflict_line = table.conflict_line or self._catalog.line
        names = None
        if scanner.accept("WITH"):
            self._bracket()
        if scanner.peek().key == "(":
            parts = split(self._bracket())
            if parts[0][:1] and parts[0][0].key == "SELECT":
                self.unread = table
                return
            names = tuple(part[-1].name or "" for part in parts if part) or None
        while scanner.accept("OVERRIDING"):
            scanner.take(), scanner.take()
        if scanner.accept("VALUES", "VALUE"):
            if (
                len(self._heads) < _HEADS_KEPT
                and (head := scanner.since(self._start))
                and _HEAD.fullmatch(head)
            ):
                self._heads[head] = table, names, replaces
            yield from self._rows_for(table, names, replaces)
        elif scanner.accept("SET"):
            yield from self._assignments(table, replaces)
        elif scanner.peek().key == "SELECT":
            yield from self._collector.open(table, names, replaces=replaces)
            yield from self._selected_constants(self._collector.rows_of(table))
        elif (
            scanner.accept("WITH", "EXEC", "EXECUTE", "DEFAULT", "TABLE", "OUTPUT")
            or scanner.peek().key == "("
        ):
            self.unread = table
        else:
            raise scanner.unexpected("VALUES")

    def _table(self) -> DumpTable:
        scanner = self._scanner
        if not scanner.peek().name:
            raise scanner.unexpected("the name of a table")
        tokens = [scanner.take()]
        while len(tokens) < 9 and "." in (scanner.peek().key, tokens[-1].key):
            tokens.append(scanner.take())
        path, _ = path_at(tokens, 0)
        if path is None:
            raise scanner.unexpected("the name of a table")
        return self._catalog.table(path)

    def _values(self, rows: Rows) -> Iterator[Batch]:
        scanner = self._scanner
        while True:
            scanner.accept("ROW")
            if scanner.peek().key != "(":
                raise scanner.unexpected("a row in brackets")
            if rows is not self._previous:
                self._joints = []
            elif (joint := scanner.since(self._previous_end)) and joint not in self._joints:
                self._joints = [joint, *self._joints[:2]]
            line = scanner.line
            if not self._plain_rows(rows):
                self._add(rows, [spelt(part) for part in split(self._bracket())], line)
            self._previous, self._previous_end = rows, scanner.offset
            yield from self._collector.hand_on_if_full(rows)
            if not scanner.accept(","):
                return

    def _plain_rows(self, rows: Rows) -> bool:
        """Take this row and all that follow it by a known joint. Nearly every row of a dump passes here."""
        scanner, joints = self._scanner, self._joints
        match_row, cells_of = general_row(scanner.dialect)
        match_usual = usual_row(
            scanner.dialect, rows.calls if rows.count > _ROWS_WORTH_A_PATTERN else (False,)
        )
        text, cells, lines, wanted = scanner.text, rows.cells, rows.lines, rows.wanted
        start = counted = end = scanner.at
        line, unusual, count = scanner.line, None, 0
        for count in range(1, BATCH_ROWS + 1):  # noqa: B007
            if row := match_usual(text, start):
                end = row.end()
                found: Sequence[str] = row.groups()
            elif row := match_row(text, start):
                end = row.end()
                found = unusual = cells_of(text, start + 1, end)
            else:
                break
            if wanted:
                line += text.count("\n", counted, start)
                counted = start
                cells.append(found)
                lines.append(line)
            for joint in joints:
                if text.startswith(joint, end):
                    start = end + len(joint)
                    break
            else:
                break
        if end == scanner.at:
            return False
        rows.count += count
        if unusual:
            rows.calls = calls_in(unusual, rows.calls)
        scanner.move(end)
        return True

    def _bracket(self) -> list[Token]:
        if not self._scanner.accept("("):
            raise self._scanner.unexpected("an opening bracket")
        tokens = self._until((")",))
        self._scanner.take()
        return tokens

    def _until(self, stops: tuple[str, ...]) -> list[Token]:
        """The tokens before the first stop that is outside brackets."""
        scanner, depth, start = self._scanner, 0, self._scanner.offset
        tokens: list[Token] = []
        while (key := scanner.peek().key) not in stops or depth:
            if key in ENDS:
                raise scanner.unexpected("the row's closing bracket")
            depth += (key == "(") - (key == ")")
            if depth >= limits.NESTING:
                cause = f"The brackets are nested deeper than the limit of {limits.NESTING}"
                raise scanner.error(cause, "Write the value itself")
            if len(tokens) > 100 * limits.COLUMNS or scanner.offset - start > 2 * limits.LINE_CHARACTERS:
                raise scanner.error("The row is longer than the limit", "Look for an unclosed bracket")
            tokens.append(scanner.take())
        return tokens

    def _add(self, rows: Rows, cells: list[str], line: int) -> None:
        if rows.wanted:
            rows.cells.append(cells)
            rows.lines.append(line)

    def _assignments(self, table: DumpTable, replaces: bool) -> Iterator[Batch]:
        """MySQL's INSERT INTO t SET a = 1, b = 2."""
        line = self._scanner.line
        parts = split(self._until(("ON", *ENDS)))
        if any(len(part) < 3 or part[1].key != "=" for part in parts):
            raise self._scanner.error("The SET is not a list of column = value", self._scanner.remedy, line)
        self.interrupt()
        yield from self._collector.open(table, tuple(part[0].name or "" for part in parts), replaces=replaces)
        self._add(self._collector.rows_of(table), [spelt(part[2:]) for part in parts], line)
        yield from self._collector.hand_on_if_full(self._collector.rows_of(table))

    def _selected_constants(self, rows: Rows) -> Iterator[Batch]:
        """SELECT 1, 'a' [FROM dual] UNION ALL SELECT 2, 'b', as older scripts write several rows."""
        scanner = self._scanner
        self.interrupt()
        while scanner.accept("SELECT"):
            line = scanner.line
            parts = split(self._until(_AFTER_CONSTANTS))
            if (scanner.accept("FROM") and not scanner.accept("DUAL")) or scanner.peek().key == "WHERE":
                break
            unnamed = [part[:-2] if len(part) > 2 and part[-2].key == "AS" else part for part in parts]
            self._add(rows, list(map(spelt, unnamed)), line)
            yield from self._collector.hand_on_if_full(rows)
            if not scanner.accept("UNION"):
                return
            if not scanner.accept("ALL"):
                break
        self.unread = rows.table
