"""A declaration seen as inequalities Σ terms ≤ 0, with each term's possible effect on its row."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import cast

from ..algebra.expressions import Absent, Comparison, Ref, Term, Variable
from ..algebra.indices import Condition, Position
from ..algebra.statements import Constraint
from ..assembly.instance import Instance
from ..assembly.matrix import BREAKING_SIGNS


@dataclass(frozen=True, eq=False)
class Side:
    """One direction of a constraint family. A term whose sign varies in the data is in both lists."""

    name: str
    constraint: Constraint
    breaking: tuple[Term, ...]
    easing: tuple[Term, ...]


def sides_of(instance: Instance) -> list[Side]:
    sides = []
    for constraint in instance.constraints:
        terms = [term for term in constraint.row.difference() if _can_occur(instance, term, constraint)]
        for sign in BREAKING_SIGNS[constraint.row.sense]:
            suffix = "" if constraint.row.sense != "==" else "_above" if sign > 0 else "_below"
            breaking = tuple(term for term in terms if sign in instance.effects(term))
            easing = tuple(term for term in terms if -sign in instance.effects(term))
            sides += [Side(constraint.name + suffix, constraint, breaking, easing)] if breaking else []
    return sides


def _can_occur(instance: Instance, term: Term, constraint: Constraint) -> bool:
    atoms = [each for each in (*term.conditions, *constraint.where) if isinstance(each, Ref)]
    return names_members(instance, term) and all(len(instance.table(atom.symbol)) for atom in atoms)


def names_members(instance: Instance, term: Term) -> bool:
    """False where the variable has a constant index that is not in its set."""
    pairs = zip(term.variable.arguments, term.variable.symbol.sets, strict=True) if term.variable else ()
    return all(
        isinstance(argument, Position) or argument in instance.positions(over) for argument, over in pairs
    )


def family_of(term: Term) -> Variable:
    assert term.variable is not None
    return cast(Variable, term.variable.symbol)


def starts_at_zero(instance: Instance, variable: Variable) -> bool:
    """Whether 0 is the least value of every variable in the family. Only then may one be left out."""
    if variable.lower is None or any(instance.signs(term) for term in variable.lower.summands):
        return False
    return variable.upper is None or not any(-1 in instance.signs(term) for term in variable.upper.summands)


def informative(instance: Instance, conditions: Iterable[Condition]) -> list[Condition]:
    """Leave out conditions that hold everywhere."""
    return [condition for condition in conditions if not _always(instance, condition)]


def relaxed(instance: Instance, conditions: Iterable[Condition]) -> list[Condition]:
    """Also leave out comparisons of numbers, which rules cannot make. The rest holds at least as often."""
    return [
        condition for condition in informative(instance, conditions) if not isinstance(condition, Comparison)
    ]


def _always(instance: Instance, condition: Condition) -> bool:
    if isinstance(condition, Absent):
        return not len(instance.table(condition.ref.symbol))
    if not isinstance(condition, Ref):
        return False
    plain = all(isinstance(argument, Position) and not argument.shift for argument in condition.arguments)
    return (
        plain
        and len(instance.table(condition.symbol)) == math.prod(instance.sizes(condition.symbol.sets)) > 0
    )
