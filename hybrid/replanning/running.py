"""Answers a question with added rows or earlier plans, as a sequence of ordinary runs.

Earlier plans are judged first. The model's strategy then solves the question as it knows it: its bound
holds, and its plan stands if it passes. What is still open goes to the declaration, and last come the
fewest changes.
"""

from __future__ import annotations

import math
import time
from dataclasses import replace

from ..errors import SolveError
from ..kit import Plan, Values, Verdict
from ..model import Model
from ..plans import check_plan
from ..run.options import RunOptions
from ..run.record import SearchRecord
from ..run.result import Result
from ..run.search import Search
from ..run.sweep import Turn, plain_turns, searched
from .coverage import as_strategy_knows, is_covered
from .earlier import EarlierPlans, count_changes
from .incumbent import Candidate, Incumbent
from .logic import propose
from .restated import WitnessedPlan
from .restatement import Restatement
from .stages import Stages
from .verifying import judged

# A step's share of the time that is left, and the most seconds that it takes where there is no limit.
_STRATEGY, _GLANCE, _REPAIR, _BEFORE_NEAREST = (0.5, 60.0), (0.2, 1.0), (0.7, 10.0), (0.7, math.inf)
# Judging a plan may take so long past the limit, so that a valid one is not lost.
_GRACE_SECONDS = 1.0


def turns_for(earlier: EarlierPlans, record: SearchRecord) -> Turn:
    if not earlier and is_covered(record.model, record.question):
        return plain_turns(record)
    return _Runs(Stages(record.model, record.facts, record.question, earlier)).turn


def _by_logic_first(search: Search) -> None:
    """For a model that needed a strategy, and so is likely to be too hard for a MIP solver."""
    propose(search)
    if not search.settled:
        search.solve_declaration()


