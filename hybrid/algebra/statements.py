"""What a model states with its expressions: constraint families, objectives and questions."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from ...facts import Facts, Place, Problem
from ..errors import mistake
from .conditions import Comparison, Condition
from .expressions import Expression, Operand, Term, is_data, terms_of
from .indices import Index, Position
from .sources import Derived
from .symbols import Ref

# The signs with which a term of left − right can break a row.
BREAKING_SIGNS = {"<=": (1,), ">=": (-1,), "==": (1, -1)}


@dataclass(frozen=True, eq=False)
class Constraint:
    """A family of rows, one for each choice of `each` that meets `where`."""

    name: str
    row: Comparison
    each: tuple[Index, ...]
    where: tuple[Condition, ...]
    questions: tuple[str, ...] = ()
    doc: str = ""
    place: Place | None = None
    # The row as the user wrote it; None for the further rows that linearise a statement.
    stated: Condition | None = None
    # Raised if the family has any row.
    refusal: Problem | None = None
    # Whether a row is kept from the solver until a plan breaks it.
    lazy: bool = False
    # In place of `row`: a function of the facts and a plan, which gives rows that every plan must meet.
    rows_from: Callable[[Facts, Any], Any] | None = None

    @cached_property
    def constants(self) -> tuple[Ref, ...]:
        return with_constants((self.row, *self.where))


@dataclass(frozen=True, eq=False)
class Objective:
    name: str
    sign: int  # turns the objective into a minimisation
    expression: Expression
    stated: Expression | None = None


def maximize(expression: Operand, name: str = "objective") -> Objective:
    """An objective for `Model.question`, to make as large as possible."""
    return _objective(name, -1, expression)


def minimize(expression: Operand, name: str = "objective") -> Objective:
    """An objective for `Model.question`, to make as small as possible."""
    return _objective(name, 1, expression)


def _objective(name: str, sign: int, expression: Operand) -> Objective:
    if isinstance(expression, Comparison) and not is_data(Expression(expression.difference())):
        raise mistake("An objective is an expression, not a comparison.", "Remove the comparison sign.")
    terms = terms_of(expression)
    require_bound("the objective", terms, (), ())
    return Objective(name, sign, Expression(terms))


@dataclass(frozen=True, eq=False)
class Question:
    """Objectives in order of rank; with none, the question is yes or no."""

    name: str
    objectives: tuple[Objective, ...]
    doc: str = ""
    settings: Callable[[Facts], Mapping[str, Any]] | None = None
    sweep: Callable[..., Any] | None = None
    listed: bool = True


def require_bound(
    what: str, terms: Iterable[Term], where: Iterable[Condition], each: tuple[Index, ...]
) -> None:
    """Every index must be bound exactly once, by a Sum or by `each`."""
    used = [index for condition in where for index in condition.indices()]
    for term in terms:
        used += term.free()
        if both := [index for index in term.summed if index in each]:
            raise mistake(
                f"Index {both[0].name} is both summed and one of the indices of {what}.",
                "Sum over a second letter, made with alias().",
            )
        for atom in Expression((term,)).atoms():
            inner = getattr(getattr(atom.symbol, "source", None), "over", ())
            if both := [index for index in inner if index in (*each, *term.summed)]:
                raise mistake(
                    f"Index {both[0].name} is used outside the {atom.symbol.name.title()} that runs over it.",
                    f"Use a second letter from alias() or, for its number, {both[0].name}.value.",
                )
    if unbound := [index for index in used if index not in each]:
        raise mistake(
            f"Index {unbound[0].name} is unbound in {what}.",
            f"Put it in a Sum({unbound[0].name}, …), or list it in each=.",
        )


def with_constants(parts: Iterable[Condition | Expression | None]) -> tuple[Ref, ...]:
    """The atoms that name a member, also inside the parameters and functions that they are made of."""
    seen, atoms = set[object](), [atom for part in parts if part is not None for atom in part.atoms()]
    for atom in atoms:
        if isinstance(source := getattr(atom.symbol, "source", None), Derived) and source not in seen:
            seen.add(source)
            atoms += source.atoms()
    return tuple(atom for atom in atoms if not all(isinstance(each, Position) for each in atom.arguments))
