"""Builds the sparse program from joins, a family and a term at a time."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ...facts import DataError
from ...presolve.program import Floats, Ints, Program
from ..algebra.conditions import Condition
from ..algebra.expressions import Term
from ..algebra.indices import Index
from ..algebra.statements import BREAKING_SIGNS, Constraint, Objective
from ..algebra.symbols import Ref
from ..kit import Values
from .columns import Family, Support, integer_flags, make_families, make_labels
from .frames import Frame, coefficients
from .instance import Instance
from .joins import join, select
from .sums import summed_matrix, totals
from .tables import Table, distinct


@dataclass(frozen=True)
class Built:
    """A program, minimising the first objective, with what is needed to read its columns and rows."""

    instance: Instance
    program: Program
    objectives: tuple[tuple[Floats, float], ...]
    families: dict[str, Family]
    rows: dict[str, Table]

    def ranked(self, rank: int) -> Program:
        cost, offset = self.objectives[rank]
        return replace(self.program, cost=cost, offset=offset)

    def values(self, solution: Floats) -> Values:
        """The non-zero variables of each family, by their members."""
        found: dict[str, dict[tuple[object, ...], float]] = {
            name: {} for name in self.instance.model._variables
        }
        for name, family in self.families.items():
            if name not in found:
                continue
            numbers = solution[family.column_of]
            chosen = np.flatnonzero(numbers)
            members = [
                map(self.instance.members(over).__getitem__, column[chosen].tolist())
                for over, column in zip(family.variable.sets, family.table.columns, strict=True)
            ]
            whole = family.variable.kind != "continuous"
            amounts = (np.rint(numbers[chosen]).astype(np.int64) if whole else numbers[chosen]).tolist()
            found[name] = {row[:-1]: row[-1] for row in zip(*members, amounts, strict=True)}
        return found


@dataclass(frozen=True)
class _Entries:
    """One term's entries; a constant has no columns."""

    frame: Frame
    columns: Ints | None
    values: Floats


def build(instance: Instance, support: Support | None = None) -> Built:
    """The full form or, given a support, its variables and only the rows that they can break."""
    families = make_families(instance, support or Support())
    width = sum(len(family.leaders) for family in families.values())
    tables, height = {}, 0
    at_rows, at_columns, values, lowers, uppers = (
        [np.zeros(0, kind)] for kind in (int, int, float, float, float)
    )
    constraints = [
        *instance.constraints,
        *(instance.model._implied[name] for name in (support.added if support else ())),
    ]
    for constraint in constraints:
        table, terms = _rows(instance, families, constraint, support)
        constant = _total([(rows, each.values) for rows, each in terms if each.columns is None], len(table))
        for rows, entries in terms:
            if entries.columns is not None:
                at_rows.append(rows + height)
                at_columns.append(entries.columns)
                values.append(entries.values)
        lowers.append(np.full(len(table), -np.inf) if constraint.row.sense == "<=" else 0.0 - constant)
        uppers.append(np.full(len(table), np.inf) if constraint.row.sense == ">=" else 0.0 - constant)
        tables[constraint.name], height = table, height + len(table)
    matrix = summed_matrix(
        np.concatenate(at_rows), np.concatenate(at_columns), np.concatenate(values), (height, width)
    )
    objectives = tuple(
        costs_of(instance, families, objective, width) for objective in instance.question.objectives
    )
    if not all(np.isfinite(numbers).all() for numbers in (matrix.data, *(cost for cost, _ in objectives))):
        raise DataError("A coefficient is too large for floating point.", "State the facts in larger units.")
    program = Program(
        matrix,
        np.concatenate(lowers),
        np.concatenate(uppers),
        *(objectives[0] if objectives else (np.zeros(width), 0.0)),
        np.concatenate([np.zeros(0), *(family.lower for family in families.values())]),
        np.concatenate([np.zeros(0), *(family.upper for family in families.values())]),
        integer_flags(families),
        make_labels(instance, [(name, f.variable.sets, _leading(f)) for name, f in families.items()]),
        make_labels(instance, [(c.name, [i.over for i in c.each], tables[c.name]) for c in constraints]),
    )
    return Built(instance, program, objectives, families, tables)


def _leading(family: Family) -> Table:
    return family.table if len(family.leaders) == len(family.table) else family.table.take(family.leaders)


def _rows(
    instance: Instance, families: dict[str, Family], constraint: Constraint, support: Support | None
) -> tuple[Table, list[tuple[Ints, _Entries]]]:
    sets = tuple(index.over for index in constraint.each)
    others = list(constraint.row.difference())
    found: list[tuple[Ints, _Entries]] = []
    if support is None:
        table = select(instance, constraint.each, constraint.where)
    else:
        # A row in which no term can push the wrong way holds by itself, so those that can give the rows.
        breaking = [
            term for term in others if instance.effects(term) & set(BREAKING_SIGNS[constraint.row.sense])
        ]
        others = [term for term in others if term not in breaking]
        where = list(constraint.where)
        if constraint.name in support.skipped:
            where.append(~instance.define("skipped", sets, support.skipped[constraint.name])[constraint.each])
        if constraint.name in support.added:
            where.append(instance.define("added", sets, support.added[constraint.name])[constraint.each])
        parts = [_entries(instance, families, term, constraint.each, where) for term in breaking]
        table, found = _gather(instance, constraint.each, parts)
    row = instance.define(constraint.name, sets, table)[constraint.each]
    for term in others if len(table) else ():
        entries = _entries(instance, families, term, constraint.each, (), row)
        found.append((entries.frame.rows[row], entries))
    return table, found


def _gather(
    instance: Instance, each: tuple[Index, ...], parts: Sequence[_Entries]
) -> tuple[Table, list[tuple[Ints, _Entries]]]:
    """The rows that these entries fall in, and each entry's row."""
    keys = [
        np.concatenate([np.zeros(0, int), *(part.frame.columns[index] for part in parts)]) for index in each
    ]
    ends = np.cumsum([0, *(part.frame.count for part in parts)])
    first, row_of = distinct(keys, instance.sizes(index.over for index in each), int(ends[-1]))
    found = [(row_of[ends[at] : ends[at + 1]], part) for at, part in enumerate(parts)]
    return Table.of([key[first] for key in keys], len(first)), found


def _entries(
    instance: Instance,
    families: dict[str, Family],
    term: Term,
    each: tuple[Index, ...] = (),
    where: Sequence[Condition] = (),
    row: Ref | None = None,
) -> _Entries:
    family = families[term.variable.symbol.name] if term.variable else None
    column = Ref(family.relation, term.variable.arguments) if family and term.variable else None
    tracked = [atom for atom in (column, row, *term.factors) if atom is not None]
    frame = join(instance, [*term.conditions, *where], (*each, *term.summed), tracked)
    columns = family.column_of[frame.rows[column]] if family and column else None
    return _Entries(frame, columns, coefficients(instance, frame, term))


def costs_of(
    instance: Instance, families: dict[str, Family], objective: Objective, width: int
) -> tuple[Floats, float]:
    parts = [_entries(instance, families, term) for term in objective.expression.summands]
    # The constant is summed as one more column.
    places = [np.full(part.frame.count, width) if part.columns is None else part.columns for part in parts]
    cost = _total(
        [(at, objective.sign * part.values) for at, part in zip(places, parts, strict=True)], width + 1
    )
    return cost[:width], float(cost[width])


def _total(parts: Sequence[tuple[Ints, Floats]], count: int) -> Floats:
    if not parts:
        return np.zeros(count)
    return totals(np.concatenate([at for at, _ in parts]), np.concatenate([part for _, part in parts]), count)
