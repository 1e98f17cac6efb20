"""A walk through a query that finds which cells each name stands for, and has each use of them checked."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from itertools import combinations

from ..problems import DataError, Problem
from ..values.holes import unknown_value
from .column_types import SourceColumn
from .comparisons import compare, refuse_respelt
from .expressions import COMPARISONS, EQUALITIES, applied
from .rewriting import NUMBER, TEXT, Operand, Rewriting, merged
from .syntax import Core, Node, Select

Results = list[tuple[str, "Operand | SourceColumn"]]
"""A table's column is looked at only when it is named."""


@dataclass
class _Scope:
    outer: "_Scope | None"
    tables: Mapping[str, Results]
    sources: list[tuple[str, Results]] = field(default_factory=list)
    star: Results = field(default_factory=list)
    aliases: Results = field(default_factory=list)

    def find(self, table: str, name: str) -> "Operand | SourceColumn | None":
        named = [each for alias, results in self.sources if alias == table for each in results]
        found = _find(named if table else [*self.star, *self.aliases], name)
        return found or (self.outer.find(table, name) if self.outer else None)


def _find(results: Results, name: str) -> "Operand | SourceColumn | None":
    return next((each for known, each in results if known.casefold() == name.casefold()), None)


class Walk:
    def __init__(self, rewriting: Rewriting, tables: Mapping[str, list[SourceColumn]]) -> None:
        self.rewriting = rewriting
        self.used: set[SourceColumn] = set()
        self._top = _Scope(
            None, {name: [(each.name, each) for each in found] for name, found in tables.items()}
        )

    def results(self, select: Select) -> list[tuple[str, Operand]]:
        return [(name, self._operand(each)) for name, each in self._select(select, self._top)]

    def _operand(self, found: Operand | SourceColumn) -> Operand:
        if isinstance(found, Operand):
            return found
        self.used.add(found)
        timed = found.kind == "date" and found.has_times
        return Operand(found.kind, found.spelt, (found,), stored=True, has_times=timed)

    def _select(self, select: Select, outer: _Scope) -> Results:
        tables = dict(outer.tables)
        within = _Scope(outer, tables)
        for name, columns, query in select.named:
            # In a recursive one, the later parts read what the first gives.
            for part in (replace(query, cores=query.cores[:1], order=[]), query)[len(query.cores) == 1 :]:
                found = self._select(part, within)
                names = columns or [known for known, _ in found]
                tables[name.casefold()] = list(zip(names, (each for _, each in found), strict=False))
        scopes = [self._core(core, within) for core in select.cores]
        results = scopes[0].aliases
        if len(scopes) > 1:
            columns_of = zip(
                *([self._operand(each) for _, each in scope.aliases] for scope in scopes), strict=False
            )
            results = [
                (name, self._combined(select, list(each)))
                for (name, _), each in zip(results, columns_of, strict=False)
            ]
        for term in select.order:
            listed = _find(results, term.text) if term.kind == "column" and not term.table else None
            if term.kind == "number" and term.text.isdigit():
                listed = results[int(term.text) - 1][1]
            operand = replace(self._operand(listed), nodes=(term,)) if listed else self._of(term, scopes[0])
            self.rewriting.sort(self._known(operand), by_name=bool(listed) or len(scopes) > 1)
        return results

    def _combined(self, select: Select, parts: list[Operand]) -> Operand:
        """UNION, INTERSECT and EXCEPT compare rows with no regard to a column's affinity."""
        whole = merged(parts)
        if whole.spelt and any(core.joined_by not in ("", "ALL") for core in select.cores):
            for one, other in combinations(parts, 2):
                refuse_respelt(self.rewriting, one, other)
            for column in whole.columns:
                column.needs_spelling |= whole.mixed and not column.declared
            if whole.kind == "date" and len(whole.columns) > 1 or whole.mixed and not whole.columns:
                raise self.rewriting.refuse(
                    whole, "combines {} in several forms", "Use date() or CAST on each"
                )
        return whole

    def _core(self, core: Core, outer: _Scope) -> _Scope:
        scope = _Scope(outer, outer.tables)
        for source in core.sources:
            table = source.table
            found = (
                scope.tables.get(table.casefold(), [])
                if isinstance(table, str)
                else self._select(table, outer)
            )
            shared = (
                [name for name, _ in found if _find(scope.star, name)]
                if source.using is None
                else source.using
            )
            for name in shared:
                pair = (self._operand(_find(each, name) or Operand()) for each in (scope.star, found))
                one, other = (self._known(replace(each, nodes=())) for each in pair)
                compare(self.rewriting, one, other, equality=True)
            scope.sources.append((source.alias.casefold(), found))
            scope.star += [each for each in found if each[0].casefold() not in map(str.casefold, shared)]
        results: Results = []
        for name, node in core.results:
            if node.kind != "star":
                results.append((name, self._of(node, scope, passed_on=True)))
                continue
            named = [
                each for alias, found in scope.sources if alias == node.table.casefold() for each in found
            ]
            for known, each in named if node.table else scope.star:
                results.append((known, replace(each, nodes=()) if isinstance(each, Operand) else each))
        scope.aliases = results
        for node in core.conditions:
            self.rewriting.need(self._of(node, scope), "number", "tests")
        for node in core.keys:
            self._of(node, scope)
        for node in core.order:
            self.rewriting.sort(self._of(node, scope), by_name=False)
        return scope

    def _known(self, operand: Operand) -> Operand:
        for column in operand.columns:
            if column.hole:
                bad = unknown_value(column.hole)
                cause = f"A query uses '{column.name}' of '{column.table}', but a cell {bad.cause}"
                raise DataError([Problem(cause, bad.remedy, column.place(column.hole))])
        return operand

    def _of(self, node: Node, scope: _Scope, passed_on: bool = False) -> Operand:
        operand = replace(self._type(node, scope), nodes=(node,))
        return operand if passed_on else self._known(operand)

    def _type(self, node: Node, scope: _Scope) -> Operand:
        if node.kind == "column":
            found = scope.find(node.table.casefold(), node.text)
            return self._operand(found or (NUMBER if node.text.lower() in ("true", "false") else Operand()))
        if node.kind in ("string", "number"):
            return NUMBER if node.kind == "number" else replace(TEXT, literals=(node.text,))
        if node.query:
            return replace(self._row(node, scope)[0], stored=False)
        if node.kind not in COMPARISONS:
            return applied(self.rewriting, node, [self._of(part, scope) for part in node.parts])
        left, *right = node.parts
        if node.kind == "IN" and right[0].kind == "row":
            right = right[0].parts
        rows = [self._row(each, scope, listed=node.kind == "IN") for each in right]
        for one, others in zip(self._row(left, scope), zip(*rows, strict=False), strict=False):
            compare(self.rewriting, self._known(one), self._known(merged(others)), node.kind in EQUALITIES)
        return NUMBER

    def _row(self, node: Node, scope: _Scope, listed: bool = False) -> list[Operand]:
        """The values in a bracket, or the results of a subquery."""
        if node.query:
            found = [self._operand(each) for _, each in self._select(node.query, scope)]
            return found if listed or len(found) > 1 else [replace(found[0], nodes=(node,), stored=False)]
        return [self._of(each, scope) for each in (node.parts if node.kind == "row" else [node])]
