"""The earlier plans that a run is given, and how a new plan differs from them."""

from __future__ import annotations

import json
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ...facts import DataError, Options, Relation, Schema, read
from ...presolve.tolerances import FEASIBILITY, ROUNDING
from ..kit import Plan, tidy
from ..model import Model
from ..plans import solution_schema
from .links import Link

# A result, a path or URL, a mapping of relations to rows or data frames, or a list of paths and mappings.
PlanSource = Any


@dataclass(frozen=True)
class EarlierPlans:
    start: Plan | None = None
    keep: Plan | None = None
    near: Plan | None = None
    max_changes: int | None = None
    warnings: tuple[str, ...] = ()

    @classmethod
    def read(
        cls,
        model: Model,
        reading: Options | None,
        start: PlanSource = None,
        keep: PlanSource = None,
        near: PlanSource = None,
        max_changes: int | None = None,
    ) -> EarlierPlans:
        if max_changes is not None:
            if isinstance(max_changes, bool) or not isinstance(max_changes, int) or max_changes < 0:
                raise DataError(f"max_changes is {max_changes!r}.", "Give a whole number, 0 or more.")
            if near is None and start is None:
                raise DataError(
                    "--max-changes has no plan to count from.", "Give one with --near or --start."
                )
            near = start if near is None else near
        warnings: list[str] = []
        plans = [
            None if each is None or each == () else read_plan(model, each, reading, warnings)
            for each in (start, keep, near)
        ]
        return cls(plans[0], plans[1], plans[2], max_changes, tuple(dict.fromkeys(warnings)))

    @property
    def restrict(self) -> bool:
        """Whether they rule out some plans."""
        return any((self.keep or {}).values()) or self.max_changes is not None

    @property
    def held(self) -> list[Plan]:
        return [plan for plan in (self.keep, self.near) if plan is not None]

    @property
    def reference(self) -> Plan | None:
        """The plan that changes are counted from."""
        return self.start if self.near is None else self.near

    def __bool__(self) -> bool:
        return self.start is not None or bool(self.held)


def read_plan(model: Model, source: PlanSource, reading: Options | None, warnings: list[str]) -> Plan:
    """Any relation may be missing. A result stands for its plan, also one that was saved with --json."""
    relations = solution_schema(model).relations
    schema = Schema([Relation(each.name, each.columns, each.key, optional=True) for each in relations])
    sources = [
        _named(schema, _plan_in(each), reading)
        for each in (source if isinstance(source, list | tuple) else [source])
    ]
    given = read(schema, sources, options=reading)
    warnings += map(str, given.warnings)
    return {each.name: given.records(each.name) for each in relations}


def _named(schema: Schema, source: Any, reading: Options | None) -> Any:
    """A CSV file with a name of its own, such as started.csv, holds the widest relation that it fits."""
    if not isinstance(source, str | Path) or (path := Path(source)).suffix.lower() != ".csv":
        return source
    if path.stem in schema or not path.is_file():
        return source
    fitting: dict[int, list[str]] = {}
    for relation in schema.relations:
        with suppress(DataError):
            read(schema, named := f"{relation.name}={path}", options=reading)
            fitting.setdefault(len(relation.columns), []).append(named)
    widest = fitting[max(fitting)] if fitting else []
    return widest[0] if len(widest) == 1 else source


def _plan_in(source: Any) -> Any:
    document = source.to_dict() if hasattr(source, "has_plan") else source
    if isinstance(source, str | Path) and Path(source).suffix.lower() == ".json":
        try:
            document = json.loads(Path(source).read_bytes())
        except (OSError, ValueError, RecursionError):
            return source  # The reader of facts says what is wrong with it.
    if not (
        isinstance(document, Mapping) and isinstance(document.get("status"), str) and "solution" in document
    ):
        return source
    if not document.get("verified", True):
        raise DataError(
            f"The given result has no plan: its status is {document['status']}.", "Give one that has."
        )
    return document["solution"]


def differences(links: Iterable[Link], before: Plan, after: Plan) -> list[dict[str, Any]]:
    """For each relation the rows that were removed, added, or changed in their value."""
    found = []
    for link in links:
        old, new = _by_key(link, before), _by_key(link, after)
        both = [(row, new[key]) for key, row in old.items() if key in new]
        changed = [{"before": a, "after": b} for a, b in both if not _same_value(link, a, b)]
        found.append(
            {
                "relation": link.relation,
                "same": len(both) - len(changed),
                "removed": [
                    row for key, row in old.items() if key not in new and not _same_value(link, row, None)
                ],
                "added": [
                    row for key, row in new.items() if key not in old and not _same_value(link, row, None)
                ],
                "changed": changed,
            }
        )
    result: list[dict[str, Any]] = tidy(found)
    return result


def count_changes(
    found: Iterable[Mapping[str, Any]], kinds: Iterable[str] = ("removed", "added", "changed")
) -> int:
    return sum(len(each[kind]) for each in found for kind in kinds)


def not_kept(links: Iterable[Link], keep: Plan, plan: Plan) -> list[tuple[str, dict[str, Any]]]:
    """The kept rows that the plan lacks, or has with another value."""
    return [
        (link.relation, row)
        for link in links
        for rows in [_by_key(link, plan)]
        for key, row in _by_key(link, keep).items()
        if not _same_value(link, row, rows.get(key))
    ]


def _by_key(link: Link, plan: Plan) -> dict[tuple[str, ...], dict[str, Any]]:
    return {tuple(str(row[column]) for column in link.columns): row for row in plan.get(link.relation, [])}


def _same_value(link: Link, row: Mapping[str, Any], other: Mapping[str, Any] | None) -> bool:
    """A missing row has the value 0."""
    if not link.value:
        return other is not None
    value = row[link.value]
    return bool(abs(value - (other[link.value] if other else 0)) <= FEASIBILITY + ROUNDING * abs(value))
