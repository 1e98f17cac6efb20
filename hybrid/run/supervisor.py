"""Runs one search in a worker and ends it: at a proof, at the time limit, on Ctrl-C or on a crash."""

from __future__ import annotations

import copy
import math
import threading
import time
from contextlib import closing, suppress
from functools import partial

from ..assembly.count import count_families
from ..errors import OutOfMemory, SolveError
from ..pipeline import new_instance, solve_declared
from ..plans import check_plan
from ..solvers.guarded import solver_named
from ..worker import Channel, Worker, interrupts, wait, warm_up
from .checking import Checker, serve_checks
from .events import Checked, Event, FullFormCounted, PlanFound, SearchEnded
from .lanes import SearchClosed
from .options import Progress, RunOptions
from .record import SearchRecord
from .search import Search

# From the stop: how long a solver has to hand over its plan, and the checker to pass it.
_SOLVER_SECONDS, _HURRIED_SECONDS, _CHECKER_SECONDS = 0.7, 0.1, 1.5
# After a long run the checker gets longer, for more is at stake.
_CHECKER_SHARE, _LONGEST_CHECK_SECONDS = 0.05, 20.0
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
    search = Search(record.model, record.facts, record.question, options, deadline)
    record.open_stage()
    record.wanted_gap = options.gap
    with interrupts() as interrupted, closing(_Supervisor(search, record, options)) as supervisor:
        supervisor.follow(interrupted, until_plan, _HURRIED_SECONDS if hurried else _SOLVER_SECONDS)
    record.interrupted = interrupted.is_set()


def _search_then_check(search: Search, channel: Channel[Event]) -> None:
    # The checker must not see what a strategy does to its settings, or remembers of its facts.
    facts = copy.copy(search.facts)
    facts.settings = dict(facts.settings)
    _search(search, channel)
    channel.send(SearchEnded())
    serve_checks(partial(check_plan, search._model, facts, search._question), channel)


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
    def __init__(self, search: Search, record: SearchRecord, options: RunOptions) -> None:
        self.search, self.record, self.options = search, record, options
        self.worker = Worker[Event](partial(_search_then_check, search), options.memory_limit)
        check = partial(check_plan, record.model, record.facts, record.question)
        self.checker = Checker(check, record, options.memory_limit)
        self.searching, self.stopped_at = True, math.inf
        self.failure: SolveError | None = None

    @property
    def workers(self) -> list[Worker[Event]]:
        return list(dict.fromkeys(filter(None, (self.worker, self.checker.worker))))

    def follow(self, interrupted: threading.Event, until_plan: bool, grace: float) -> None:
        search, record, checker = self.search, self.record, self.checker
        while True:
            stop = interrupted.is_set() or search.stopped or until_plan and record.plan is not None
            if stop and self.stopped_at == math.inf:
                self.stopped_at = time.monotonic()
                search._stop()
                # Before the solve there is no plan to wait for, unless other methods work beside the build.
                racing = self.options.form == "hybrid" and record.full_size is not None
                grace *= record.stage == "solve" or racing
            for worker in self.workers:
                self._listen(worker)
            if checker.current is None and (record.closed or not self.searching):
                break
            overdue = time.monotonic() - self.stopped_at
            if self.searching and overdue >= grace:
                self.worker.stop()
                self.searching = False
            elif overdue >= max(
                _CHECKER_SECONDS, min(_CHECKER_SHARE * record.elapsed(), _LONGEST_CHECK_SECONDS)
            ):
                record.leave_unchecked("ran out of time")
                break
            else:
                if report := self.options.progress:
                    report(Progress(record.stage, record.elapsed(), record.objective, record.bound))
                self._wait(until_plan or search.stopped or search.settled or record.closed)
        if self.failure is not None and not record.closed:
            if record.plan is None and isinstance(self.failure, OutOfMemory):
                raise self.failure
            record.warnings.append(f"{self.failure} This is what it had reached.")

    def close(self) -> None:
        self.search._close()
        self.record.close_stage(time.monotonic())
        at_rest = self.checker.current is None and (self.record.closed or not self.searching)
        for worker in self.workers:
            worker.tell(None)
        for worker in self.workers:
            worker.stop(_WINDING_UP_SECONDS * at_rest)
            self.record.peak_megabytes = max(self.record.peak_megabytes, worker.peak_megabytes)

    def _wait(self, urgent: bool) -> None:
        if self.checker.current is None or self.checker.busy:
            wait(self.workers)
        elif self.searching and (left := self.checker.due(urgent) - time.monotonic()) > 0:
            wait(self.workers, left)
        else:
            self.checker.start()

    def _listen(self, worker: Worker[Event]) -> None:
        events: list[Event] = []
        failure = None
        try:
            events.extend(worker.events())  # those before a failure stay
        except SolveError as error:
            failure = error
        for event in events:
            self._note(event)
        if failure is None:
            return
        # What has been found stands if a worker only ran out of memory, or died after the stop.
        if not isinstance(failure, OutOfMemory) and self.stopped_at == math.inf:
            raise failure
        self.failure, self.searching = failure, False
        self.worker.stop()
        if worker is self.checker.worker and self.checker.current is not None:
            self.record.leave_unchecked("failed")
            self.checker.current = None

    def _note(self, event: Event) -> None:
        match event:
            case PlanFound():
                self.checker.submit(event)
            case Checked():
                self.checker.note(event)
            case SearchEnded(at):
                self.searching = False
                self.record.close_stage(at)
                self.checker.worker = self.checker.worker or self.worker
            case _:
                self.record.note(event)
