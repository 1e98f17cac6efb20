"""A declaration seen as inequalities Σ terms ≤ 0, with each term's possible effect on its row."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import cast

from ..algebra.conditions import Condition, Order
from ..algebra.expressions import Term
from ..algebra.indices import Index
from ..algebra.statements import BREAKING_SIGNS, Constraint
from ..algebra.symbols import Absent, Ref, Variable
from ..assembly.instance import Instance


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
    return all(len(instance.table(atom.symbol)) for atom in atoms)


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
    """Also leave out what rules cannot state, as comparisons of numbers. The rest holds more often."""
    return [condition for condition in informative(instance, conditions) if is_literal(condition)]


def is_literal(condition: Condition) -> bool:
    atom = condition.ref if isinstance(condition, Absent) else condition
    return isinstance(atom, Ref | Order) and atom.plain


def _always(instance: Instance, condition: Condition) -> bool:
    if isinstance(condition, Absent):
        return not len(instance.table(condition.ref.symbol))
    if not isinstance(condition, Ref):
        return False
    plain = all(isinstance(argument, Index) for argument in condition.arguments)
    return (
        plain
        and len(instance.table(condition.symbol)) == math.prod(instance.sizes(condition.symbol.sets)) > 0
    )
