"""Enumerates the choices of indices that meet a list of conditions, by joining tables."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence

import numpy as np

from ...facts import DataError
from ...presolve.program import Ints
from ..algebra.conditions import Condition
from ..algebra.indices import Index, Position
from ..algebra.printing import Text
from ..algebra.symbols import Ref
from .frames import Frame, holds, look_up
from .instance import Instance
from .tables import Table, distinct_table, match


def join(
    instance: Instance,
    conditions: Iterable[Condition],
    indices: Iterable[Index] = (),
    track: Iterable[Ref] = (),
) -> Frame:
    """All choices of `indices` and the conditions' own that meet the conditions and the tracked atoms."""
    conditions, track = tuple(conditions), tuple(track)
    tracked = set(track)
    given = dict.fromkeys([*track, *conditions])
    atoms = [each for each in given if isinstance(each, Ref) and each.plain]
    filters = [each for each in given if not (isinstance(each, Ref) and each.plain)]
    needed = dict.fromkeys([*indices, *(index for each in (*atoms, *filters) for index in each.indices())])
    frame = Frame(1, {}, {})
    while frame.count:
        for condition in [each for each in filters if frame.columns.keys() >= set(each.indices())]:
            frame = frame.take(np.flatnonzero(holds(instance, frame, condition)))
            filters = [each for each in filters if each is not condition]
        if not frame.count:
            break
        if atoms:
            atom = atoms.pop(min(range(len(atoms)), key=lambda at: _growth(instance, frame, atoms[at])))
        elif unbound := [index for index in needed if index not in frame.columns]:
            filtered = [index for each in filters for index in each.indices() if index not in frame.columns]
            atom = _membership((filtered or unbound)[0])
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


def require_room(instance: Instance, count: int, what: str) -> None:
    if count > instance.row_limit:
        raise DataError(
            f"{what} would give {count:,} combinations, too many to build.",
            "Narrow the family with where= or with rules, or raise --max-variables.",
        )


def _membership(index: Index) -> Ref:
    return Ref(index.over.membership, (index,))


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
        require_room(instance, total, f"Joining {Text().ref(atom)}")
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
            fits.append(column == instance.set(over).find(argument))
            continue
        if argument.shift:
            instance.rely_on_order(over)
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
