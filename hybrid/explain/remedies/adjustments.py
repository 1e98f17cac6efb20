"""The values in the facts and the settings that bear on a conflict, each with the way to move it."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from ....facts import Facts, Flag, Integer, Number, Setting
from ...algebra import sources
from ...algebra.sources import Member
from ..entries import Entries, behind_bounds, behind_rows, behind_scalars, ranges_of
from ..findings import Change
from ..origins import Origin, Origins
from ..selections import Selection, members_of, selected, variables_in
from .changes import Adjustment

_MOST_ENTRIES = 30
_GROWTH = 16
_STEPS_FROM_ZERO = 2**20


def adjustments_for(origins: Origins, rows: Selection | None) -> list[Adjustment]:
    """The likeliest first. With no conflict to go by, only the settings are adjusted."""
    instance = origins.instance
    if rows is None:
        constraints = list(instance.constraints)
        found = [entries for each in constraints for entries in behind_scalars(instance, each)]
    else:
        chosen = list(selected(instance, rows))
        constraints = [constraint for constraint, _ in chosen]
        found = [entries for pair in chosen for entries in behind_rows(instance, *pair)]
        found += behind_bounds(instance, variables_in(instance, rows))
    adjustments = [adjustment for entries in found for adjustment in _for_entries(origins, entries)]
    lengths = [name for over in ranges_of(constraints) for name in origins.reads(over).settings]
    for name in lengths:
        adjustments += [
            replace(adjustment, rank=0) if adjustment.step else adjustment
            for adjustment in _for_setting(origins.facts, name, (1,), 0)
        ]
    distinct: dict[str, Adjustment] = {}
    for adjustment in sorted(adjustments, key=lambda adjustment: adjustment.rank):
        if (
            adjustment.step
            and adjustment.first.relation == "setting"
            and adjustment.first.row["name"] in lengths
        ):
            adjustment = replace(
                adjustment,
                resizes=True,
                most_steps=min(adjustment.most_steps, max(8, adjustment.most_steps // _GROWTH)),
            )
        distinct.setdefault(adjustment.by(1).text, adjustment)
    return list(distinct.values())


def _for_entries(origins: Origins, entries: Entries) -> Iterator[Adjustment]:
    parameter, table = entries.parameter, entries.table
    direct = sources.is_column(parameter.source) or sources.is_setting(parameter.source)
    ways = entries.ways if direct else (-1, 1)
    roomy = direct and entries.role in ("missing", "limit") and len(ways) == 1
    for name in origins.reads(parameter).settings:
        yield from _for_setting(origins.facts, name, ways, 0 if roomy else 1)
    first = table.take(np.arange(min(_MOST_ENTRIES, len(table))))
    members: tuple[Member, ...]
    for members in members_of(origins.instance, parameter.sets, first):
        for origin in origins.of(parameter, members):
            for adjustment in _for_row(origins.facts, origin, ways, entries.role == "missing"):
                more = (
                    adjustment.step >= 0 and adjustment.first.action != "remove" and adjustment.first.new != 0
                )
                yield replace(adjustment, rank=(0 if roomy else 1) if more else 2)


def _for_setting(facts: Facts, name: str, ways: tuple[int, ...], rank: int) -> Iterator[Adjustment]:
    setting = next(each for each in facts.schema.settings if each.name == name)
    old, place = facts.settings[name], facts.place("setting", name=name)
    base = Change("set", "setting", {"name": name}, "value", old)
    base = replace(base, file=place.file, line=place.line) if place else base
    if setting.kind is list:
        yield from (Adjustment(replace(base, action="remove", old=item), 1) for item in old or ())
    elif setting.choices:
        yield from (Adjustment(replace(base, new=choice), 1) for choice in setting.choices if choice != old)
    elif isinstance(old, int | float):
        for way in ways:
            yield from _stepwise(base, setting, setting.kind is int, way, rank if way > 0 or rank else 2)


def _for_row(facts: Facts, origin: Origin, ways: tuple[int, ...], missing: bool) -> Iterator[Adjustment]:
    relation, record = origin.relation, origin.record
    amounts = [relation[name] for name in origin.columns if isinstance(relation[name], Number | Flag)]
    if record is not None:
        place = facts.place(relation.name, **origin.key)
        base = Change("set", relation.name, origin.key)
        base = replace(base, file=place.file, line=place.line) if place else base
        if not amounts and -1 in ways:
            yield Adjustment(replace(base, action="remove"), 2)
    elif missing and (row := _new_row(facts, origin)):
        base = Change("add", relation.name, row)
        if not amounts:
            yield Adjustment(base, 0)
    else:
        return
    for column in amounts:
        old = record[column.name] if record else None
        change = replace(base, column=column.name, old=old)
        if isinstance(column, Number):
            for way in ways:
                yield from _stepwise(change, column, isinstance(column, Integer), way, 0)
        elif (-1 if old else 1) in ways:
            yield Adjustment(replace(change, new=0 if old else 1), 0)


def _new_row(facts: Facts, origin: Origin) -> dict[str, Any] | None:
    """A row that says no more than it must. What it cannot do without is copied from the most similar row."""
    others = [column for column in origin.relation.columns if column.name not in origin.key]
    row = origin.key | {
        column.name: 0 for column in others if isinstance(column, Flag) and column.fallback != 0
    }
    if needed := [column.name for column in others if column.required and column.name not in row]:
        records = facts.records(origin.relation.name)
        model = max(records, key=lambda record: len(record.items() & origin.key.items()), default=None)
        return model and row | {name: model[name] for name in needed}
    return row


def _stepwise(
    base: Change, allowed: Number | Setting, whole: bool, way: int, rank: int
) -> Iterator[Adjustment]:
    """A whole number moves by 1. Any other moves in its third digit, and by 1 at most."""
    size = abs(base.old or 0)
    step = 1 if whole or not size else min(1.0, 10.0 ** (math.floor(math.log10(size)) - 2))
    reach: float = _GROWTH * size or _STEPS_FROM_ZERO
    if way > 0 and allowed.max is not None:
        reach = min(reach, allowed.max - (base.old or 0))
    if way < 0 and allowed.above is not None:
        reach = min(reach, (base.old or 0) - allowed.above - step / 2)
    elif way < 0 and (allowed.min is not None or (base.old or 0) >= 0):
        reach = min(reach, (base.old or 0) - (allowed.min or 0))
    if (most_steps := math.floor(reach / step + 1e-9)) > 0:
        yield Adjustment(base, rank, way * step, most_steps)
