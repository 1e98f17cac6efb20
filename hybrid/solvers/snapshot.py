"""Gets a running CBC's incumbent, which it hands over only once it has stopped.

The process is forked inside CBC's callback. The copy stops its search, writes the plan to a file and exits,
while the original searches on. A plan then survives even if CBC has to be killed in the middle of an LP.
Where a fork is not safe, CBC itself is stopped once, early on, and starts again from its plan.
"""

from __future__ import annotations

import math
import os
import signal
import tempfile
import time
from typing import IO

import numpy as np

from ...presolve.program import Floats
from ..worker.forking import fork, fork_is_safe
from .protocol import Controls

# The search waits so long for a copy, for CBC may not call back again. Copies take at most this share of it.
_WAITING_SECONDS, _WAITING_SHARE = 0.1, 0.1


class Snapshots:
    def __init__(self, controls: Controls) -> None:
        self._receive, self._forks = controls.on_values, controls.threads == 1 and fork_is_safe()
        restart_after = math.inf if controls.nodes else controls.restart_after
        self._due = time.monotonic() + max(controls.first_values_after, 0 if self._forks else restart_after)
        self._taken: float | None = None
        self._copy: tuple[int, IO[bytes]] | None = None
        self.wants_restart = False

    def tick(self, incumbent: float | None) -> bool:
        """Whether this process must stop its search: it is the copy, or it is to start again."""
        self._collect(0.0)
        began = time.monotonic()
        if self._receive is None or self._copy or incumbent in (None, self._taken) or began < self._due:
            return False
        if not self._forks:
            self.wants_restart = True
            return True
        file = tempfile.TemporaryFile()  # noqa: SIM115
        self._taken, self._copy = incumbent, (fork(), file)
        if self._copy[0] == 0:
            return True
        self._collect(_WAITING_SECONDS)
        self._due = began + min(_WAITING_SECONDS, time.monotonic() - began) / _WAITING_SHARE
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

    def _collect(self, patience: float) -> None:
        if self._copy is None or self._receive is None:
            return
        (pid, file), deadline = self._copy, time.monotonic() + patience
        while not os.waitpid(pid, os.WNOHANG)[0]:
            if time.monotonic() >= deadline:
                return
            time.sleep(0.001)
        self._copy = None
        with file:
            file.seek(0)
            written = file.read()
        if len(written) % 8 == 1:
            self._receive(np.frombuffer(written[:-1], float))
