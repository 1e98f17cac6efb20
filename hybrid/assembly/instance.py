"""A declaration bound to facts and a question: its sets and parameters as tables, read when first needed."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from functools import cached_property
from typing import Any

from ...facts import DataError, Facts, Problem
from ..algebra.expressions import Term
from ..algebra.indices import IndexSet, Position
from ..algebra.sources import Derived, Member
from ..algebra.statements import Constraint, Question, with_constants
from ..algebra.symbols import Parameter, Ref, Symbol, Variable
from ..model import Model
from .members import Members
from .reading import read_parameter
from .tables import Table


def _ignore(problem: Problem) -> None:
    pass


class Instance:
    def __init__(self, model: Model, facts: Facts, question: Question, row_limit: int = 100_000_000) -> None:
        self.model, self.facts, self.question = model, facts, question
        self.row_limit = row_limit
        self.tables: dict[Symbol, Table] = dict(model._tables)
        self.selections: dict[object, Table] = {}
        # Is told what looks wrong in the declaration for these facts, as each part is read.
        self.warn: Callable[[Problem], None] = _ignore
        self._sets: dict[IndexSet, Members] = {}
        self._ordered: dict[IndexSet, None] = {}

    @cached_property
    def constraints(self) -> tuple[Constraint, ...]:
        asked = [
            c
            for c in self.model._constraints.values()
            if not c.questions or self.question.name in c.questions
        ]
        self.require_members(asked)
        return tuple(each for each in asked if each.stated is not None or self._is_needed(each))

    @property
    def has_unseen_rows(self) -> bool:
        """Whether rows come from a function. Any variable may then be needed, whatever the algebra says."""
        return any(each.rows_from is not None for each in self.constraints)

    def set(self, over: IndexSet) -> Members:
        if over not in self._sets:
            self._sets[over] = Members(over, self.facts, self.question.name, self.model._sizes.get(over))
        return self._sets[over]

    def members(self, over: IndexSet) -> Sequence[Any]:
        return self.set(over).listed

    def size(self, over: IndexSet) -> int:
        return len(self.members(over))

    def sizes(self, sets: Iterable[IndexSet]) -> list[int]:
        return [self.size(over) for over in sets]

    def positions(self, over: IndexSet) -> dict[Member, int]:
        return self.set(over).positions

    def table(self, symbol: Symbol) -> Table:
        if symbol not in self.tables:
            assert isinstance(symbol, Parameter | Variable)
            if isinstance(symbol.source, Derived | IndexSet):
                from .derived import derived_table

                self.tables[symbol] = derived_table(self, symbol, symbol.source)
            else:
                assert isinstance(symbol, Parameter)
                sets = [self.set(over) for over in symbol.sets]
                self.tables[symbol] = read_parameter(symbol, sets, self.facts, self.question.name, self.warn)
        return self.tables[symbol]

    def rely_on_order(self, over: IndexSet) -> None:
        if over not in self._ordered:
            self._ordered[over] = None
            if problem := self.set(over).disorder():
                self.warn(problem)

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
        declared = (*self.model._variables.values(), *self.model._auxiliaries)
        mentioned.update(self.model._variables.values() if self.has_unseen_rows else ())
        return tuple(each for each in declared if each in mentioned or not self._may_rest(each))

    def _may_rest(self, variable: Variable) -> bool:
        bounds = ((1, variable.lower), (-1, variable.upper))
        return not any(
            sign in self.signs(term) for sign, bound in bounds if bound is not None for term in bound.summands
        )

    def _is_needed(self, constraint: Constraint) -> bool:
        """Of the rows that linearise a statement, the data decides which there are."""
        from .joins import select

        if constraint.refusal is not None and len(select(self, constraint.each, constraint.where)):
            raise DataError([constraint.refusal])
        atoms = [each for each in constraint.where if isinstance(each, Ref)]
        return constraint.refusal is None and all(len(self.table(atom.symbol)) for atom in atoms)

    def require_members(self, constraints: Iterable[Constraint]) -> None:
        others = [
            *(objective.expression for objective in self.question.objectives),
            *(
                part
                for each in self.model._variables.values()
                for part in (each.lower, each.upper, *each.where)
            ),
        ]
        for atom in (*(atom for each in constraints for atom in each.constants), *with_constants(others)):
            for argument, over in zip(atom.arguments, atom.symbol.sets, strict=True):
                if not isinstance(argument, Position):
                    self.set(over).require(argument, atom.place, f"{argument!r} in {atom!r}")
