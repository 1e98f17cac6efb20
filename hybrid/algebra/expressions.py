"""Parameters, variable families and linear expressions over indices. All of it is data."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from numbers import Real
from typing import Any

from ...facts import Place
from ..errors import mistake
from .indices import (
    Argument,
    Condition,
    Index,
    IndexSet,
    Position,
    Projection,
    Source,
    conditions_of,
    indices_in,
    indices_of,
    rename,
)


class Algebra:
    """Arithmetic and comparisons for everything that can stand in an expression."""

    __array_ufunc__ = None

    def terms(self) -> tuple[Term, ...]:
        raise NotImplementedError

    def __add__(self, other: Operand) -> Expression:
        return Expression(self.terms() + terms_of(other))

    def __radd__(self, other: Operand) -> Expression:
        return Expression(terms_of(other) + self.terms())

    def __neg__(self) -> Expression:
        return self * -1

    def __sub__(self, other: Operand) -> Expression:
        return self + -Expression(terms_of(other))

    def __rsub__(self, other: Operand) -> Expression:
        return other + -self

    def __mul__(self, other: Operand) -> Expression:
        return _product(self.terms(), terms_of(other))

    def __rmul__(self, other: Operand) -> Expression:
        return _product(terms_of(other), self.terms())

    def __truediv__(self, other: Operand) -> Expression:
        divisor = terms_of(other)
        if len(divisor) != 1 or divisor[0].variable or divisor[0].summed:
            raise mistake(
                "Only a non-zero number or a product of parameters can divide.",
                "Derive the divisor as a parameter of its own.",
            )
        (term,) = divisor
        return self * Expression((Term(1 / term.number, term.divisors, divisors=term.factors),))

    def __rtruediv__(self, other: Operand) -> Expression:
        return Expression(terms_of(other)) / self

    def _compare(self, sense: str, other: Operand) -> Comparison:
        return Comparison(Expression(self.terms()), sense, Expression(terms_of(other)))

    def __le__(self, other: Operand) -> Comparison:
        return self._compare("<=", other)

    def __ge__(self, other: Operand) -> Comparison:
        return self._compare(">=", other)

    def __lt__(self, other: Operand) -> Comparison:
        return self._compare("<", other)

    def __gt__(self, other: Operand) -> Comparison:
        return self._compare(">", other)

    def __eq__(self, other: Operand) -> Comparison:  # type: ignore[override]
        return self._compare("==", other)

    def __ne__(self, other: Operand) -> Comparison:  # type: ignore[override]
        return self._compare("!=", other)

    def __hash__(self) -> int:
        return id(self)


Operand = Algebra | float


class Symbol(Algebra):
    """A name that takes indices."""

    name: str
    sets: tuple[IndexSet, ...]

    def __getitem__(self, given: Argument | tuple[Argument, ...]) -> Ref:
        arguments = given if isinstance(given, tuple) else (given,)
        if len(arguments) != len(self.sets):
            wanted = ", ".join(over.name for over in self.sets)
            raise mistake(
                f"{self.name} takes {len(self.sets)} indices and got {len(arguments)}.",
                f"Write {self.name}[{wanted}].",
            )
        for number, (argument, over) in enumerate(zip(arguments, self.sets, strict=True), 1):
            fits = (
                argument.index.over is over
                if isinstance(argument, Position)
                else type(argument) in (str, int)
            )
            if not fits:
                raise mistake(
                    f"Index {number} of {self.name} runs over {over.name}, and {argument!r} does not.",
                    "Check the order of the indices; a second letter for one set comes from alias().",
                )
        return Ref(self, arguments)

    def terms(self) -> tuple[Term, ...]:
        return self[()].terms()

    def as_condition(self) -> Condition:
        return self[()].as_condition()

    def __and__(self, other: Any) -> Condition:
        return self[()].__and__(other)

    def __invert__(self) -> Condition:
        return ~self[()]

    def __repr__(self) -> str:
        return self.name

    __iter__ = None


@dataclass(frozen=True, eq=False, repr=False)
class Parameter(Symbol):
    """Numbers from the facts. A missing row is zero."""

    name: str
    sets: tuple[IndexSet, ...]
    source: Source | IndexSet | Projection | None = None
    keys: tuple[str, ...] = ()
    ranked: bool = False
    place: Place | None = None


@dataclass(frozen=True, eq=False, repr=False)
class Variable(Symbol):
    """A family of variables, one for each choice of its indices that meets `where`."""

    name: str
    sets: tuple[IndexSet, ...]
    indices: tuple[Index, ...]
    kind: str
    lower: Expression | None
    upper: Expression | None
    where: tuple[Condition, ...]
    output: str
    doc: str = ""


@dataclass(frozen=True, eq=False)
class Ref(Algebra, Condition):
    """A symbol with its indices. As a condition, a parameter holds where it is not zero."""

    symbol: Symbol
    arguments: tuple[Argument, ...]

    def terms(self) -> tuple[Term, ...]:
        return (Term(variable=self) if isinstance(self.symbol, Variable) else Term(factors=(self,)),)

    def as_condition(self) -> Ref:
        if isinstance(self.symbol, Variable):
            raise mistake(
                f"Variable {self.symbol.name} cannot be a condition.",
                "Conditions are about the data; for 'if this variable is 1', use model.implies().",
            )
        return self

    def indices(self) -> tuple[Index, ...]:
        return indices_in(self.arguments)

    def renamed(self, names: Mapping[Index, Argument]) -> Ref:
        return Ref(self.symbol, tuple(rename(argument, names) for argument in self.arguments))

    def __and__(self, other: Any) -> Condition:
        return Condition.__and__(self.as_condition(), other)

    def __invert__(self) -> Absent:
        return Absent(self.as_condition())

    def __bool__(self) -> bool:
        return True

    def __repr__(self) -> str:
        return f"{self.symbol.name}[{','.join(map(repr, self.arguments))}]"


@dataclass(frozen=True, eq=False)
class Absent(Condition):
    """Holds where a parameter is zero or has no row."""

    ref: Ref

    def indices(self) -> tuple[Index, ...]:
        return self.ref.indices()

    def renamed(self, names: Mapping[Index, Argument]) -> Absent:
        return Absent(self.ref.renamed(names))

    def __invert__(self) -> Ref:
        return self.ref


@dataclass(frozen=True, eq=False)
class Term:
    """Σ over `summed`, where `conditions` hold, of number · factors / divisors · variable."""

    number: float = 1.0
    factors: tuple[Ref, ...] = ()
    variable: Ref | None = None
    summed: tuple[Index, ...] = ()
    conditions: tuple[Condition, ...] = ()
    divisors: tuple[Ref, ...] = ()

    def mentioned(self) -> tuple[Index, ...]:
        parts = (*self.factors, *self.divisors, *self.conditions, *([self.variable] if self.variable else []))
        return tuple(dict.fromkeys(index for part in parts for index in part.indices()))

    def free(self) -> tuple[Index, ...]:
        return tuple(index for index in self.mentioned() if index not in self.summed)

    def renamed(self, names: Mapping[Index, Argument]) -> Term:
        return replace(
            self,
            factors=tuple(factor.renamed(names) for factor in self.factors),
            divisors=tuple(divisor.renamed(names) for divisor in self.divisors),
            conditions=tuple(condition.renamed(names) for condition in self.conditions),
            variable=self.variable and self.variable.renamed(names),
        )


@dataclass(frozen=True, eq=False)
class Expression(Algebra):
    summands: tuple[Term, ...]

    def terms(self) -> tuple[Term, ...]:
        return self.summands


@dataclass(frozen=True, eq=False)
class Comparison(Condition):
    """A constraint's row or, without variables, a condition on the data."""

    left: Expression
    sense: str
    right: Expression

    def difference(self) -> tuple[Term, ...]:
        return (self.left - self.right).summands

    def as_condition(self) -> Comparison:
        if any(term.variable or term.summed for term in self.difference()):
            raise mistake("A condition cannot hold variables or sums.", "Derive it as a parameter.")
        return self

    def indices(self) -> tuple[Index, ...]:
        return tuple(dict.fromkeys(index for term in self.difference() for index in term.free()))

    def renamed(self, names: Mapping[Index, Argument]) -> Comparison:
        left, right = (
            Expression(tuple(term.renamed(names) for term in side.summands))
            for side in (self.left, self.right)
        )
        return Comparison(left, self.sense, right)


