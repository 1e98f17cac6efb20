"""Answers a question, once or as a sweep of scenarios under one time limit."""

from __future__ import annotations

import time
from dataclasses import replace
from typing import Any

from ...facts import Facts
from ..algebra.statements import Question
from ..model import Model
from .options import RunOptions
from .result import Result
from .supervisor import supervise


class Sweep:
    """Given to a question's sweep function, which returns a Result with its `scenarios` filled in."""

    def __init__(
        self, model: Model, facts: Facts, question: Question, options: RunOptions, deadline: float
    ) -> None:
        self.facts = facts
        self._model, self._question, self._options, self._deadline = model, question, options, deadline
        self._runs: list[Result] = []

    @property
    def stopped(self) -> bool:
        """After the time limit or Ctrl-C; the sweep should then return what it has."""
        return time.monotonic() >= self._deadline or any(run.interrupted for run in self._runs)

    def solve(self, question: str | None = None, **settings: Any) -> Result:
        """One scenario, by default of the sweeping question itself."""
        asked = self._model._ask(question) if question else self._question
        started = time.monotonic()
        facts = facts_for(asked, self.facts.with_settings(settings) if settings else self.facts)
        result = supervise(self._model, facts, asked, self._options, 0.0 if self.stopped else self._deadline)
        result.seconds["total"] = time.monotonic() - started
        result.set = {
            name: ",".join(v) if isinstance(v, tuple | list) else v for name, v in settings.items()
        } or None
        self._runs.append(result)
        return result


def facts_for(question: Question, facts: Facts) -> Facts:
    """The facts with the settings that the question implies."""
    implied = question.settings(facts) if question.settings else {}
    return facts.with_settings(implied) if implied else facts


def answer(model: Model, facts: Facts, question: Question, options: RunOptions, deadline: float) -> Result:
    sweep = Sweep(model, facts, question, options, deadline)
    if question.sweep is None or options.sizes_only:
        return sweep.solve()
    result: Result = question.sweep(sweep)
    return replace(
        result,
        question=question.name,
        set=None,
        seconds={stage: sum(run.seconds[stage] for run in sweep._runs) for stage in result.seconds},
        peak_megabytes=max(run.peak_megabytes for run in sweep._runs),
        interrupted=any(run.interrupted for run in sweep._runs),
    )
