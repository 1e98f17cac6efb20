"""The steps of `solve` without its two worker processes, which cost far more than a tiny program does."""

from __future__ import annotations

import time
from typing import Any

from ...facts import Facts
from ...hybrid import Model, Result, Search
from ...hybrid.pipeline import solve_declared
from ...hybrid.plans import check_plan
from ...hybrid.run.events import Event, PlanFound
from ...hybrid.run.options import RunOptions
from ...hybrid.run.record import SearchRecord
from ...hybrid.run.result import result_of

_SECONDS = 60


def solve_directly(model: Model, facts: Facts, **keywords: Any) -> Result:
    question, options = model.ask(), RunOptions(**keywords)
    record = SearchRecord(model, facts, question)

    def hear(event: Event) -> None:
        if record.closed:
            return
        if not isinstance(event, PlanFound):
            record.note(event)
        elif record.could_improve(event):
            record.note_verdict(event, check_plan(model, facts, question, event.plan), 0.0)

    deadline = time.monotonic() + _SECONDS
    solve_declared(Search(model, facts, question, options, deadline, hear), model, options.form)
    return result_of(record, options)
