"""An adjustment moves one value in the facts one way. Changes that it gives make new facts."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any

from ....facts import Facts
from ..findings import Change
from ..phrases import record_text, value_text


@dataclass(frozen=True)
class Adjustment:
    """`first` is the change by one step. Adjustments on one `target` are alternatives of one kind."""

    first: Change
    # 0 gives more room, 1 changes a choice, 2 asks for less.
    rank: int
    step: float = 0
    most_steps: int = 1
    # A longer range brings new rows, so a conflict's rows cannot tell whether it helps.
    resizes: bool = False

    @property
    def target(self) -> tuple[object, ...]:
        change = self.first
        return (
            change.relation,
            change.row["name"] if change.relation == "setting" else change.column,
            self.step < 0,
        )

    def by(self, steps: int) -> Change:
        change = self.first
        if self.step:
            new = (change.old or 0) + steps * self.step
            change = replace(change, new=new if isinstance(new, int) else float(f"{new:.12g}"))
        return replace(change, text=_text(change))


def _text(change: Change) -> str:
    old, new = value_text(change.old), value_text(change.new)
    numbers = isinstance(change.new, int | float) and change.old is not None
    verb = "change" if not numbers else "raise" if change.new > change.old else "lower"
    if change.relation == "setting":
        name = change.row["name"]
        return (
            f"take {old} out of {name}" if change.action == "remove" else f"{verb} {name} from {old} to {new}"
        )
    if change.action == "set":
        return f"{verb} {change.relation}.{change.column} of {record_text(change.row)} from {old} to {new}"
    if change.action == "add":
        return f"add to {change.relation}: {record_text(_added(change))}"
    return f"remove from {change.relation}: {record_text(change.row)}"


def _added(change: Change) -> dict[str, Any]:
    return change.row | ({change.column: change.new} if change.column else {})


def changed(facts: Facts, changes: Iterable[Change]) -> Facts:
    """The facts after the changes, checked like any others."""
    settings: dict[str, Any] = {}
    edited: dict[str, list[dict[str, Any]]] = {}
    for change in changes:
        if change.relation == "setting":
            name = change.row["name"]
            items = settings.get(name, facts.settings[name])
            settings[name] = (
                [each for each in items if each != change.old] if change.action == "remove" else change.new
            )
            continue
        if change.relation not in edited:
            edited[change.relation] = facts.records(change.relation)
        edited[change.relation] = _edited(edited[change.relation], change)
    if not edited:
        return facts.with_settings(settings)
    rows: dict[str, Any] = {each.name: facts.rows(each.name) for each in facts.schema.relations}
    for name, records in edited.items():
        columns = facts.schema[name].columns
        rows[name] = [
            tuple(record.get(column.name, column.fallback) for column in columns) for record in records
        ]
    given = {name: value for name, value in (facts.given_settings | settings).items() if value is not None}
    return Facts.from_rows(facts.schema, {name: each for name, each in rows.items() if each}, given)


def _edited(records: list[dict[str, Any]], change: Change) -> list[dict[str, Any]]:
    if change.action == "add":
        return [*records, _added(change)]
    if change.action == "remove":
        return [record for record in records if not change.row.items() <= record.items()]
    return [record | _added(change) if change.row.items() <= record.items() else record for record in records]
