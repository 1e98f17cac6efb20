"""The memory and the processor time that a worker uses.

A limit on address space would count reservations that are never used, hold for each process apart, and end
native code with an abort that looks like any crash. So the parent looks, and adds up the worker's family.
"""

import math
import time
from contextlib import suppress
from typing import Any

_SHORTEST_PAUSE = 0.1
# Looking takes longer on a busy machine or a large process, and must not take a core from the runs.
_PAUSE_A_SECOND_SPENT = 50


class Usage:
    def __init__(self, pid: int, megabytes: float | None) -> None:
        self.peak_megabytes = 0.0
        self._pid, self._limit = pid, (megabytes or math.inf) * 2**20
        self._due = time.monotonic() + _SHORTEST_PAUSE

    def over_limit(self, now: bool = False) -> bool:
        """Measured only if that is due, or wanted `now`."""
        if not now and time.monotonic() < self._due:
            return False
        import psutil

        started, exceeded = time.thread_time(), False
        with suppress(psutil.Error):
            family = self._family()
            # The resident sizes are cheap to read, but count the pages that forks share several times.
            resident = [each.memory_info().rss for each in family]
            self.peak_megabytes = max(self.peak_megabytes, max(resident) / 2**20)
            exceeded = sum(resident) > self._limit
            if exceeded:
                with suppress(psutil.AccessDenied):  # macOS tells only root
                    details = [each.memory_full_info() for each in family]
                    exceeded = sum(getattr(each, "pss", each.uss) for each in details) > self._limit
        spent = time.thread_time() - started
        self._due = time.monotonic() + max(_SHORTEST_PAUSE, _PAUSE_A_SECOND_SPENT * spent)
        return exceeded

    def processor_seconds(self) -> float:
        """Since the process began, which for a kept one was before this work."""
        import psutil

        with suppress(psutil.Error):
            return float(sum(sum(each.cpu_times()[:2]) for each in self._family()))
        return 0.0

    def _family(self) -> list[Any]:
        import psutil

        root = psutil.Process(self._pid)
        return [root, *root.children(recursive=True)]
