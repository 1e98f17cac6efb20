"""Runs one search in a child process and ends it: at a proof, at the time limit, on Ctrl-C or on a crash."""

from __future__ import annotations

import contextlib
import math
import os
import signal
import sys
import tempfile
import threading
import time
from collections.abc import Iterator
from typing import IO

from ...facts import Facts
from ..algebra.statements import Question
from ..assembly.count import count_families
from ..errors import OutOfMemory, SolveError
from ..model import Model
from ..pipeline import new_instance, solve_declared
from .children import Child, Send, cap_memory
from .memory import MemoryWatch
from .options import Progress, RunOptions
from .record import SearchRecord
from .result import Result, result_of
from .search import Search

# How long a stopped solver has to hand over its plan before it is killed.
_GRACE_SECONDS = 0.7
_POLL_SECONDS = 0.05
_RESERVED_MEGABYTES = 2000
_OUT_OF_MEMORY = "The run is out of memory. Raise --memory-limit or use a smaller form."


def supervise(model: Model, facts: Facts, question: Question, options: RunOptions, deadline: float) -> Result:
    search, record = Search(model, facts, question, options, deadline), SearchRecord(model, facts, question)
    with tempfile.TemporaryFile() as noise, _interrupts() as interrupted:
        child = Child(lambda send: _work(search, send, noise), leader=True)
        try:
            _follow(child, search, record, interrupted)
        except SolveError as error:
            failure = _with_noise(error, noise)
            if not isinstance(failure, OutOfMemory) or record.verdict is None:
                raise failure from None
            record.verdict.warnings.append(f"{failure} This is the best plan so far.")
        finally:
            child.stop()
    record.close_stage()
    return result_of(record, options, child.peak_megabytes, interrupted.is_set())


def _work(search: Search, send: Send, noise: IO[bytes]) -> None:
    # CBC prints even when told not to, and standard output may be reserved for JSON.
    for descriptor in (1, 2):
        os.dup2(noise.fileno(), descriptor)
    sys.stdout = sys.stderr = open(2, "w", buffering=1, closefd=False)  # noqa: SIM115
    model, options, search._send = search._model, search._options, send
    if options.memory_limit:
        # The parent watches what is really used; this only stops a sudden, huge allocation.
        cap_memory(2 * options.memory_limit + _RESERVED_MEGABYTES)
    instance = new_instance(search, model)
    with search.stage("build"):
        send(("full_size", {kind: sum(counts.values()) for kind, counts in count_families(instance).items()}))
    if options.sizes_only and options.form == "full":
        return
    if options.form == "hybrid" and model.kit.strategy and not options.sizes_only:
        model.kit.strategy(search)
    else:
        solve_declared(search, model, "full MIP" if options.form == "full" else "reduced MIP", instance)


def _follow(child: Child, search: Search, record: SearchRecord, interrupted: threading.Event) -> None:
    started, kill_at, report = time.monotonic(), math.inf, search._options.progress
    memory = MemoryWatch(child.pid, limit) if (limit := search._options.memory_limit) else None
    while not record.closed:
        now = time.monotonic()
        if memory is not None and memory.look():
            raise OutOfMemory(_OUT_OF_MEMORY)
        if kill_at == math.inf and (interrupted.is_set() or search.stopped):
            search._stop()
            kill_at = now + (_GRACE_SECONDS if record.stage == "solve" else 0)
        if now >= kill_at:
            return
        if child.pipe.poll(_POLL_SECONDS):
            if (event := child.receive()) is None:
                return
            record.note(event)
        if report is not None:
            best = search._sign * record.ranks[0] if record.ranks and record.question.objectives else None
            report(
                Progress(
                    record.stage,
                    now - started,
                    best,
                    search.bound if record.question.objectives else None,
                )
            )


@contextlib.contextmanager
def _interrupts() -> Iterator[threading.Event]:
    """Turn Ctrl-C into a flag, so that it cannot arrive in the middle of a message."""
    flag = threading.Event()
    if threading.current_thread() is not threading.main_thread():
        yield flag
        return
    previous = signal.signal(signal.SIGINT, lambda number, frame: flag.set())
    try:
        yield flag
    finally:
        signal.signal(signal.SIGINT, previous)


def _with_noise(error: SolveError, noise: IO[bytes]) -> SolveError:
    noise.seek(max(0, noise.seek(0, os.SEEK_END) - 8000))
    lines = noise.read().decode(errors="replace").strip().splitlines()
    if any("bad_alloc" in line or "annot allocate memory" in line for line in lines):
        return OutOfMemory(_OUT_OF_MEMORY)
    words = [line for line in lines if line.strip() and "[0x" not in line][-3:]
    return (
        SolveError(f"{error} Its last output: {' '.join(words)}")
        if words and "process" in str(error)
        else error
    )
