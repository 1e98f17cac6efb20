"""Answers a question with added rows or earlier plans, as a sequence of ordinary runs.

Earlier plans are judged first. The model's strategy then solves the question as it knows it: its bound
holds, and its plan stands if it passes. What is still open goes to the declaration, and last come the
fewest changes.
"""

from __future__ import annotations

import math
import time
from dataclasses import replace
from functools import partial

from ...presolve.tolerances import CHECK
from ..errors import SolveError
from ..kit import Plan, Verdict
from ..model import Model
from ..plans import check_plan
from ..run.options import RunOptions
from ..run.record import SearchRecord
from ..run.result import Result
from ..run.sweep import Turn, plain_turns
from .coverage import as_strategy_knows, is_covered
from .earlier import EarlierPlans, count_changes
from .incumbent import Candidate, Incumbent
from .logic import propose
from .restated import WitnessedPlan
from .restatement import Restatement
from .stages import Stages
from .steps import Steps
from .verifying import judged

# A step's share of the time that is left, and the most seconds that it takes where there is no limit.
_STRATEGY, _GLANCE, _REPAIR, _BEFORE_NEAREST = (0.5, 60.0), (0.2, 1.0), (0.7, 10.0), (0.7, math.inf)
# Judging a plan may take so long past the limit, so that a valid one is not lost.
_GRACE_SECONDS = 1.0


def turns_for(earlier: EarlierPlans, record: SearchRecord) -> Turn:
    if not earlier and is_covered(record.model, record.question):
        return plain_turns(record)
    return _Replanning(Stages(record.model, record.facts, record.question, earlier)).turn


