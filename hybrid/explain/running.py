"""Explaining runs in child processes, like solving, so that a limit, Ctrl-C or a crash ends it cleanly."""

from __future__ import annotations

import time
from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial
from typing import TypeVar

from ...facts import Facts
from ..algebra.statements import Question
from ..errors import SolveError
from ..model import Model
from ..run.options import Progress, RunOptions
from ..run.record import SearchRecord
from ..run.supervisor import supervise
from ..worker import Channel, Worker, follow, interrupts

Item = TypeVar("Item")


def find_any_plan(
    model: Model, facts: Facts, question: Question, options: RunOptions, deadline: float
) -> tuple[str, bool]:
    """The status as soon as any plan passes its check, and whether Ctrl-C came first."""
    supervise(record := SearchRecord(model, facts, question), options, deadline, until_plan=True)
    return "feasible" if record.status == "optimal" else record.status, record.interrupted


class Runner:
    """Keeps what went wrong on the way, for a half-finished explanation is still of use."""

    def __init__(self, options: RunOptions) -> None:
        self.options, self._report = replace(options, progress=None), options.progress
        self.started = time.monotonic()
        self.interrupted = False
        self.out_of_time: list[str] = []
        self.failure: SolveError | None = None

    def run(
        self,
        stage: str,
        work: Callable[[], Iterable[Item]],
        deadline: Callable[[], float],
        take: Callable[[Item], None],
    ) -> bool:
        """Hands over each item that the work yields in time. True if the work came to its end."""

        def over() -> bool:
            if self._report:
                self._report(Progress(stage, time.monotonic() - self.started, None, None))
            self.interrupted |= interrupted.is_set()
            return interrupted.is_set() or time.monotonic() >= deadline()

        if time.monotonic() < deadline():
            with (
                interrupts() as interrupted,
                Worker[Item](partial(_send_each, work), self.options.memory_limit) as worker,
            ):
                try:
                    for item in follow([worker], over):
                        take(item)
                except SolveError as error:
                    self.failure = error
                    return False
                if worker.ended:
                    return True
        if not self.interrupted:
            self.out_of_time.append(stage)
        return False


def _send_each(work: Callable[[], Iterable[Item]], channel: Channel[Item]) -> None:
    for item in work():
        channel.send(item)
