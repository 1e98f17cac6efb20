"""A worker in a new interpreter, which is kept for the next work. It needs nothing of Unix."""

from __future__ import annotations

import _thread
import atexit
import gc
import os
import pickle
import queue
import socket
import subprocess
import sys
import tempfile
from collections.abc import Callable
from contextlib import suppress
from typing import IO, Any

from .channel import Channel, Link, read_message
from .shared import scratch_folder
from .usage import across_family

_MOST_KEPT = 16
_CHUNK_BYTES = 2**18
# Standard input and output carry the messages, so they are moved before anything can read or print.
_START = f"""
import os, signal, sys
signal.signal(signal.SIGINT, signal.SIG_IGN)
ends = os.dup(0), os.dup(1)
os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
os.dup2(2, 1)
sys.path[:] = sys.argv[1:]
from {__name__} import serve
serve(*ends)
"""
_kept: dict[int, list[Spawned]] = {}  # by the owner's process id, for a fork inherits this


class Spawned:
    reusable = True
    peak_megabytes = 0.0

    def __init__(self) -> None:
        self.output = tempfile.TemporaryFile()  # noqa: SIM115
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-c", _START, *map(str, sys.path)],
            bufsize=0,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=self.output,
            env={"OPENBLAS_NUM_THREADS": "1", **os.environ, "FACTMIP_SCRATCH": scratch_folder()},
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )
        self.pid = self._process.pid
        # Windows can wait on sockets but not on pipes. These threads hold no lock, so they hinder no fork.
        ours, relay = socket.socketpair()
        relay.setblocking(True)
        assert self._process.stdin and self._process.stdout
        _thread.start_new_thread(_relay_to, (self._process.stdin, relay))
        _thread.start_new_thread(_relay_from, (self._process.stdout, relay))
        self.link = Link(ours)

    @classmethod
    def given(cls, pickled_work: bytes, fresh: bool) -> Spawned:
        """A kept process, or else a new one, at work."""
        process = None if fresh else _take_kept()
        process = process or cls()
        process.reusable = not fresh
        process.link.send((os.getcwd(), dict(os.environ), sys.path, pickled_work))  # noqa: PTH109
        return process

    def keep(self) -> None:
        self.output.seek(0)
        self.output.truncate()
        kept = _kept.setdefault(os.getpid(), [])
        kept.append(self)
        if len(kept) > _MOST_KEPT and (surplus := _take_kept()):
            surplus.kill()
            surplus.output.close()

    def kill(self) -> int:
        """The exit code, or minus the signal."""
        family = across_family(self.pid, lambda each: each) if self._process.poll() is None else []
        for process in (self._process, *family):
            with suppress(Exception):  # it has ended meanwhile
                process.kill()
        self.link.socket.close()
        return self._process.wait()


def count_kept() -> int:
    return len(_kept.get(os.getpid(), ()))


def _take_kept() -> Spawned | None:
    with suppress(IndexError, KeyError):
        while (process := _kept[os.getpid()].pop())._process.poll() is not None:
            process.kill()
            process.output.close()
        return process
    return None


@atexit.register
def _dismiss_kept() -> None:
    while process := _take_kept():
        process.kill()
        process.output.close()


def _relay_to(pipe: IO[bytes], relay: socket.socket) -> None:
    with suppress(OSError), pipe, relay:
        while chunk := relay.recv(_CHUNK_BYTES):
            while chunk:
                chunk = chunk[pipe.write(chunk) :]


def _relay_from(pipe: IO[bytes], relay: socket.socket) -> None:
    with suppress(OSError), pipe:
        while chunk := pipe.read(_CHUNK_BYTES):
            relay.sendall(chunk)
        relay.shutdown(socket.SHUT_WR)


def serve(reading: int, writing: int) -> None:
    """The life of a spawned process: one work after another, until its parent goes."""
    inbox: queue.SimpleQueue[Any] = queue.SimpleQueue()
    _thread.start_new_thread(_listen, (os.fdopen(reading, "rb"), inbox.put))
    channel: Channel[Any] = Channel(inbox.get, os.fdopen(writing, "wb"))
    while True:
        channel.serve(_next_work)
        sys.stdout.flush()
        gc.collect()
        gc.freeze()  # what is left is libraries, which the next collection need not walk


def _next_work(channel: Channel[Any]) -> None:
    while (message := channel.receive()) is None:  # told to the last work, which had ended
        pass
    folder, environment, sys.path[:], pickled_work = message
    os.environ.update(environment)
    os.chdir(folder)
    try:
        pickle.loads(pickled_work)(channel)
    finally:
        os.chdir(tempfile.gettempdir())  # Windows cannot remove a folder that a process stands in


def _listen(stream: IO[bytes], deliver: Callable[[Any], None]) -> None:
    """In a thread, so that the parent's end is noticed in the middle of any work."""
    try:
        while True:
            deliver(read_message(stream))
    finally:
        os._exit(0)
