"""A worker by fork, which starts with the facts and libraries loaded. All that is Unix-only is here."""

from __future__ import annotations

import ctypes
import faulthandler
import gc
import os
import signal
import socket
import sys
import tempfile
import threading
import warnings
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

from .channel import Channel, Link, read_message

_PR_SET_PDEATHSIG = 1
_prctl = ctypes.CDLL(None).prctl if sys.platform == "linux" else None
# The parent watches what is really used. The cap on address space only stops a sudden, huge allocation.
_RESERVED_MEGABYTES = 4000


def has_fork() -> bool:
    return all(hasattr(os, name) for name in ("fork", "killpg", "setpgid", "wait4"))


def fork_is_safe() -> bool:
    """Not with other threads, whose locks would stay held in the copy, nor with macOS's system libraries."""
    if choice := os.environ.get("FACTMIP_WORKER"):
        return choice == "fork" and has_fork()
    return sys.platform == "linux" and has_fork() and threading.active_count() == 1


def fork() -> int:
    """On Linux the copy cannot outlive this process."""
    parent = os.getpid()
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", DeprecationWarning)
        pid = os.fork()
    if pid == 0:
        gc.freeze()  # a collection would write to, and so copy, every inherited page
        if _prctl is not None:
            _prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)
        if os.getppid() != parent:
            os._exit(1)
    return pid


class Forked:
    """Leads a process group, which is out of the terminal's reach and is killed as one."""

    reusable = False

    def __init__(self, work: Callable[[Channel[Any]], object], megabytes: float | None) -> None:
        _end_highs_threads()
        self.output = tempfile.TemporaryFile()  # noqa: SIM115
        self.peak_megabytes = 0.0
        ours, theirs = socket.socketpair()
        self.pid = fork()
        if self.pid == 0:
            try:
                ours.close()
                self._settle(megabytes)
                theirs.setblocking(True)
                reader = theirs.makefile("rb")
                Channel(lambda: read_message(reader), theirs.makefile("wb")).serve(work)
            finally:
                os._exit(0)
        theirs.close()
        self.link = Link(ours)
        with suppress(OSError):
            os.setpgid(self.pid, self.pid)

    def _settle(self, megabytes: float | None) -> None:
        os.setpgid(0, 0)
        faulthandler.disable()
        signal.signal(signal.SIGINT, signal.SIG_IGN)
        signal.signal(signal.SIGTERM, signal.SIG_DFL)
        # CBC prints even when told not to, and standard output may be reserved for JSON.
        for descriptor in (1, 2):
            os.dup2(self.output.fileno(), descriptor)
        sys.stdout = sys.stderr = open(2, "w", buffering=1, closefd=False)  # noqa: SIM115
        if megabytes:
            _cap_address_space(2 * megabytes + _RESERVED_MEGABYTES)

    def kill(self) -> int:
        """The exit code, or minus the signal."""
        with suppress(ProcessLookupError, PermissionError):
            os.killpg(self.pid, signal.SIGKILL)
        self.link.socket.close()
        try:
            _, status, usage = os.wait4(self.pid, 0)
        except ChildProcessError:  # the host reaps its children itself
            return 0
        self.peak_megabytes = usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
        return os.waitstatus_to_exitcode(status)


def _end_highs_threads() -> None:
    """A copy would inherit HiGHS's scheduler without its threads. The host's next solve starts a new one."""
    for name in ("highspy._core", "scipy.optimize._highspy._core"):
        highs = getattr(sys.modules.get(name), "_Highs", None)
        if reset := getattr(highs, "resetGlobalScheduler", None):
            reset(True)


def _cap_address_space(megabytes: float) -> None:
    """Let this process grow by so much, if the system allows a cap; what it inherited is mostly libraries."""
    with suppress(ImportError, OSError, ValueError, OverflowError):
        import resource

        mapped = int(Path("/proc/self/statm").read_text().split()[0]) * resource.getpagesize()
        _, hard = resource.getrlimit(resource.RLIMIT_AS)
        resource.setrlimit(resource.RLIMIT_AS, (mapped + int(megabytes * 2**20), hard))
