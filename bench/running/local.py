"""Runs on this machine, several at a time."""

import itertools
import time
from collections.abc import Generator, Iterator
from multiprocessing.connection import wait

from ..store import Row
from .attempt import Attempt, Task

TICK_SECONDS = 1.0


def run_locally(tasks: Iterator[Task], jobs: int) -> Generator[Row | None, None, None]:
    """Each row as its run ends, and None now and then while none does."""
    running: list[Attempt] = []
    try:
        while True:
            for task in itertools.islice(tasks, jobs - len(running)):
                running.append(Attempt(task, jobs))
            if not running:
                return
            pause = min(TICK_SECONDS, *(each.deadline - time.monotonic() for each in running))
            wait([each.pipe for each in running], max(0.0, pause))
            ended = [each for each in running if each.over]
            for attempt in ended:
                row = attempt.finish()
                running.remove(attempt)
                yield row
            if not ended:
                yield None
    finally:
        for attempt in running:
            attempt.stop()
