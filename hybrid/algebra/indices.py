"""Sets, the indices that run over them, and conditions on indices."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

from ...facts import Place
from ..errors import mistake

if TYPE_CHECKING:
    from .expressions import Parameter, Ref

Member = str | int
Source = str | Callable[..., Any]


@dataclass(frozen=True, eq=False)
class IndexSet:
    """An ordered set. A counted one holds 1 … n, and its source gives n."""

    name: str
    source: Source
    counted: bool = False
    place: Place | None = None

    @cached_property
    def membership(self) -> Parameter:
        from .expressions import Parameter

        return Parameter(self.name, (self,), source=self)

    @cached_property
    def ranks(self) -> Parameter:
        from .expressions import Parameter

        return Parameter(f"{self.name}_rank", (self,), source=self, ranked=True)


class Condition:
    """Something that holds or not for a choice of indices. Combine with & and negate with ~."""

    def parts(self) -> tuple[Condition, ...]:
        return (self,)

    def indices(self) -> tuple[Index, ...]:
        raise NotImplementedError

    def renamed(self, names: Mapping[Index, Argument]) -> Condition:
        raise NotImplementedError

    def __and__(self, other: Any) -> Condition:
        return AllOf(self.parts() + conditions_of(other))

    def __invert__(self) -> Condition:
        raise mistake("Only a single parameter can be negated.", "Derive the condition as a parameter.")

    def __bool__(self) -> bool:
        raise mistake(
            "A condition has no truth value while the model is being declared.",
            "Use where=, join conditions with & and brackets, and write a ≤ x ≤ b as two constraints.",
        )


@dataclass(frozen=True, eq=False)
class AllOf(Condition):
    conditions: tuple[Condition, ...]

    def parts(self) -> tuple[Condition, ...]:
        return self.conditions


@dataclass(frozen=True, eq=False)
class Order(Condition):
    """A comparison of two positions in one set, or of a position with a rank counted from 1."""

    left: Argument
    sense: str
    right: Argument

    def indices(self) -> tuple[Index, ...]:
        return indices_in((self.left, self.right))

    def renamed(self, names: Mapping[Index, Argument]) -> Order:
        return Order(rename(self.left, names), self.sense, rename(self.right, names))

    def __bool__(self) -> bool:
        # Lets indices sit in tuples and dictionaries, which compare with ==.
        if self.sense in ("==", "!="):
            return (self.left is self.right) == (self.sense == "==")
        return super().__bool__()


@dataclass(frozen=True, eq=False)
class Projection:
    """The choices of some indices for which the conditions can be met."""

    onto: tuple[Index, ...]
    conditions: tuple[Condition, ...]


class Position:
    """An index, or an index moved along its set."""

    index: Index
    shift: int

    def __add__(self, steps: int) -> Position:
        if not isinstance(steps, int):
            raise mistake("An index can only be moved by a whole number.", "Use index.rank for its number.")
        return Shifted(self.index, self.shift + steps) if self.shift + steps else self.index

    def __sub__(self, steps: int) -> Position:
        return self + (-steps if isinstance(steps, int) else steps)

    def __mul__(self, other: Any) -> Any:
        raise mistake(f"Index {self.index.name} is not a number.", f"Write {self.index.name}.rank.")

    __rmul__ = __mul__

    @property
    def rank(self) -> Ref:
        """The position as a number, counted from 1."""
        return self.index.over.ranks[self]

    @property
    def exists(self) -> Ref:
        """Holds unless the shift leaves the set: (k + 1).exists."""
        return self.index.over.membership[self]

    def _order(self, sense: str, other: Any) -> Order:
        if isinstance(other, Position) and other.index.over is self.index.over or isinstance(other, int):
            return Order(self, sense, other)
        raise mistake(
            f"Index {self.index.name} can only be compared with an index of its own set or with a rank.",
            "Make the second index with alias(), or state the condition as a parameter.",
        )

    def __lt__(self, other: Any) -> Order:
        return self._order("<", other)

    def __le__(self, other: Any) -> Order:
        return self._order("<=", other)

    def __gt__(self, other: Any) -> Order:
        return self._order(">", other)

    def __ge__(self, other: Any) -> Order:
        return self._order(">=", other)

    def __eq__(self, other: Any) -> Order:  # type: ignore[override]
        return Order(self, "==", other)

    def __ne__(self, other: Any) -> Order:  # type: ignore[override]
        return Order(self, "!=", other)

    def __hash__(self) -> int:
        return id(self)


class Index(Position):
    """A letter that runs over a set."""

    def __init__(self, name: str, over: IndexSet) -> None:
        self.name, self.over, self.index, self.shift = name, over, self, 0

    def alias(self, name: str) -> Index:
        """Another letter for the same set."""
        return Index(name, self.over)

    def __repr__(self) -> str:
        return self.name


class Shifted(Position):
    def __init__(self, index: Index, shift: int) -> None:
        self.index, self.shift = index, shift

    def __repr__(self) -> str:
        return f"{self.index.name}{self.shift:+}"


Argument = Position | Member


def rename(argument: Argument, names: Mapping[Index, Argument]) -> Argument:
    if not isinstance(argument, Position) or argument.index not in names:
        return argument
    new = names[argument.index]
    return new + argument.shift if isinstance(new, Position) else new


def indices_in(arguments: Iterable[Argument]) -> tuple[Index, ...]:
    return tuple(dict.fromkeys(each.index for each in arguments if isinstance(each, Position)))


def indices_of(given: Index | Iterable[Index]) -> tuple[Index, ...]:
    indices = tuple(given) if isinstance(given, Iterable) and not isinstance(given, str) else (given,)
    for index in indices:
        if not isinstance(index, Index):
            raise mistake(f"{index!r} is not an index.", "Pass indices made with model.index().")
    if len(set(indices)) < len(indices):
        raise mistake("The same index is listed twice.", "Make a second letter with alias().")
    return indices


def conditions_of(where: Any) -> tuple[Condition, ...]:
    if where is None:
        return ()
    if hasattr(where, "as_condition"):
        where = where.as_condition()
    if not isinstance(where, Condition):
        raise mistake(
            "This is not a condition on the data.",
            "Use a parameter such as needs[o, f], its negation with ~, or a comparison.",
        )
    for part in where.parts():
        if isinstance(part, Order) and isinstance(part.left, Position):
            part.left._order(part.sense, part.right)
    return where.parts()
