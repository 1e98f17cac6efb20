"""Rows and the entries behind them, as facts with their file and row."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from ...facts import Facts, Place
from ..algebra import sources
from ..algebra.indices import IndexSet
from ..algebra.sources import Member
from ..algebra.symbols import Parameter
from ..assembly.columns import label
from .entries import Entries, behind_bounds, behind_rows, ranges_of
from .findings import Clash, Conflict, Fact
from .origins import Origin, Origins
from .phrases import members_text, record_text, value_text
from .selections import Selection, locate, members_of, selected, table_of, variables_in

_FEW_ENTRIES = 6


def describe(origins: Origins, rows: Selection, minimal: bool, most: int) -> Conflict:
    """`most` entries of each parameter are traced to their facts."""
    instance, families = origins.instance, []
    constraints = list(selected(instance, rows))
    for constraint, row in constraints:
        sets = [index.over for index in constraint.each]
        facts, untraced = facts_behind(origins, behind_rows(instance, constraint, row), most)
        members = members_of(instance, sets, rows[constraint.name])
        families.append(
            Clash(constraint.name, constraint.doc, [over.name for over in sets], members, facts, untraced)
        )
    limits = facts_behind(origins, behind_bounds(instance, variables_in(instance, rows)), most)[0]
    for over in ranges_of(constraint for constraint, _ in constraints):
        limits += _settings(origins, over)
    told = {fact for clash in families for fact in clash.facts}
    return Conflict(families, minimal, [fact for fact in dict.fromkeys(limits) if fact not in told])


def facts_behind(origins: Origins, found: Iterable[Entries], most: int) -> tuple[list[Fact], int]:
    """The facts, and the number of entries that were not traced. Parameters take turns; weights go last."""
    instance, untraced = origins.instance, 0
    placed: list[tuple[bool, int, Fact]] = []
    for entries in found:
        parameter, table, weight = entries.parameter, entries.table, entries.role == "weight"
        if entries.role == "missing":
            if len(instance.table(parameter)) or not _is_derived(parameter) or _settings(origins, parameter):
                rows = members_of(instance, parameter.sets, table)
                placed += [(False, 0, fact) for fact in lack(origins, parameter, rows)]
            continue
        if weight and _is_derived(parameter) and (instance.table(parameter).values == 1).all():
            placed.append(
                (True, 0, _throughout(origins, parameter, members_of(instance, parameter.sets, table), 1))
            )
            if len(table) > _FEW_ENTRIES or len(origins.reads(parameter).columns) != 1:
                continue
        untraced += max(0, len(table) - most)
        first = members_of(instance, parameter.sets, table.take(np.arange(min(most, len(table)))))
        for turn, members in enumerate(first):
            placed += [(weight, turn, fact) for fact in entry_facts(origins, parameter, members)]
    return list(dict.fromkeys(fact for *_, fact in sorted(placed, key=lambda each: each[:2]))), untraced


def entry_facts(origins: Origins, parameter: Parameter, members: Sequence[Member]) -> Iterator[Fact]:
    value = value_at(origins, parameter, members)
    rows = [_row_fact(origins.facts, each) for each in origins.of(parameter, members) if each.record]
    if not sources.is_setting(parameter.source) and (not rows or _is_derived(parameter) and value != 1):
        yield Fact(
            f"{label(parameter.name, members)} is {value_text(value)}{_derivation(origins, parameter)}"
        )
    yield from rows
    yield from _settings(origins, parameter)


def lack(origins: Origins, parameter: Parameter, rows: Sequence[Sequence[Member]]) -> Iterator[Fact]:
    """One fact for all the entries that the parameter does not have."""
    source, facts = parameter.source, origins.facts
    if isinstance(source, str) and sources.is_column(source):
        relation, column = sources.locate(facts.schema, source)
        which = members_text(parameter.keys, rows)
        text = (
            f"{source} is 0 or has no row for {which}"
            if column
            else f"{relation.name} has no row for {which}"
        )
        place = facts.place(relation.name, **dict(zip(parameter.keys, rows[0], strict=True)))
        if len(rows) > 1 or place is None:
            place = (anywhere := facts.place(relation.name)) and Place(anywhere.file)
        yield _fact(text, place, missing=True)
        return
    if _is_derived(parameter):
        yield _throughout(origins, parameter, rows, 0)
    yield from (settings := _settings(origins, parameter))
    if len(rows) == 1 and not settings:
        yield from (_row_fact(facts, each) for each in origins.of(parameter, rows[0]) if each.record)


def _is_derived(parameter: Parameter) -> bool:
    return not (sources.is_column(parameter.source) or sources.is_setting(parameter.source))


def _throughout(origins: Origins, parameter: Parameter, rows: Sequence[Sequence[Member]], value: int) -> Fact:
    which = f" for {members_text([over.name for over in parameter.sets], rows)}" if parameter.sets else ""
    return Fact(f"{parameter.name} is {value}{which}{_derivation(origins, parameter)}", missing=not value)


def value_at(origins: Origins, parameter: Parameter, members: Sequence[Member]) -> float:
    instance = origins.instance
    table = instance.table(parameter)
    found = locate(instance, parameter.sets, table_of(instance, parameter.sets, [members]), table)
    return float(table.values[found[found >= 0]].sum())


def _derivation(origins: Origins, parameter: Parameter) -> str:
    relations = list(origins.reads(parameter).columns)
    return f" (from {', '.join(relations)})" if 0 < len(relations) <= 3 else ""


def _settings(origins: Origins, symbol: Parameter | IndexSet) -> list[Fact]:
    """Of the settings that a derivation reads, those at their default are rarely the point."""
    facts = origins.facts
    return [
        _fact(f"setting {name} is {value_text(facts.settings[name])}", facts.place("setting", name=name))
        for name in origins.reads(symbol).settings
        if name in facts.given_settings or sources.is_setting(symbol.source)
    ]


def _row_fact(facts: Facts, origin: Origin) -> Fact:
    assert origin.record is not None
    shown = origin.key | {name: origin.record[name] for name in origin.columns}
    return _fact(
        f"{origin.relation.name}: {record_text(shown)}", facts.place(origin.relation.name, **origin.key)
    )


def _fact(text: str, place: Place | None, missing: bool = False) -> Fact:
    return Fact(text, place.file if place else None, place.line if place else None, missing)
