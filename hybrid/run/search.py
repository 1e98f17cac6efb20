"""A search as a strategy sees it: one incumbent and one bound, shared by every process that takes part."""

from __future__ import annotations

import math
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from typing import Any, TypeVar

from ...facts import Facts
from ...presolve.tolerances import objective_slack
from ..algebra.statements import Question
from ..kit import Plan, Score
from ..model import Model
from ..solvers.protocol import Controls
from ..worker import SharedFloats
from .events import BoundProven, Event, MethodNoted, PlanFound, SolverGiven, StageBegan, Warned
from .lanes import spread
from .options import RunOptions
from .scoreboard import Scoreboard

Item = TypeVar("Item")
Answer = TypeVar("Answer")

_STOPPED, _CLOSED = range(2)
# Without fork, CBC hands over a plan after this share of the time, and by so many seconds.
_RESTART_SHARE, _RESTART_SECONDS = 0.2, 2.0


def ranks_of(score: Score, question: Question) -> tuple[float, ...]:
    """A score as values to minimise, in order of rank. A yes-or-no question has the one value 0."""
    values = score if isinstance(score, tuple) else (score or 0.0,)
    return tuple(each.sign * value for each, value in zip(question.objectives, values, strict=False)) or (
        0.0,
    )


class Search:
    """Objectives and bounds are in the question's own sense. Every plan that is offered is checked."""

    def __init__(
        self,
        model: Model,
        facts: Facts,
        question: Question,
        options: RunOptions,
        deadline: float,
        send: Callable[[Event], None] | None = None,
    ) -> None:
        self.facts, self.settings, self.question = facts, facts.settings, question.name
        self.threads, self.seed, self.solver = options.processes, options.seed, options.solver
        self._model, self._question, self._deadline = model, question, deadline
        self._options = replace(options, progress=None)
        self._sign = question.objectives[0].sign if question.objectives else 1
        self._send: Callable[[Event], None] = send or _unheard
        self._shared = SharedFloats(2)
        self._scores = Scoreboard(self.threads, -math.inf if question.objectives else 0.0)

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_send": _unheard}

    @property
    def _best(self) -> float:
        return self._scores.best

    @property
    def _bound(self) -> float:
        return self._scores.bound

    @property
    def best(self) -> float | None:
        """The first objective of the best plan so far."""
        return self._sign * best if math.isfinite(best := self._best) else None

    @property
    def bound(self) -> float | None:
        """The best proven bound on the first objective."""
        return self._sign * bound if math.isfinite(bound := self._bound) else None

    @property
    def stopped(self) -> bool:
        """True after the time limit or Ctrl-C: offer what you have, for about half a second is left."""
        return bool(self._shared[_STOPPED]) or time.monotonic() >= self._deadline

    @property
    def settled(self) -> bool:
        """Whether the first objective is proven, or no plan exists."""
        best, bound = self._best, self._bound
        return bound == math.inf or math.isfinite(best) and bound >= best - objective_slack(best)

    def remaining(self) -> float:
        """The seconds until the time limit."""
        return 0.0 if self.stopped else self._deadline - time.monotonic()

    def offer(self, plan: Plan, objective: Score, method: str) -> None:
        """A plan, with an objective that it reaches or beats; a tuple for ranked objectives."""
        ranks = ranks_of(objective, self._question)
        if ranks[0] < self._best or len(self._question.objectives) > 1:
            self._pass_on(PlanFound(plan, ranks, method))

    def prove(self, bound: float, method: str, rank: int = 0) -> None:
        """No plan is better than `bound`; for a later rank, none among those optimal in the earlier ranks."""
        if self._question.objectives:
            self._prove(self._question.objectives[rank].sign * bound, method, rank)

    def refute(self, method: str) -> None:
        """No plan is better than the incumbent; without an incumbent, no plan exists."""
        self._prove(self._best, method, 0)

    def _prove(self, minimised: float, method: str, rank: int) -> None:
        if rank or minimised > self._bound:
            self._pass_on(BoundProven(rank, minimised, method))

    def note(self, method: str, applies: bool, why: str) -> None:
        """Whether a method applies to this model, with a sentence why, for the result's `notes`."""
        self._send(MethodNoted(method, applies, why))

    def warn(self, text: str) -> None:
        """A sentence for the result's `warnings`."""
        self._send(Warned(text))

    def race(self, *methods: Callable[[Search], None]) -> None:
        """Run the methods side by side or, as far as threads are short, in turn."""
        spread(self, lambda at: None if self._decided else methods[at](self), len(methods), self.threads)

    def map(self, work: Callable[[Search, Item], Answer], items: Sequence[Item]) -> list[Answer]:
        """work(search, item) for independent items, spread over the threads."""
        return spread(self, lambda at: work(self, items[at]), len(items), self.threads)

    def first_of(self, *methods: Callable[[Search], bool | None]) -> bool:
        """Run each method in a process of its own, however few the threads. True if one returns True.

        Then the others are killed wherever they are, as are all once the search is settled or has stopped.
        """

        def over(answers: list[Any]) -> bool:
            return any(answers) or self._decided

        return any(spread(self, lambda at: methods[at](self), len(methods), len(methods), over))

    @property
    def _decided(self) -> bool:
        return len(self._question.objectives) < 2 and self.settled

    def controls(self, **changes: Any) -> Controls:
        """Controls that make a solver obey this search's limit, Ctrl-C and seed."""
        seconds, repeatable = self.remaining(), self._options.threads == 1
        # A restart by the clock can change which of the best plans is found, so one thread puts it off.
        restart_after = min(_RESTART_SHARE * seconds, math.inf if repeatable else _RESTART_SECONDS)
        usual = Controls(
            seconds, seed=self.seed, should_stop=lambda: self.stopped, restart_after=restart_after
        )
        return replace(usual, **changes)

    def report_size(self, variables: int, constraints: int, nonzeros: int) -> None:
        """What a solver received. The result gives the largest."""
        self._send(SolverGiven({"variables": variables, "constraints": constraints, "nonzeros": nonzeros}))

    @contextmanager
    def stage(self, name: str) -> Iterator[None]:
        """Count the time inside towards rules, build or presolve. All other time counts as solve."""
        self._send(StageBegan(name))
        yield
        self._send(StageBegan("solve"))

    def solve_declaration(self, model: Model | None = None, method: str = "reduced MIP") -> None:
        """Solve the reduced form of the model, or of a tighter declaration of the same problem."""
        from ..pipeline import solve_declared

        solve_declared(self, model or self._model, method)

    def _pass_on(self, event: Event) -> None:
        self._send(event)
        self._scores.post(event)

    def _stop(self) -> None:
        self._shared[_STOPPED] = True

    @property
    def _closed(self) -> bool:
        return bool(self._shared[_CLOSED])

    def _close(self) -> None:
        self._shared[_STOPPED] = self._shared[_CLOSED] = True


def _unheard(event: Event) -> None:
    pass
