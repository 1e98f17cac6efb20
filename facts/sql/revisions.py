"""Statements that change rows which came before: ALTER TABLE, REPLACE and INSERT IGNORE.

The latest rows are held back, so a script is followed exactly. A long dump gets a warning instead.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import Any

from ..problems import Place
from ..readers.batch import Batch, Reading
from .catalog import DumpTable

HELD_ROWS = 20_000
RUN_IT = "If it matters, run the script and dump its result"


class Revisions:
    def __init__(self, reading: Reading, file: str) -> None:
        self._reading, self._file = reading, file
        self._held: list[tuple[DumpTable, Batch, bool]] = []
        self._count = 0
        self._gone: set[DumpTable] = set()
        self._settled: set[DumpTable] = set()  # whose rows were all compared by their keys

    def hold(self, table: DumpTable, batch: Batch, replaces: bool) -> Iterator[Batch]:
        self._held.append((table, batch, replaces))
        self._count += len(batch.rows)
        if self._count > HELD_ROWS:
            yield from self._release()

    def finish(self) -> Iterator[Batch]:
        yield from self._release()
        for table in sorted(self._gone - self._settled, key=lambda table: table.name):
            if line := table.conflict_line:
                self.warn(
                    "statement may replace or skip rows by their key, which is not done in", table, line
                )

    def _release(self) -> Iterator[Batch]:
        for table in dict.fromkeys(table for table, _, _ in self._held):
            self._settled.discard(table)
            if table.conflict_line:
                self._settle_conflicts(table)
            if table not in self._gone and table.columns:  # a row may name its columns in any order
                names = [column.name for column in table.columns]
                yield from (
                    Batch(each.name, names, [], self._file, None, each.line) for each in table.receivers()
                )
            self._gone.add(table)
        held, self._held, self._count = self._held, [], 0
        for table, batch, _ in held:
            yield from (replace(batch, table=each.name, header_line=each.line) for each in table.receivers())

    def revise(
        self, table: DumpTable, line: int, change: Callable[[dict[str, Sequence[Any]], int], object]
    ) -> None:
        """`change` is given the columns of some earlier rows, by name, and the number of those rows."""
        if table in self._gone:
            self.warn("ALTER TABLE is not carried out on the earlier rows of", table, line)
        for _, batch, _ in (each for each in self._held if each[0] is table and each[1].rows):
            columns: dict[str, Sequence[Any]] = dict(
                zip(batch.columns or (), zip(*batch.rows, strict=True), strict=False)
            )
            if columns:
                change(columns, len(batch.rows))
                batch.columns, batch.rows = list(columns), list(zip(*columns.values(), strict=True))

    def warn(self, what: str, table: DumpTable, line: int | None) -> None:
        self._reading.report(f"This {what} '{table.name}'", RUN_IT, Place(self._file, line), warning=True)

    def _settle_conflicts(self, table: DumpTable) -> None:
        """Of two rows with one key, the later stays if it replaces, and else the earlier."""
        batches = [(batch, replaces) for each, batch, replaces in self._held if each is table]
        owners: dict[tuple[Any, ...], tuple[int, int]] = {}
        dropped: set[tuple[int, int]] = set()
        for number, (batch, replaces) in enumerate(batches):
            names = [name.casefold() for name in batch.columns or ()]
            known = [list(map(names.index, key)) for key in table.keys if set(key) <= set(names)]
            for at, row in enumerate(batch.rows):
                keys = [(n, *(row[each] for each in key)) for n, key in enumerate(known or [[0]])]
                rivals = {owners[key] for key in keys if key in owners and None not in key} - dropped
                if rivals and not replaces:
                    dropped.add((number, at))
                else:
                    dropped |= rivals
                    owners |= dict.fromkeys(keys, (number, at))
        unsure = table.updates or not (table.keys or table.columns)
        if table not in self._gone and not (dropped and unsure):
            self._settled.add(table)
        for number, (batch, _) in enumerate(batches if table.keys and not unsure else ()):
            kept = [at for at in range(len(batch.rows)) if (number, at) not in dropped]
            batch.rows, batch.lines = (
                [batch.rows[at] for at in kept],
                batch.lines and [batch.lines[at] for at in kept],
            )
