"""What holds or not for a choice of indices. As a factor, a condition is 1 or 0."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

from ..errors import described, mistake
from .expressions import BRACKETS, Algebra, Expression, Term, terms_of

if TYPE_CHECKING:
    from .indices import Argument, Index, Position
    from .symbols import Ref

OPPOSITE = {"<": ">=", "<=": ">", ">": "<=", ">=": "<", "==": "!=", "!=": "=="}


class Condition(Algebra):
    """Combine with & and |, and negate with ~."""

    def as_condition(self) -> Condition:
        """Itself as a condition on the data, which holds no variable and no sum."""
        return self

    def parts(self) -> tuple[Condition, ...]:
        return (self,)

    def options(self) -> tuple[Condition, ...]:
        return (self,)

    def terms(self) -> tuple[Term, ...]:
        return (Term(conditions=conditions_of(self)),)

    def negated(self) -> Condition:
        return Not(self)

    def indices(self) -> tuple[Index, ...]:
        return tuple(dict.fromkeys(index for atom in self.atoms() for index in atom.indices()))

    def atoms(self) -> Iterator[Ref]:
        raise NotImplementedError

    def renamed(self, names: Mapping[Index, Argument]) -> Condition:
        raise NotImplementedError

    def __repr__(self) -> str:
        return "a condition"


@dataclass(frozen=True, eq=False, repr=False)
class _Junction(Condition):
    conditions: tuple[Condition, ...]

    def as_condition(self) -> Condition:
        return type(self)(tuple(each.as_condition() for each in self.conditions))

    def indices(self) -> tuple[Index, ...]:
        return tuple(dict.fromkeys(index for each in self.conditions for index in each.indices()))

    def atoms(self) -> Iterator[Ref]:
        return (atom for each in self.conditions for atom in each.atoms())

    def renamed(self, names: Mapping[Index, Argument]) -> Condition:
        return type(self)(tuple(each.renamed(names) for each in self.conditions))


class AllOf(_Junction):
    def parts(self) -> tuple[Condition, ...]:
        return self.conditions


class AnyOf(_Junction):
    def options(self) -> tuple[Condition, ...]:
        return self.conditions


@dataclass(frozen=True, eq=False, repr=False)
class Not(Condition):
    condition: Condition

    def negated(self) -> Condition:
        return self.condition

    def indices(self) -> tuple[Index, ...]:
        return self.condition.indices()

    def atoms(self) -> Iterator[Ref]:
        return self.condition.atoms()

    def renamed(self, names: Mapping[Index, Argument]) -> Not:
        return Not(self.condition.renamed(names))


@dataclass(frozen=True, eq=False, repr=False)
class Order(Condition):
    """A comparison of two positions in one set, or of a position with a rank counted from 1."""

    left: Position
    sense: str
    right: Position | int

    def _positions(self) -> tuple[Position, ...]:
        return (self.left,) if isinstance(self.right, int) else (self.left, self.right)

    @property
    def wraps(self) -> bool:
        """Whether a side is taken round a cyclic set before it is compared."""
        moved = any(side is not side.index for side in self._positions())
        return moved and self.left.index.over.cyclic and self.sense in ("==", "!=")

    @property
    def plain(self) -> bool:
        return not self.wraps and all(side.offset is None for side in self._positions())

    def negated(self) -> Order:
        return Order(self.left, OPPOSITE[self.sense], self.right)

    def difference(self) -> tuple[Term, ...]:
        right = self.right if isinstance(self.right, int) else self.right.unwrapped_rank()
        return terms_of(self.left.unwrapped_rank() - right)

    def indices(self) -> tuple[Index, ...]:
        return tuple(dict.fromkeys(index for side in self._positions() for index in side.indices()))

    def atoms(self) -> Iterator[Ref]:
        return (atom for side in self._positions() for atom in side.atoms())

    def renamed(self, names: Mapping[Index, Argument]) -> Order:
        sides: list[Any] = [*(side.renamed(names) for side in self._positions()), self.right]
        return Order(sides[0], self.sense, sides[1])


@dataclass(frozen=True, eq=False, repr=False)
class Comparison(Condition):
    """A constraint's row or, without variables, a condition on the data."""

    left: Expression
    sense: str
    right: Expression

    @classmethod
    def always(cls) -> Comparison:
        return cls(Expression(()), "<=", Expression(()))

    def difference(self) -> tuple[Term, ...]:
        return self._difference

    @cached_property
    def _difference(self) -> tuple[Term, ...]:
        return self.left.summands + (-self.right).summands

    def as_condition(self) -> Comparison:
        from .symbols import without_sums

        for term in self.difference():
            if term.variable is not None:
                term.variable.as_condition()
        return Comparison(without_sums(self.left), self.sense, without_sums(self.right))

    def negated(self) -> Comparison:
        return Comparison(self.left, OPPOSITE[self.sense], self.right)

    def indices(self) -> tuple[Index, ...]:
        return Expression(self.difference()).free()

    def atoms(self) -> Iterator[Ref]:
        return Expression(self.difference()).atoms()

    def renamed(self, names: Mapping[Index, Argument]) -> Comparison:
        return Comparison(self.left.renamed(names), self.sense, self.right.renamed(names))


def operand(given: Any) -> Condition:
    """A side of & or |. Rows stay as they are, for a constraint may hold either of two."""
    if isinstance(given, Comparison | _Junction):
        return given
    if not isinstance(given, Algebra):
        raise mistake(f"& and | join conditions, and got {described(given)}.", BRACKETS)
    return given.as_condition()


def conditions_of(where: Any) -> tuple[Condition, ...]:
    if where is None:
        return ()
    if not isinstance(where, Algebra):
        raise mistake(
            f"A condition on the data is needed, and not {described(where)}.",
            "Use a parameter such as needs[o, f], its negation with ~, or a comparison; join several with &.",
        )
    return where.as_condition().parts()
