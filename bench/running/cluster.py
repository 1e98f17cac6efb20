"""Runs on the workers of a Dask scheduler. Facts and users' models travel with each task."""

import itertools
import logging
import pickle
import queue
import time
import uuid
from collections.abc import Callable, Generator, Iterator
from concurrent.futures import CancelledError
from typing import Any

from ...facts import DataError, require_extra
from ...hybrid.worker import wait
from ..store import Row
from .attempt import Attempt, Task, described, failure

CONNECT_SECONDS = 10
TICK_SECONDS = 1.0
# Enough waiting tasks to keep the workers busy, without sending all the facts at once.
_TASKS_A_THREAD, _SPARE_TASKS = 2, 8
_RESUME = "The runs that ended are kept; run the same command again to go on"


def run_on_cluster(
    tasks: Iterator[Task], address: str, notify: Callable[[str], None]
) -> Generator[Row | None, None, None]:
    """Each row as its run ends, and None now and then while none does. Dask repeats a lost worker's runs."""
    distributed = require_extra("distributed", "dask")
    logging.getLogger("distributed").setLevel(logging.CRITICAL)
    try:
        client = distributed.Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, RuntimeError, TypeError) as error:
        remedy = (
            "Start one with `dask scheduler`, and give the address that it prints, such as tcp://HOST:8786"
        )
        raise DataError(f"There is no Dask scheduler at {address}: {error}", remedy) from None
    try:
        yield from _feed(client, tasks, notify)
    except (OSError, CancelledError):
        raise DataError(f"The connection to the scheduler at {address} was lost", _RESUME) from None
    finally:
        client.close()


def _feed(
    client: Any, tasks: Iterator[Task], notify: Callable[[str], None]
) -> Generator[Row | None, None, None]:
    ended: queue.SimpleQueue[Any] = queue.SimpleQueue()
    pending: dict[Any, Task] = {}
    threads, counted = -1, -TICK_SECONDS
    while True:
        if time.monotonic() >= counted + TICK_SECONDS:
            if client.status != "running":
                raise ConnectionError
            before, threads, counted = threads, sum(client.nthreads().values()), time.monotonic()
            if before and not threads:
                notify("The scheduler has no workers. Waiting for one.")
        for task in itertools.islice(tasks, max(0, _TASKS_A_THREAD * threads + _SPARE_TASKS - len(pending))):
            future = client.submit(_sent_along(), pickle.dumps(task), key=f"factmip-{uuid.uuid4().hex}")
            future.add_done_callback(ended.put)
            pending[future] = task
        if not pending:
            return
        try:
            future = ended.get(timeout=TICK_SECONDS)
        except queue.Empty:
            yield None
        else:
            yield _row_of(future, pending.pop(future))


def _row_of(future: Any, task: Task) -> Row:
    from distributed import KilledWorker

    try:
        row: Row = future.result()
    except KilledWorker:
        return described(task.run) | failure("crash", "Every worker that took this run died.")
    except (DataError, ImportError, AttributeError) as error:
        remedy = "Install the same factmip and extras on every worker; list a model's own files in 'files'"
        raise DataError(f"A worker cannot run '{task.run.instance.name}': {error}", remedy) from None
    return row


def _sent_along() -> Callable[[bytes], Row | None]:
    """A local function travels as code, so the scheduler, which unpacks every task, needs no factmip."""
    module = __name__

    def factmip_run(pickled: bytes) -> Any:
        import importlib

        return importlib.import_module(module).work(pickled)

    return factmip_run


def work(pickled: bytes) -> Row | None:
    """On a Dask worker. A run that is cancelled ends at once and has no row."""
    from distributed import get_worker

    state, key = get_worker().state, get_worker().get_current_task()
    attempt = Attempt(pickle.loads(pickled), state.nthreads)
    with attempt.worker:
        while key in state.tasks and state.tasks[key].state != "cancelled":
            if row := attempt.row():
                return row
            wait([attempt.worker])
    return None