class _Runs:
    def __init__(self, stages: Stages) -> None:
        self.stages, self.found, self.runs = stages, Incumbent(stages.question), list[Result]()
        self.shown: Result | None = None
        # The repaired plan. It has values for the question's own program, so it needs no completion.
        self.repaired: Plan | None = None
        self.warnings = list(stages.earlier.warnings)
        self.fewest = self.interrupted = False

    def turn(self, options: RunOptions, deadline: float, until_plan: bool, hurried: bool) -> Result:
        self.options, self.deadline, self.until_plan, self.hurried = options, deadline, until_plan, hurried
        stages, earlier = self.stages, self.stages.earlier
        if earlier.near is not None:
            stages.require_links()
        declared = stages.model if stages.is_plain else stages.finished(stages.best())
        if self.options.sizes_only:
            return self._run(declared, self.options, self.deadline)
        try:
            self._search()
        except KeyboardInterrupt:
            self.interrupted = True
        last = self.shown or self._run(declared, self.options, 0.0)
        best = self.found.best
        if last.status != "unbounded":
            last = self.found.result(last, earlier.near is not None and not self.fewest)
        if best and last.has_plan and earlier.reference is not None:
            last.changes = {"count": best.changes, "fewest": self.fewest, "plan": stages.changes(best.plan)}
        return replace(
            last,
            seconds={stage: sum(each.seconds[stage] for each in self.runs) for stage in last.seconds},
            peak_megabytes=max(each.peak_megabytes for each in self.runs),
            warnings=list(dict.fromkeys([*self.warnings, *(best.verdict.warnings if best else ())])),
            interrupted=self.interrupted,
            _model=declared,
            _options=self.options,
        )

    def _search(self) -> None:
        stages, earlier, found = self.stages, self.stages.earlier, self.found
        first = self.shown is None
        for plan, method in ((earlier.start, "the start"), (earlier.near, "the earlier plan")):
            if plan is not None and first and (faults := self._judge(plan, method)) and plan is earlier.start:
                self.warnings.append(
                    f"The start is no longer valid, so it only guided the search: {faults[0]}"
                )
        known = as_strategy_knows(stages.model, stages.question) if self.options.form == "hybrid" else None
        if (
            known
            and first
            and not found.settled
            and not (stages.is_plain and (found.best or not stages.seeds))
        ):
            self._ask_strategy(known, _GLANCE if stages.is_plain else _STRATEGY)
        seeds = [*stages.seeds, *([] if earlier.near is None or stages.is_plain else [earlier.near])]
        if seeds and found.best is None and not found.settled:
            self._repair(seeds[0])
        if not found.settled:
            deadline = self.deadline if earlier.near is None else self._after(*_BEFORE_NEAREST)
            self.fewest, had_plan = False, found.best is not None
            self._solve(deadline)
            if stages.assumed and found.best and not had_plan:
                self._solve(deadline)
            elif found.best is None and not found.settled and deadline < self.deadline:
                self._solve(self.deadline)
            self._warn_of_assumed()
        if earlier.near is not None and found.best and not self.fewest:
            self._nearest(earlier.near, found.best)

    def _ask_strategy(self, known: Model, share: tuple[float, float]) -> None:
        self.shown = result = self._step(known, self._after(*share), self.options)
        if result.status == "unbounded":
            self.shown = None
        self.found.take_proofs(result)
        if result.has_plan and (self.stages.links_in({}) or not self.stages.needs_values):
            self.stages.seeds.append(result.solution)
            self._judge(result.solution, result.methods["plan"])
        self._stop_if_interrupted()

    def _repair(self, plan: Plan) -> None:
        stages, deadline = self.stages, self._after(*_REPAIR)
        draft = stages.best()
        model = stages.finished(draft)
        model.kit = replace(model.kit, strategy=propose)
        self._begin(model, stages.values_in(draft, plan), None, self.found.bound)
        result = self._step(model, deadline, first_plan=self.until_plan)
        self._stop_if_interrupted()
        if not result.has_plan and (nearest := stages.repair(plan)) is not None:
            result = self._step(
                stages.finished(nearest), min(deadline, self._after(*_REPAIR)), first_plan=True
            )
        if result.has_plan:
            self.repaired = result.solution
            self.found.offer(self._candidate(result.solution, "repair"))
        self._stop_if_interrupted()

    def _solve(self, deadline: float) -> None:
        """The question itself, from the best plan and the bound so far."""
        stages, best = self.stages, self.found.best
        draft = None if stages.is_plain else stages.best(best.ranks if best else ())
        model = stages.model._copy() if draft is None else stages.finished(draft)
        by_strategy = model.kit.strategy is not None and self.options.form == "hybrid"
        start = None
        if (
            best
            and best.plan is self.repaired
            and isinstance(best.plan, WitnessedPlan)
            and stages.earlier.max_changes is None
        ):
            start = best.plan
        elif best and not by_strategy:
            start = self._completed(draft or stages.draft(best.plan), best.plan)
        offered = best.plan if best and draft is None else start
        self._begin(model, None if start is None else start.values_by_family, offered, self.found.bound)
        self.shown = result = self._run(model, self.options, deadline, self.until_plan)
        if result.has_plan:
            self.found.offer(self._candidate(result.solution, result.methods["plan"]))
        self.warnings += result.warnings
        if not stages.assumed and not (best and result.status == "infeasible"):
            self.found.take_proofs(result)
        self._stop_if_interrupted()

    def _nearest(self, near: Plan, best: Candidate) -> None:
        self.fewest = not best.changes
        if self.fewest:
            return
        draft = self.stages.nearest(near, best.ranks)
        model, start = self.stages.finished(draft), self._completed(draft, best.plan)
        if self.stages.model.kit.strategy:
            model.kit = replace(model.kit, strategy=_by_logic_first)
        self._begin(model, None if start is None else start.values_by_family, start, -math.inf)
        result = self._step(model, self.deadline, self.options)
        if (
            result.has_plan
            and (nearer := self._candidate(result.solution, best.method)).changes < best.changes
        ):
            if self.found.settled:
                self.found.optima.append(nearer.ranks)
            self.found.best = best = nearer
        self.fewest = (
            not self.stages.assumed and result.bound is not None and best.changes <= result.bound + 0.5e-6
        )
        self._warn_of_assumed()
        self._stop_if_interrupted()

    def _begin(self, model: Model, start: Values | None, offered: Plan | None, bound: float) -> None:
        """Let a run of the model begin with these. Only the hybrid form takes a plan and a bound as given."""
        question, strategy = model.ask(self.stages.question.name), model.kit.strategy
        score = None if offered is None else check_plan(model, self.stages.facts, question, offered).objective

        def resumed(search: Search) -> None:
            if offered is not None:
                search.offer(offered, score, "the start")
            if math.isfinite(bound):
                search.prove(question.objectives[0].sign * bound, "the strategy")
            (strategy or Search.solve_declaration)(search)

        model._start = start
        if offered is not None or math.isfinite(bound):
            model.kit = replace(model.kit, strategy=resumed)

    def _judge(self, plan: Plan, method: str | None) -> list[str]:
        """Take a plan from outside if it is valid. Otherwise, what is wrong with it."""
        if objections := self.stages.objections(plan):
            return objections
        plan, verdict = judged(self.stages, plan, self._complete)
        if verdict.verified:
            self.found.offer(self._candidate(plan, method, verdict))
        return verdict.violations

    def _candidate(self, plan: Plan, method: str | None, verdict: Verdict | None = None) -> Candidate:
        stages = self.stages
        if verdict is None:
            model = stages.finished(stages.draft()) if isinstance(plan, WitnessedPlan) else stages.model
            verdict = check_plan(model, stages.facts, stages.question, plan)
        if faults := [*verdict.violations, *stages.objections(plan)]:
            raise SolveError(f"The plan from {method} failed its check: {' '.join(faults[:3])}")
        changes = count_changes(stages.changes(plan))
        return Candidate(plan, verdict, self.found.ranks_of(verdict), changes, method)

    def _completed(self, draft: Restatement, plan: Plan) -> WitnessedPlan | None:
        if not self.stages.links_in({}) or time.monotonic() >= self.deadline:
            return None
        completed = self._step(self.stages.completion(draft, plan), self._after(*_REPAIR)).solution
        self._stop_if_interrupted()
        return completed if isinstance(completed, WitnessedPlan) else None

    def _complete(self, model: Model) -> Result:
        return self._step(model, max(self.deadline, time.monotonic() + _GRACE_SECONDS))

    def _step(
        self, model: Model, deadline: float, options: RunOptions | None = None, first_plan: bool = False
    ) -> Result:
        """A run whose objective is not the answer's, so the progress does not show it."""
        options = options or replace(self.options, form="hybrid", rules="all")
        if report := options.progress:
            options = replace(options, progress=lambda now: report(replace(now, objective=None, bound=None)))
        return self._run(model, options, deadline, first_plan)

    def _run(self, model: Model, options: RunOptions, deadline: float, first_plan: bool = False) -> Result:
        record = SearchRecord(model, self.stages.facts, model.ask(self.stages.question.name))
        result = searched(record, options, deadline, first_plan, self.hurried or deadline < self.deadline)
        self.runs.append(result)
        self.interrupted |= result.interrupted
        return result

    def _after(self, share: float, unlimited: float) -> float:
        now = time.monotonic()
        return now + (unlimited if self.deadline == math.inf else share * (self.deadline - now))

    def _stop_if_interrupted(self) -> None:
        if self.interrupted:
            raise KeyboardInterrupt

    def _warn_of_assumed(self) -> None:
        self.warnings += [
            f"No row bounds the values of {relation}, so changes were sought within 1,000 times the earlier "
            "plan's largest, and nothing is proven of them. Give the variable a lower and an upper bound."
            for relation in self.stages.assumed
        ]
