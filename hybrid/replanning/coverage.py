"""The word of a strategy, a checker or written rules covers only the declaration it was written for."""

from __future__ import annotations

from dataclasses import replace

from ..algebra.statements import Constraint, Question
from ..model import Model


def added_rows(model: Model, part: str, question: Question) -> list[Constraint]:
    """The question's rows that a part of the kit does not know."""
    known = model._known_to(part).rows
    return [
        row
        for name, row in model._constraints.items()
        if name not in known and (not row.questions or question.name in row.questions)
    ]


def knows_question(model: Model, part: str, question: Question) -> bool:
    return not model._questions or question.name in model._known_to(part).questions


def covers(model: Model, part: str, question: Question) -> bool:
    """True also of a part that the model does not have."""
    if getattr(model.kit, part) is None:
        return True
    return knows_question(model, part, question) and not added_rows(model, part, question)


def is_covered(model: Model, question: Question) -> bool:
    return all(covers(model, part, question) for part in ("rules", "check", "strategy"))


def question_for_checker(model: Model, question: Question) -> str:
    """A question that the checker does not know is judged as one that has no rows of its own."""
    if knows_question(model, "check", question):
        return question.name
    known = model._known_to("check")
    special = {
        name for row in known.rows & model._constraints.keys() for name in model._constraints[row].questions
    }
    return next((name for name in model._questions if name in known.questions - special), question.name)


def as_strategy_knows(model: Model, question: Question) -> Model | None:
    """The model without what was added since its strategy; None if that cannot answer the question."""
    if model.kit.strategy is None or not knows_question(model, "strategy", question):
        return None
    known, earlier = model._known_to("strategy"), model._copy()
    if model.kit.check and not (
        model._known_to("check").rows <= known.rows and knows_question(model, "check", question)
    ):
        return None
    earlier._constraints = {name: each for name, each in model._constraints.items() if name in known.rows}
    earlier._variables = {name: each for name, each in model._variables.items() if name in known.variables}
    if model._known_to("rules").rows != known.rows:
        earlier.kit = replace(earlier.kit, rules=None)
    return earlier
