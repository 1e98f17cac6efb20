"""Child processes that report through a pipe and cannot outlive their parent."""

from __future__ import annotations

import contextlib
import ctypes
import gc
import os
import resource
import signal
import sys
import traceback
import warnings
from collections.abc import Callable
from multiprocessing.connection import Connection, Pipe
from pathlib import Path
from typing import Any, NoReturn

from ...facts import DataError
from ..errors import OutOfMemory, SolveError

Event = tuple[Any, ...]
Send = Callable[[Event], None]

_PR_SET_PDEATHSIG = 1
_LIBC = ctypes.CDLL(None) if sys.platform == "linux" else None


def fork() -> int:
    """Fork, so that the child starts with the facts loaded and the libraries imported."""
    parent = os.getpid()
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", DeprecationWarning)
        pid = os.fork()
    if pid == 0:
        gc.freeze()  # a collection would write to, and so copy, every inherited page
        die_with(parent)
    return pid


def die_with(parent: int) -> None:
    if _LIBC is not None:
        _LIBC.prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)
        if os.getppid() != parent:
            os._exit(1)


class Child:
    """Runs work(send). A leader has a process group out of the terminal's reach, and dies with it."""

    def __init__(self, work: Callable[[Send], None], leader: bool = False) -> None:
        self.pipe, writer = Pipe(duplex=False)
        self.peak_megabytes = 0.0
        self._leader = leader
        self._status: int | None = None
        self.pid = fork()
        if self.pid == 0:
            self._run(work, writer)
        writer.close()
        if leader:
            with contextlib.suppress(OSError):
                os.setpgid(self.pid, self.pid)

    def _run(self, work: Callable[[Send], None], writer: Connection) -> NoReturn:
        try:
            self.pipe.close()
            if self._leader:
                os.setpgid(0, 0)
                signal.signal(signal.SIGINT, signal.SIG_IGN)
                signal.signal(signal.SIGTERM, signal.SIG_DFL)
            work(writer.send)
            writer.send(("done",))
        except DataError as error:
            writer.send(("refused", error.problems))
        except (MemoryError, OutOfMemory):
            writer.send(("memory",))
        except BaseException as error:
            writer.send(("failed", str(error) if isinstance(error, SolveError) else traceback.format_exc()))
        finally:
            os._exit(0)

    def receive(self) -> Event | None:
        """The next event, or None when the work is done. A failure in the child is raised here."""
        try:
            event: Event = self.pipe.recv()
        except (EOFError, OSError):
            status = self.stop()
            cause = (
                f"was killed by {signal.Signals(-status).name}"
                if status < 0
                else f"exited with code {status}"
            )
            raise SolveError(f"The solver process {cause} before it had an answer.") from None
        if event[0] == "refused":
            raise DataError(event[1])
        if event[0] == "memory":
            raise OutOfMemory("The run is out of memory. Raise --memory-limit or use a smaller form.")
        if event[0] == "failed":
            raise SolveError(event[1])
        return None if event[0] == "done" else event

    def stop(self) -> int:
        if self._status is None:
            with contextlib.suppress(ProcessLookupError, PermissionError):
                (os.killpg if self._leader else os.kill)(self.pid, signal.SIGKILL)
            _, status, usage = os.wait4(self.pid, 0)
            self._status = os.waitstatus_to_exitcode(status)
            self.peak_megabytes = usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
            self.pipe.close()
        return self._status


def cap_memory(megabytes: float) -> None:
    """Let this process grow by so much; what it inherited is mostly mapped libraries."""
    statm = Path("/proc/self/statm")
    mapped = int(statm.read_text().split()[0]) * resource.getpagesize() if statm.exists() else 0
    _, hard = resource.getrlimit(resource.RLIMIT_AS)
    wanted = mapped + int(megabytes * 2**20)
    resource.setrlimit(
        resource.RLIMIT_AS, (wanted if hard == resource.RLIM_INFINITY else min(wanted, hard), hard)
    )
