"""From an instance with no plan to a minimal conflict, with every smaller conflict on the way."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ....presolve.program import Ints
from ...assembly.columns import Support
from ...assembly.count import count_families
from ...assembly.instance import Instance
from ...assembly.matrix import Built, build
from ...assembly.tables import distinct
from ...rules.support import find_support
from ...run.options import RunOptions
from ..selections import BOUNDS, Selection, rows_at
from .growing import grow
from .oracle import Oracle
from .shrinking import Shrinking
from .system import TOLERANCE, System

# Up to this many variables and rows together, building the full form is quicker than avoiding it.
SMALL = 300_000


def conflicts(instance: Instance, options: RunOptions) -> Iterator[tuple[Selection, bool]]:
    """Each conflict, and whether it is minimal. There is none if the rows have a point after all."""
    small = sum(sum(counts.values()) for counts in count_families(instance).values()) <= SMALL
    built = build(instance, Support() if small else _restriction(instance, options))
    if crossed := _crossed_bounds(built):
        yield crossed, True
        return
    if not small:
        *_, seed = None, *_shrunk(built, options.solver, roughly=True)
        grown = None if seed is None else grow(built, seed, options.solver)
        if grown is None:
            return
        built = grown
    rows = None
    for rows in _shrunk(built, options.solver):
        yield rows, False
    if rows is not None:
        yield rows, True


def _restriction(instance: Instance, options: RunOptions) -> Support:
    """The rules' variables under the declaration's own rows: none merged, skipped or added."""
    support = find_support(instance, "auto" if options.rules == "none" else options.rules)
    return Support(kept=support.kept, dropped=support.dropped)


def _crossed_bounds(built: Built) -> Selection:
    system = System.of(built.program)
    for name, family in built.families.items():
        if len(crossed := np.flatnonzero((system.lower > system.upper + TOLERANCE)[family.column_of])):
            return {name + BOUNDS: family.table.take(crossed[:1])}
    return {}


def _shrunk(built: Built, solver: str, roughly: bool = False) -> Iterator[Selection]:
    system = System.of(built.program).trimmed()
    oracle = Oracle(system, solver)
    if (core := oracle.insist(system).core) is None:
        return
    for rows in Shrinking(system.only(core), oracle).steps(_groupings(built, core)):
        yield rows_at(built, rows)
        if roughly:
            return


def _groupings(built: Built, core: Ints) -> list[Ints]:
    """By family, the largest first; by the names in a row, whatever its numbered indices; and by row.

    A family of few rows usually says what must be done, and dropping one of them takes many others with it.
    Small demands go before large ones, which leaves fewer rows.
    """
    program, family_of = built.program, built.program.row_labels.family_of
    rank = np.bincount(family_of[core], minlength=len(built.rows)).argsort(kind="stable").argsort()[family_of]
    limit = np.minimum(np.abs(program.row_lower), np.abs(program.row_upper))
    order = np.lexsort((limit, rank)).argsort()
    by_names, first = np.empty_like(order), 0
    for constraint in built.instance.constraints:
        table = built.rows[constraint.name]
        places = [at for at, index in enumerate(constraint.each) if not index.over.counted]
        sizes = built.instance.sizes(constraint.each[at].over for at in places)
        leaders, group = distinct([table.columns[at] for at in places], sizes, len(table))
        by_names[first : first + len(table)] = order[first + leaders[group]]
        first += len(table)
    return [-rank, by_names, order]
