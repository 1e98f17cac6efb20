"""The index sets of a program's columns."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from ....presolve.program import Ints
from ...algebra.indices import IndexSet
from ...assembly.matrix import Built


@dataclass(frozen=True)
class Axis:
    """`members[k]` gives each column's member where the set is its family's k-th use of it, or -1."""

    name: str
    size: int
    members: Ints

    def take(self, columns: Ints) -> Axis:
        return replace(self, members=self.members[:, columns])


def axes_of(built: Built, width: int) -> list[Axis]:
    """For a program of `width` columns, which begin with the built ones."""
    found: dict[IndexSet, list[Ints]] = {}
    for family in built.families.values():
        sets = family.variable.sets
        for at, over in enumerate(sets):
            uses, use = found.setdefault(over, []), sets[:at].count(over)
            uses += [np.full(width, -1)] * (use == len(uses))
            uses[use][family.column_of] = family.table.columns[at]
    return [
        Axis(over.name, len(built.instance.members(over)), np.array(uses)) for over, uses in found.items()
    ]
