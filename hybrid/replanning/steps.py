"""The ordinary runs that answer one question together, under one time limit."""

from __future__ import annotations

import math
import time
from dataclasses import dataclass, replace
from typing import Any

from ...facts import Facts
from ..kit import Plan, Values
from ..model import Model
from ..plans import check_plan
from ..run.options import RunOptions
from ..run.record import SearchRecord
from ..run.result import Result
from ..run.search import Search
from ..run.sweep import searched


@dataclass
class Steps:
    facts: Facts
    question: str
    options: RunOptions
    deadline: float
    hurried: bool
    results: list[Result]
    began: float
    interrupted: bool = False

    def run(self, model: Model, deadline: float, until_plan: bool = False, **changes: Any) -> Result:
        waited = time.monotonic() - self.began
        record = SearchRecord(model, self.facts, model.ask(self.question))
        options = replace(self.options, **changes)
        self.results.append(
            searched(record, options, deadline, until_plan, self.hurried or deadline < self.deadline)
        )
        for entry in self.results[-1].history:
            entry["seconds"] = round(entry["seconds"] + waited, 4)
        self.interrupted |= self.results[-1].interrupted
        return self.results[-1]

    def aside(self, model: Model, deadline: float, until_plan: bool = False, **changes: Any) -> Result:
        """A run whose objective is not the answer's, so the progress does not show it."""
        report = self.options.progress
        quiet = report and (lambda now: report(replace(now, objective=None, bound=None)))
        return self.run(model, deadline, until_plan, progress=quiet, **changes)

    def helper(self, model: Model, deadline: float, until_plan: bool = False) -> Result:
        """One that only prepares the answer, and so need not be in the form that was asked for."""
        return self.aside(model, deadline, until_plan, form="hybrid", rules="all", gap=0.0)

    def complete(self, fixed: Model, deadline: float) -> Result:
        """With a plan fixed, so little is left that the plain solver is the quickest."""
        result = self.aside(fixed, deadline, form="reduced", rules="all", gap=0.0)
        self.stop_if_interrupted()
        return result

    def begin(self, model: Model, start: Values | None, plan: Plan | None, bound: float = -math.inf) -> None:
        """Let a run of the model begin with these. Only the hybrid form takes a plan and a bound as given."""
        question, strategy = model.ask(self.question), model.kit.strategy

        def resumed(search: Search) -> None:
            if plan is not None:
                search.offer(plan, check_plan(model, search.facts, question, plan).objective, "the start")
            if math.isfinite(bound):
                search.prove(question.objectives[0].sign * bound, "the strategy")
            (strategy or Search.solve_declaration)(search)

        model._start = start
        if plan is not None or math.isfinite(bound):
            model.kit = replace(model.kit, strategy=resumed)

    def after(self, share: float, unlimited: float) -> float:
        """When this share of the time that is left has passed or, with no limit, so many seconds."""
        now = time.monotonic()
        return now + (unlimited if self.deadline == math.inf else share * (self.deadline - now))

    def stop_if_interrupted(self) -> None:
        if self.interrupted:
            raise KeyboardInterrupt
