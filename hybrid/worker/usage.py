"""The memory and the processor time that a worker uses.

A limit on address space would count reservations that are never used, hold for each process apart, and end
native code with an abort that looks like any crash. So the parent looks, and adds up the worker's family.
Where the system will not tell, nothing is capped.
"""

import functools
import math
import time
from collections.abc import Callable
from contextlib import suppress
from typing import Any

_SHORTEST_PAUSE = 0.1
# Looking takes longer on a busy machine or a large process, and must not take a core from the runs.
_PAUSE_A_SECOND_SPENT = 50


@functools.cache
def _psutil() -> Any:
    with suppress(ImportError):
        import psutil

        return psutil
    return None


def across_family(pid: int, ask: Callable[[Any], Any]) -> list[Any]:
    """ask(process) of a process and all its descendants; empty if one of them is gone or will not tell."""
    if psutil := _psutil():
        with suppress(psutil.Error, OSError):
            root = psutil.Process(pid)
            return [ask(each) for each in (root, *root.children(recursive=True))]
    return []


class Usage:
    def __init__(self, pid: int, megabytes: float | None) -> None:
        self.peak_megabytes = 0.0
        self._pid, self._limit = pid, (megabytes or math.inf) * 2**20
        self._due = time.monotonic() + _SHORTEST_PAUSE

    def over_limit(self) -> bool:
        """Measured only if that is due."""
        if time.monotonic() < self._due:
            return False
        started = time.thread_time()
        sizes = across_family(self._pid, lambda each: each.memory_info().rss)
        self.peak_megabytes = max(self.peak_megabytes, max(sizes, default=0) / 2**20)
        if sum(sizes) > self._limit:
            sizes = across_family(self._pid, _own_share)
        spent = time.thread_time() - started
        self._due = time.monotonic() + max(_SHORTEST_PAUSE, _PAUSE_A_SECOND_SPENT * spent)
        return bool(sum(sizes) > self._limit)

    def note_peak(self) -> None:
        """Of the worker alone, which is quick: finding its family takes a look at every process there is."""
        with suppress(Exception):
            resident = _psutil().Process(self._pid).memory_info().rss
            self.peak_megabytes = max(self.peak_megabytes, resident / 2**20)

    def processor_seconds(self) -> float:
        """A clock of the worker's own, or else the wall's."""
        times = across_family(self._pid, lambda each: sum(each.cpu_times()[:2]))
        return sum(times) if _psutil() else time.monotonic()


def _own_share(process: Any) -> Any:
    """Slower to read than the resident size, which counts the pages that forks share several times."""
    try:
        details = process.memory_full_info()
    except _psutil().AccessDenied:  # macOS tells only root
        return process.memory_info().rss
    return getattr(details, "pss", details.uss)
