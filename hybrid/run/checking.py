"""The checker runs in a worker, so that it neither holds the search up nor outlasts the limit.

A search that ends at once lends it its own worker, for starting another would take as long as the search.
"""

from __future__ import annotations

import math
import time
from collections.abc import Callable
from functools import partial

from ..kit import Plan, Verdict
from ..worker import Channel, Worker, follow
from .events import Checked, Event, PlanFound
from .record import SearchRecord, better

Check = Callable[[Plan], Verdict]

# How long a plan waits for the search to end and lend its worker: in general, and once nothing is left to do.
_PATIENCE_SECONDS, _SHORT_PATIENCE_SECONDS = 0.1, 0.01
# A check takes a core from the search, so the checker then rests for some multiple of its time.
_REST, _LONGEST_REST_SECONDS = 6, 0.5


class Checker:
    """Checks one plan at a time. Of those that arrive meanwhile, only the best wait their turn."""

    def __init__(self, check: Check, record: SearchRecord, megabytes: float | None) -> None:
        self._check, self._record, self._megabytes = check, record, megabytes
        self._waiting: list[PlanFound] = []
        self._rested = 0.0
        self.current: PlanFound | None = None
        self.worker: Worker[Event] | None = None
        self.busy = False

    def due(self, urgent: bool) -> float:
        """When the check of the current plan should start."""
        if self.worker is None and self.current is not None:
            soon = [self.current, *self._waiting][-1].at + _SHORT_PATIENCE_SECONDS
            return min(self.current.at + _PATIENCE_SECONDS, soon if urgent else math.inf)
        return 0.0 if urgent else self._rested

    def start(self) -> None:
        assert self.current is not None
        self.worker = self.worker or Worker(partial(serve_checks, self._check), self._megabytes)
        self.worker.tell(self.current.plan)
        self.busy = True

    def submit(self, found: PlanFound) -> None:
        if self.current is not None and self._rested and not self.busy:
            self._waiting.insert(0, self.current)
            self.current = None
        self._waiting = [each for each in self._waiting if not better(found, each)]
        if not any(each.ranks == found.ranks or better(each, found) for each in self._waiting):
            self._waiting.append(found)
        self._take_next()

    def note(self, checked: Checked) -> None:
        assert self.current is not None
        found, self.current, self.busy = self.current, None, False
        self._rested = time.monotonic() + min(_REST * checked.seconds, _LONGEST_REST_SECONDS)
        self._record.note_verdict(found, checked.verdict, checked.seconds)
        self._take_next()

    def _take_next(self) -> None:
        while self.current is None and self._waiting:
            if self._record.could_improve(found := self._waiting.pop(0)):
                self.current = found


def verdict_by(deadline: float, check: Callable[[], Verdict]) -> Verdict:
    """For a plan from outside a search. One whose check outlasts the deadline has not passed."""
    if deadline == math.inf:
        return check()
    with Worker[Verdict](lambda channel: channel.send(check())) as worker:
        verdicts = list(follow([worker], lambda: time.monotonic() >= deadline))
    return verdicts[0] if verdicts else Verdict(["Its check ran out of time."])


def serve_checks(check: Check, channel: Channel[Event]) -> None:
    while (plan := channel.receive()) is not None:
        started = time.monotonic()
        channel.send(Checked(check(plan), time.monotonic() - started))
