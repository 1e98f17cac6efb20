"""Explaining runs in child processes, like solving, so that a limit, Ctrl-C or a crash ends it cleanly."""

from __future__ import annotations

import os
import sys
import time
from collections.abc import Callable, Iterable
from dataclasses import replace
from pathlib import Path
from typing import TypeVar

from ...facts import Facts
from ..algebra.statements import Question
from ..errors import SolveError
from ..model import Model
from ..run.children import Child, Send, cap_memory
from ..run.options import Progress, RunOptions
from ..run.supervisor import _interrupts, supervise

Item = TypeVar("Item")
_POLL_SECONDS = 0.02


class _PlanFound(Exception):
    pass


def find_any_plan(
    model: Model, facts: Facts, question: Question, options: RunOptions, deadline: float
) -> tuple[str, bool]:
    """The status as soon as any plan passes its check, and whether Ctrl-C came first."""

    def watch(progress: Progress) -> None:
        if progress.objective is not None:
            raise _PlanFound
        if options.progress:
            options.progress(progress)

    try:
        result = supervise(model, facts, question, replace(options, progress=watch), deadline)
    except _PlanFound:
        return "feasible", False
    return "feasible" if result.has_plan else result.status, result.interrupted


class Runner:
    """Keeps what went wrong on the way, for a half-finished explanation is still of use."""

    def __init__(self, options: RunOptions) -> None:
        self.options, self.started = options, time.monotonic()
        self.interrupted = False
        self.failure: SolveError | None = None

    def run(
        self,
        stage: str,
        work: Callable[[], Iterable[Item]],
        deadline: Callable[[], float],
        take: Callable[[Item], None],
    ) -> bool:
        """Hands over each item that the work yields in time. True if the work came to its end."""
        if time.monotonic() >= deadline():
            return False
        with _interrupts() as interrupted:
            child = Child(lambda send: self._work(work, send), leader=True)
            try:
                while (left := deadline() - time.monotonic()) > 0 and not interrupted.is_set():
                    if child.pipe.poll(min(left, _POLL_SECONDS)):
                        if (event := child.receive()) is None:
                            return True
                        take(event[1])
                    if self.options.progress:
                        self.options.progress(Progress(stage, time.monotonic() - self.started, None, None))
            except SolveError as error:
                self.failure = error
            finally:
                child.stop()
                self.interrupted |= interrupted.is_set()
        return False

    def _work(self, work: Callable[[], Iterable[Item]], send: Send) -> None:
        # CBC prints even when told not to.
        sys.stdout = sys.stderr = Path(os.devnull).open("w")  # noqa: SIM115
        for descriptor in (1, 2):
            os.dup2(sys.stdout.fileno(), descriptor)
        if self.options.memory_limit:
            cap_memory(self.options.memory_limit)
        for item in work():
            send(("item", item))
