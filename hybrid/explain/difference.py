"""Two results side by side: what changed in the objective and in the plan."""

from __future__ import annotations

import json
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

from ...facts import DataError, Place, Problem
from ..kit import tidy
from ..model import Model
from ..plans import solution_schema
from ..run.result import Result
from .phrases import printable, record_text, value_text

Row = dict[str, Any]
_MOST_ROWS = 30


@dataclass(frozen=True)
class Figure:
    name: str
    before: Any
    after: Any
    change: float | None


@dataclass(frozen=True)
class Rows:
    """One relation of the plan. A changed row has the same key in both plans."""

    relation: str
    same: int
    removed: list[Row]
    added: list[Row]
    changed: list[dict[str, Row]]

    def __str__(self) -> str:
        return "\n".join(_lines(self))


@dataclass(frozen=True, repr=False)
class Difference:
    """How two results differ: in their inputs, their figures and the rows of their plans."""

    model: str
    status: Figure
    objective: Figure
    # The question, the settings and the facts where they differ; the objectives and the summary.
    inputs: list[Figure]
    figures: list[Figure]
    plan: list[Rows]

    def to_dict(self) -> dict[str, Any]:
        document: dict[str, Any] = tidy(asdict(self))
        return document

    def __repr__(self) -> str:
        from tabulate import tabulate

        rows = [
            [
                printable(each.name),
                _cell(each.before),
                _cell(each.after),
                f"{each.change:+,.12g}" if each.change else "",
            ]
            for each in (*self.inputs, self.status, *self.figures)
        ]
        table = tabulate(rows, [self.model, "before", "after", "change"], disable_numparse=True)
        return "\n\n".join([table, *map(str, self.plan)])


def what_if(
    before: Result | Mapping[str, Any] | str | Path,
    after: Result | Mapping[str, Any] | str | Path,
    model: Model | None = None,
) -> Difference:
    """Each side is a result, its `to_dict()`, or a file from `solve --json`. `model` gives the keys."""
    first, second = _document(before), _document(after)
    model = model or next((each.declaration for each in (before, after) if isinstance(each, Result)), None)
    if len(names := dict.fromkeys([*([model.name] if model else []), first["model"], second["model"]])) > 1:
        raise DataError(
            f"The results are of different models: {', '.join(names)}.", "Compare two of one model."
        )
    inputs = _figures(*({"question": each.get("question")} for each in (first, second)))
    if isinstance(before, Result) and isinstance(after, Result):
        inputs += _figures(
            *({"facts": each.facts.digest()[:8], **each.facts.settings} for each in (before, after))
        )
    keys = {each.name: each.key for each in solution_schema(model).relations} if model else {}
    plans = first["solution"], second["solution"]
    return Difference(
        first["model"],
        _figure("status", first["status"], second["status"]),
        _figure("objective", first.get("objective"), second.get("objective")),
        [each for each in inputs if each.before != each.after],
        _figures(_headline(first), _headline(second)),
        [
            _rows(name, plans[0].get(name, []), plans[1].get(name, []), keys.get(name, ()))
            for name in (dict.fromkeys([*plans[0], *plans[1]]) if all(plans) else ())
        ],
    )


def changes_headline(changes: Mapping[str, Any]) -> str:
    """Of a result's `changes`."""
    count = changes["count"]
    differ = "No row differs" if not count else "1 row differs" if count == 1 else f"{count:,} rows differ"
    fewest = ", and no plan that is as good changes fewer" if count and changes["fewest"] else ""
    return f"{differ} from the earlier plan{fewest}."


def is_saved_result(source: object) -> bool:
    """Whether the source is a JSON file that holds a result, and not facts."""
    if (
        not isinstance(source, str | Path)
        or Path(source).suffix.lower() != ".json"
        or not Path(source).is_file()
    ):
        return False
    try:
        document = json.loads(Path(source).read_bytes())
    except (ValueError, RecursionError):
        return False
    return isinstance(document, dict) and isinstance(document.get("status"), str) and "solution" in document


