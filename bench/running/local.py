"""Runs on this machine, several at a time."""

import itertools
from collections.abc import Generator, Iterator

from ...hybrid.worker import wait
from ..store import Row
from .attempt import Attempt, Task


def run_locally(tasks: Iterator[Task], jobs: int) -> Generator[Row | None, None, None]:
    """Each row as its run ends, and None now and then while none does."""
    running: list[Attempt] = []
    try:
        while True:
            for task in itertools.islice(tasks, jobs - len(running)):
                running.append(Attempt(task, jobs))
            if not running:
                return
            wait([each.worker for each in running])
            ended = {each: row for each in running if (row := each.row())}
            running = [each for each in running if each not in ended]
            yield from ended.values() or [None]
    finally:
        for attempt in running:
            attempt.worker.stop()
