"""Turns a conflict of the reduced form into one of the full form, which is never built.

With the variables that the rules removed, the rows have a point. Whatever rows forbid that point are the
reasons for the removal, and are added until no point is left.
"""

from __future__ import annotations

import math

import numpy as np

from ....presolve.program import Floats
from ...algebra.statements import Constraint
from ...assembly.columns import Support
from ...assembly.instance import Instance
from ...assembly.matrix import Built, build
from ...rules.sides import starts_at_zero
from ..selections import Selection, build_rows, locate, rows_at, rows_with, shared, united, without
from .oracle import Oracle
from .system import System


def grow(reduced: Built, rows: Selection, solver: str) -> Built | None:
    """Rows of the full form that have no point; None if the full form turns out to have one."""
    instance = reduced.instance
    while True:
        built = build_rows(instance, rows)
        system = System.of(built.program)
        point = Oracle(system, solver).insist(system).point
        if point is None:
            return built
        removed = {
            name: without(instance, family.variable.sets, family.table, reduced.families[name].table)
            for name, family in built.families.items()
        }
        if not (more := _objections(instance, built, point, rows, removed)):
            return None
        for each in instance.constraints:
            if each.name in more:
                parts = [more[each.name], *([rows[each.name]] if each.name in rows else [])]
                rows = rows | {each.name: united(instance, [index.over for index in each.each], parts)}


def _objections(
    instance: Instance, built: Built, point: Floats, rows: Selection, removed: Selection
) -> Selection:
    """The lightest family that objects to a removed variable's value, with its rows for all such."""
    used = {name: f.table.take(np.flatnonzero(point[f.column_of])) for name, f in built.families.items()}
    broken = _broken_rows(instance, built, point, used)
    misused = {
        each.name: shared(instance, each.sets, used[each.name], removed[each.name])
        for each in instance.variables
    }
    fresh: Selection = {}
    for constraint in sorted(instance.constraints, key=lambda each: _row_length(instance, each)):
        if (table := broken.get(constraint.name)) is None:
            continue
        sets = [index.over for index in constraint.each]
        table = without(instance, sets, table, rows[constraint.name]) if constraint.name in rows else table
        fresh |= {constraint.name: table} if len(table) else {}
        culprits = [
            name
            for name, variables in misused.items()
            if len(shared(instance, sets, table, rows_with(instance, constraint, {name: variables})))
        ]
        if culprits:
            return {
                constraint.name: rows_with(instance, constraint, {name: removed[name] for name in culprits})
            }
    return fresh


def _broken_rows(instance: Instance, built: Built, point: Floats, used: Selection) -> Selection:
    """Only the rows that the point's non-zero variables can break are built."""
    kept = {each.name: used[each.name] for each in instance.variables if starts_at_zero(instance, each)}
    around = build(instance, Support(kept=kept))
    values = np.clip(0.0, around.program.lower, around.program.upper)
    for name, family in built.families.items():
        there = around.families[name]
        found = locate(instance, family.variable.sets, family.table, there.table)
        values[there.column_of[found[found >= 0]]] = point[family.column_of[found >= 0]]
    return rows_at(around, around.program.broken_rows(values))


def _row_length(instance: Instance, constraint: Constraint) -> int:
    terms = constraint.row.difference()
    return sum(
        math.prod(instance.size(index.over) for index in term.summed) for term in terms if term.variable
    )