def Sum(over: Index | Iterable[Index], expression: Operand, where: Any = None) -> Expression:
    """Σ of an expression over one index or several, optionally only where a condition holds."""
    indices, conditions = indices_of(over), conditions_of(where)
    summands = []
    for term in terms_of(expression):
        if twice := [index for index in indices if index in term.summed]:
            raise mistake(f"Index {twice[0].name} is summed twice.", "Make a second letter with alias().")
        summands.append(replace(term, summed=indices + term.summed, conditions=conditions + term.conditions))
    return Expression(tuple(summands))


def Exists(over: Index | Iterable[Index], condition: Any) -> Ref:
    """The condition that some choice of these indices meets `condition`."""
    hidden, conditions = indices_of(over), conditions_of(condition)
    onto = tuple(
        dict.fromkeys(index for each in conditions for index in each.indices() if index not in hidden)
    )
    conditions += tuple(index.exists for index in hidden)
    name = "_".join(["some", *(index.name for index in hidden)])
    return Parameter(name, tuple(index.over for index in onto), Projection(onto, conditions))[onto]


def terms_of(operand: Any) -> tuple[Term, ...]:
    if isinstance(operand, Algebra):
        return operand.terms()
    if isinstance(operand, Position):
        raise mistake(f"Index {operand!r} is not a number.", f"Write {operand.index.name}.rank.")
    if not isinstance(operand, Real) or not math.isfinite(operand):
        raise mistake(
            f"{operand!r} cannot stand in an expression.",
            "Use finite numbers, parameters, variables and Sum().",
        )
    return (Term(float(operand)),) if operand else ()


def _product(left: tuple[Term, ...], right: tuple[Term, ...]) -> Expression:
    return Expression(tuple(_times(first, second) for first in left for second in right))


def _times(first: Term, second: Term) -> Term:
    if first.variable and second.variable:
        raise mistake(
            f"The product of {first.variable.symbol.name} and {second.variable.symbol.name} is not linear.",
            "Add a variable for the product, or use model.implies().",
        )
    for one, other in ((first, second), (second, first)):
        if captured := [index for index in one.summed if index in (*other.mentioned(), *other.summed)]:
            raise mistake(
                f"Index {captured[0].name} is used outside the Sum that runs over it.",
                "Move the factor inside the Sum, or make a second letter with alias().",
            )
    return Term(
        first.number * second.number,
        first.factors + second.factors,
        first.variable or second.variable,
        first.summed + second.summed,
        first.conditions + second.conditions,
        first.divisors + second.divisors,
    )
