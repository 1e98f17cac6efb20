"""A map: where each relation is in a source that has its own names."""

from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING

from ..columns import Moment, Name, Number
from ..names import fold, mentions, numbered_columns
from ..options import Options
from ..problems import Place, listed, suggest
from ..readers.batch import Batch, Reading
from ..readers.columnar import Columnar, columns_of
from ..schema import Schema
from ..tables.totals import leave_out, without_totals

if TYPE_CHECKING:
    from .column_types import SourceColumn


@dataclass
class Entry:
    """One relation: a table with renamed columns, or a query."""

    relation: str
    place: Place
    table: str = ""
    columns: dict[str, str] = field(default_factory=dict)
    query: str = ""


@dataclass
class Map:
    """With no entries, every table is taken under its own name."""

    schema: Schema | None
    entries: list[Entry] = field(default_factory=list)
    options: Options = field(default_factory=Options)
    settings: Batch | None = None
    types: dict[str, dict[str, str]] = field(default_factory=dict)
    """The types that the map gives to columns of the sources, by table."""
    types_place: Place | None = None

    def queries(self, table: str) -> bool:
        """Whether some query mentions the table."""
        return any(entry.query and mentions(entry.query, table) for entry in self.entries)

    def renames(self, table: str) -> list[Entry]:
        return [entry for entry in self.entries if not entry.query and fold(entry.table) == fold(table)]

    def passes(self, table: str) -> bool:
        """Whether the table is taken as it is. One that the map reads, or replaces, is not."""
        if self.schema is None:
            return not self.entries
        return table in self.schema and all(fold(entry.relation) != fold(table) for entry in self.entries)

    def wants(self, table: str) -> bool:
        return self.passes(table) or bool(self.renames(table)) or self.queries(table)

    def headings(self, table: str) -> set[str]:
        names = [name for entry in self.renames(table) for name in entry.columns.values()]
        for name in [entry.relation for entry in self.renames(table)] + [table] * self.passes(table):
            if self.schema:
                names += [spelling for column in self.schema[name].columns for spelling in column.spellings]
        return set(map(fold, names))

    def apply(self, batches: Iterable[Batch], reading: Reading) -> Iterator[Batch]:
        if self.settings:
            yield self.settings
        if self.schema or self.entries:
            batches = without_totals(batches, reading)
        if not self.entries:
            yield from batches
            return
        from .staging import Query, Staging

        tables: dict[str, None] = {}
        with Staging(reading) as staging:
            for batch in batches:
                tables[batch.table] = None
                if self.queries(batch.table):
                    staging.add(leave_out(batch, batch.totals, reading))
                for entry in self.renames(batch.table):
                    yield from _renamed(
                        entry, batch if self.schema else leave_out(batch, batch.totals, reading), reading
                    )
                if self.passes(batch.table):
                    yield batch
            if reading.incomplete:
                return
            for entry in self.entries:
                if not entry.query and fold(entry.table) not in map(fold, tables):
                    cause = f"The sources have no table '{entry.table}'.{suggest(entry.table, tables)}"
                    reading.report(cause, f"They have {listed(tables)}", entry.place)
                    reading.incomplete = True
            staging.describe(self.types)
            self._check_types(
                tables, {fold(each.name): each.columns for each in staging.tables.values()}, reading
            )
            queries = [
                Query(entry.relation, entry.query, entry.place, *self._names_and_figures(entry.relation))
                for entry in self.entries
                if entry.query
            ]
            yield from staging.run(queries, tables)

    def _names_and_figures(self, relation: str) -> Iterator[set[str]]:
        columns = self.schema[relation].columns if self.schema else ()
        for kind in (Name, Number | Moment):
            yield {fold(name) for each in columns if isinstance(each, kind) for name in each.spellings}

    def _check_types(
        self, tables: Collection[str], staged: dict[str, list["SourceColumn"]], reading: Reading
    ) -> None:
        for table, types in self.types.items():
            if fold(table) not in map(fold, tables):
                cause = f"[types] names a table '{table}' that is not there.{suggest(table, tables)}"
                reading.report(cause, f"The sources have {listed(tables)}", self.types_place)
            names = [column.name for column in staged.get(fold(table), ())]
            for name in types:
                if names and fold(name) not in map(fold, names):
                    cause = (
                        f"[types] names a column '{name}' that '{table}' does not have.{suggest(name, names)}"
                    )
                    reading.report(cause, f"Its columns are {listed(names, 40)}", self.types_place)


def _renamed(entry: Entry, batch: Batch, reading: Reading) -> Iterator[Batch]:
    if not entry.columns or (batch.columns is None and not batch.rows):
        yield replace(batch, table=entry.relation)
        return
    names = list(batch.columns or numbered_columns(len(batch.rows[0])))
    folded = list(map(fold, names))
    absent = [name for name in entry.columns.values() if folded.count(fold(name)) != 1]
    for name in absent:
        amount = "more than one" if fold(name) in folded else "no"
        cause = f"'{batch.table}' has {amount} column '{name}'.{suggest(name, set(names) - {name})}"
        reading.report(cause, f"Its columns are {listed(names, 40)}", entry.place)
        reading.incomplete = True
    if absent:
        return
    chosen = {target: folded.index(fold(name)) for target, name in entry.columns.items()}
    if reading.schema:
        # Columns that already have the right name need no line in the map.
        taken = {*map(fold, chosen), *map(fold, entry.columns.values())}
        chosen |= {name: at for at, name in enumerate(names) if fold(name) not in taken}
    cells = columns_of(batch.rows)
    rows = Columnar([cells[at] for at in chosen.values()] if cells else [])
    yield replace(batch, table=entry.relation, columns=list(chosen), rows=rows)
