"""Judges a plan by the model's checker, and by the rows that the checker does not know."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial

from ...facts import Facts
from ..algebra.statements import Question
from ..assembly.instance import Instance
from ..kit import Plan, Verdict
from ..model import Model
from ..plans import check_against_rows, check_plan, plain_plan
from ..run.checking import verdict_by
from ..run.options import RunOptions
from ..run.record import SearchRecord
from ..run.result import Result
from ..run.sweep import searched
from .coverage import added_rows, covers, question_for_checker
from .earlier import EarlierPlans
from .restated import WitnessedPlan
from .stages import Stages

Solve = Callable[[Model], Result]

_UNKNOWN = "The plan could not be checked against the rows that were added to the model."
_UNMET = "The plan breaks a row that was added to the model."


def judged(stages: Stages, plan: Plan, solve: Solve, deadline: float = math.inf) -> tuple[Plan, Verdict]:
    """The plan, with the rows of added variables if it lacked them, and the verdict on it."""
    model, facts, question = stages.model, stages.facts, stages.question
    if covers(model, "check", question):
        return plan, verdict_by(deadline, partial(check_plan, model, facts, question, plan))
    if not stages.needs_values:
        restated = stages.finished(stages.draft(plan))
        return plan, verdict_by(deadline, partial(check_plan, restated, facts, question, plan))
    assert model.kit.check is not None
    verdict = verdict_by(
        deadline, partial(model.kit.check, facts, question_for_checker(model, question), plan)
    )
    if verdict.violations:
        return plan, verdict
    stages.require_links()
    completion = stages.completion(stages.draft(plan), plan)
    if not (completed := solve(completion)).has_plan:
        return plan, replace(verdict, violations=[_UNMET if completed.status == "infeasible" else _UNKNOWN])
    return completed.solution, check_plan(completion, facts, question, completed.solution)


def verify_plan(model: Model, facts: Facts, question: Question, plan: Plan) -> Verdict:
    """As `judged`, and names the added rows that a plan breaks."""

    def solve(fixed: Model) -> Result:
        return searched(SearchRecord(fixed, facts, fixed.ask(question.name)), RunOptions("reduced"), math.inf)

    stages = Stages(model, facts, question, EarlierPlans())
    verdict = judged(stages, plan, solve)[1]
    if verdict.violations != [_UNMET]:
        return verdict
    whole, lenient = stages.draft(plan), stages.draft(plan)
    lenient.drop(*(row.name for row in added_rows(model, "check", question)))
    if question.name not in model._known_to("check").questions:
        lenient._ask()
    completed = solve(stages.completion(lenient, plan)).solution
    if not isinstance(completed, WitnessedPlan):
        return verdict
    instance = Instance(whole.model, stages.facts, question)
    broken = check_against_rows(instance, plain_plan(instance, completed.values_by_family)).violations
    return replace(verdict, violations=broken or verdict.violations)
