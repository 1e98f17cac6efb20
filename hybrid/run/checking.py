"""The checker in a worker of its own, so that it neither holds the search up nor outlasts the limit."""

from __future__ import annotations

import time
from collections.abc import Callable

from ..kit import Plan, Verdict
from ..worker import Channel, Worker
from .events import PlanFound
from .record import SearchRecord, better


class Checker:
    """Checks one plan at a time. Of those that arrive meanwhile, only the best wait their turn."""

    def __init__(
        self, check: Callable[[Plan], Verdict], record: SearchRecord, megabytes: float | None
    ) -> None:
        self.worker = Worker[tuple[Verdict, float]](lambda channel: _serve(check, channel), megabytes)
        self._record = record
        self._waiting: list[PlanFound] = []
        self.current: PlanFound | None = None

    def submit(self, found: PlanFound) -> None:
        self._waiting = [each for each in self._waiting if not better(found, each)]
        if not any(each.ranks == found.ranks or better(each, found) for each in self._waiting):
            self._waiting.append(found)
        self._hand_over()

    def advance(self) -> None:
        """Record a verdict that has come, and hand over the next plan."""
        for verdict, seconds in self.worker.events():
            assert self.current is not None
            checked, self.current = self.current, None
            self._record.note_verdict(checked, verdict, seconds)
        self._hand_over()

    def _hand_over(self) -> None:
        while self.current is None and self._waiting:
            if self._record.could_improve(found := self._waiting.pop(0)):
                self.current = found
                self.worker.tell(found.plan)

    def stop(self, patience: float) -> None:
        if self.current is None and not self.worker.ended:
            self.worker.tell(None)
        self.worker.stop(patience)


def _serve(check: Callable[[Plan], Verdict], channel: Channel[tuple[Verdict, float]]) -> None:
    while (plan := channel.receive()) is not None:
        started = time.monotonic()
        channel.send((check(plan), time.monotonic() - started))