class _Replanning:
    def __init__(self, stages: Stages) -> None:
        self.stages, self.found, self.results = stages, Incumbent(stages.question), list[Result]()
        self.began = time.monotonic()
        # The latest run of the question itself, whose sizes the answer shows.
        self.shown: Result | None = None
        # The repaired plan has values for the question's own program, so it needs no completion.
        self.repaired: Plan | None = None
        self.warnings, self.fewest = list(stages.earlier.warnings), False

    def turn(self, options: RunOptions, deadline: float, until_plan: bool, hurried: bool) -> Result:
        stages, earlier, declared = self.stages, self.stages.earlier, self.stages.declared()
        self.steps = steps = Steps(
            stages.facts, stages.question.name, options, deadline, hurried, self.results, self.began
        )
        if options.sizes_only:
            return steps.run(declared, deadline)
        try:
            if self.shown is None:
                self._gather()
            self._search(until_plan)
        except KeyboardInterrupt:
            steps.interrupted = True
        last, best = self.shown or steps.run(declared, 0.0), self.found.best
        if last.status != "unbounded":
            last = self.found.result(last, earlier.near is not None and not self.fewest)
        if best and last.has_plan and earlier.reference is not None:
            last.changes = {"count": best.changes, "fewest": self.fewest, "plan": stages.changes(best.plan)}
        return replace(
            last,
            seconds={stage: sum(each.seconds[stage] for each in self.results) for stage in last.seconds},
            peak_megabytes=max(each.peak_megabytes for each in self.results),
            warnings=list(dict.fromkeys([*self.warnings, *(best.verdict.warnings if best else ())])),
            interrupted=steps.interrupted,
            _model=declared,
            _options=options,
        )

    def _gather(self) -> None:
        """The plans and the bound that there are before the question itself is solved."""
        stages, earlier, steps = self.stages, self.stages.earlier, self.steps
        if earlier.start is not None and (faults := self._judge(earlier.start, "the start")):
            self.warnings.append(
                f"The start only guided the search, for it did not pass as valid: {faults[0]}"
            )
        if earlier.near is not None and earlier.near != earlier.start:
            self._judge(earlier.near, "the earlier plan")
        known = as_strategy_knows(stages.model, stages.question) if steps.options.form == "hybrid" else None
        # On the plain question the strategy comes later, but a glance may spare the repair of a start.
        if known is None or self.found.settled or stages.is_plain and (self.found.best or not stages.seeds):
            return
        result = steps.aside(known, steps.after(*(_GLANCE if stages.is_plain else _STRATEGY)))
        self.shown = None if result.status == "unbounded" else result
        self.found.take_proofs(result)
        if result.has_plan and (stages.links_in({}) or not stages.needs_values):
            stages.seeds.append(result.solution)
            self._judge(result.solution, result.methods["plan"])
        steps.stop_if_interrupted()

    def _search(self, until_plan: bool) -> None:
        stages, near, found, steps = self.stages, self.stages.earlier.near, self.found, self.steps
        seeds = [*([] if near is None or stages.is_plain else [near]), *stages.seeds]
        if seeds and found.best is None and not found.settled:
            self._repair(seeds[0], until_plan)
        if not found.settled:
            deadline = steps.deadline if near is None else steps.after(*_BEFORE_NEAREST)
            self.fewest, had_plan = False, found.best is not None
            self._solve(deadline, until_plan)
            if stages.assumed and found.best and not had_plan:
                self._solve(deadline, until_plan)
            elif found.best is None and not found.settled and deadline < steps.deadline:
                self._solve(steps.deadline, until_plan)
            self.warnings += stages.doubts()
        if near is not None and found.best and not self.fewest:
            self._nearest(near, found.best)

    def _repair(self, plan: Plan, until_plan: bool) -> None:
        stages, steps, draft = self.stages, self.steps, self.stages.best()
        model, deadline = stages.finished(draft), steps.after(*_REPAIR)
        model.kit = replace(model.kit, strategy=partial(propose, stages.values_in(draft, plan)))
        steps.begin(model, None, None, self.found.bound)
        result = steps.helper(model, deadline, until_plan)
        self.found.take_plans(result)
        if not result.has_plan and not steps.interrupted and (nearest := stages.repair(plan)) is not None:
            result = steps.helper(stages.finished(nearest), min(deadline, steps.after(*_REPAIR)), True)
        if result.has_plan:
            self.repaired = result.solution
            self.found.offer(self._candidate(result.solution, "repair"))
        steps.stop_if_interrupted()

    def _solve(self, deadline: float, until_plan: bool) -> None:
        """The question itself, from the best plan and the bound so far."""
        stages, steps, best = self.stages, self.steps, self.found.best
        draft = None if stages.is_plain else stages.best(best.ranks if best else ())
        model = stages.model._copy() if draft is None else stages.finished(draft)
        if best is None or model.kit.strategy and steps.options.form == "hybrid":
            steps.begin(model, None, best.plan if best else None, self.found.bound)
        elif draft is None and model.kit.extract is None:
            steps.begin(model, stages.values_in(stages.draft(), best.plan), best.plan, self.found.bound)
        else:
            reusable = best.plan is self.repaired and stages.earlier.max_changes is None
            start = best.plan if reusable else self._completed(draft or stages.draft(best.plan), best.plan)
            values = start.values_by_family if isinstance(start, WitnessedPlan) else None
            steps.begin(model, values, best.plan if draft is None else start, self.found.bound)
        self.shown = result = steps.run(model, deadline, until_plan)
        if result.has_plan:
            self.found.offer(self._candidate(result.solution, result.methods["plan"]))
        self.found.take_plans(result)
        self.warnings += result.warnings
        if not stages.assumed and not (best and result.status == "infeasible"):
            self.found.take_proofs(result)
        steps.stop_if_interrupted()

    def _nearest(self, near: Plan, best: Candidate) -> None:
        self.fewest = not best.changes
        if self.fewest:
            return
        stages, steps, draft = self.stages, self.steps, self.stages.nearest(near, best.ranks)
        model, start = stages.finished(draft, by_logic_first=True), self._completed(draft, best.plan)
        steps.begin(model, None if start is None else start.values_by_family, start)
        result = steps.aside(model, steps.deadline, gap=0.0)
        nearer = self._candidate(result.solution, best.method) if result.has_plan else best
        if nearer.changes < best.changes:
            # It is as good within the tolerance of a row, which is wider than that of an objective.
            self.found.optima += [nearer.ranks] if self.found.settled else []
            self.found.best = best = nearer
        proven = result.bound is not None and best.changes <= result.bound + CHECK
        self.fewest = proven and not stages.assumed
        self.warnings += stages.doubts()
        steps.stop_if_interrupted()

    def _judge(self, plan: Plan, method: str | None) -> list[str]:
        """Take a plan from outside if it is valid. Otherwise, what is wrong with it."""
        if objections := self.stages.objections(plan):
            return objections
        deadline = max(self.steps.deadline, time.monotonic() + _GRACE_SECONDS)
        plan, verdict = judged(self.stages, plan, self._complete, deadline)
        if verdict.verified:
            self.found.offer(self._candidate(plan, method, verdict))
        return verdict.violations

    def _complete(self, model: Model) -> Result:
        return self.steps.complete(model, max(self.steps.deadline, time.monotonic() + _GRACE_SECONDS))

    def _candidate(self, plan: Plan, method: str | None, verdict: Verdict | None = None) -> Candidate:
        stages = self.stages
        if verdict is None:
            model = stages.finished(stages.draft()) if isinstance(plan, WitnessedPlan) else stages.model
            verdict = check_plan(model, stages.facts, stages.question, plan)
        if faults := [*verdict.violations, *stages.objections(plan)]:
            raise SolveError(f"The plan from {method} failed its check: {' '.join(faults[:3])}")
        if ranks := self.found.ranks_of(verdict):
            seconds, objective = round(time.monotonic() - self.began, 4), verdict.to_dict()["objective"]
            self.found.history.append({"seconds": seconds, "objective": objective, "method": method})
        return Candidate(plan, verdict, ranks, count_changes(stages.changes(plan)), method)

    def _completed(self, draft: Restatement, plan: Plan) -> WitnessedPlan | None:
        if not self.stages.links_in({}) or time.monotonic() >= self.steps.deadline:
            return None
        completed = self.steps.complete(
            self.stages.completion(draft, plan), self.steps.after(*_REPAIR)
        ).solution
        return completed if isinstance(completed, WitnessedPlan) else None
