"""Makes an ordinary model of a restatement: one whose kit holds for all of its rows."""

from __future__ import annotations

from dataclasses import replace

from ...facts import Facts
from ..assembly.instance import Instance
from ..kit import Plan, Values, Verdict
from ..model import Model
from ..plans import check_against_rows, plain_plan, solution_schema
from .coverage import knows_question, question_for_checker
from .restatement import Restatement


class WitnessedPlan(Plan):
    """A plan that also holds the value of every variable, so that each row can be checked."""

    values_by_family: Values


def finished(draft: Restatement, original: Model) -> Model:
    """Its plans have the original's shape. Each must pass the original's checker, and every row."""
    model, schema, checker = draft.model._copy(), solution_schema(original), original.kit.check
    own_question = original.ask(draft.question)
    checked_as, read_plan = question_for_checker(original, own_question), draft.extract
    checker_scores = knows_question(original, "check", own_question) and (
        model.ask(draft.question).objectives is own_question.objectives
    )

    def extract(facts: Facts, question: str, values: Values) -> Plan:
        whole = plain_plan(Instance(model, facts, model.ask(question)), values)
        whole |= read_plan(facts, checked_as, values) if read_plan else {}
        plan = WitnessedPlan({each.name: whole.get(each.name, []) for each in schema.relations})
        plan.values_by_family = values
        return plan

    def check(facts: Facts, question: str, plan: Plan) -> Verdict:
        instance = Instance(model, facts, model.ask(question))
        values = plain_plan(instance, plan.values_by_family) if isinstance(plan, WitnessedPlan) else plan
        by_rows = check_against_rows(instance, values)
        if checker is None:
            return by_rows
        verdict = checker(facts, checked_as, plan)
        return replace(
            verdict,
            violations=[*verdict.violations, *by_rows.violations],
            objective=verdict.objective if checker_scores else by_rows.objective,
        )

    model._written_for = {}
    model.kit = replace(
        model.kit,
        rules=draft.rules,
        solution=schema,
        extract=extract,
        check=check,
        strategy=None,
        restate=None,
    )
    return model
