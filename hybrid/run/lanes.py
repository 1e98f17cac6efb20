"""Spreads a search's work over lanes: workers that share its incumbent and bound."""

from __future__ import annotations

import math
import time
from collections.abc import Callable
from contextlib import ExitStack, suppress
from functools import partial
from typing import TYPE_CHECKING, Any

from ..worker import Channel, NotPortable, Worker, follow
from .events import Answered, Event

if TYPE_CHECKING:
    from .search import Search

Over = Callable[[list[Any]], bool]

# How long the lanes of a stopped search have to hand over their plans, and kept ones to wind up.
_HANDING_OVER_SECONDS, _WINDING_UP_SECONDS = 0.55, 0.1


class SearchClosed(BaseException):
    """The supervisor has its answer, so a kept worker drops its strategy."""


def spread(
    search: Search, work: Callable[[int], Any], count: int, lanes: int, over: Over | None = None
) -> list[Any]:
    """work(0) to work(count - 1). Given `over`, it is cut short when that holds or the search stops."""
    answers: list[Any] = [None] * count
    if (lanes := min(lanes, count, len(search._scores.slots) - 1)) > 1:
        # Work that holds a clingo program, say, can be forked but not sent. Without fork it is done in turn.
        with suppress(NotPortable), ExitStack() as stack:
            stack.callback(search._scores.forget_lanes)
            workers: list[Worker[Event]] = []
            for first in range(lanes):
                workers.append(Worker(partial(_lane, search, work, range(first, count, lanes))))
                stack.callback(lambda each: each.stop(_WINDING_UP_SECONDS * search.settled), workers[-1])
            _follow(search, workers, answers, over)
            return answers
    for at in range(count):
        if over is None or not (over(answers) or search.stopped):
            answers[at] = work(at)
    return answers


def _lane(search: Search, work: Callable[[int], Any], share: range, channel: Channel[Event]) -> None:
    search._send, search.threads = channel.send, max(1, search.threads // share.step)
    search._scores.enter_lane(share.start, share.step)
    with suppress(SearchClosed):
        for at in share:
            channel.send(Answered(at, work(at)))


def _follow(search: Search, workers: list[Worker[Event]], answers: list[Any], over: Over | None) -> None:
    kill_at = math.inf

    def ended() -> bool:
        nonlocal kill_at
        if search._closed:
            raise SearchClosed
        if search.stopped:
            kill_at = min(kill_at, time.monotonic() + _HANDING_OVER_SECONDS)
        return over is not None and (
            over(answers) and search._scores.heard_lanes or time.monotonic() >= kill_at
        )

    for event in follow(workers, ended):
        if isinstance(event, Answered):
            answers[event.position] = event.answer
        else:
            search._pass_on(event)
