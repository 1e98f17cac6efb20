"""Messages between a worker and its parent: pickles, each behind its length."""

from __future__ import annotations

import pickle
import socket
import threading
import traceback
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from typing import IO, Any, Generic, TypeVar

from ...facts import DataError, Problem
from ..errors import OutOfMemory, SolveError

Event = TypeVar("Event")

_LENGTH_BYTES = 8
# A worker that never falls silent must not keep the parent from its clock.
_CHUNK_BYTES, _CHUNKS_AT_ONCE = 2**18, 16


@dataclass(frozen=True)
class Ended:
    """A worker's last message, with the problems in the data or the fault that ended its work."""

    problems: list[Problem] | None = None
    fault: SolveError | None = None


def _framed(message: object) -> bytes:
    try:
        body = pickle.dumps(message, pickle.HIGHEST_PROTOCOL)
    except (pickle.PicklingError, AttributeError):
        import cloudpickle

        body = cloudpickle.dumps(message)
    return len(body).to_bytes(_LENGTH_BYTES) + body


def read_message(stream: IO[bytes]) -> Any:
    """Waits for it. EOFError when the other side has gone."""
    return pickle.loads(stream.read(int.from_bytes(stream.read(_LENGTH_BYTES))))


class Channel(Generic[Event]):
    """The worker's end. `receive` waits for what the parent tells."""

    def __init__(self, receive: Callable[[], Any], stream: IO[bytes]) -> None:
        self.receive, self._stream, self._lock = receive, stream, threading.Lock()

    def send(self, event: Event | Ended) -> None:
        with self._lock:
            self._stream.write(_framed(event))
            self._stream.flush()

    def serve(self, work: Callable[[Channel[Event]], object]) -> None:
        """Do the work, and say how it ended."""
        try:
            work(self)
            ending = Ended()
        except DataError as error:
            ending = Ended(problems=list(error.problems))
        except (MemoryError, OutOfMemory):
            ending = Ended(fault=OutOfMemory())
        except BaseException as error:
            words = str(error) if isinstance(error, SolveError) else traceback.format_exc()
            ending = Ended(fault=SolveError(words))
        self.send(ending)


class Link:
    """The parent's end. It never blocks, so a worker that stalls in mid-message cannot hold the parent up."""

    def __init__(self, end: socket.socket) -> None:
        end.setblocking(False)
        self.socket, self.broken = end, False
        self.unsent, self._unread = bytearray(), bytearray()

    def send(self, message: object) -> None:
        self.unsent += _framed(message)
        self._flush()

    def arrived(self) -> Iterator[Any]:
        self._flush()
        try:
            for _ in range(_CHUNKS_AT_ONCE):
                self._unread += (chunk := self.socket.recv(_CHUNK_BYTES))
                self.broken = not chunk
        except BlockingIOError:
            pass
        except OSError:
            self.broken = True
        while len(self._unread) >= (end := _LENGTH_BYTES + int.from_bytes(self._unread[:_LENGTH_BYTES])):
            body = self._unread[_LENGTH_BYTES:end]
            del self._unread[:end]
            yield pickle.loads(body)

    def _flush(self) -> None:
        with suppress(OSError):
            while self.unsent:
                del self.unsent[: self.socket.send(self.unsent)]
