"""Parameters and variable families, and the parameters that are worked out from others."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from ...facts import Place
from ..errors import called_by_framework, caller_place, described, mistake
from .conditions import Condition
from .expressions import Algebra, Expression, Term, is_data
from .indices import Argument, Index, IndexSet, Position, indices_in
from .sources import Derived, Source, as_member


class Symbol(Algebra):
    """A name that takes indices."""

    name: str
    sets: tuple[IndexSet, ...]

    def __getitem__(self, given: Any) -> Ref:
        listed = given if isinstance(given, tuple) else (given,)
        arguments = [a for each in listed for a in (each.letters if isinstance(each, Tuples) else (each,))]
        if len(arguments) != len(self.sets):
            wanted = f"[{', '.join(over.name for over in self.sets)}]" if self.sets else " alone"
            raise mistake(
                f"{self.name} takes {len(self.sets)} indices and got {len(arguments)}.",
                f"Write {self.name}{wanted}.",
            )
        if all(
            isinstance(a, Position) and a.index.over is s and a.offset is None
            for a, s in zip(arguments, self.sets, strict=True)
        ):
            return Ref(self, tuple(arguments))
        return Ref(self, tuple(map(self._argument, range(len(arguments)), arguments)), caller_place())

    def _argument(self, at: int, given: Any) -> Argument:
        over = self.sets[at]
        if isinstance(given, Position) and given.index.over is over:
            return given
        if (member := as_member(given)) is not None:
            return member
        raise mistake(
            f"Index {at + 1} of {self.name} runs over {over.name}, and {described(given)} does not.",
            "Check the order of the indices. Give a member, or an index of that set with any offset; "
            "alias() makes a second letter, and index(…, within=) one for a subset.",
        )

    def terms(self) -> tuple[Term, ...]:
        return self[()].terms()

    def as_condition(self) -> Condition:
        return self[()].as_condition()

    def __bool__(self) -> bool:
        return called_by_framework() or super().__bool__()

    def __repr__(self) -> str:
        return self.name


@dataclass(frozen=True, eq=False, repr=False)
class Parameter(Symbol):
    """Numbers from the facts; a missing row is zero. A set as the source `gives` one, rank or value."""

    name: str
    sets: tuple[IndexSet, ...]
    source: Source | IndexSet | Derived | None = None
    keys: tuple[str, ...] = ()
    gives: str = ""
    place: Place | None = None


@dataclass(frozen=True, eq=False, repr=False)
class Tuples(Parameter):
    """An index over the rows of a relation, such as arcs. It stands for its letters."""

    letters: tuple[Index, ...] = ()

    def terms(self) -> tuple[Term, ...]:
        return self[self.letters].terms()

    def as_condition(self) -> Condition:
        return self[self.letters]


@dataclass(frozen=True, eq=False, repr=False)
class Variable(Symbol):
    """A family of variables, one for each choice of its indices that meets `where`.

    One with a `source` is auxiliary: that gives its values from those of the others, so no plan holds it.
    Of the kind "function", it stands for abs, Max, Min or Piecewise until its statement is linearised.
    """

    name: str
    sets: tuple[IndexSet, ...]
    indices: tuple[Index, ...]
    kind: str
    lower: Expression | None = None
    upper: Expression | None = None
    where: tuple[Condition, ...] = ()
    output: str = ""
    doc: str = ""
    keep_zeros: bool = False
    source: Derived | None = None


@dataclass(frozen=True, eq=False, repr=False)
class Ref(Condition):
    """A symbol with its indices. As a condition, a parameter holds where it is not zero."""

    symbol: Symbol
    arguments: tuple[Argument, ...]
    place: Place | None = None

    @cached_property
    def plain(self) -> bool:
        return all(each.plain for each in self.arguments if isinstance(each, Position))

    def terms(self) -> tuple[Term, ...]:
        return (Term(variable=self) if isinstance(self.symbol, Variable) else Term(factors=(self,)),)

    def as_condition(self) -> Ref:
        if isinstance(self.symbol, Variable):
            raise mistake(
                f"Variable {self.symbol.name} cannot be a condition.",
                "Conditions are about the data. For 'if this variable is 1', use model.implies(); "
                "for either of two rows, put each in brackets: (a <= b) | (c <= d).",
            )
        return self

    def negated(self) -> Absent:
        return Absent(self)

    def indices(self) -> tuple[Index, ...]:
        return self._indices

    @cached_property
    def _indices(self) -> tuple[Index, ...]:
        return indices_in(self.arguments)

    def atoms(self) -> Iterator[Ref]:
        yield self
        yield from (atom for each in self.arguments if isinstance(each, Position) for atom in each.atoms())

    def renamed(self, names: Mapping[Index, Argument]) -> Ref:
        arguments = (each.renamed(names) if isinstance(each, Position) else each for each in self.arguments)
        return Ref(self.symbol, tuple(arguments), self.place)

    def __bool__(self) -> bool:
        return called_by_framework() or super().__bool__()

    def __repr__(self) -> str:
        return f"{self.symbol.name}[{','.join(map(repr, self.arguments))}]"


@dataclass(frozen=True, eq=False, repr=False)
class Absent(Condition):
    """Holds where a parameter is zero or has no row."""

    ref: Ref

    def negated(self) -> Ref:
        return self.ref

    def atoms(self) -> Iterator[Ref]:
        return self.ref.atoms()

    def renamed(self, names: Mapping[Index, Argument]) -> Absent:
        return Absent(self.ref.renamed(names))


@dataclass(frozen=True, eq=False)
class Formula(Derived):
    """The sum of the terms for each choice of `onto`. With `shown`, that is printed in place of a name."""

    onto: tuple[Index, ...]
    terms: tuple[Term, ...]
    shown: Algebra | None = None

    def atoms(self) -> Iterator[Ref]:
        return Expression(self.terms).atoms()


@dataclass(frozen=True, eq=False)
class Extreme(Derived):
    """max, min or abs: the best option over all choices of `over` that meet the conditions; else 0."""

    onto: tuple[Index, ...]
    function: str
    options: tuple[Expression, ...]
    over: tuple[Index, ...]
    conditions: tuple[Condition, ...]

    @property
    def sign(self) -> int:
        return -1 if self.function == "min" else 1

    def atoms(self) -> Iterator[Ref]:
        return (atom for each in (*self.options, *self.conditions) for atom in each.atoms())  # type: ignore[attr-defined]


def derived(name: str, source: Derived, variable: bool = False) -> Ref:
    sets = tuple(index.over for index in source.onto)
    if variable:
        return Variable(name, sets, source.onto, "function", source=source)[source.onto]
    return Parameter(name, sets, source, place=caller_place())[source.onto]


def tabulated(terms: tuple[Term, ...]) -> Ref:
    return derived("sum", Formula(Expression(terms).free(), terms, Expression(terms)))


def without_sums(expression: Expression) -> Expression:
    """The same numbers, to be looked up for any choice of indices. Variables are looked up in a plan."""
    return Expression(
        tuple(Term(factors=(tabulated((t,)),)) if t.summed or t.variable else t for t in expression.summands)
    )


def extreme(
    function: str,
    options: tuple[Expression, ...],
    over: tuple[Index, ...] = (),
    conditions: tuple[Condition, ...] = (),
) -> Expression:
    used = [
        *(i for each in options for i in each.free()),
        *(i for each in conditions for i in each.indices()),
    ]
    onto = tuple(index for index in dict.fromkeys(used) if index not in set(over))
    source = Extreme(onto, function, options, over, conditions)
    return +derived(function, source, variable=not all(map(is_data, options)))
