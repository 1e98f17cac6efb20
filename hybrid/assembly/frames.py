"""Choices of indices as columns of positions, and the values of expressions and conditions for them."""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...presolve.program import Flags, Floats, Ints
from ..algebra.conditions import AllOf, AnyOf, Comparison, Condition, Not, Order
from ..algebra.expressions import Expression, Term
from ..algebra.indices import Argument, Index, IndexSet, Position
from ..algebra.printing import Text
from ..algebra.symbols import Absent, Ref
from ..algebra.windows import joinable
from ..errors import mistake
from .instance import Instance
from .sums import added
from .tables import find

SENSES: dict[str, Callable[[Any, Any], Flags]] = {
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "==": operator.eq,
    "!=": operator.ne,
}


@dataclass
class Frame:
    """Choices of indices, a column of positions each, and the table row that each tracked atom matched."""

    count: int
    columns: dict[Index, Ints]
    rows: dict[Ref, Ints]

    def take(self, chosen: Ints) -> Frame:
        if len(chosen) == self.count and (chosen[1:] > chosen[:-1]).all():
            return self
        columns = {index: column[chosen] for index, column in self.columns.items()}
        return Frame(len(chosen), columns, {atom: rows[chosen] for atom, rows in self.rows.items()})


def positions(
    instance: Instance, frame: Frame, argument: Argument, over: IndexSet, atom: Ref | None = None
) -> Ints:
    """The argument's position for each choice; outside the set where a move leaves it."""
    if not isinstance(argument, Position):
        return np.full(frame.count, instance.set(over).find(argument))
    column = frame.columns[argument.index]
    if argument is argument.index:
        return column
    instance.rely_on_order(over)
    column = column + argument.shift
    if argument.offset is not None:
        column += whole_steps(evaluate(instance, frame, argument.offset), atom or over.membership[argument])
    return column % max(1, instance.size(over)) if over.cyclic else column


def whole_steps(steps: Floats, atom: Ref) -> Ints:
    whole = np.rint(steps)
    if (np.abs(steps - whole) > 1e-9).any():
        raise mistake(
            f"An offset in {Text().ref(atom)} is not a whole number.",
            "An offset counts members of the set. Round it in the parameter's source.",
            atom.place,
        )
    return np.clip(whole, -(2**52), 2**52).astype(np.int64)


def look_up(instance: Instance, frame: Frame, atom: Ref) -> Ints:
    """The table row that each choice names, or -1."""
    table, sizes = instance.table(atom.symbol), instance.sizes(atom.symbol.sets)
    pairs = zip(atom.arguments, atom.symbol.sets, strict=True)
    keys = [positions(instance, frame, argument, over, atom) for argument, over in pairs]
    if all(isinstance(argument, Index) for argument in atom.arguments):
        return find(keys, table.columns, sizes, frame.count, len(table))
    inside = np.logical_and.reduce([(key >= 0) & (key < size) for key, size in zip(keys, sizes, strict=True)])
    return np.where(
        inside, find([key * inside for key in keys], table.columns, sizes, frame.count, len(table)), -1
    )


def evaluate(instance: Instance, frame: Frame, expression: Expression) -> Floats:
    """An expression without variables or sums, for each choice."""
    parts = []
    for term in expression.summands:
        chosen = _meeting(instance, frame, term.conditions) if term.conditions else None
        if chosen is None:
            parts.append(coefficients(instance, frame, term))
        else:
            parts.append(np.zeros(frame.count))
            parts[-1][chosen] = coefficients(instance, frame.take(chosen), term)
    return added(parts, frame.count)


def coefficients(instance: Instance, frame: Frame, term: Term) -> Floats:
    values = np.full(frame.count, term.number)
    for factor in term.factors:
        values *= values_of(instance, frame, factor)
    for divisor in term.divisors:
        below = values_of(instance, frame, divisor)
        if len(undefined := np.flatnonzero((below == 0) & (values != 0))):
            at = [
                f"{i.name} = {instance.set(i.over).name(frame.columns[i][undefined[0]])}"
                for i in divisor.indices()
            ]
            raise mistake(
                f"The model divides by {Text().ref(divisor)}, which is zero or missing in the facts"
                f"{' for ' if at else ''}{', '.join(at)}.",
                "Give it a value wherever it divides.",
                getattr(divisor.symbol, "place", None),
            )
        values /= np.where(below == 0, 1, below)
    return values


def values_of(instance: Instance, frame: Frame, atom: Ref) -> Floats:
    values = instance.table(atom.symbol).values
    if atom in frame.rows:
        return values[frame.rows[atom]]
    return np.append(values, 0.0)[look_up(instance, frame, atom)]


def holds(instance: Instance, frame: Frame, condition: Condition) -> Flags:
    if isinstance(condition, Ref):
        return look_up(instance, frame, condition) >= 0
    if isinstance(condition, Absent | Not):
        return ~holds(instance, frame, condition.negated())
    if isinstance(condition, AnyOf):
        return np.asarray(np.any([holds(instance, frame, each) for each in condition.conditions], axis=0))
    if isinstance(condition, AllOf):
        met = np.zeros(frame.count, bool)
        met[_meeting(instance, frame, condition.conditions)] = True
        return met
    if isinstance(condition, Order) and (condition.plain or condition.wraps):
        return _in_order(instance, frame, condition)
    assert isinstance(condition, Order | Comparison)
    return SENSES[condition.sense](evaluate(instance, frame, Expression(condition.difference())), 0)


def _in_order(instance: Instance, frame: Frame, order: Order) -> Flags:
    over, sides = order.left.index.over, []
    if order.sense not in ("==", "!="):
        instance.rely_on_order(over)
    for side in (order.left, order.right):
        if isinstance(side, int):
            sides.append(np.full(frame.count, side - 1))
        elif order.wraps or not over.cyclic:
            sides.append(positions(instance, frame, side, over))
        else:
            sides.append(frame.columns[side.index] + side.shift)
    return SENSES[order.sense](*sides)


def _meeting(instance: Instance, frame: Frame, conditions: Iterable[Condition]) -> Ints:
    """The choices that meet all. A later condition sees only those that met the earlier."""
    chosen = np.arange(frame.count)
    for condition in joinable(conditions):
        chosen = chosen[holds(instance, frame.take(chosen), condition)]
    return chosen
