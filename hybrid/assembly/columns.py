"""The columns of a program: which variables exist, their bounds and their names."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from ...presolve.program import Flags, Floats, Ints, Labels
from ..algebra.indices import IndexSet
from ..algebra.sources import Member
from ..algebra.symbols import Parameter, Variable
from .frames import Frame, evaluate
from .instance import Instance
from .joins import select
from .sums import snapped
from .tables import Table, find


@dataclass
class Support:
    """What the rules found, by family name. A family that is not mentioned is whole."""

    kept: dict[str, Table] = field(default_factory=dict)
    dropped: dict[str, Table] = field(default_factory=dict)
    merged: dict[str, Table] = field(default_factory=dict)
    skipped: dict[str, Table] = field(default_factory=dict)
    added: dict[str, Table] = field(default_factory=dict)


@dataclass(frozen=True)
class Family:
    """The variables of one family that exist. Merged variables share a column."""

    variable: Variable
    relation: Parameter
    table: Table
    column_of: Ints
    leaders: Ints
    lower: Floats
    upper: Floats

    def columns_by_place(self) -> dict[tuple[int, ...], int]:
        rows = zip(*(column.tolist() for column in self.table.columns), self.column_of.tolist(), strict=True)
        return {row[:-1]: row[-1] for row in rows}


def make_families(instance: Instance, support: Support) -> dict[str, Family]:
    families, first_column = {}, 0
    for variable in instance.variables:
        table, groups = _merge(instance, variable, existing(instance, variable, support), support)
        leaders = np.unique(groups, return_index=True)[1] if variable.name in support.merged else groups
        frame = Frame(len(table), dict(zip(variable.indices, table.columns, strict=True)), {})
        lower, upper = np.full(len(leaders), -np.inf), np.full(len(leaders), np.inf)
        if variable.lower is not None:
            np.maximum.at(lower, groups, evaluate(instance, frame, variable.lower))
        if variable.upper is not None:
            np.minimum.at(upper, groups, evaluate(instance, frame, variable.upper))
        if variable.kind == "integer":
            lower, upper = snapped(lower, np.rint(lower)), snapped(upper, np.rint(upper))
        if (lower > upper).any():
            lower = snapped(lower, upper)
        relation = instance.define(variable.name, variable.sets, table)
        families[variable.name] = Family(
            variable, relation, table, groups + first_column, leaders, lower, upper
        )
        first_column += len(leaders)
    return families


def existing(instance: Instance, variable: Variable, support: Support) -> Table:
    conditions = list(variable.where)
    if variable.name in support.kept:
        conditions.append(
            instance.define("kept", variable.sets, support.kept[variable.name])[variable.indices]
        )
    if variable.name in support.dropped:
        conditions.append(
            ~instance.define("dropped", variable.sets, support.dropped[variable.name])[variable.indices]
        )
    return select(instance, variable.indices, conditions)


def _merge(instance: Instance, variable: Variable, table: Table, support: Support) -> tuple[Table, Ints]:
    """Give equal variables one group. A group with a member that does not exist is zero throughout."""
    pairs, count, arity = support.merged.get(variable.name), len(table), len(variable.sets)
    if pairs is None:
        return table, np.arange(count)
    ends = tuple(
        find(side, table.columns, instance.sizes(variable.sets), len(pairs), count) % (count + 1)
        for side in (pairs.columns[:arity], pairs.columns[arity:])
    )
    _, groups = connected_components(coo_array((pairs.values, ends), (count + 1, count + 1)), directed=False)
    alive = np.flatnonzero(groups[:count] != groups[count])
    return table.take(alive), np.unique(groups[alive], return_inverse=True)[1].astype(np.int64)


def integer_flags(families: Mapping[str, Family]) -> Flags:
    kinds = np.array([family.variable.kind != "continuous" for family in families.values()], bool)
    return np.repeat(kinds, [len(family.leaders) for family in families.values()])


def members_at(instance: Instance, sets: Sequence[IndexSet], table: Table, row: int) -> tuple[Member, ...]:
    return tuple(
        instance.members(over)[column[row]] for over, column in zip(sets, table.columns, strict=True)
    )


def label(name: str, members: Sequence[Member]) -> str:
    return f"{name}[{','.join(map(str, members))}]" if members else name


def make_labels(instance: Instance, parts: Sequence[tuple[str, Sequence[IndexSet], Table]]) -> Labels:
    counts = [len(table) for _, _, table in parts]
    family_of, starts = np.repeat(np.arange(len(parts)), counts), np.cumsum([0, *counts])

    def name(position: int) -> str:
        family, sets, table = parts[family_of[position]]
        members = members_at(instance, sets, table, position - starts[family_of[position]])
        return str(members[0]) if instance.model._file and members else label(family, members)

    return Labels(tuple(family for family, _, _ in parts), family_of, name)
