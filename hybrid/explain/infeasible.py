"""Why there is no plan: a conflict, its facts, and what would help. Each step keeps what it has."""

from __future__ import annotations

import time
from collections.abc import Iterator
from dataclasses import dataclass

from ..assembly.instance import Instance
from .conflict.search import conflicts
from .evidence import describe
from .findings import Conflict, Remedy
from .origins import Origins
from .remedies.search import Offer, remedies
from .remedies.trials import Trials
from .running import Runner
from .selections import Selection


@dataclass(frozen=True)
class Depth:
    """How much is wanted: entries traced for each parameter, and remedies."""

    entries: int
    remedies: int
    # The part of the time after which a search that has no conflict at all makes way for the remedies.
    patience: float


BRIEF, THOROUGH = Depth(entries=4, remedies=1, patience=0.7), Depth(entries=100, remedies=4, patience=0.4)

_CONFLICT_SHARE = 0.7
# A conflict that is not minimal and larger than this tells nobody anything.
_MOST_ROUGH_ROWS = 20_000
_LEAST_TRIAL_SECONDS = 3.0
_SECONDS_AFTER_INTERRUPT = 1.5


def why_no_plan(
    instance: Instance, runner: Runner, deadline: float, solve_seconds: float, depth: Depth
) -> tuple[Conflict | None, list[Remedy]]:
    options, now = runner.options, time.monotonic()
    rows: Selection | None = None
    minimal = False
    conflict: Conflict | None = None
    offers: dict[object, Remedy] = {}

    def take_rows(found: tuple[Selection, bool]) -> None:
        nonlocal rows, minimal
        if found[1] or sum(map(len, found[0].values())) <= _MOST_ROUGH_ROWS:
            rows, minimal = found

    def mend() -> Iterator[Conflict | Offer | None]:
        origins = Origins(instance)
        if rows is not None:
            yield describe(origins, rows, minimal, depth.entries)
        if not interrupted:
            trials = Trials(instance, options, max(_LEAST_TRIAL_SECONDS, 3 * solve_seconds), deadline)
            yield from remedies(trials, origins, rows, depth.remedies)
            if trials.ran_out_of_time:
                yield None

    def take(found: Conflict | Offer | None) -> None:
        nonlocal conflict
        if found is None:
            runner.out_of_time.append("remedies")
        elif isinstance(found, Conflict):
            conflict = found
        else:
            offers[found[0]] = found[1]

    def patience() -> float:
        return now + (depth.patience if rows is None else _CONFLICT_SHARE) * (deadline - now)

    runner.run("conflict", lambda: conflicts(instance, options), patience, take_rows)
    if interrupted := runner.interrupted:
        deadline = min(deadline, time.monotonic() + _SECONDS_AFTER_INTERRUPT)
    runner.run("remedies", mend, lambda: deadline, take)
    if conflict is None and "remedies" in runner.out_of_time:  # its rows were never put into words
        runner.out_of_time.insert(0, "conflict")
    return conflict, list(offers.values())
