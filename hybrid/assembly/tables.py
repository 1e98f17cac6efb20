"""Relations as integer arrays, and the matching of their rows."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...presolve.program import Floats, Ints

_LARGEST_CODE = 2**62


@dataclass(frozen=True, eq=False)
class Table:
    """Distinct rows of positions in sets, each with a non-zero number."""

    columns: tuple[Ints, ...]
    values: Floats

    @classmethod
    def of(cls, columns: Sequence[Ints], count: int) -> Table:
        return cls(tuple(columns), np.ones(count))

    def __len__(self) -> int:
        return len(self.values)

    def take(self, rows: Ints) -> Table:
        return Table(tuple(column[rows] for column in self.columns), self.values[rows])

    @cached_property
    def signs(self) -> frozenset[int]:
        return frozenset(sign for sign in (-1, 1) if (self.values * sign > 0).any())


def encode(columns: Sequence[Ints], sizes: Sequence[int], count: int) -> tuple[Ints, int]:
    """One integer a row, in the rows' lexicographic order, and the size of the code space."""
    codes, space = np.zeros(count, np.int64), 1
    for column, size in zip(columns, sizes, strict=True):
        if space * size >= _LARGEST_CODE:
            seen, codes = np.unique(codes, return_inverse=True)
            space = len(seen)
        codes, space = codes * size + column, space * size
    return codes, space


def _addressable(space: int, count: int) -> bool:
    """Whether an array over the whole code space costs about as much as the rows themselves."""
    return space <= 24 * count + 4096


def distinct(columns: Sequence[Ints], sizes: Sequence[int], count: int) -> tuple[Ints, Ints]:
    """A representative of each distinct row, in lexicographic order, and each row's group."""
    codes, _ = encode(columns, sizes, count)
    if (codes[1:] > codes[:-1]).all():
        return np.arange(count), np.arange(count)
    order = np.argsort(codes)
    starts = np.ones(count, bool)
    ordered = codes[order]
    starts[1:] = ordered[1:] != ordered[:-1]
    group = np.empty(count, np.int64)
    group[order] = np.cumsum(starts) - 1
    return order[starts], group


def distinct_table(columns: Sequence[Ints], sizes: Sequence[int], count: int) -> Table:
    first, _ = distinct(columns, sizes, count)
    return Table.of([column[first] for column in columns], len(first))


@dataclass(frozen=True)
class Matches:
    """For each left row, the run order[start : start + count] of right rows with its key."""

    order: Ints
    start: Ints
    count: Ints

    def pairs(self) -> tuple[Ints, Ints]:
        if self.count.max(initial=0) <= 1:
            left = np.flatnonzero(self.count)
            return left, self.order[self.start[left]]
        left = np.repeat(np.arange(len(self.count)), self.count)
        skipped = np.repeat(self.start - (np.cumsum(self.count) - self.count), self.count)
        return left, self.order[np.arange(len(left)) + skipped]


def match(
    left: Sequence[Ints], right: Sequence[Ints], sizes: Sequence[int], lefts: int, rights: int
) -> Matches:
    both = [np.concatenate(pair) for pair in zip(left, right, strict=True)]
    codes, space = encode(both, sizes, lefts + rights)
    wanted, offered = codes[:lefts], codes[lefts:]
    order = np.argsort(offered, kind="stable")
    if space <= 2 * (lefts + rights) + 4096:
        counts = np.bincount(offered, minlength=space)
        return Matches(order, (np.cumsum(counts) - counts)[wanted], counts[wanted])
    ordered = offered[order]
    start = np.searchsorted(ordered, wanted, "left")
    return Matches(order, start, np.searchsorted(ordered, wanted, "right") - start)


def find(left: Sequence[Ints], right: Sequence[Ints], sizes: Sequence[int], lefts: int, rights: int) -> Ints:
    """For each left row, the right row with the same key, or -1. Right rows are distinct."""
    if not rights:
        return np.full(lefts, -1)
    both = [np.concatenate(pair) for pair in zip(left, right, strict=True)]
    codes, space = encode(both, sizes, lefts + rights)
    wanted, offered = codes[:lefts], codes[lefts:]
    if _addressable(space, lefts + rights):
        slots = np.zeros(space, np.int32)
        slots[offered] = np.arange(1, rights + 1)
        return slots[wanted].astype(np.int64) - 1
    order = np.argsort(offered, kind="stable")
    candidates = order[np.minimum(np.searchsorted(offered[order], wanted), rights - 1)]
    return np.where(offered[candidates] == wanted, candidates, -1)
