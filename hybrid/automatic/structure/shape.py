"""A program with what has been recognised in it. Each part is worked out once, when a method first asks."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ....presolve.program import Ints, Labels, Program
from ...solvers.ranges import is_wide
from .assignment import Assignment, find_assignment
from .axes import Axis
from .choices import Choices, disjoint_choices, one_rows, tight_covers
from .cliques import large_clique
from .differences import Arcs, find_arcs
from .rows import Rows
from .symmetry import Alike, break_symmetry, find_alike


@dataclass
class Shape:
    given: Program
    axes: Sequence[Axis] = ()
    skip: Collection[str] = ()

    @cached_property
    def program(self) -> Program:
        """The given one, with "at least one" as "exactly one" where that keeps an optimum."""
        given = self.given
        if not (covers := tight_covers(given, Rows.of(given))).any():
            return given
        unit = np.where(covers, given.matrix.data[given.matrix.indptr[:-1] % given.nonzeros], 0.0)
        lower, upper = (np.where(covers, unit, side) for side in (given.row_lower, given.row_upper))
        return replace(given, row_lower=lower, row_upper=upper)

    @cached_property
    def rows(self) -> Rows:
        return Rows.of(self.program)

    @cached_property
    def wide(self) -> bool:
        """Whether the numbers are too far apart for a proof from an LP."""
        return is_wide(self.program)

    @cached_property
    def choices(self) -> Choices:
        return disjoint_choices(self.program, np.logical_and(*one_rows(self.program)))

    @cached_property
    def assignment(self) -> Assignment | None:
        if len(self.choices):
            return find_assignment(self.program, self.choices, optional=False)
        at_most, lengths = one_rows(self.program)[0], np.diff(self.program.matrix.indptr)
        # Many pairs are conflicts, not items.
        at_most &= (lengths > 2) | (lengths[at_most].sum() <= self.program.variables)
        optional = disjoint_choices(self.program, at_most)
        return find_assignment(self.program, optional, optional=True) if len(optional) else None

    @cached_property
    def clique(self) -> list[int]:
        """Items of the assignment of which no two fit in one block."""
        found = self.assignment
        if found is None or found.always_conflicts is None:
            return []
        inside = np.flatnonzero(np.isinf(found.outside_cost))
        return [int(inside[at]) for at in large_clique(found.always_conflicts[inside][:, inside])]

    @cached_property
    def alike(self) -> Alike | None:
        return None if "alike_members" in self.skip else find_alike(self.program, self.rows, self.axes)

    @cached_property
    def asymmetric(self) -> Program:
        """The program with an optimum kept, and the plans left out that only swap alike members."""
        if self.alike is None:
            return self.program
        return break_symmetry(self.program, self.alike, self.choices, self.clique)

    @cached_property
    def arcs(self) -> Arcs:
        return find_arcs(self.program, self.rows)

    def variables(self, columns: Ints) -> str:
        """The families of these columns, for a sentence; `constraints` does the same for rows."""
        return _families(self.program.column_labels, columns)

    def constraints(self, rows: Ints) -> str:
        return _families(self.program.row_labels, rows)


def _families(labels: Labels, positions: Ints) -> str:
    used = np.flatnonzero(np.bincount(labels.family_of[positions[positions >= 0]]))
    return " and ".join(labels.families[at] for at in used)
