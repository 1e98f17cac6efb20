"""What the runs of one question have reached together: the best plan, and what is proven about it."""

from __future__ import annotations

import math
from dataclasses import dataclass, field, replace
from typing import Any

from ...presolve.tolerances import objective_slack
from ..algebra.statements import Question
from ..kit import Plan, Verdict, tidy
from ..run.result import Result

Ranks = tuple[float, ...]


@dataclass(frozen=True)
class Candidate:
    """A checked plan. `ranks` are its objectives as values to minimise."""

    plan: Plan
    verdict: Verdict
    ranks: Ranks
    changes: int
    method: str | None


@dataclass
class Incumbent:
    question: Question
    best: Candidate | None = None
    # On the first objective; infinite if no plan exists.
    bound: float = -math.inf
    bound_method: str | None = None
    # Values of all objectives that no plan beats.
    optima: list[Ranks] = field(default_factory=list)
    # Plans and bounds that hold for this question, as a result's `history` has them.
    history: list[dict[str, Any]] = field(default_factory=list)

    @property
    def settled(self) -> bool:
        if self.best is None:
            return self.bound == math.inf
        floors = [*self.optima, *([(self.bound,)] if len(self.best.ranks) == 1 else [])]
        return not self.best.ranks or any(_order(self.best.ranks, floor) <= 0 for floor in floors)

    def ranks_of(self, verdict: Verdict) -> Ranks:
        scores = verdict.objective if isinstance(verdict.objective, tuple) else (verdict.objective or 0.0,)
        return tuple(each.sign * score for each, score in zip(self.question.objectives, scores, strict=False))

    def offer(self, found: Candidate) -> None:
        """Among equals, the one with fewer changes stays."""
        if self.best is None or (_order(found.ranks, self.best.ranks), found.changes) < (
            0,
            self.best.changes,
        ):
            self.best = found

    def take_plans(self, result: Result) -> None:
        """The times at which a run of this question found its plans."""
        self.history += [entry for entry in result.history if "objective" in entry]

    def take_proofs(self, result: Result) -> None:
        """From a run of this question, or of one with fewer rows."""
        signs = [each.sign for each in self.question.objectives]
        self.history += [entry for entry in result.history if "bound" in entry]
        bound = math.inf if result.status == "infeasible" else -math.inf
        if result.bound is not None:
            bound = signs[0] * result.bound
        if bound > self.bound:
            self.bound, self.bound_method = bound, result.methods["bound"]
        if result.status == "optimal":
            self.optima.append(tuple(map(math.prod, zip(signs, result.objectives.values(), strict=False))))

    def result(self, last: Result, open_ties: bool) -> Result:
        """The last run's result, made to speak for all. With `open_ties`, a nearer plan may be as good."""
        best, objectives = self.best, self.question.objectives
        scores = {
            each.name: tidy(each.sign * rank)
            for each, rank in zip(objectives, best.ranks if best else (), strict=False)
        }
        objective = next(iter(scores.values()), None)
        bound = tidy(objectives[0].sign * self.bound) if objectives and math.isfinite(self.bound) else None
        if best is None:
            status = "infeasible" if self.settled else "unknown"
        else:
            status = "optimal" if objectives and self.settled and not open_ties else "feasible"
            bound = objective if self.settled or _order(best.ranks[:1], (self.bound,)) <= 0 else bound
        gap = None
        if objective is not None and bound is not None:
            gap = tidy(abs(bound - objective) / (max(abs(bound), abs(objective)) or 1))
        return replace(
            last,
            status=status,
            objective=objective,
            objectives=scores,
            bound=bound,
            gap=gap,
            verified=best is not None,
            solution=dict(best.plan) if best else {},
            summary=tidy(best.verdict.summary) if best else {},
            history=self._improvements(),
            methods={"plan": best.method if best else None, "bound": self.bound_method},
        )

    def _improvements(self) -> list[dict[str, Any]]:
        """A run tells again what it began with, which is no news."""
        best, kept = {"objective": math.inf, "bound": math.inf}, []
        for entry in sorted(self.history, key=lambda each: each["seconds"]):
            kind = "bound" if "bound" in entry else "objective"
            value = self.question.objectives[0].sign * entry[kind] * (-1 if kind == "bound" else 1)
            if value < best[kind]:
                best[kind] = value
                kept.append(entry)
        return kept


def _order(ranks: Ranks, others: Ranks) -> int:
    """Negative if the first are better, and 0 if they are the same. Tiny values get a tiny tolerance."""
    for value, other in zip(ranks, others, strict=False):
        if abs(value - other) > objective_slack(value, min(1.0, abs(value))):
            return 1 if value > other else -1
    return 0
