"""One run in a process of its own. However that process ends, the run has a row."""

import time
from dataclasses import dataclass
from datetime import UTC, datetime
from functools import partial

from ...facts import DataError
from ...hybrid import OutOfMemory, SolveError
from ...hybrid.solvers.guarded import SOLVERS, solver_named
from ...hybrid.worker import Worker, warm_up
from ..store import Row
from ..suites import Run
from ..suites.shipping import ModelFiles
from ..suites.suite import unpack_facts
from .machine import hardware, versions
from .measuring import measure

# A run stops itself at its limit. This is for one that cannot, such as a sweep that never returns.
GRACE_SECONDS = 20.0
_WINDING_UP_SECONDS = 0.5
_SHARE_OF_MEMORY = 0.8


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
        warm_up(
            partial(_load, task.run.instance.model, method.solver), count=1
        )  # so that no run pays for the imports
        self._started = time.monotonic()
        self._deadline = self._started + 1.1 * method.time_limit + GRACE_SECONDS
        self.worker = Worker[Row](
            lambda channel: channel.send(measure(task.run, unpack_facts(task.packed_facts))), self._megabytes
        )

    def row(self) -> Row | None:
        """None while the run goes on."""
        try:
            row = next(self.worker.events(), None)
        except OutOfMemory:
            row = self._failure(
                "out_of_memory", f"It needs more than {self._megabytes:,.10g} MB; raise memory_limit."
            )
        except SolveError as error:
            row = self._failure("crash", str(error))
        except DataError as error:
            row = self._failure("refused", str(error))
        if row is None and time.monotonic() < self._deadline:
            return None
        self.worker.stop(_WINDING_UP_SECONDS * bool(row))
        row = row or self._failure("timeout", "It overran its time limit and was killed.")
        return described(self._task.run) | self._machine | row

    def _failure(self, outcome: str, message: str) -> Row:
        return failure(outcome, message) | {"seconds": round(time.monotonic() - self._started, 6)}


def _load(model: ModelFiles, solver: str) -> None:
    model.load()
    if solver in SOLVERS:
        solver_named(solver)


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
