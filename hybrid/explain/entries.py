"""The entries of parameters that some rows rest on, and those whose absence they feel."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from ..algebra.conditions import Condition
from ..algebra.indices import Index, IndexSet
from ..algebra.sources import Derived
from ..algebra.statements import BREAKING_SIGNS, Constraint
from ..algebra.symbols import Absent, Parameter, Ref
from ..algebra.windows import Window
from ..assembly.instance import Instance
from ..assembly.joins import join
from ..assembly.tables import Table
from ..rules.sides import family_of
from .selections import Selection, conditions_for, locate, named_by, united

# Absent entries are looked for in a dense space, so only in one up to this size.
_MOST_PLACES = 2_000_000


@dataclass(frozen=True)
class Entries:
    """`role` is missing, limit, scope or weight. `ways` has 1 if more can ease the rows, −1 if less can."""

    parameter: Parameter
    table: Table
    role: str
    ways: tuple[int, ...]


def behind_rows(instance: Instance, constraint: Constraint, row: Ref) -> list[Entries]:
    if instance.model._file:
        return []  # nothing lies behind the row of an MPS or LP file
    found = list(_present(instance, constraint.where, [row], (), "scope", (-1,)))
    for condition in constraint.where:
        for atom in atoms_in([condition]) if isinstance(condition, Absent) else ():
            assert isinstance(atom.symbol, Parameter)
            found.append(
                Entries(atom.symbol, named_by(instance, join(instance, [row]), atom), "missing", (1,))
            )
    # An entry that would bring one term and take another away is not simply missing.
    terms = constraint.row.difference()
    two_edged = {
        each.ref.symbol for term in terms for each in conditions_for(term) if isinstance(each, Absent)
    }
    for term in terms:
        signs = instance.value_signs(family_of(term)) if term.variable else {1}
        pushes = {sign if term.number > 0 else -sign for sign in signs}
        eases = {-push * sign for push in pushes for sign in BREAKING_SIGNS[constraint.row.sense]}
        ways, role = tuple(sorted(eases)), "weight" if term.variable else "limit"
        conditions = [row, *conditions_for(term)]
        found += _present(instance, conditions[1:], conditions, term.summed, role, ways)
        found += _present(instance, term.divisors, conditions, term.summed, role, tuple(-way for way in ways))
        places = len(instance.table(row.symbol)) * math.prod(instance.size(i.over) for i in term.summed)
        if 1 in eases and places <= _MOST_PLACES and (term.variable or eases == {1}):
            found += [
                each for each in _absent(instance, conditions, term.summed) if each.parameter not in two_edged
            ]
    return _merged(instance, found)


def behind_bounds(instance: Instance, variables: Selection) -> list[Entries]:
    found: list[Entries] = []
    for variable in instance.variables:
        if not len(variables.get(variable.name, ())):
            continue
        among = instance.define("among", variable.sets, variables[variable.name])[variable.indices]
        for bound, way in ((variable.lower, -1), (variable.upper, 1)):
            for term in bound.summands if bound is not None else ():
                own, ways = [among, *term.conditions, *term.factors], (way if term.number > 0 else -way,)
                found += _present(instance, own[1:], own, (), "limit", ways)
                found += _present(instance, term.divisors, own, (), "limit", (-ways[0],))
                found += _absent(instance, own, ()) if ways == (1,) else ()
    return _merged(instance, found)


def behind_scalars(instance: Instance, constraint: Constraint) -> list[Entries]:
    """What can be said without knowing the rows: each parameter of the family as a whole."""
    found = []
    for term in constraint.row.difference():
        signs = BREAKING_SIGNS[constraint.row.sense]
        for atom in atoms_in([*constraint.where, *term.conditions, *term.factors, *term.divisors]):
            alone = term.variable is None and len(term.factors) == 1 and term.factors[0] is atom
            ways = tuple(-sign if term.number > 0 else sign for sign in signs) if alone else (-1, 1)
            assert isinstance(atom.symbol, Parameter)
            nothing = Table.of([np.zeros(0, np.int64)] * len(atom.arguments), 0)
            found.append(Entries(atom.symbol, nothing, "limit" if alone else "weight", ways))
    return found


def ranges_of(constraints: Iterable[Constraint]) -> list[IndexSet]:
    """The sets 1 … n that the families run over."""
    indices = [
        index
        for each in constraints
        for term in each.row.difference()
        for index in (*each.each, *term.summed)
    ]
    return list(dict.fromkeys(index.over for index in indices if index.over.counted))


def atoms_in(conditions: Iterable[Condition]) -> Iterator[Ref]:
    """The parameters that the conditions read from the facts."""
    for atom in (atom for condition in conditions for atom in condition.atoms()):
        if isinstance(window := getattr(atom.symbol, "source", None), Window):
            yield from atoms_in([window.shown.renamed(dict(zip(window.onto, atom.arguments, strict=True)))])
        elif _reads_facts(atom):
            yield atom


def _reads_facts(atom: Ref) -> bool:
    source = getattr(atom.symbol, "source", None)
    if isinstance(source, Derived):
        return any(map(_reads_facts, source.atoms()))
    return source is not None and not isinstance(source, IndexSet)


def _present(
    instance: Instance,
    parts: Iterable[Condition],
    conditions: Sequence[Condition],
    summed: tuple[Index, ...],
    role: str,
    ways: tuple[int, ...],
) -> Iterator[Entries]:
    pairs = [(part, atom) for part in parts for atom in atoms_in([part])]
    frame = join(instance, conditions, summed) if pairs else None
    for part, atom in pairs:
        assert frame is not None and isinstance(atom.symbol, Parameter)
        whole = instance.table(atom.symbol)
        found = locate(instance, atom.symbol.sets, named_by(instance, frame, atom), whole)
        yield Entries(atom.symbol, whole.take(found[found >= 0]), role, ways if part is atom else (-1, 1))


def _absent(
    instance: Instance, conditions: Sequence[Condition], summed: tuple[Index, ...]
) -> Iterator[Entries]:
    """Where one entry is all that the term lacks."""
    for atom in atoms_in(each for each in conditions if isinstance(each, Ref)):
        assert isinstance(atom.symbol, Parameter)
        if all(each is not atom for each in conditions):
            continue
        frame = join(instance, [~atom if each is atom else each for each in conditions], summed)
        yield Entries(atom.symbol, named_by(instance, frame, atom), "missing", (1,))


def _merged(instance: Instance, found: Iterable[Entries]) -> list[Entries]:
    """One for what a parameter has and one for what it lacks, the most telling first."""
    roles = ("missing", "limit", "scope", "weight")
    alike: dict[tuple[Parameter, bool], list[Entries]] = {}
    for entries in sorted(found, key=lambda each: roles.index(each.role)):
        if len(entries.table):
            alike.setdefault((entries.parameter, entries.role == "missing"), []).append(entries)
    return [
        Entries(
            parameter,
            united(instance, parameter.sets, [each.table for each in group]),
            group[0].role,
            tuple(sorted({way for each in group for way in each.ways})),
        )
        for (parameter, _), group in alike.items()
    ]
