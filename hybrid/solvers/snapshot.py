"""Gets a running CBC's incumbent, which it hands over only once it has stopped.

The process is forked inside CBC's callback. The copy stops its search, writes the plan to a file and exits,
while the original searches on. A plan then survives even if CBC has to be killed in the middle of an LP.
"""

from __future__ import annotations

import os
import signal
import tempfile
import time
from collections.abc import Callable
from typing import IO

import numpy as np

from ...presolve.program import Floats
from ..worker.forking import fork, fork_is_safe


class Snapshots:
    def __init__(self, receive: Callable[[Floats], None] | None, first_after: float) -> None:
        self._receive = receive if fork_is_safe() else None
        self._started = time.monotonic()
        self._due = self._started + first_after
        self._taken: float | None = None
        self._copy: tuple[int, IO[bytes]] | None = None

    def tick(self, incumbent: float | None) -> bool:
        """True in the copy, which must then stop its search."""
        if self._receive is None:
            return False
        if self._copy is not None:
            if os.waitpid(self._copy[0], os.WNOHANG)[0]:
                self._collect(self._copy[1], self._receive)
        elif incumbent is not None and incumbent != self._taken and time.monotonic() >= self._due:
            file = tempfile.TemporaryFile()  # noqa: SIM115
            self._taken, self._copy = incumbent, (fork(), file)
            return self._copy[0] == 0
        return False

    def finish(self, values: Floats | None) -> None:
        if self._copy is None:
            return
        pid, file = self._copy
        if pid == 0:
            file.write(b"" if values is None else values.tobytes() + b"!")
            file.flush()
            os._exit(0)
        os.kill(pid, signal.SIGKILL)
        os.waitpid(pid, 0)
        file.close()

    def _collect(self, file: IO[bytes], receive: Callable[[Floats], None]) -> None:
        file.seek(0)
        written = file.read()
        file.close()
        now = time.monotonic()
        self._copy, self._due = None, now + (now - self._started) / 5
        if len(written) % 8 == 1:
            receive(np.frombuffer(written[:-1], float))
