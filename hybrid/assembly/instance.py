"""A declaration bound to facts and a question: its sets and parameters as tables, read when first needed."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import cached_property
from itertools import repeat
from typing import Any

import numpy as np

from ...facts import Facts
from ...presolve.program import Floats, Ints
from ..algebra import sources
from ..algebra.expressions import Parameter, Symbol, Term, Variable
from ..algebra.indices import IndexSet, Member, Projection
from ..algebra.statements import Constraint, Question
from ..model import Model
from .fetching import Columns, finite_numbers, returned_columns, scalar, stored_columns
from .sums import totals
from .tables import Table, distinct


class Instance:
    def __init__(self, model: Model, facts: Facts, question: Question, row_limit: int = 100_000_000) -> None:
        self.model, self.facts, self.question = model, facts, question
        self.row_limit = row_limit
        self.constraints: tuple[Constraint, ...] = tuple(
            each
            for each in model._constraints.values()
            if not each.questions or question.name in each.questions
        )
        self.tables: dict[Symbol, Table] = {}
        self.selections: dict[object, Table] = {}
        self._members: dict[IndexSet, Sequence[Member]] = {}
        self._positions: dict[IndexSet, dict[Member, int]] = {}

    def members(self, over: IndexSet) -> Sequence[Member]:
        if over not in self._members:
            self._members[over] = self._read_members(over)
        return self._members[over]

    def size(self, over: IndexSet) -> int:
        return len(self.members(over))

    def sizes(self, sets: Iterable[IndexSet]) -> list[int]:
        return [self.size(over) for over in sets]

    def positions(self, over: IndexSet) -> dict[Member, int]:
        if over not in self._positions:
            self._positions[over] = {member: position for position, member in enumerate(self.members(over))}
        return self._positions[over]

    def table(self, symbol: Symbol) -> Table:
        if symbol not in self.tables:
            assert isinstance(symbol, Parameter)
            self.tables[symbol] = self._read_parameter(symbol)
        return self.tables[symbol]

    def define(self, name: str, sets: tuple[IndexSet, ...], table: Table) -> Parameter:
        """A relation that was worked out, usable in joins like a parameter."""
        relation = Parameter(name, sets)
        self.tables[relation] = table
        return relation

    def signs(self, term: Term) -> frozenset[int]:
        """The signs that the term's coefficient takes; none if it is zero throughout."""
        signs = frozenset({1 if term.number > 0 else -1})
        for factor in term.factors:
            signs = frozenset(sign * other for sign in signs for other in self.table(factor.symbol).signs)
        for divisor in term.divisors:
            signs = frozenset(
                sign * other for sign in signs for other in self.table(divisor.symbol).signs or {1}
            )
        return signs

    def value_signs(self, variable: Variable) -> frozenset[int]:
        """The signs that the variable's bounds allow."""
        return frozenset(
            sign
            for sign, bound in ((-1, variable.lower), (1, variable.upper))
            if bound is None or any(sign in self.signs(term) for term in bound.summands)
        )

    def effects(self, term: Term) -> frozenset[int]:
        """The signs that the whole term can take."""
        if term.variable is None:
            return self.signs(term)
        assert isinstance(term.variable.symbol, Variable)
        return frozenset(a * b for a in self.signs(term) for b in self.value_signs(term.variable.symbol))

    @cached_property
    def variables(self) -> tuple[Variable, ...]:
        """The families that the question mentions, and those whose bounds may not let them rest at zero."""
        terms = [term for constraint in self.constraints for term in constraint.row.difference()]
        terms += [term for objective in self.question.objectives for term in objective.expression.summands]
        mentioned = {term.variable.symbol for term in terms if term.variable}
        return tuple(
            each for each in self.model._variables.values() if each in mentioned or not self._may_rest(each)
        )

    def _may_rest(self, variable: Variable) -> bool:
        bounds = ((1, variable.lower), (-1, variable.upper))
        return not any(
            sign in self.signs(term) for sign, bound in bounds if bound is not None for term in bound.summands
        )

    def _read_members(self, over: IndexSet) -> Sequence[Member]:
        if over in self.model._sizes:
            return range(1, self.model._sizes[over] + 1)
        if isinstance(over.source, str) and sources.is_column(over.source):
            relation, column = over.source.split(".")
            members: dict[Any, None] = {}
            for (batch,) in stored_columns(self.facts, relation, [column]):
                members |= dict.fromkeys(batch)
            return [member for member in members if member is not None]
        found = sources.fetch(over.source, self.facts, self.question.name, over.place)
        if over.counted:
            return range(1, int(scalar(found)) + 1)
        return list(dict.fromkeys(row[0] if isinstance(row, tuple) else row for row in found))

    def _read_parameter(self, parameter: Parameter) -> Table:
        source = parameter.source
        if isinstance(source, IndexSet):
            positions = np.arange(self.size(source))
            return Table((positions,), (positions * parameter.ranked + 1).astype(float))
        if isinstance(source, Projection):
            from .joins import select

            return select(self, source.onto, source.conditions)
        assert source is not None
        if isinstance(source, str) and sources.is_column(source):
            relation, _, column = source.partition(".")
            batches = stored_columns(self.facts, relation, [*parameter.keys, *([column] if column else [])])
            return self._tabulate(parameter, batches)
        found = sources.fetch(source, self.facts, self.question.name, parameter.place)
        return self._tabulate(parameter, returned_columns(parameter, found))

    def _tabulate(self, parameter: Parameter, batches: Iterable[Columns]) -> Table:
        """Rows that name no member are left out, and rows with one key add up."""
        keys: list[list[Ints]] = [[np.zeros(0, np.int64)] for _ in parameter.sets]
        numbers: list[Floats] = [np.zeros(0)]
        valued = False
        for columns in batches:
            valued, count = len(columns) > len(keys), len(columns[0])
            for parts, over, column in zip(keys, parameter.sets, columns, strict=False):
                parts.append(np.fromiter(map(self.positions(over).get, column, repeat(-1)), np.int64, count))
            numbers.append(finite_numbers(parameter, columns) if valued else np.ones(count))
        table = Table(tuple(np.concatenate(parts) for parts in keys), np.concatenate(numbers))
        inside = np.logical_and.reduce([table.values != 0, *(column >= 0 for column in table.columns)])
        table = table if inside.all() else table.take(np.flatnonzero(inside))
        first, group = distinct(table.columns, self.sizes(parameter.sets), len(table))
        sums = totals(group, table.values, len(first)) if valued else np.ones(len(first))
        return Table(tuple(column[first[sums != 0]] for column in table.columns), sums[sums != 0])
