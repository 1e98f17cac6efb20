"""Sets, the indices that run over them, and positions that are some steps from an index."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

from ...facts import Place
from ..errors import called_by_framework, caller_place, described, mistake
from .conditions import Condition, Order
from .expressions import Algebra, Expression, Operand, Term, is_data, terms_of
from .sources import Derived, Member, Source, as_member

if TYPE_CHECKING:
    from .symbols import Parameter, Ref


@dataclass(frozen=True, eq=False)
class IndexSet:
    """An ordered set. A counted one holds 1 … n, and its source gives n."""

    name: str
    source: Source
    counted: bool = False
    place: Place | None = None
    order: Any = None
    cyclic: bool = False

    @cached_property
    def membership(self) -> Parameter:
        return self._parameter(self.name, "one")

    @cached_property
    def ranks(self) -> Parameter:
        return self._parameter(f"{self.name}_rank", "rank")

    @cached_property
    def numbers(self) -> Parameter:
        return self._parameter(f"{self.name}_value", "value")

    def _parameter(self, name: str, gives: str) -> Parameter:
        from .symbols import Parameter

        return Parameter(name, (self,), source=self, gives=gives, place=caller_place())


class Position(Algebra):
    """An index, moved along its set by `shift` and `offset` members. As a number, it is the member's."""

    def __init__(self, index: Index, shift: int, offset: Expression | None) -> None:
        self.index, self.shift, self.offset = index, shift, offset

    @property
    def plain(self) -> bool:
        """Whether the move is the same for all members, which joins and rules can then undo."""
        return self.offset is None and not (self.shift and self.index.over.cyclic)

    def indices(self) -> tuple[Index, ...]:
        return (self.index,) if self.offset is None else (self.index, *self.offset.free())

    def atoms(self) -> Iterator[Ref]:
        return iter(()) if self.offset is None else self.offset.atoms()

    def renamed(self, names: Mapping[Index, Argument]) -> Argument:
        new = names.get(self.index, self.index)
        if isinstance(new, Position) and self is not self.index:
            return new._moved(self.shift, () if self.offset is None else self.offset.renamed(names).summands)
        return new

    def terms(self) -> tuple[Term, ...]:
        return self._from(self.index.over.numbers).summands

    def unwrapped_rank(self) -> Expression:
        """The rank, counted on past the ends of the set."""
        return self._from(self.index.over.ranks)

    def _from(self, scale: Parameter) -> Expression:
        offset = () if self.offset is None else self.offset.summands
        return Expression((*scale[self.index].terms(), *terms_of(self.shift), *offset))

    def _moved(self, shift: int, offset: tuple[Term, ...]) -> Position:
        shift, offset = self.shift + shift, (() if self.offset is None else self.offset.summands) + offset
        return (
            Position(self.index, shift, Expression(offset) if offset else None)
            if shift or offset
            else self.index
        )

    def __add__(self, steps: Operand) -> Any:
        from .symbols import without_sums

        terms = terms_of(steps)
        if not any(term.pieces() or term.summed for term in terms):
            if (number := float(sum(term.number for term in terms))).is_integer():
                return self._moved(int(number), ())
        elif is_data(steps):
            return self._moved(0, without_sums(Expression(terms)).summands)
        return Expression(self.terms() + terms)

    __radd__ = __add__

    @property
    def rank(self) -> Ref:
        """The position as a number, counted from 1."""
        return self.index.over.ranks[self]

    @property
    def value(self) -> Ref:
        """The member as a number."""
        return self.index.over.numbers[self]

    @property
    def exists(self) -> Ref:
        """Holds unless the move leaves the set: (k + 1).exists."""
        return (self.index.over.membership if self.index.within is None else self.index.within)[self]

    @property
    def first(self) -> Ref:
        return self._end("first", "min")

    @property
    def last(self) -> Ref:
        return self._end("last", "max")

    def _end(self, name: str, function: str) -> Ref:
        from .symbols import Formula, Parameter, extreme

        index, other = self.index, self.index.alias("other")
        end = extreme(function, (+other.rank,), (other,), (other.exists,))
        return Parameter(name, (index.over,), Formula((index,), terms_of(index.rank == end)))[self]

    def _compare(self, sense: str, other: Any) -> Condition:
        from .symbols import Parameter

        over, constant = self.index.over, as_member(other)
        if isinstance(other, Position) and other.index.over is over:
            return Order(self, sense, other)
        if over.counted and isinstance(constant, int):
            return Order(self, sense, constant)
        by_member = isinstance(constant, str) or over.cyclic and sense in ("==", "!=")
        if constant is None or self.offset is not None and not by_member:
            return super()._compare(sense, other)
        at = self if by_member else self.index
        test = MemberTest((self.index,), sense, constant, 0 if by_member else self.shift)
        return Parameter(f"{over.name}_test", (over,), test, place=caller_place())[at]

    def __eq__(self, other: Any) -> Any:
        # Lets indices sit in the framework's tuples, which compare with ==.
        return self is other if called_by_framework() else self._compare("==", other)

    __hash__ = object.__hash__

    def __repr__(self) -> str:
        return self.index.name + (f"{self.shift:+}" if self.shift else "") + "+…" * (self.offset is not None)


class Index(Position):
    """A letter that runs over a set, or over those of its members that are `within` a relation."""

    def __init__(self, name: str, over: IndexSet, within: Parameter | None = None) -> None:
        super().__init__(self, 0, None)
        self.name, self.over, self.within = name, over, within

    def alias(self, name: str) -> Index:
        """Another letter for the same set."""
        return Index(name, self.over, self.within)


Argument = Position | Member


@dataclass(frozen=True, eq=False)
class MemberTest(Derived):
    """The members of a set that, with `shift` added, compare so with a constant."""

    onto: tuple[Index, ...]
    sense: str
    constant: Member
    shift: int


def indices_in(arguments: Iterable[Argument]) -> tuple[Index, ...]:
    return tuple(dict.fromkeys(i for each in arguments if isinstance(each, Position) for i in each.indices()))


def scope_of(given: Any) -> tuple[tuple[Index, ...], tuple[Condition, ...]]:
    """The indices that are listed, and the conditions of those that run over a subset or over tuples."""
    from .symbols import Tuples

    indices: list[Index] = []
    conditions: list[Condition] = []
    for each in given if isinstance(given, Iterable) and not isinstance(given, str | Algebra) else (given,):
        if not isinstance(each, Index | Tuples):
            raise mistake(
                f"An index is needed, and not {described(each)}.", "Pass indices made with model.index()."
            )
        own = each.letters if isinstance(each, Tuples) else (each,)
        conditions += [each.as_condition()] if isinstance(each, Tuples) else []
        conditions += [index.exists for index in own if index.within is not None]
        indices += own
    if len(set(indices)) < len(indices):
        raise mistake("The same index is listed twice.", "Make a second letter with alias().")
    return tuple(indices), tuple(conditions)
