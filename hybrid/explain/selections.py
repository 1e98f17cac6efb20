"""Some rows of the full form with all their variables, built without the rest."""

from __future__ import annotations

import copy
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from ...presolve.program import Ints
from ..algebra.conditions import Comparison, Condition
from ..algebra.expressions import Term
from ..algebra.indices import Argument, Index, IndexSet
from ..algebra.sources import Member
from ..algebra.statements import Constraint
from ..algebra.symbols import Ref
from ..assembly.columns import Support
from ..assembly.frames import Frame, positions
from ..assembly.instance import Instance
from ..assembly.joins import join
from ..assembly.matrix import Built, build
from ..assembly.tables import Table, distinct_table, find
from ..rules.sides import family_of

# Rows or variables, by the name of their family.
Selection = dict[str, Table]
# After a variable's name, this names its bounds as a family of rows.
BOUNDS = " bounds"


def selected(instance: Instance, rows: Selection) -> Iterator[tuple[Constraint, Ref]]:
    """Each family that has rows, with the condition of being one of them."""
    bounds = [
        Constraint(
            each.name + BOUNDS,
            Comparison(+each[each.indices], "<=", each.upper),
            each.indices,
            each.where,
            doc=doc,
        )
        for each in instance.variables
        if each.upper is not None
        and (doc := f"{each.name} has a value between its lower and its upper bound.")
    ]
    for constraint in (*instance.constraints, *bounds):
        if constraint.name in rows:
            sets = tuple(index.over for index in constraint.each)
            yield constraint, instance.define("selected", sets, rows[constraint.name])[constraint.each]


def build_rows(instance: Instance, rows: Selection) -> Built:
    narrowed = copy.copy(instance)
    narrowed.question, narrowed.selections = replace(instance.question, objectives=()), {}
    narrowed.constraints = tuple(
        replace(each, where=(row, *each.where)) for each, row in selected(instance, rows)
    )
    return build(narrowed, Support(kept=variables_in(instance, rows)))


def variables_in(instance: Instance, rows: Selection) -> Selection:
    parts: dict[str, list[Table]] = {each.name: [] for each in instance.variables}
    for constraint, row in selected(instance, rows):
        for term in constraint.row.difference():
            if term.variable is not None:
                frame = join(instance, [row, *conditions_for(term)], term.summed)
                parts[term.variable.symbol.name].append(named_by(instance, frame, term.variable))
    return {each.name: united(instance, each.sets, parts[each.name]) for each in instance.variables}


def rows_with(instance: Instance, constraint: Constraint, variables: Selection) -> Table:
    """The family's rows that hold any of these variables."""
    parts = []
    for term in constraint.row.difference():
        if term.variable is not None and (table := variables.get(term.variable.symbol.name)) is not None:
            among = Ref(instance.define("among", term.variable.symbol.sets, table), term.variable.arguments)
            frame = join(
                instance, [among, *constraint.where, *term.conditions, *term.factors], constraint.each
            )
            parts.append(Table.of([frame.columns[index] for index in constraint.each], frame.count))
    return united(instance, [index.over for index in constraint.each], parts)


def conditions_for(term: Term) -> list[Condition]:
    """What it takes for the term to be there, with its variable's conditions if they can be restated."""
    conditions = [*term.conditions, *term.factors]
    if term.variable is not None and all(isinstance(each, Index) for each in term.variable.arguments):
        names: dict[Index, Argument] = dict(
            zip(family_of(term).indices, term.variable.arguments, strict=True)
        )
        conditions += [each.renamed(names) for each in family_of(term).where]
    return conditions


def named_by(instance: Instance, frame: Frame, atom: Ref) -> Table:
    """The distinct members that the atom names in the frame's choices."""
    sets = atom.symbol.sets
    columns = [positions(instance, frame, *pair) for pair in zip(atom.arguments, sets, strict=True)]
    inside = np.ones(frame.count, bool)
    for column, size in zip(columns, instance.sizes(sets), strict=True):
        inside &= (column >= 0) & (column < size)
    return distinct_table([column[inside] for column in columns], instance.sizes(sets), int(inside.sum()))


def rows_at(built: Built, rows: Ints) -> Selection:
    found, first = {}, 0
    for name, table in built.rows.items():
        if len(own := rows[(rows >= first) & (rows < first + len(table))]):
            found[name] = table.take(own - first)
        first += len(table)
    return found


def members_of(instance: Instance, sets: Sequence[IndexSet], table: Table) -> list[tuple[Member, ...]]:
    columns = [
        map(instance.members(over).__getitem__, column.tolist())
        for over, column in zip(sets, table.columns, strict=True)
    ]
    return list(zip(*columns, strict=True)) if sets else [()] * len(table)


def table_of(instance: Instance, sets: Sequence[IndexSet], rows: Sequence[Sequence[Member]]) -> Table:
    """A row that names something outside its set is left out."""
    places = [
        [instance.positions(over).get(each, -1) for over, each in zip(sets, row, strict=True)] for row in rows
    ]
    matrix = np.array(places, np.int64).reshape(len(rows), len(sets))
    matrix = matrix[(matrix >= 0).all(axis=1)]
    return distinct_table(list(matrix.T), instance.sizes(sets), len(matrix))


def locate(instance: Instance, sets: Sequence[IndexSet], table: Table, among: Table) -> Ints:
    return find(table.columns, among.columns, instance.sizes(sets), len(table), len(among))


def shared(instance: Instance, sets: Sequence[IndexSet], table: Table, other: Table) -> Table:
    return table.take(np.flatnonzero(locate(instance, sets, table, other) >= 0))


def without(instance: Instance, sets: Sequence[IndexSet], table: Table, other: Table) -> Table:
    return table.take(np.flatnonzero(locate(instance, sets, table, other) < 0))


def united(instance: Instance, sets: Sequence[IndexSet], parts: Sequence[Table]) -> Table:
    columns = [
        np.concatenate([np.zeros(0, np.int64), *(part.columns[at] for part in parts)])
        for at in range(len(sets))
    ]
    return distinct_table(columns, instance.sizes(sets), sum(map(len, parts)))
