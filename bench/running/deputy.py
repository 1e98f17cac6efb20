"""Makes the runs of one thread of a Dask worker.

A worker has many threads and so must not fork. Its deputy has one, keeps the solvers imported, and ends with
the worker: it then finds their connection closed.
"""

import os
import subprocess
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from multiprocessing.connection import Connection, Pipe, wait

from ...facts import DataError
from ..store import Row
from .attempt import Attempt, Task, described, failure

_POLL_SECONDS = 0.5
_thread = threading.local()


class Deputy:
    def __init__(self) -> None:
        self.connection, theirs = Pipe()
        serving = f"from {__name__} import serve; serve({theirs.fileno()})"
        self.process = subprocess.Popen(
            [sys.executable, "-c", serving],
            pass_fds=[theirs.fileno()],
            stdin=subprocess.DEVNULL,
            env=os.environ | {"OPENBLAS_NUM_THREADS": "1"},
        )
        theirs.close()

    def dismiss(self) -> None:
        self.connection.close()
        self.process.wait()


def delegate(task: Task, jobs: int, cancelled: Callable[[], bool]) -> Row | None:
    """Have this thread's deputy make the run. One that is cancelled ends at once and has no row."""
    if getattr(_thread, "deputy", None) is None or _thread.deputy.process.poll() is not None:
        _thread.deputy = Deputy()
    deputy = _thread.deputy
    try:
        deputy.connection.send((task, jobs))
        while not deputy.connection.poll(_POLL_SECONDS):
            if cancelled():
                deputy.dismiss()
                return None
        answer: Row | DataError = deputy.connection.recv()
    except (EOFError, OSError):
        deputy.dismiss()
        return described(task.run) | failure(
            "crash", "The worker's process for runs ended without an answer."
        )
    if isinstance(answer, DataError):
        raise answer
    return answer


def serve(descriptor: int) -> None:
    connection = Connection(descriptor)
    with suppress(EOFError, OSError, KeyboardInterrupt):
        while True:
            try:
                attempt = Attempt(*connection.recv())
            except DataError as error:
                connection.send(error)
                continue
            try:
                while not attempt.over():
                    if connection in wait([connection, attempt.pipe], attempt.pause):
                        return
                connection.send(attempt.finish())
            finally:
                attempt.stop()
