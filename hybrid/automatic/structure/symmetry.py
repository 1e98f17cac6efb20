"""Members of an index that can be swapped without changing the program."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from scipy.sparse import csr_array

from ....presolve.program import Ints, Program
from .axes import Axis
from .choices import Choices
from .numbers import shortened
from .rows import Rows


@dataclass(frozen=True)
class Alike:
    """`columns[k]` holds the columns of the k-th member, in the same order for every member."""

    axis: Axis
    columns: Ints


def find_alike(program: Program, rows: Rows, axes: Sequence[Axis]) -> Alike | None:
    """The class of members that covers the most columns. Only sets that no family uses twice are tried."""
    plain = (
        _mixed(program.cost) + _mixed(_mixed(program.lower) + program.integer) * 3 + _mixed(program.upper) * 5
    )
    unit = rows.total(np.abs(rows.value), np.maximum) + (rows.length == 0)
    terms, limits = _mixed(shortened(rows.value / unit[rows.row])), _mixed(shortened(rows.limit / unit))
    row_kinds = _mixed(_sums(rows.row, _mixed(terms + plain[rows.column]), len(rows)) + limits)
    kinds = _mixed(plain + _sums(rows.column, _mixed(terms + row_kinds[rows.row]), program.variables))

    def fingerprint(names: Ints) -> Any:
        return np.sort(_sums(rows.row, _mixed(terms + _mixed(names)[rows.column]), len(rows)) + limits)

    found, original = [], None
    for axis in axes:
        if len(axis.members) > 1 or (columns := _candidates(program, axis, axes, kinds)) is None:
            continue
        original = fingerprint(np.arange(program.variables)) if original is None else original
        # A swap and a rotation generate every permutation.
        for moved in np.r_[1, 0, 2 : len(columns)], np.roll(np.arange(len(columns)), 1):
            names = np.arange(program.variables)
            names[columns] = columns[moved]
            if (plain[names] != plain).any() or (fingerprint(names) != original).any():
                break
        else:
            found.append(Alike(axis, columns))
    return max(found, key=lambda alike: alike.columns.size, default=None)


def _candidates(program: Program, axis: Axis, axes: Sequence[Axis], kinds: Any) -> Ints | None:
    """The largest class of members whose columns look the same."""
    member, inside = axis.members[0], np.flatnonzero(axis.members[0] >= 0)
    place = _mixed(program.column_labels.family_of[inside])
    for other in (uses for each in axes if each is not axis for uses in each.members):
        place = _mixed(place + _mixed(other[inside]))
    counts = np.bincount(member[inside], minlength=axis.size)
    looks = _sums(member[inside], _mixed(place + kinds[inside]), axis.size)
    values, sizes = np.unique(looks[counts > 0], return_counts=True)
    if sizes.max(initial=0) < 2:
        return None
    chosen = (looks == values[sizes.argmax()])[member[inside]]
    ordered = inside[chosen][np.lexsort((place[chosen], member[inside][chosen]))]
    return None if len(ordered) % sizes.max() else ordered.reshape(sizes.max(), -1)


def break_symmetry(program: Program, alike: Alike, choices: Choices, first: Sequence[int]) -> Program:
    """Keeps one of every set of plans that differ by a swap.

    The k-th choice takes one of the first k members, beginning with the choices in `first`. If a variable
    depends on the member alone, the members after those are put in its order instead.
    """
    columns, upper = alike.columns, program.upper.copy()
    choice = choices.of[columns]
    spanning = np.where((choice == choice[0]).all(axis=0), choice[0], -1)
    # A choice that some swap turns into another one cannot be used.
    spanning[np.isin(spanning, choice[:, spanning < 0])] = -1
    family = program.column_labels.family_of[columns[0]]
    own = np.flatnonzero((np.bincount(family)[family] == 1) & (spanning < 0) & program.integer[columns[0]])
    usable = dict.fromkeys(spanning[spanning >= 0].tolist())
    leading = [each for each in first if each in usable]
    order = (leading or list(usable)[:1]) if len(own) else list(dict.fromkeys([*leading, *usable]))
    for rank, each in enumerate(order[: len(columns)]):
        upper[columns[rank + 1 :, spanning == each]] = 0
    program = replace(program, upper=upper)
    if not len(own) or len(rest := columns[len(order) :, own[0]]) < 2:
        return program
    count = len(rest) - 1
    terms = (np.repeat([1.0, -1.0], count), (np.tile(np.arange(count), 2), np.r_[rest[:-1], rest[1:]]))
    matrix = csr_array(terms, (count, program.variables))
    return program.with_rows("alike", matrix, np.zeros(count), np.full(count, np.inf))


def _mixed(values: Any) -> Any:
    """A 64-bit hash of each number, by the finaliser of SplitMix64."""
    bits = (values + 0.0).view(np.uint64) if values.dtype == float else values.astype(np.uint64)
    bits = bits + np.uint64(0x9E3779B97F4A7C15)
    for shift, factor in (30, 0xBF58476D1CE4E5B9), (27, 0x94D049BB133111EB), (31, 1):
        bits ^= bits >> np.uint64(shift)
        bits *= np.uint64(factor)
    return bits


def _sums(keys: Ints, hashes: Any, count: int) -> Any:
    sums = np.zeros(count, np.uint64)
    np.add.at(sums, keys, hashes)
    return sums
