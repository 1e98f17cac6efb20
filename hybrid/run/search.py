"""A search as a strategy sees it: one incumbent and one bound, shared by every process that takes part."""

from __future__ import annotations

import copy
import functools
import math
import mmap
import multiprocessing.synchronize
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from multiprocessing.connection import wait
from typing import Any, TypeVar

from ...facts import Facts
from ..algebra.statements import Question
from ..kit import Plan, Score
from ..model import Model
from ..solvers.protocol import Controls
from .children import Child, Send
from .options import RunOptions

Item = TypeVar("Item")
Answer = TypeVar("Answer")

_STOP, _BOUND, _BEST = range(3)


def ranks_of(score: Score, question: Question) -> tuple[float, ...]:
    """A score as values to minimise, in order of rank. A yes-or-no question has the one value 0."""
    values = score if isinstance(score, tuple) else (score or 0.0,)
    return tuple(each.sign * value for each, value in zip(question.objectives, values, strict=False)) or (
        0.0,
    )


def tolerance(value: float) -> float:
    return 1e-7 + 1e-10 * abs(value)


class Search:
    """Objectives and bounds are in the question's own sense. The parent checks every plan that is offered."""

    def __init__(
        self, model: Model, facts: Facts, question: Question, options: RunOptions, deadline: float
    ) -> None:
        self.facts, self.settings, self.question = facts, facts.settings, question.name
        self.threads, self.seed, self.solver = options.processes, options.seed, options.solver
        self._model, self._question, self._options, self._deadline = model, question, options, deadline
        self._sign = question.objectives[0].sign if question.objectives else 1
        self._send: Send = lambda event: None
        self._lock = multiprocessing.get_context("fork").Lock()
        self._shared = memoryview(mmap.mmap(-1, 8 * 3)).cast("d")
        self._shared[_BOUND], self._shared[_BEST] = -math.inf if question.objectives else 0.0, math.inf

    @property
    def best(self) -> float | None:
        return self._sign * self._shared[_BEST] if math.isfinite(self._shared[_BEST]) else None

    @property
    def bound(self) -> float | None:
        return self._sign * self._shared[_BOUND] if math.isfinite(self._shared[_BOUND]) else None

    @property
    def stopped(self) -> bool:
        """True after the time limit or Ctrl-C: offer what you have, for about half a second is left."""
        return bool(self._shared[_STOP]) or time.monotonic() >= self._deadline

    @property
    def settled(self) -> bool:
        """Whether the first objective is proven, or no plan exists."""
        best, bound = self._shared[_BEST], self._shared[_BOUND]
        return bound == math.inf or math.isfinite(best) and bound >= best - tolerance(best)

    def remaining(self) -> float:
        return 0.0 if self.stopped else self._deadline - time.monotonic()

    def offer(self, plan: Plan, objective: Score, method: str) -> None:
        """A plan, with an objective that it reaches or beats; a tuple for ranked objectives."""
        ranks = ranks_of(objective, self._question)
        if ranks[0] < self._shared[_BEST] or len(self._question.objectives) > 1:
            with self._lock:
                self._shared[_BEST] = min(self._shared[_BEST], ranks[0])
            self._send(("plan", plan, ranks, method))

    def prove(self, bound: float, method: str, rank: int = 0) -> None:
        """No plan is better than `bound`; for a later rank, none among those optimal in the earlier ranks."""
        if self._question.objectives:
            self._prove(self._question.objectives[rank].sign * bound, method, rank)

    def refute(self, method: str) -> None:
        """No plan is better than the incumbent; without an incumbent, no plan exists."""
        self._prove(self._shared[_BEST], method, 0)

    def _prove(self, minimised: float, method: str, rank: int) -> None:
        if rank or minimised > self._shared[_BOUND]:
            with self._lock:
                self._shared[_BOUND] = max(self._shared[_BOUND], -math.inf if rank else minimised)
            self._send(("bound", rank, minimised, method))

    def race(self, *methods: Callable[[Search], None]) -> None:
        """Run the methods side by side or, as far as threads are short, in turn."""
        single = len(self._question.objectives) < 2
        self._spread(
            lambda search, at: None if single and search.settled else methods[at](search), len(methods)
        )

    def map(self, work: Callable[[Search, Item], Answer], items: Sequence[Item]) -> list[Answer]:
        """work(search, item) for independent items, spread over the threads."""
        return self._spread(lambda search, at: work(search, items[at]), len(items))

    def _spread(self, work: Callable[[Search, int], Any], count: int) -> list[Any]:
        lanes = min(self.threads, count)
        if lanes < 2:
            return [work(self, at) for at in range(count)]

        def lane(first: int, send: Send) -> None:
            search = copy.copy(self)
            search._send, search.threads = send, max(1, self.threads // lanes)
            for at in range(first, count, lanes):
                send(("answer", at, work(search, at)))

        children = [Child(functools.partial(lane, first)) for first in range(lanes)]
        running: dict[Any, Child] = {child.pipe: child for child in children}
        answers = [None] * count
        try:
            while running:
                for pipe in wait(list(running)):
                    event = running[pipe].receive()
                    if event is None:
                        del running[pipe]
                    elif event[0] == "answer":
                        answers[event[1]] = event[2]
                    else:
                        self._send(event)
        finally:
            for child in children:
                child.stop()
        return answers

    def controls(self, **changes: Any) -> Controls:
        """Controls that make a solver obey this search's limit, Ctrl-C and seed."""
        return Controls(
            **{"seconds": self.remaining(), "seed": self.seed, "should_stop": lambda: self.stopped, **changes}
        )

    def report_size(self, variables: int, constraints: int, nonzeros: int) -> None:
        """What a solver received. The result gives the largest."""
        self._send(("size", {"variables": variables, "constraints": constraints, "nonzeros": nonzeros}))

    @contextmanager
    def stage(self, name: str) -> Iterator[None]:
        """Count the time inside towards rules, build or presolve. All other time counts as solve."""
        self._send(("stage", name, time.monotonic()))
        yield
        self._send(("stage", "solve", time.monotonic()))

    def solve_declaration(self, model: Model | None = None, method: str = "reduced MIP") -> None:
        """Solve the reduced form of the model, or of a tighter declaration of the same problem."""
        from ..pipeline import solve_declared

        solve_declared(self, model or self._model, method)

    def _stop(self) -> None:
        self._shared[_STOP] = 1.0
