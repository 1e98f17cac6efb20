"""Answers a question, once or as a sweep of scenarios under one time limit."""

from __future__ import annotations

import math
import time
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from ...facts import Facts
from ..algebra.statements import Question
from ..inputs import facts_for
from ..model import Model
from .options import RunOptions
from .record import SearchRecord
from .result import Result, result_of
from .supervisor import supervise

# A scenario starts afresh each turn, so another turn is of use only if it is this much longer than the last.
_LONGER_TURN = 1.3

# Searches on from where it stopped. It takes what `supervise` takes after the record.
Turn = Callable[[RunOptions, float, bool, bool], Result]


def searched(
    record: SearchRecord,
    options: RunOptions,
    deadline: float,
    until_plan: bool = False,
    hurried: bool = False,
) -> Result:
    supervise(record, options, deadline, until_plan, hurried)
    return result_of(record, options)


def plain_turns(record: SearchRecord) -> Turn:
    return partial(searched, record)


@dataclass
class _Scenario:
    turn: Turn
    result: Result
    longest_turn: float = 0.0

    @property
    def closed(self) -> bool:
        answered = self.result.has_plan and not self.result.objectives
        return answered or self.result.status in ("optimal", "infeasible", "unbounded")


class Sweep:
    """Given to a question's sweep function, which returns a Result with its `scenarios` filled in."""

    def __init__(
        self,
        model: Model,
        facts: Facts,
        question: Question,
        options: RunOptions,
        deadline: float,
        turns: Callable[[SearchRecord], Turn] = plain_turns,
    ) -> None:
        self.facts, self._turns = facts, turns
        self._model, self._question, self._options, self._deadline = model, question, options, deadline
        self._scenarios: dict[str, _Scenario] = {}
        self._interrupted = False

    @property
    def stopped(self) -> bool:
        """After the time limit or Ctrl-C; the sweep should then return what it has."""
        return time.monotonic() >= self._deadline or self._interrupted

    def solve(self, question: str | None = None, **settings: Any) -> Result:
        """One scenario, by default of the sweeping question itself."""
        scenario = self._scenario(question, settings)
        if not scenario.closed:
            self._take_turn(scenario, self._deadline)
        return replace(scenario.result)

    def solve_all(
        self, scenarios: Sequence[Mapping[str, Any]], question: str | None = None, share: float = 1.0
    ) -> list[Result]:
        """A result for each choice of settings, within a `share` of the time that is left.

        Every scenario gets a first answer before any is given time for a proof. One that was never reached is
        `unknown`, and one that was asked before goes on from its plan and bound.
        """
        deadline = time.monotonic() + share * (self._deadline - time.monotonic())
        asked = [self._scenario(question, settings) for settings in scenarios]
        if math.isfinite(deadline):
            # Half a turn at first, so that a few hard scenarios at the front cannot starve the rest.
            self._go_round([each for each in asked if not each.longest_turn], deadline, part=0.5)
            while self._go_round([each for each in asked if not each.result.has_plan], deadline, True):
                pass
        while self._go_round(asked, deadline) and math.isfinite(deadline):
            pass
        return [each.result for each in asked]

    def _go_round(
        self, scenarios: list[_Scenario], deadline: float, until_plan: bool = False, part: float = 1.0
    ) -> bool:
        """Equal turns for the open ones, each passing on what it does not use. True if any was taken."""
        waiting, taken = [each for each in scenarios if not each.closed], False
        for done, scenario in enumerate(waiting):
            now = time.monotonic()
            turn = part * (deadline - now) / (len(waiting) - done)
            if not self.stopped and turn > _LONGER_TURN * scenario.longest_turn:
                self._take_turn(scenario, now + turn, until_plan)
                # A search that ended early without an answer has nothing more to give.
                ended_early = time.monotonic() < now + turn
                if not (ended_early and until_plan and scenario.result.has_plan):
                    scenario.longest_turn = math.inf if ended_early else turn
                taken = True
        return taken

    def _scenario(self, question: str | None, settings: Mapping[str, Any]) -> _Scenario:
        asked = self._model.ask(question) if question else self._question
        if (key := repr((asked.name, settings))) not in self._scenarios:
            facts = facts_for(asked, self.facts.with_settings(settings) if settings else self.facts)
            record = SearchRecord(self._model, facts, asked)
            shown = {name: ",".join(v) if isinstance(v, tuple | list) else v for name, v in settings.items()}
            unreached = replace(result_of(record, self._options), set=shown or None)
            self._scenarios[key] = _Scenario(self._turns(record), unreached)
        return self._scenarios[key]

    def _take_turn(self, scenario: _Scenario, deadline: float, until_plan: bool = False) -> None:
        started, before = time.monotonic(), scenario.result
        deadline = 0.0 if self.stopped else deadline
        result = scenario.turn(self._options, deadline, until_plan, deadline < self._deadline)
        result.seconds["total"] = before.seconds["total"] + time.monotonic() - started
        result.set, result.peak_megabytes = before.set, max(result.peak_megabytes, before.peak_megabytes)
        scenario.result = result
        self._interrupted |= result.interrupted


def answer(
    model: Model,
    facts: Facts,
    question: Question,
    options: RunOptions,
    deadline: float,
    turns: Callable[[SearchRecord], Turn],
) -> Result:
    sweep = Sweep(model, facts, question, options, deadline, turns)
    if question.sweep is None or options.sizes_only:
        return sweep.solve()
    result: Result = question.sweep(sweep)
    runs = [each.result for each in sweep._scenarios.values()]
    return replace(
        result,
        question=question.name,
        set=None,
        seconds={stage: sum(run.seconds[stage] for run in runs) for stage in result.seconds},
        peak_megabytes=max(run.peak_megabytes for run in runs),
        interrupted=sweep._interrupted,
    )
