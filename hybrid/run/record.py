"""What the parent knows of a search: the best checked plan, the proven bounds, sizes and times."""

from __future__ import annotations

import math
import time
from typing import Any

from ...facts import Facts
from ..algebra.statements import Question
from ..errors import SolveError
from ..kit import Plan, Verdict
from ..model import Model
from ..plans import check_plan
from .children import Event
from .search import ranks_of, tolerance

STAGES = ("rules", "build", "presolve", "solve", "check")


def _noise(value: float) -> float:
    """How far a solver's arithmetic may stray from the checker's."""
    return 1e-5 + 1e-7 * abs(value)


class SearchRecord:
    def __init__(self, model: Model, facts: Facts, question: Question) -> None:
        self.model, self.facts, self.question = model, facts, question
        self.plan: Plan | None = None
        self.verdict: Verdict | None = None
        self.ranks: tuple[float, ...] = ()
        self.bounds = [-math.inf] * len(question.objectives) or [0.0]
        self.unbounded = False
        self.methods: dict[str, str | None] = {"plan": None, "bound": None}
        self.size = {"variables": 0, "constraints": 0, "nonzeros": 0}
        self.full_size: dict[str, int] | None = None
        self.reduction: dict[str, dict[str, int]] = {}
        self.families: dict[str, dict[str, list[int]]] = {}
        self.seconds = dict.fromkeys(STAGES, 0.0)
        self.stage, self._since = "build", time.monotonic()
        self._claimed: tuple[float, ...] = ()

    def note(self, event: Event) -> None:
        getattr(self, f"_on_{event[0]}")(*event[1:])

    @property
    def status(self) -> str:
        if self.unbounded:
            return "unbounded"
        if self.plan is None:
            return "infeasible" if self.bounds[0] == math.inf else "unknown"
        proven = all(self.proven(rank) for rank in range(len(self.bounds)))
        return "optimal" if proven and self.question.objectives else "feasible"

    @property
    def closed(self) -> bool:
        answered = self.plan is not None and not self.question.objectives
        return answered or self.status in ("optimal", "infeasible", "unbounded")

    def proven(self, rank: int) -> bool:
        if rank >= len(self.ranks):
            return False
        value = min([self.ranks[rank], *self._claimed[rank : rank + 1]])
        return self.bounds[rank] >= value - tolerance(value)

    def close_stage(self) -> None:
        self._on_stage(self.stage, time.monotonic())
        self.seconds["solve"] = max(0.0, self.seconds["solve"] - self.seconds["check"])

    def _on_plan(self, plan: Plan, claimed: tuple[float, ...], method: str) -> None:
        if self.plan is not None and len(claimed) == len(self.ranks) and not _better(claimed, self.ranks):
            return
        started = time.monotonic()
        verdict = check_plan(self.model, self.facts, self.question, plan)
        self.seconds["check"] += time.monotonic() - started
        if verdict.violations:
            raise SolveError(f"The plan from {method} failed its check: {' '.join(verdict.violations[:3])}")
        ranks = ranks_of(verdict.objective, self.question)
        if len(ranks) < len(self.bounds):
            raise SolveError(
                f"The checker must give all {len(self.bounds)} objectives of {self.question.name}."
            )
        if any(found > stated + _noise(stated) for found, stated in zip(ranks[:1], claimed, strict=False)):
            raise SolveError(f"The plan from {method} is worth {verdict.objective}, less than it claims.")
        if self.plan is None or _better(ranks, self.ranks):
            close = all(
                abs(found - stated) <= _noise(stated) for found, stated in zip(ranks, claimed, strict=False)
            )
            self.plan, self.verdict, self.ranks, self._claimed = (
                plan,
                verdict,
                ranks,
                claimed if close else (),
            )
            self.methods["plan"] = method
            self._require_consistent()

    def _on_bound(self, rank: int, bound: float, method: str) -> None:
        if bound > self.bounds[rank]:
            self.bounds[rank] = bound
            self.methods["bound"] = self.methods["bound"] if rank else method
            self._require_consistent()

    def _require_consistent(self) -> None:
        for rank, value in enumerate(self.ranks):
            if value < self.bounds[rank] - _noise(value):
                raise SolveError(
                    f"The plan from {self.methods['plan']} beats the bound from {self.methods['bound']}."
                )
            if not self.proven(rank):
                return

    def _on_unbounded(self, method: str) -> None:
        self.unbounded, self.methods["bound"] = True, method

    def _on_size(self, size: dict[str, int]) -> None:
        self.size = max(self.size, size, key=lambda each: (each["variables"], each["constraints"]))

    def _on_full_size(self, size: dict[str, int]) -> None:
        self.full_size = size

    def _on_reduction(self, reduction: dict[str, Any]) -> None:
        self.reduction = reduction

    def _on_families(self, families: dict[str, dict[str, list[int]]]) -> None:
        self.families = families

    def _on_stage(self, stage: str, now: float) -> None:
        self.seconds[self.stage] += max(0.0, now - self._since)
        self.stage, self._since = stage, max(now, self._since)


def _better(ranks: tuple[float, ...], than: tuple[float, ...]) -> bool:
    for value, other in zip(ranks, than, strict=True):
        if abs(value - other) > tolerance(other):
            return value < other
    return False
