"""Runs one search in a worker and ends it: at a proof, at the time limit, on Ctrl-C or on a crash."""

from __future__ import annotations

import math
import threading
import time
from contextlib import ExitStack, suppress
from functools import partial

from ..assembly.count import count_families
from ..errors import OutOfMemory, SolveError
from ..pipeline import new_instance, solve_declared
from ..plans import check_plan
from ..solvers.guarded import solver_named
from ..worker import Channel, Worker, interrupts, wait, warm_up
from .checking import Checker
from .events import Event, FullFormCounted, PlanFound
from .lanes import SearchClosed
from .options import Progress, RunOptions
from .record import SearchRecord
from .search import Search

# From the stop: how long a solver has to hand over its plan, and the checker to pass it.
_SOLVER_SECONDS, _HURRIED_SECONDS, _CHECKER_SECONDS = 0.7, 0.1, 1.5
# How long a worker that can be kept has to wind up. Starting another takes about a second.
_WINDING_UP_SECONDS = 0.4


def load_solver(name: str) -> None:
    """Before the clock starts: for the search and for its checker."""
    warm_up(partial(solver_named, name), count=2)


def supervise(
    record: SearchRecord,
    options: RunOptions,
    deadline: float,
    until_plan: bool = False,
    hurried: bool = False,
) -> None:
    """Search on from what the record holds. A `hurried` search is killed soon after its stop."""
    model, facts, question = record.model, record.facts, record.question
    search = Search(model, facts, question, options, deadline)
    record.open_stage()
    record.wanted_gap = options.gap
    with interrupts() as interrupted, ExitStack() as stack:
        worker = Worker[Event](partial(_search, search), options.memory_limit)
        stack.callback(lambda: worker.stop(_WINDING_UP_SECONDS * record.closed))
        checker = Checker(partial(check_plan, model, facts, question), record, options.memory_limit)
        stack.callback(lambda: checker.stop(_WINDING_UP_SECONDS * (checker.current is None)))
        stack.callback(search._close)
        _Supervisor(search, record, worker, checker, options).follow(
            interrupted, until_plan, _HURRIED_SECONDS if hurried else _SOLVER_SECONDS
        )
    record.close_stage()
    record.peak_megabytes = max(record.peak_megabytes, worker.peak_megabytes, checker.worker.peak_megabytes)
    record.interrupted = interrupted.is_set()


def _search(search: Search, channel: Channel[Event]) -> None:
    model, options, search._send = search._model, search._options, channel.send
    instance = new_instance(search, model)
    instance.warn = lambda problem: search.warn(str(problem))
    with search.stage("build"):
        counts = count_families(instance)
        channel.send(FullFormCounted({kind: sum(each.values()) for kind, each in counts.items()}))
    if options.sizes_only and options.form == "full":
        return
    if options.form == "hybrid" and model.kit.strategy and not options.sizes_only:
        with suppress(SearchClosed):
            model.kit.strategy(search)
    else:
        solve_declared(search, model, "full MIP" if options.form == "full" else "reduced MIP", instance)


class _Supervisor:
    def __init__(
        self,
        search: Search,
        record: SearchRecord,
        worker: Worker[Event],
        checker: Checker,
        options: RunOptions,
    ) -> None:
        self.search, self.record, self.worker, self.checker = search, record, worker, checker
        self.report, self.hybrid = options.progress, options.form == "hybrid"
        self.stopped_at = math.inf
        self.failure: SolveError | None = None

    def follow(self, interrupted: threading.Event, until_plan: bool, grace: float) -> None:
        record, worker, checker = self.record, self.worker, self.checker
        while True:
            if self.stopped_at == math.inf and (
                interrupted.is_set() or self.search.stopped or until_plan and record.plan is not None
            ):
                self.stopped_at = time.monotonic()
                self.search._stop()
            self._listen()
            if checker.current is None and (record.closed or worker.ended):
                break
            overdue = time.monotonic() - self.stopped_at
            # Before the solve there is no plan to wait for, unless other methods work beside the build.
            if not worker.ended and overdue >= grace * (record.stage == "solve" or self.hybrid):
                worker.stop()
            elif overdue >= _CHECKER_SECONDS:
                record.leave_unchecked("ran out of time")
                break
            else:
                if self.report is not None:
                    self.report(Progress(record.stage, record.elapsed(), record.objective, record.bound))
                wait([worker, checker.worker])
        if self.failure is not None and not record.closed:
            if record.plan is None and isinstance(self.failure, OutOfMemory):
                raise self.failure
            record.warnings.append(f"{self.failure} This is what it had reached.")

    def _listen(self) -> None:
        try:
            for event in self.worker.events():
                self.search._share(event)
                if isinstance(event, PlanFound):
                    self.checker.submit(event)
                else:
                    self.record.note(event)
        except SolveError as error:
            # What the search has found stands if it only ran out of memory, or died after it was stopped.
            if not isinstance(error, OutOfMemory) and self.stopped_at == math.inf:
                raise
            self.failure = error
        try:
            self.checker.advance()
        except OutOfMemory as error:
            self.failure, self.checker.current = error, None
            self.record.leave_unchecked("ran out of memory")
            self.worker.stop()
