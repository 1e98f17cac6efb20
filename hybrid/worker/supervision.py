"""A worker as its parent sees it, and the loop that follows some."""

from __future__ import annotations

import os
import selectors
import signal
import threading
import time
from collections.abc import Callable, Collection, Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import partial
from typing import Any, Generic, Self, TypeVar

from ...facts import DataError
from ..errors import OutOfMemory, SolveError
from .channel import Channel, Ended, Event
from .forking import Forked, fork_is_safe, has_fork
from .pickling import NotPortable, pickled
from .spawning import Spawned, count_kept
from .usage import Usage

Answer = TypeVar("Answer")

_POLL_SECONDS = 0.05
# A process that has grown larger is not kept, for it may never give the memory back.
_MOST_KEPT_MEGABYTES = 1000
_warmed_up: set[str] = set()
_NO_MEMORY = ("bad_alloc", "annot allocate memory", "MemoryError", "failed to map segment")


class Worker(Generic[Event]):
    """Runs work(channel) in another process: a fork where that is safe, and else a spawned one that is kept.

    `megabytes` caps its memory. A `fresh` worker has imported nothing that its work does not need.
    """

    def __init__(
        self, work: Callable[[Channel[Event]], object], megabytes: float | None = None, fresh: bool = False
    ) -> None:
        self._process = _started(work, megabytes, fresh)
        self._watched = bool(megabytes) or isinstance(self._process, Spawned)
        self._exit_code: int | None = None
        self._idle = False
        self.usage = Usage(self._process.pid, megabytes)
        self.ended = False

    @property
    def peak_megabytes(self) -> float:
        """Of its largest process, once it is stopped. For a spawned worker it is sampled."""
        return self._process.peak_megabytes or self.usage.peak_megabytes

    def tell(self, message: object) -> None:
        """For the work's `channel.receive()`."""
        if not self.ended:
            self._process.link.send(message)

    def events(self) -> Iterator[Event]:
        """Those that have arrived. A failure of the work is raised after them."""
        if self.ended:
            return
        for message in self._process.link.arrived():
            if isinstance(message, Ended):
                self.ended, self._idle = True, message.fault is None
                if message.problems or message.fault:
                    raise message.fault or DataError(message.problems or [])
                return
            yield message
        if self._process.link.broken:
            raise self._crash()
        if self._watched and self.usage.over_limit():
            self.stop()
            raise OutOfMemory

    def stop(self, patience: float = 0.0) -> None:
        """Kill it, unless it can be kept: then it has `patience` seconds to end by itself."""
        if self._exit_code is not None:
            return None
        process, deadline = self._process, time.monotonic() + patience
        if isinstance(process, Spawned):
            with suppress(SolveError, DataError):
                for _ in follow([self], lambda: not process.reusable or time.monotonic() >= deadline):
                    pass
            if self._exit_code is not None:  # it crashed meanwhile
                return None
            self.usage.note_peak()
            if self._idle and process.reusable and self.usage.peak_megabytes < _MOST_KEPT_MEGABYTES:
                self._exit_code = 0
                return process.keep()
        self.ended, self._exit_code = True, process.kill()
        process.output.close()
        return None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.stop()

    def _crash(self) -> SolveError:
        self.ended, self._exit_code = True, self._process.kill()
        with self._process.output as output:
            output.seek(max(0, output.seek(0, os.SEEK_END) - 8000))
            text = output.read().decode(errors="replace")
        if any(sign in text for sign in _NO_MEMORY):
            return OutOfMemory()
        code, names = self._exit_code, {-each.value: each.name for each in signal.Signals}
        cause = f"was killed by {names[code]}" if code in names else f"exited with code {code}"
        words = " ".join([line for line in text.splitlines() if line.strip() and "[0x" not in line][-3:])
        return SolveError(
            f"The solver process {cause} before it had an answer.{words and f' Its last output: {words}'}"
        )


def _started(
    work: Callable[[Channel[Any]], object], megabytes: float | None, fresh: bool
) -> Forked | Spawned:
    if fresh or not fork_is_safe():
        try:
            return Spawned.given(pickled(work), fresh)
        except NotPortable:
            if fresh or not has_fork() or os.environ.get("FACTMIP_WORKER") == "spawn":
                raise
    return Forked(work, megabytes)


def wait(workers: Collection[Worker[Any]], seconds: float = _POLL_SECONDS) -> None:
    """Until one of them has news, and for a moment at most."""
    with selectors.DefaultSelector() as selector:
        for link in (worker._process.link for worker in workers if not worker.ended):
            selector.register(link.socket, selectors.EVENT_READ | selectors.EVENT_WRITE * bool(link.unsent))
        if selector.get_map():
            selector.select(seconds)


def follow(workers: Collection[Worker[Event]], over: Callable[[], bool] = lambda: False) -> Iterator[Event]:
    """The workers' events, until all have ended or `over`, which is asked many times a second, says so."""
    while True:
        for worker in workers:
            yield from worker.events()
        if all(worker.ended for worker in workers) or over():
            return
        wait(workers)


def call(work: Callable[[], Answer], fresh: bool = False) -> tuple[Answer, float]:
    """What the work returns in another process, and the peak megabytes of that."""
    with Worker[Answer](lambda channel: channel.send(work()), fresh=fresh) as worker:
        (answer,) = follow([worker])
    return answer, worker.peak_megabytes


def warm_up(load: partial[Any], count: int) -> None:
    """Import what `load` does, here or in so many kept workers, so that no time limit pays for it."""
    load()
    if not fork_is_safe() and (repr(load) not in _warmed_up or count_kept() < count):
        _warmed_up.add(repr(load))
        with ExitStack() as stack:
            workers = [stack.enter_context(Worker[None](lambda _: load())) for _ in range(count)]
            list(follow(workers))


@contextmanager
def interrupts() -> Iterator[threading.Event]:
    """Turn Ctrl-C into a flag, so that it cannot arrive in the middle of a message."""
    flag = threading.Event()
    if threading.current_thread() is not threading.main_thread():
        yield flag
        return
    previous = signal.signal(signal.SIGINT, lambda number, frame: flag.set())
    try:
        yield flag
    finally:
        signal.signal(signal.SIGINT, previous or signal.SIG_DFL)
