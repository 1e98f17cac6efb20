"""The memory that a run's processes hold together.

A limit on address space would count reservations that are never used, hold for each process apart, and end
native code with an abort that looks like any crash.
"""

import time
from contextlib import suppress

_SHORTEST_PAUSE = 0.1
# Looking takes longer on a busy machine or a large process, and must not take a core from the runs.
_PAUSE_A_SECOND_SPENT = 50


class MemoryWatch:
    def __init__(self, pid: int, megabytes: float) -> None:
        self.due = time.monotonic() + _SHORTEST_PAUSE
        self.exceeded = False
        self._pid, self._bytes = pid, megabytes * 2**20

    def look(self) -> bool:
        """Whether the limit is exceeded, measured anew if that is due."""
        if self.exceeded or time.monotonic() < self.due:
            return self.exceeded
        import psutil

        started = time.process_time()
        with suppress(psutil.Error):
            root = psutil.Process(self._pid)
            family = [root, *root.children(recursive=True)]
            # The resident sizes are cheap to read, but count the pages that forks share several times.
            if sum(each.memory_info().rss for each in family) > self._bytes:
                details = [each.memory_full_info() for each in family]
                self.exceeded = sum(getattr(each, "pss", each.uss) for each in details) > self._bytes
        spent = time.process_time() - started
        self.due = time.monotonic() + max(_SHORTEST_PAUSE, _PAUSE_A_SECOND_SPENT * spent)
        return self.exceeded
