"""Linear expressions over indices, as sums of terms. All of it is data."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from numbers import Real
from typing import TYPE_CHECKING, Any

from ..errors import described, mistake
from .misuse import Symbolic

if TYPE_CHECKING:
    from .conditions import Condition
    from .indices import Argument, Index
    from .symbols import Ref

BRACKETS = "Put each comparison in brackets, as in (t > 1) & (demand[t] <= 5)."


class Algebra(Symbolic):
    """Arithmetic and comparisons for everything that can stand in an expression."""

    def terms(self) -> tuple[Term, ...]:
        raise NotImplementedError

    def as_condition(self) -> Condition:
        raise mistake("An expression or an index is not a condition, and takes no &, | or ~.", BRACKETS)

    def __add__(self, other: Operand) -> Any:
        from .indices import Position

        if isinstance(other, Position) and not isinstance(self, Position) and is_data(self):
            return other + self
        return Expression(self.terms() + terms_of(other))

    def __radd__(self, other: Operand) -> Any:
        return Expression(terms_of(other) + self.terms())

    def __neg__(self) -> Expression:
        return self * -1

    def __pos__(self) -> Expression:
        return self * 1

    def __sub__(self, other: Operand) -> Any:
        return self + -Expression(terms_of(other))

    def __rsub__(self, other: Operand) -> Expression:
        return Expression(terms_of(other) + (-self).summands)

    def __mul__(self, other: Operand) -> Expression:
        return _product(self.terms(), terms_of(other))

    def __rmul__(self, other: Operand) -> Expression:
        return _product(terms_of(other), self.terms())

    def __truediv__(self, other: Operand) -> Expression:
        from .symbols import tabulated

        divisor = terms_of(other)
        if not divisor or not is_data(other):
            raise mistake("Only parameters and non-zero numbers can divide.", "Multiply both sides instead.")
        term = divisor[0]
        if divisor[1:] or term.summed or term.conditions:
            term = Term(factors=(tabulated(divisor),))
        return self * Expression((Term(1 / term.number, term.divisors, divisors=term.factors),))

    def __rtruediv__(self, other: Operand) -> Expression:
        return Expression(terms_of(other)) / self

    def __abs__(self) -> Expression:
        from .symbols import extreme

        return extreme("abs", (+self, -self))

    def _compare(self, sense: str, other: Any) -> Condition:
        from .conditions import AllOf, AnyOf, Comparison

        if isinstance(self, AllOf | AnyOf) or isinstance(other, AllOf | AnyOf):
            raise mistake("Python reads & and | before a comparison.", BRACKETS)
        return Comparison(Expression(self.terms()), sense, Expression(terms_of(other)))

    def __le__(self, other: Any) -> Condition:
        return self._compare("<=", other)

    def __ge__(self, other: Any) -> Condition:
        return self._compare(">=", other)

    def __lt__(self, other: Any) -> Condition:
        return self._compare("<", other)

    def __gt__(self, other: Any) -> Condition:
        return self._compare(">", other)

    def __eq__(self, other: Any) -> Condition:  # type: ignore[override]
        return self._compare("==", other)

    def __ne__(self, other: Any) -> Condition:  # type: ignore[override]
        return self._compare("!=", other)

    __hash__ = object.__hash__

    def __and__(self, other: Any) -> Condition:
        from .conditions import AllOf, operand

        return AllOf(operand(self).parts() + operand(other).parts())

    def __or__(self, other: Any) -> Condition:
        from .conditions import AnyOf, operand

        return AnyOf(operand(self).options() + operand(other).options())

    __rand__, __ror__ = __and__, __or__

    def __invert__(self) -> Condition:
        return self.as_condition().negated()


Operand = Algebra | float


@dataclass(frozen=True, eq=False)
class Term:
    """Σ over `summed`, where `conditions` hold, of number · factors / divisors · variable."""

    number: float = 1.0
    factors: tuple[Ref, ...] = ()
    variable: Ref | None = None
    summed: tuple[Index, ...] = ()
    conditions: tuple[Condition, ...] = ()
    divisors: tuple[Ref, ...] = ()

    def pieces(self) -> tuple[Condition, ...]:
        variable = () if self.variable is None else (self.variable,)
        return (*self.factors, *self.divisors, *self.conditions, *variable)

    def mentioned(self) -> tuple[Index, ...]:
        return tuple(dict.fromkeys(index for piece in self.pieces() for index in piece.indices()))

    def free(self) -> tuple[Index, ...]:
        summed = set(self.summed)
        return tuple(index for index in self.mentioned() if index not in summed)

    def coefficient(self) -> Expression:
        return Expression((Term(self.number, self.factors, divisors=self.divisors),))

    def renamed(self, names: Mapping[Index, Argument]) -> Term:
        return replace(
            self,
            factors=tuple(factor.renamed(names) for factor in self.factors),
            divisors=tuple(divisor.renamed(names) for divisor in self.divisors),
            conditions=tuple(condition.renamed(names) for condition in self.conditions),
            variable=self.variable and self.variable.renamed(names),
        )


@dataclass(frozen=True, eq=False, repr=False)
class Expression(Algebra):
    summands: tuple[Term, ...]

    def terms(self) -> tuple[Term, ...]:
        return self.summands

    def free(self) -> tuple[Index, ...]:
        return tuple(dict.fromkeys(index for term in self.summands for index in term.free()))

    def atoms(self) -> Iterator[Ref]:
        return (atom for term in self.summands for piece in term.pieces() for atom in piece.atoms())

    def renamed(self, names: Mapping[Index, Argument]) -> Expression:
        return Expression(tuple(term.renamed(names) for term in self.summands))

    def where(self, *conditions: Condition) -> Expression:
        return Expression(tuple(replace(t, conditions=conditions + t.conditions) for t in self.summands))

    def __repr__(self) -> str:
        return "an expression"


def terms_of(operand: Any) -> tuple[Term, ...]:
    if isinstance(operand, Algebra):
        return operand.terms()
    if not isinstance(operand, Real) or not math.isfinite(operand):
        raise mistake(
            f"An expression cannot hold {described(operand)}.",
            "Use finite numbers, parameters, variables and Sum(); data goes into model.parameter().",
        )
    return (Term(float(operand)),) if operand else ()


def is_data(operand: Operand) -> bool:
    return all(term.variable is None for term in terms_of(operand))


def _product(left: tuple[Term, ...], right: tuple[Term, ...]) -> Expression:
    return Expression(tuple(_times(first, second) for first in left for second in right))


def _times(first: Term, second: Term) -> Term:
    if first.variable and second.variable:
        raise mistake(
            f"The product of {first.variable.symbol.name} and {second.variable.symbol.name} is not linear.",
            "Add a variable for the product, or use model.implies().",
        )
    for one, other in ((first, second), (second, first)):
        if captured := [index for index in one.summed if index in {*other.mentioned(), *other.summed}]:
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
