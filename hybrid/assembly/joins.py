"""Enumerates the choices of indices that meet a list of conditions, by joining tables."""

from __future__ import annotations

import math
import operator
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...facts import DataError
from ...presolve.program import Flags, Floats, Ints
from ..algebra.expressions import Absent, Comparison, Expression, Ref, Term
from ..algebra.indices import Argument, Condition, Index, IndexSet, Order, Position
from .instance import Instance
from .sums import added
from .tables import Table, distinct_table, find, match

_SENSES: dict[str, Callable[[Any, Any], Flags]] = {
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


def join(
    instance: Instance,
    conditions: Iterable[Condition],
    indices: Iterable[Index] = (),
    track: Iterable[Ref] = (),
) -> Frame:
    """All choices of `indices` and the conditions' own that meet the conditions and the tracked atoms."""
    conditions, track = tuple(conditions), tuple(track)
    tracked = set(track)
    atoms = list(dict.fromkeys([*track, *(each for each in conditions if isinstance(each, Ref))]))
    filters = [each for each in conditions if not isinstance(each, Ref)]
    needed = dict.fromkeys([*indices, *(index for each in (*atoms, *filters) for index in each.indices())])
    frame = Frame(1, {}, {})
    while frame.count:
        for condition in [each for each in filters if frame.columns.keys() >= set(each.indices())]:
            frame = frame.take(np.flatnonzero(_holds(instance, frame, condition)))
            filters = [each for each in filters if each is not condition]
        if not frame.count:
            break
        if atoms:
            atom = atoms.pop(min(range(len(atoms)), key=lambda at: _growth(instance, frame, atoms[at])))
        elif unbound := [index for index in needed if index not in frame.columns]:
            filtered = [index for each in filters for index in each.indices() if index not in frame.columns]
            atom = (filtered or unbound)[0].exists
        else:
            return frame
        frame = _extend(instance, frame, atom, atom in tracked)
    nothing = np.zeros(0, np.int64)
    return Frame(0, dict.fromkeys(needed, nothing), dict.fromkeys(tracked, nothing))


def select(instance: Instance, indices: tuple[Index, ...], conditions: Sequence[Condition]) -> Table:
    """The distinct choices of `indices` for which the conditions can be met, in order."""
    key = (tuple(map(id, indices)), tuple(map(_Identity, conditions)))
    if key not in instance.selections:
        frame = join(instance, conditions, indices)
        sizes = instance.sizes(index.over for index in indices)
        instance.selections[key] = distinct_table(
            [frame.columns[index] for index in indices], sizes, frame.count
        )
    return instance.selections[key]


class _Identity:
    """Conditions overload ==, so a cache must compare them by identity."""

    def __init__(self, held: object) -> None:
        self.held = held

    def __hash__(self) -> int:
        return id(self.held)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Identity) and other.held is self.held


def positions(instance: Instance, frame: Frame, argument: Argument, over: IndexSet) -> Ints:
    """The argument's position for each choice; outside the set where it names no member."""
    if isinstance(argument, Position):
        column = frame.columns[argument.index]
        return column + argument.shift if argument.shift else column
    return np.full(frame.count, instance.positions(over).get(argument, -1))


def look_up(instance: Instance, frame: Frame, atom: Ref) -> Ints:
    """The table row that each choice names, or -1."""
    table, sizes = instance.table(atom.symbol), instance.sizes(atom.symbol.sets)
    keys = [positions(instance, frame, *pair) for pair in zip(atom.arguments, atom.symbol.sets, strict=True)]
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
        holds = [_holds(instance, frame, condition) for condition in term.conditions]
        parts.append(coefficients(instance, frame, term) * np.logical_and.reduce(holds))
    return added(parts, frame.count)


def coefficients(instance: Instance, frame: Frame, term: Term) -> Floats:
    values = np.full(frame.count, term.number)
    for factor in term.factors:
        values *= _values(instance, frame, factor)
    for divisor in term.divisors:
        below = _values(instance, frame, divisor)
        if ((below == 0) & (values != 0)).any():
            raise DataError(
                f"The model divides by {divisor.symbol.name}, which is zero or missing in the facts.",
                "Give it a value wherever it divides.",
            )
        values /= np.where(below == 0, 1, below)
    return values


