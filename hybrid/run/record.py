"""What the parent knows of a search: the best checked plan, the proven bounds, sizes and times."""

from __future__ import annotations

import math
import time
from dataclasses import asdict, replace
from typing import Any

from ...facts import Facts
from ...presolve.tolerances import disagreement, objective_slack
from ..algebra.statements import Question
from ..errors import SolveError
from ..kit import Plan, Verdict, tidy
from ..model import Model
from . import events
from .search import ranks_of

STAGES = ("rules", "build", "presolve", "solve", "check")
# A bound in the history replaces the one before it, unless this share of the time lies between them.
_HISTORY_SPACING = 0.02


class SearchRecord:
    def __init__(self, model: Model, facts: Facts, question: Question) -> None:
        self.model, self.facts, self.question = model, facts, question
        self.plan: Plan | None = None
        self.verdict: Verdict | None = None
        self.ranks: tuple[float, ...] = ()
        self.bounds = [-math.inf] * len(question.objectives) or [0.0]
        self.unbounded, self.wanted_gap = False, 0.0
        self.methods: dict[str, str | None] = {"plan": None, "bound": None}
        self.size = {"variables": 0, "constraints": 0, "nonzeros": 0}
        self.full_size: dict[str, int] | None = None
        self.reduction: dict[str, dict[str, int]] = {}
        self.families: dict[str, dict[str, list[int]]] = {}
        self.seconds = dict.fromkeys(STAGES, 0.0)
        self.history: list[dict[str, Any]] = []
        self.peak_megabytes, self.interrupted = 0.0, False
        self.notes: list[dict[str, Any]] = []
        self.warnings: list[str] = []
        self.sized = self._unchecked = False
        self._began = self._since = time.monotonic()
        self.stage = "build"
        self._claimed: tuple[float, ...] = ()
        self._held: tuple[float, ...] = ()
        self._best: events.PlanFound | None = None

    def note(self, event: events.Event) -> None:
        """Any event but a plan, which goes to the checker first."""
        match event:
            case events.BoundProven():
                self._note_bound(event)
            case events.Unbounded(method):
                self.unbounded, self.methods["bound"] = True, method
            case events.StageBegan(stage, at):
                self.seconds[self.stage] += max(0.0, at - self._since)
                self.stage, self._since = stage, max(at, self._since)
            case events.SolverGiven(size):
                self.sized = True
                self.size = max(self.size, size, key=lambda each: (each["variables"], each["constraints"]))
            case events.FullFormCounted(size):
                self.full_size = size
            case events.Reduced(removed, families):
                self.reduction, self.families = removed, families
            case events.MethodNoted() if asdict(event) not in self.notes:
                self.notes.append(asdict(event))
            case events.Warned(text) if text not in self.warnings:
                self.warnings.append(text)

    def elapsed(self) -> float:
        return time.monotonic() - self._began

    @property
    def objective(self) -> float | None:
        return self._signed(self.ranks[0]) if self.ranks else None

    @property
    def bound(self) -> float | None:
        return self._signed(self.bounds[0])

    def _signed(self, minimised: float) -> float | None:
        known = self.question.objectives and math.isfinite(minimised)
        return self.question.objectives[0].sign * minimised if known else None

    @property
    def status(self) -> str:
        if self.unbounded:
            return "unbounded"
        if self.plan is None:
            return "infeasible" if self.bounds[0] == math.inf and not self._unchecked else "unknown"
        proven = all(self.proven(rank) for rank in range(len(self.bounds)))
        return "optimal" if proven and self.question.objectives else "feasible"

    @property
    def closed(self) -> bool:
        answered = self.plan is not None and not self.question.objectives
        return answered or self.status in ("optimal", "infeasible", "unbounded") or self._is_near_enough

    @property
    def _is_near_enough(self) -> bool:
        """The gap that was asked for applies to the first objective that is not proven."""
        gaps = (
            gap_between(value, self.bounds[rank])
            for rank, value in enumerate(self.ranks[: len(self.bounds)])
            if not self.proven(rank)
        )
        return next(gaps, math.inf) <= self.wanted_gap

    def proven(self, rank: int) -> bool:
        if rank >= len(self.ranks):
            return False
        value = min([self.ranks[rank], *self._claimed[rank : rank + 1]])
        return self.bounds[rank] >= value - objective_slack(value)

    def open_stage(self) -> None:
        """A search begins, or in a sweep begins again."""
        self.stage, self._since = "build", time.monotonic()

    def close_stage(self, at: float) -> None:
        """The search is over. The checker works beside it or after it, and keeps its own time."""
        self.note(events.StageBegan("check", at))
        self._since = math.inf

    def leave_unchecked(self, why: str) -> None:
        self._unchecked = True
        which = "A plan" if self.plan is None else "A better plan"
        self.warnings.append(f"{which} was found, but is not shown because its check {why}.")

    def could_improve(self, found: events.PlanFound) -> bool:
        if self._best is None or better(found, self._best):
            return found.ranks != self._claimed
        return len(found.ranks) < len(self.ranks) and not better(self._best, found)

    def note_verdict(self, found: events.PlanFound, verdict: Verdict, seconds: float) -> None:
        plan, claimed, method = found.plan, found.ranks, found.method
        self.seconds["check"] += seconds
        if verdict.violations:
            raise SolveError(f"The plan from {method} failed its check: {' '.join(verdict.violations[:3])}")
        ranks = ranks_of(verdict.objective, self.question)
        if len(ranks) < len(self.bounds):
            raise SolveError(
                f"The checker must give all {len(self.bounds)} objectives of {self.question.name}."
            )
        if any(
            value > stated + disagreement(stated) for value, stated in zip(ranks[:1], claimed, strict=False)
        ):
            raise SolveError(f"The plan from {method} is worth {verdict.objective}, less than it claims.")
        checked = replace(found, ranks=ranks)
        # A plan that was rounded for show can equal the last, and yet be the one that meets the bound.
        alike = ranks == self.ranks and claimed < self._claimed
        if self._best is None or better(checked, self._best) or alike:
            self._best, before = checked, self.objective
            close = all(
                abs(value - stated) <= disagreement(stated)
                for value, stated in zip(ranks, claimed, strict=False)
            )
            self.plan, self.verdict, self.ranks, self._claimed = (
                plan,
                verdict,
                ranks,
                claimed if close else (),
            )
            self.methods["plan"], self._held = method, claimed[: found.proven_ranks]
            if self.objective != before:
                self._note_history("objective", self.objective, method, found.at)
            self._require_consistent()

    def _note_bound(self, proven: events.BoundProven) -> None:
        if proven.bound > self.bounds[proven.rank]:
            self.bounds[proven.rank] = proven.bound
            if not proven.rank:
                self.methods["bound"] = proven.method
                self._note_history("bound", self.bound, proven.method, proven.at)
            self._require_consistent()

    def _note_history(self, kind: str, value: float | None, method: str, at: float) -> None:
        if value is None:
            return
        seconds, last = round(at - self._began, 4), self.history[-2:]
        creeping = len(last) == 2 and all("bound" in each and each["method"] == method for each in last)
        if kind == "bound" and creeping and seconds - last[0]["seconds"] < _HISTORY_SPACING * seconds:
            self.history.pop()
        self.history.append({"seconds": seconds, kind: tidy(value), "method": method})

    def _require_consistent(self) -> None:
        for rank, value in enumerate(self.ranks):
            # Work on a later objective can gain on one that it holds, within the tolerance of the rows.
            held = rank < len(self._held) and self._held[rank] >= self.bounds[rank] - disagreement(value)
            if value < self.bounds[rank] - disagreement(value) and not held:
                raise SolveError(
                    f"The plan from {self.methods['plan']} beats the bound from {self.methods['bound']}."
                )
            if not self.proven(rank):
                return


def gap_between(value: float, bound: float) -> float:
    return abs(bound - value) / max(abs(bound), abs(value)) if math.isfinite(bound) else math.inf


def better(found: events.PlanFound, than: events.PlanFound) -> bool:
    """Earlier objectives tie within their tolerance; in the last, any gain counts."""
    if found.proven_ranks != than.proven_ranks:
        return found.proven_ranks > than.proven_ranks
    for rank, (value, other) in enumerate(zip(found.ranks, than.ranks, strict=False)):
        last = rank + 1 == max(len(found.ranks), len(than.ranks))
        if rank >= found.proven_ranks and abs(value - other) > (0 if last else objective_slack(other)):
            return value < other
    return False
