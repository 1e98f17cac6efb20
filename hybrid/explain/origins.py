"""From an entry of a parameter back to the rows and the settings that it was made from.

A query or a function is run once more, with an eye on the columns and the settings that it reads.
"""

from __future__ import annotations

import copy
import re
import sqlite3
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

from ...facts import Relation
from ..algebra import sources
from ..algebra.indices import IndexSet
from ..algebra.sources import Member
from ..algebra.symbols import Parameter
from ..assembly.instance import Instance

Record = dict[str, Any]
# More rows than this say nothing about one entry.
_MOST_ROWS = 4


@dataclass
class Reads:
    columns: dict[str, set[str]] = field(default_factory=dict)
    settings: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class Origin:
    """A relation's row, of which `columns` were read. If there is no such row, `record` is None."""

    relation: Relation
    key: Record
    columns: tuple[str, ...]
    record: Record | None


class _Watched(dict[str, Any]):
    seen: list[str]

    def __getitem__(self, name: str) -> Any:
        self.seen.append(name)
        return super().__getitem__(name)

    def get(self, name: str, default: Any = None) -> Any:
        return self[name] if name in self else default  # noqa: SIM401


class Origins:
    def __init__(self, instance: Instance) -> None:
        self.instance, self.facts = instance, instance.facts
        self._reads: dict[Parameter | IndexSet, Reads] = {}
        self._rows: dict[tuple[str, tuple[str, ...]], dict[tuple[Any, ...], list[tuple[Any, ...]]]] = {}

    def reads(self, symbol: Parameter | IndexSet) -> Reads:
        if symbol not in self._reads:
            self._reads[symbol] = self._watch(symbol)
        return self._reads[symbol]

    def of(self, parameter: Parameter, members: Sequence[Member]) -> list[Origin]:
        """The rows that bear on the entry: those of the relations that name the most of its members."""
        reads = self.reads(parameter)
        if sources.is_column(parameter.source):
            ((name, columns),) = reads.columns.items()
            given = dict(zip(parameter.keys, members, strict=True))
            return list(self._matching(self.facts.schema[name], given, columns))
        options = [(name, self._given(self.facts.schema[name], parameter, members)) for name in reads.columns]
        most = max((len(given) for _, ways in options for given in ways), default=0)
        found = [
            origin
            for name, ways in options
            for given in ways
            if len(given) == most > 0
            for origin in self._matching(self.facts.schema[name], given, reads.columns[name])
        ]
        return [each for each in found if each.record] or found

    def _given(self, relation: Relation, parameter: Parameter, members: Sequence[Member]) -> list[Record]:
        """The ways to put the members into the relation's columns: several if it has fewer for their set."""
        ways: list[Record] = [{}]
        for over in dict.fromkeys(parameter.sets):
            own = [member for member, each in zip(members, parameter.sets, strict=True) if each is over]
            columns = [column.name for column in relation.columns if self._holds(relation, column.name, over)]
            if len(columns) == len(own):
                ways = [way | dict(zip(columns, own, strict=True)) for way in ways]
            elif len(columns) == 1:
                ways = [way | {columns[0]: member} for way in ways for member in dict.fromkeys(own)]
        return ways

    def _holds(self, relation: Relation, column: str, over: IndexSet) -> bool:
        target = self.facts.schema.target(relation[column])
        return column == over.name or target is not None and f"{target[0].name}.{target[1]}" == over.source

    def _matching(self, relation: Relation, given: Record, read: set[str]) -> Iterator[Origin]:
        if (relation.name, tuple(given)) not in self._rows:
            places = [relation.column_names.index(name) for name in given]
            by_members = self._rows[relation.name, tuple(given)] = {}
            for row in self.facts.rows(relation.name):
                by_members.setdefault(tuple(row[at] for at in places), []).append(row)
        rows = self._rows[relation.name, tuple(given)].get(tuple(given.values()), [])
        columns = tuple(name for name in relation.column_names if name in read and name not in relation.key)
        for row in rows if len(rows) <= _MOST_ROWS else ():
            record = dict(zip(relation.column_names, row, strict=True))
            yield Origin(relation, {name: record[name] for name in relation.key}, columns, record)
        if not rows and given.keys() == set(relation.key):
            yield Origin(relation, {name: given[name] for name in relation.key}, columns, None)

    def _watch_all(self, symbols: Iterable[Parameter]) -> Reads:
        united = Reads()
        for reads in map(self.reads, symbols):
            united.settings += [name for name in reads.settings if name not in united.settings]
            for relation, columns in reads.columns.items():
                united.columns.setdefault(relation, set()).update(columns)
        return united

    def _watch(self, symbol: Parameter | IndexSet) -> Reads:
        source = symbol.source
        if isinstance(source, sources.Derived):
            return self._watch_all(atom.symbol for atom in source.atoms())
        if isinstance(source, IndexSet):
            return Reads()
        assert source is not None
        if isinstance(source, str) and sources.is_setting(source):
            return Reads(settings=[source.removeprefix("setting.")])
        if isinstance(source, str) and sources.is_column(source):
            relation, column = sources.locate(self.facts.schema, source)
            return Reads({relation.name: {column, *getattr(symbol, "keys", ())} - {""}})
        # A copy, because what a model remembers of the facts would hide what it reads.
        reads, facts = Reads(), copy.copy(self.facts)
        facts.settings = watched = _Watched(self.facts.settings)
        watched.seen = re.findall(r":(\w+)", source) if isinstance(source, str) else []

        def note(action: int, table: str | None, column: str | None, *_: object) -> int:
            if action == sqlite3.SQLITE_READ and (relation := facts.schema.find(table or "")):
                reads.columns.setdefault(relation.name, set()).add(column or "")
            return sqlite3.SQLITE_OK

        facts.connection.set_authorizer(note)
        try:
            if isinstance(
                found := sources.fetch(source, facts, self.instance.question.name, symbol.place), Iterator
            ):
                list(found)
        finally:
            facts.connection.set_authorizer(None)
        reads.settings = [name for name in dict.fromkeys(watched.seen) if name in self.facts.settings]
        return reads