def _document(side: Result | Mapping[str, Any] | str | Path) -> Mapping[str, Any]:
    if isinstance(side, Result):
        return side.to_dict()
    place = None if isinstance(side, Mapping) else Place(str(side))
    remedy = "Save a result with `factmip solve … --json > FILE.json`."
    try:
        document = side if isinstance(side, Mapping) else json.loads(Path(side).read_bytes())
    except (OSError, ValueError, RecursionError) as error:
        cause = f"Cannot read the result: {getattr(error, 'strerror', None) or error}."
        raise DataError([Problem(cause, remedy, place)]) from None
    if not _is_result(document):
        raise DataError(
            [Problem("This is not a result with a model, a status and a solution.", remedy, place)]
        )
    return dict(document)


def _is_result(document: Any) -> bool:
    kinds = {"model": str, "status": str, "solution": dict}
    return (
        isinstance(document, Mapping)
        and all(isinstance(document.get(name), kind) for name, kind in kinds.items())
        and all(isinstance(document.get(name) or {}, dict) for name in ("summary", "objectives"))
        and all(
            isinstance(rows, list) and all(isinstance(row, dict) for row in rows)
            for rows in document["solution"].values()
        )
    )


def _headline(document: Mapping[str, Any]) -> dict[str, Any]:
    unnamed = {} if document.get("objective") is None else {"objective": document["objective"]}
    objectives = document.get("objectives") or unnamed
    return {**objectives, **(document.get("summary") or {}), **objectives}


def _figures(before: Mapping[str, Any], after: Mapping[str, Any]) -> list[Figure]:
    return [_figure(name, before.get(name), after.get(name)) for name in dict.fromkeys([*before, *after])]


def _figure(name: str, before: Any, after: Any) -> Figure:
    numbers = all(isinstance(each, int | float) and not isinstance(each, bool) for each in (before, after))
    return Figure(name, before, after, tidy(round(after - before, 9)) if numbers else None)


def _rows(relation: str, before: Sequence[Row], after: Sequence[Row], key: Sequence[str]) -> Rows:
    removed, added = _lacking(before, after), _lacking(after, before)
    newer = {_spelling(row, key): row for row in added} if key else {}
    changed = [
        {"before": row, "after": newer.pop(_spelling(row, key))}
        for row in removed
        if _spelling(row, key) in newer
    ]
    return Rows(
        relation,
        len(before) - len(removed),
        _lacking(removed, [each["before"] for each in changed]),
        _lacking(added, [each["after"] for each in changed]),
        changed,
    )


def _lacking(rows: Sequence[Row], others: Sequence[Row]) -> list[Row]:
    spare, found = Counter(_spelling(row, sorted(row)) for row in others), []
    for row in rows:
        spare[spelling := _spelling(row, sorted(row))] -= 1
        found += [row] if spare[spelling] < 0 else []
    return found


def _spelling(row: Row, columns: Sequence[str]) -> str:
    """Numbers that differ only by a solver's dust are the same."""
    values = [row.get(column) for column in columns]
    return repr([tidy(float(f"{each:.9g}")) if isinstance(each, float) else each for each in values])


def _cell(value: Any) -> str:
    if isinstance(value, int | float) and not isinstance(value, bool):
        return f"{value:,.12g}"
    text = "-" if value is None else record_text(value) if isinstance(value, dict) else value_text(value)
    return printable(text if len(text) <= 40 else f"{text[:39]}…")


def _lines(rows: Rows) -> Iterator[str]:
    counts = {
        "the same": rows.same,
        "removed": len(rows.removed),
        "added": len(rows.added),
        "changed": len(rows.changed),
    }
    told = ", ".join(f"{count:,} {what}" for what, count in counts.items() if count)
    yield printable(f"{rows.relation}: {told or 'empty in both'}")
    lines = [f"- {record_text(row)}" for row in rows.removed] + [
        f"+ {record_text(row)}" for row in rows.added
    ]
    lines.sort(key=lambda line: line[2:])
    for each in rows.changed:
        moves = {
            name: value
            if value == (old := each["before"].get(name))
            else f"{value_text(old)} → {value_text(value)}"
            for name, value in each["after"].items()
        }
        lines.append(f"~ {record_text(moves)}")
    yield from (f"  {printable(line)}" for line in lines[:_MOST_ROWS])
    if lines[_MOST_ROWS:]:
        yield f"  … and {len(lines) - _MOST_ROWS:,} more; --json gives them all"