def _values(instance: Instance, frame: Frame, atom: Ref) -> Floats:
    values = instance.table(atom.symbol).values
    if atom in frame.rows:
        return values[frame.rows[atom]]
    return np.append(values, 0.0)[look_up(instance, frame, atom)]


def _holds(instance: Instance, frame: Frame, condition: Condition) -> Flags:
    if isinstance(condition, Ref):
        return look_up(instance, frame, condition) >= 0
    if isinstance(condition, Absent):
        return look_up(instance, frame, condition.ref) < 0
    if isinstance(condition, Order):
        left, right = (
            frame.columns[side.index] + side.shift
            if isinstance(side, Position)
            else np.full(frame.count, int(side) - 1)
            for side in (condition.left, condition.right)
        )
        return _SENSES[condition.sense](left, right)
    assert isinstance(condition, Comparison)
    return _SENSES[condition.sense](evaluate(instance, frame, Expression(condition.difference())), 0)


def _growth(instance: Instance, frame: Frame, atom: Ref) -> float:
    """Expected matches for each choice so far, were the table's rows spread evenly."""
    known = (
        instance.size(over)
        for argument, over in zip(atom.arguments, atom.symbol.sets, strict=True)
        if not isinstance(argument, Position) or argument.index in frame.columns
    )
    return len(instance.table(atom.symbol)) / max(1, math.prod(known))


def _extend(instance: Instance, frame: Frame, atom: Ref, track: bool) -> Frame:
    if frame.columns.keys() >= set(atom.indices()):
        found = look_up(instance, frame, atom)
        rows = {**frame.rows, atom: found} if track else frame.rows
        return Frame(frame.count, frame.columns, rows).take(np.flatnonzero(found >= 0))
    offered = _as_frame(instance, atom)
    if frame.count and not frame.columns and not frame.rows:
        return Frame(offered.count, offered.columns, offered.rows if track else {})
    shared = [index for index in offered.columns if index in frame.columns]
    matches = match(
        [frame.columns[index] for index in shared],
        [offered.columns[index] for index in shared],
        instance.sizes(index.over for index in shared),
        frame.count,
        offered.count,
    )
    if (total := int(matches.count.sum())) > instance.row_limit:
        raise DataError(
            f"Joining {atom!r} would give {total:,} combinations, too many to build.",
            "Narrow the family with where= or with rules, or raise --max-variables.",
        )
    left, right = matches.pairs()
    joined = frame.take(left)
    fresh = {index: column[right] for index, column in offered.columns.items() if index not in frame.columns}
    rows = {**joined.rows, atom: offered.rows[atom][right]} if track else joined.rows
    return Frame(len(left), {**joined.columns, **fresh}, rows)


def _as_frame(instance: Instance, atom: Ref) -> Frame:
    """The table's rows that fit the atom's constants, shifts and repeated indices."""
    table = instance.table(atom.symbol)
    columns: dict[Index, Ints] = {}
    fits = []
    for argument, over, column in zip(atom.arguments, atom.symbol.sets, table.columns, strict=True):
        if not isinstance(argument, Position):
            fits.append(column == instance.positions(over).get(argument, -1))
            continue
        if argument.shift:
            column = column - argument.shift
            fits.append((column >= 0) & (column < instance.size(over)))
        if argument.index in columns:
            fits.append(columns[argument.index] == column)
        columns[argument.index] = column
    frame = Frame(len(table), columns, {atom: np.arange(len(table))})
    return frame.take(np.flatnonzero(np.logical_and.reduce(fits))) if fits else frame


def connected(conditions: Iterable[Condition]) -> list[list[Condition]]:
    """Groups of conditions such that no two groups share an index."""
    groups: list[tuple[set[Index], list[Condition]]] = []
    for condition in conditions:
        indices, members = set(condition.indices()), list[Condition]()
        for other_indices, others in [group for group in groups if group[0] & indices]:
            indices, members = indices | other_indices, members + others
        groups = [group for group in groups if not group[0] & indices] + [(indices, [*members, condition])]
    return [members for _, members in groups]
