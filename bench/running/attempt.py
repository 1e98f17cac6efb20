"""One run in a process of its own. However that process ends, the run has a row."""

import os
import sys
import time
from dataclasses import dataclass
from datetime import UTC, datetime

from ...facts import DataError
from ...hybrid import OutOfMemory, SolveError
from ...hybrid.run.children import Child, Send, cap_memory
from ...hybrid.run.memory import MemoryWatch
from ...hybrid.solvers.guarded import SOLVERS, solver_named
from ..store import Row
from ..suites import Run
from ..suites.suite import unpack_facts
from .machine import hardware, versions
from .measuring import measure

# A run stops itself at its limit. This is for one that cannot, such as a checker that never returns.
GRACE_SECONDS = 20.0
_SHARE_OF_MEMORY = 0.8
_RESERVED_MEGABYTES = 4000


@dataclass(frozen=True)
class Task:
    """All that a machine needs for a run."""

    run: Run
    packed_facts: bytes


class Attempt:
    """`jobs` is the number of runs that share this machine."""

    def __init__(self, task: Task, jobs: int) -> None:
        self._task, method = task, task.run.method
        self._megabytes = method.memory_limit or round(_SHARE_OF_MEMORY * hardware()["megabytes"] / jobs)
        self._machine = {
            "jobs": jobs,
            "memory_limit": self._megabytes,
            "versions": versions(),
            "hardware": hardware(),
        }
        # Imported before the fork, so that no run pays for it.
        task.run.instance.model.load()
        if method.solver in SOLVERS:
            solver_named(method.solver)
        self._started = time.monotonic()
        self._deadline = self._started + 1.1 * method.time_limit + GRACE_SECONDS
        self._child = Child(self._work, leader=True)
        self._memory = MemoryWatch(self._child.pid, self._megabytes)
        self.pipe = self._child.pipe

    @property
    def pause(self) -> float:
        """How long to wait on the pipe before asking again whether the run is over."""
        return max(0.0, min(self._deadline, self._memory.due) - time.monotonic())

    def over(self) -> bool:
        if self.pipe.poll():
            return True
        self._memory.look()
        return self._memory.exceeded or time.monotonic() >= self._deadline

    def finish(self) -> Row:
        try:
            row = self._ending()
        except OutOfMemory:
            row = self._failure(
                "out_of_memory", f"It needs more than {self._megabytes:,.10g} MB; raise memory_limit."
            )
        except SolveError as error:
            row = self._failure("crash", str(error))
        except DataError as error:
            row = self._failure("refused", str(error))
        self.stop()
        return described(self._task.run) | self._machine | row

    def stop(self) -> None:
        self._child.stop()

    def _ending(self) -> Row:
        if self._memory.exceeded:
            raise OutOfMemory
        if self.pipe.poll() and (event := self._child.receive()):
            row: Row = event[1]
            return row
        return self._failure("timeout", "It overran its time limit and was killed.")

    def _work(self, send: Send) -> None:
        # A user's model may print, and standard output may be reserved for JSON.
        os.dup2(2, 1)
        sys.stdout = sys.stderr
        if sys.platform == "linux":
            # Only a backstop, for growth that is faster than the watch.
            cap_memory(2 * self._megabytes + _RESERVED_MEGABYTES * self._task.run.method.threads)
        send(("row", measure(self._task.run, unpack_facts(self._task.packed_facts))))

    def _failure(self, outcome: str, message: str) -> Row:
        return failure(outcome, message) | {"seconds": round(time.monotonic() - self._started, 6)}


def failure(outcome: str, message: str) -> Row:
    return {"status": outcome, "outcome": outcome, "verified": False, "message": message.strip()}


def described(run: Run) -> Row:
    """The columns that say what was run."""
    instance, method = run.instance, run.method
    return {
        "key": run.key,
        "name": instance.name,
        "case_name": instance.case,
        "model": instance.model.name,
        "seed": run.seed,
        "repeat": run.repeat,
        "instance_hash": instance.hash,
        "method_hash": method.hash,
        "finished": datetime.now(UTC).isoformat(timespec="milliseconds"),
        **{name: getattr(instance, name) for name in ("question", "facts_hash", "settings")},
        **{
            name: getattr(method, name)
            for name in ("form", "solver", "ablation", "rules", "skip", "threads", "time_limit")
        },
    }
