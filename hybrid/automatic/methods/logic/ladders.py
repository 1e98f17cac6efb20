"""Discrete variables as ladders of "at least this level" atoms, and linear rows over them as rules."""

from __future__ import annotations

import bisect
import itertools
from collections.abc import Sequence
from typing import Any

import clingo
import numpy as np

from .....presolve.program import Flags, Floats, Ints, Program
from ...structure.rows import Rows

LARGEST = 2**30


class Untranslatable(Exception):
    """Its message says why the logic stands down."""


class Ladders:
    """A choice is one ladder with a level for each of its columns. Any other column has its own."""

    def __init__(self, backend: clingo.Backend, program: Program, choice_of: Ints, discrete: Flags) -> None:
        self.backend, self.lower, self.chosen = backend, program.lower, choice_of >= 0
        columns = np.flatnonzero(discrete)
        keys = np.where(self.chosen, choice_of, -1 - np.arange(len(choice_of)))[columns]
        _, ladder, counts = np.unique(keys, return_inverse=True, return_counts=True)
        order = np.argsort(ladder, kind="stable")
        self.ladder, self.level = np.full((2, program.variables), -1)
        self.ladder[columns] = ladder
        self.level[columns[order]] = np.arange(len(order)) - (np.cumsum(counts) - counts)[ladder[order]]
        own = columns[~self.chosen[columns]]
        self.level[own], counts[self.ladder[own]] = 1, (program.upper - program.lower)[own] + 1
        self.levels = counts
        # The atom of level l is first + l. Level 0 always holds, and the level past the last never does.
        atoms = [backend.add_atom() for _ in range(int(counts.sum()) + len(counts))]
        self.first = np.cumsum(counts + 1) - counts - 1 + (atoms[0] if atoms else 0)
        self._spans: dict[tuple[int, int], int] = {}
        for first, count in zip(self.first.tolist(), counts.tolist(), strict=True):
            backend.add_rule([first])
            backend.add_rule(list(range(first + 1, first + count)), choice=True)
            for atom in range(first + 2, first + count):
                backend.add_rule([], [atom, 1 - atom])
        self._ends = {*self.first.tolist(), *(self.first + counts).tolist()}

    def span(self, low: int, high: int) -> int:
        """The literal for "the atom `low` holds, and the atom `high` of the same ladder does not"."""
        if high in self._ends or low in self._ends:
            return low if high in self._ends else -high
        if (low, high) not in self._spans:
            self._spans[low, high] = self.backend.add_atom()
            self.backend.add_rule([self._spans[low, high]], [low, -high])
        return self._spans[low, high]

    def is_binary(self, column: int) -> bool:
        return bool(self.chosen[column] or self.levels[self.ladder[column]] == 2 and self.lower[column] == 0)

    def literal(self, column: int) -> int:
        """For a binary."""
        atom = int(self.first[self.ladder[column]] + self.level[column])
        return self.span(atom, atom + 1)

    def values(self, model: clingo.Model) -> Floats:
        """Of the discrete columns; the others are 0."""
        reached = [
            bisect.bisect(range(first + 1, first + count), False, key=lambda atom: not model.is_true(atom))
            for first, count in zip(self.first.tolist(), self.levels.tolist(), strict=True)
        ]
        level = np.array([*reached, 0])[self.ladder]
        return np.where(self.ladder < 0, 0.0, np.where(self.chosen, level == self.level, self.lower + level))

    def tables(self, columns: Ints, values: Floats) -> list[tuple[int, Any]]:
        """For each ladder among these terms, its first atom and what the terms add up to at each level."""
        found: dict[int, Any] = {}
        places = zip(self.ladder[columns].tolist(), self.level[columns].tolist(), strict=True)
        for column, value, (ladder, level) in zip(columns.tolist(), values.tolist(), places, strict=True):
            if not self.chosen[column]:
                found[ladder] = value * (self.lower[column] + np.arange(self.levels[ladder]))
                continue
            if ladder not in found:
                found[ladder] = np.zeros(self.levels[ladder])
            found[ladder][level] = value
        return [(int(self.first[ladder]), table) for ladder, table in found.items()]

    def stretches(self, first: int, table: Floats) -> list[tuple[int, float]]:
        """A literal for each stretch of equal values. Along a slope it also covers the larger values."""
        starts = np.flatnonzero(np.diff(table, prepend=np.nan) != 0).tolist()
        rising, falling = (np.diff(table) >= 0).all(), (np.diff(table) <= 0).all()
        return [
            (
                self.span(first + (0 if falling else start), first + (len(table) if rising else stop)),
                table[start],
            )
            for start, stop in itertools.pairwise([*starts, len(table)])
        ]

    def add_rows(self, rows: Rows, guard: Sequence[int] = ()) -> None:
        """Rows of integers over discrete columns, which hold wherever the `guard` literals do."""
        ladder, level = self.ladder[rows.column], self.level[rows.column]
        order = np.lexsort((level, ladder, rows.row))
        ladder, level, value, column = ladder[order], level[order], rows.value[order], rows.column[order]
        another = (np.diff(ladder, prepend=-1) != 0) | (np.diff(rows.row, prepend=-1) != 0)
        begins = another | (np.diff(level, prepend=0) != 1) | (np.diff(value, prepend=0) != 0)
        stretches = np.bincount(np.cumsum(another) - 1, begins)[np.cumsum(another) - 1]
        counted = ~self.chosen[column] & ((self.levels[ladder] != 2) | (self.lower[column] != 0))
        graded = rows.total((stretches > 2) | counted) > 0
        starts = np.flatnonzero(begins)
        lows = (self.first[ladder] + level)[starts]
        spans, which = np.unique(
            lows * LARGEST + lows + np.diff(starts, append=len(value)), return_inverse=True
        )
        literals = np.zeros(len(spans), np.int64)
        needed = np.flatnonzero(np.bincount(which[~graded[rows.row[starts]]]))
        literals[needed] = [self.span(*divmod(each, LARGEST)) for each in spans[needed].tolist()]
        ends = np.searchsorted(rows.row[starts], np.arange(len(rows) + 1)).tolist()
        weights = value[starts].astype(np.int64)
        limits = (rows.limit - np.bincount(rows.row[starts], np.minimum(weights, 0), len(rows))).astype(
            np.int64
        )
        signed, sizes = (literals[which] * np.sign(weights)).tolist(), np.abs(weights).tolist()
        for row, limit in zip(np.flatnonzero(~graded).tolist(), limits[~graded].tolist(), strict=True):
            self._at_most(signed[ends[row] : ends[row + 1]], sizes[ends[row] : ends[row + 1]], limit, guard)
        for row in np.flatnonzero(graded).tolist():
            terms = slice(*rows.matrix.indptr[row : row + 2])
            self._add_graded(self.tables(rows.column[terms], rows.value[terms]), rows.limit[row], guard)

    def _add_graded(self, tables: list[tuple[int, Any]], limit: float, guard: Sequence[int]) -> None:
        slopes = [np.diff(table) for _, table in tables]
        even = [bool((slope >= 0).all() or (slope <= 0).all()) for slope in slopes]
        if len(tables) == 2 and all(even):
            # As in a precedence: each level of one rules out a stretch of the other.
            ours, theirs = (sorted(self.stretches(*each), key=lambda stretch: stretch[1]) for each in tables)
            too_much = np.searchsorted(
                [value for _, value in theirs], [limit - value for _, value in ours], "right"
            )
            for (literal, _), at in zip(ours, too_much.tolist(), strict=True):
                if at < len(theirs):
                    self.backend.add_rule([], [*guard, literal, theirs[at][0]])
            return
        terms: list[tuple[int, float]] = []
        for (first, table), slope, sloping in zip(tables, slopes, even, strict=True):
            limit -= (least := table.min())
            if sloping:
                terms += [
                    (atom if rise > 0 else -atom, abs(rise)) for atom, rise in enumerate(slope, first + 1)
                ]
            else:
                terms += [(literal, value - least) for literal, value in self.stretches(first, table)]
        terms = [term for term in terms if term[1]]
        self._at_most([literal for literal, _ in terms], [int(size) for _, size in terms], int(limit), guard)

    def _at_most(self, literals: list[int], sizes: list[int], limit: int, guard: Sequence[int]) -> None:
        if (total := sum(sizes)) <= limit:
            return
        if limit < 0 or total - min(sizes) <= limit:
            self.backend.add_rule([], [*guard, *literals] if limit >= 0 else guard)
            return
        if total >= LARGEST:
            raise Untranslatable("The numbers of a row are too large for clingo's integers.")
        broken = [self.backend.add_atom()] if guard else []
        self.backend.add_weight_rule(broken, limit + 1, list(zip(literals, sizes, strict=True)))
        if guard:
            self.backend.add_rule([], [*guard, *broken])
