"""Tight data beside CP-SAT: python -m factmip.bench.targets.tight [--data DIR] [--seeds N] [--only TEXT]."""

import argparse
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from ...facts import Facts
from ...hybrid import Model, Progress, Result, read_facts
from ...models import NAMES, generate, load_model
from ..peers import run_peer
from .measure import Markdown, require_same, timed

HEADERS = [
    "case",
    "first plan s",
    "status",
    "objective",
    "bound",
    "s",
    "MB",
    "CP-SAT",
    "objective",
    "s",
    "ours is",
]
_PLANT = {"planted": "no", "acquirable": 1, "workstations": 8, "properties": 12}
GENERATED: list[tuple[str, str, dict[str, Any]]] = [
    ("allocation", "q4", _PLANT | {"operations": 150, "resources": 24, "projects": 30, "tightness": 0.9}),
    ("allocation", "q2", _PLANT | {"operations": 50, "resources": 12, "tightness": 0.2, "acquire": "any"}),
    (
        "configuration",
        "q3",
        {"products": 100, "machines": 12, "machine_types": 6, "planted": "no", "tightness": 0.5},
    ),
    ("flowline", "design", {"operations": 60, "parts": 4, "planted": "no", "tightness": 0.7}),
    ("modules", "design", {"tasks": 40, "products": 3, "max_tasks": 3, "planted": "no", "tightness": 0.8}),
    (
        "loading",
        "load",
        {
            "jobs": 40,
            "machines": 6,
            "time": 3000,
            "slots": 36,
            "spread": 0.3,
            "tightness": 0.6,
            "overtime": "forbidden",
        },
    ),
]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, help="Folders of facts, each named MODEL_… or MODEL_QUESTION_….")
    parser.add_argument("--seeds", type=int, default=1, help="For each kind of generated instance.")
    parser.add_argument("--only", default="", help="Only the cases whose names hold this text.")
    parser.add_argument("--limit", type=float, default=10)
    arguments = parser.parse_args()
    table = Markdown(f"Tight data (limit {arguments.limit:g} s, two cores)", HEADERS)
    for name, model, facts, question in _cases(arguments.data, arguments.seeds, arguments.only):
        table.row([name, *_race(model, facts, question, arguments.limit)])


def _cases(data: Path | None, seeds: int, only: str) -> Iterator[tuple[str, Model, Facts, str]]:
    for folder in sorted(data.iterdir()) if data else ():
        name, *words = folder.name.split("_")
        if name in NAMES and only in folder.name:
            model = load_model(name)
            asked = model.ask(next((word for word in words if word in model.questions), None))
            yield folder.name, model, read_facts(model, folder), asked.name
    for name, question, parameters in GENERATED:
        for seed in range(seeds):
            if only in (case := f"generated {name} {question}, seed {seed}"):
                yield case, load_model(name), generate(name, parameters, seed), question


def _race(model: Model, facts: Facts, question: str, limit: float) -> list[object]:
    """The empty plans, which earn nothing, do not count as first plans."""
    times: list[float] = []

    def note(progress: Progress) -> None:
        empty = (
            model.name in ("allocation", "loading") and question != "q2" and (progress.objective or 0) <= 0
        )
        times.extend([progress.seconds] * (progress.objective is not None and not empty))

    result = timed(model, facts, question, time_limit=limit, threads=2, progress=note)
    first = min(times, default=result.seconds["total"] if result.has_plan else None)
    ours = [
        first,
        result.status,
        _exact(result.objective),
        _exact(result.bound),
        result.seconds["total"],
        result.peak_megabytes,
    ]
    if question == "q3" and result.scenarios is not None:
        return [*ours, None, None, None, f"{len(result.summary.get('unanswered', []))} resources unanswered"]
    sign = model.ask(question).objectives[0].sign
    peers = [run_peer(model.name, facts, question, limit, workers) for workers in (2, 8)]
    for each in peers:
        require_same(result, each)

    def merit(peer: dict[str, Any]) -> tuple[object, ...]:
        proven = peer["status"] in ("optimal", "infeasible")
        return (
            not proven,
            peer["objective"] is None,
            -peer.get("points", 0),
            sign * (peer["objective"] or 0),
            peer["seconds"],
        )

    peer = min(peers, key=merit)
    return [*ours, peer["status"], _exact(peer["objective"]), peer["seconds"], _verdict(result, peer, sign)]


def _verdict(result: Result, peer: dict[str, Any], sign: int) -> str:
    ours, theirs = (
        sign * value if value is not None else float("inf") for value in (result.objective, peer["objective"])
    )
    proven = [status in ("optimal", "infeasible") for status in (result.status, peer["status"])]
    points = (
        f", {result.summary.get('points', 0)} points against {peer['points']}" if "points" in peer else ""
    )
    if ours != theirs and abs(ours - theirs) > 1e-9 * min(abs(ours), abs(theirs)) + 1e-9:
        return ("better" if ours < theirs else "WORSE") + points
    return ("the same" if proven[0] == proven[1] else "proven alone" if proven[0] else "NOT PROVEN") + points


def _exact(value: float | None) -> str:
    return "" if value is None else f"{value:,.4f}".rstrip("0").rstrip(".")


if __name__ == "__main__":
    main()
