"""A suite against its database: what is missing is run, and each result is committed as it ends."""

from collections import Counter
from collections.abc import Callable, Generator, Sequence
from contextlib import closing
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

from ...facts import DataError
from ..contradictions import contradictions
from ..store import FAILURES, Row, Store, gist, open_store
from ..suites import Run, Suite
from .attempt import Task
from .local import run_locally
from .machine import hardware

_SHOWN_WARNINGS = 10


class Watcher:
    """Override what you want to see of a batch."""

    def reading(self, done: int, total: int) -> None:
        """Data sets are being read and checked."""

    def running(self, done: int, total: int) -> None:
        """Called at the start, after each run, and about once a second."""

    def notice(self, text: str) -> None:
        """A warning, or a run that failed."""


@dataclass
class Batch:
    """`outcomes` and `contradictions` cover all the suite's runs, also those that were stored before."""

    runs: int
    instances: int
    stored: int
    missing: int
    longest_seconds: float
    cases: dict[str, int]
    made: int = 0
    superseded: int = 0
    outcomes: dict[str, int] = field(default_factory=dict)
    contradictions: list[str] = field(default_factory=list)
    interrupted: bool = False

    def to_dict(self) -> dict[str, Any]:
        return asdict(self)


def run_suite(
    suite: str | Path,
    db: str | Path | None,
    *,
    jobs: int = 1,
    scheduler: str | None = None,
    dry_run: bool = False,
    retry_failed: bool = False,
    watcher: Watcher | None = None,
    data: str | Path | None = None,
) -> Batch:
    """Make the runs that `db` lacks. A dry run checks and counts them, and needs no database.

    The suite's relative paths start at `data`, or else at the suite's own folder.
    """
    if db is None and not dry_run:
        raise DataError("The results have nowhere to go", "Name a database with --db FILE")
    if jobs < 1:
        raise DataError(f"jobs is {jobs}", "Give a number above 0")
    watcher = watcher or Watcher()
    with closing(Suite(suite, watcher.reading, data)) as read:
        warnings = list(dict.fromkeys(read.warnings))
        for warning in warnings[:_SHOWN_WARNINGS]:
            watcher.notice(warning)
        if len(warnings) > _SHOWN_WARNINGS:
            watcher.notice(
                f"The data has {len(warnings) - _SHOWN_WARNINGS} more; `factmip check` lists them."
            )
        if db is None or dry_run and not (Path(db).exists() and Path(db).stat().st_size):
            return _counted(read.runs, read.runs)
        with open_store(db, create=not dry_run) as store:
            again, known = (None, *FAILURES) if retry_failed else (None,), store.outcomes()
            missing = [run for run in read.runs if known.get(run.key) in again]
            batch = _counted(read.runs, missing)
            if dry_run:
                return batch
            batch.superseded = store.align(read.runs)
            if missing:
                _collect(
                    _started(read, missing, jobs, scheduler, watcher.notice), read.runs, store, batch, watcher
                )
            _judge(read.runs, store, batch)
            return batch


def _counted(runs: Sequence[Run], missing: Sequence[Run]) -> Batch:
    return Batch(
        runs=len(runs),
        instances=len({run.instance.name for run in runs}),
        stored=len(runs) - len(missing),
        missing=len(missing),
        longest_seconds=sum(run.method.time_limit for run in missing),
        cases=dict(Counter(run.instance.case for run in runs)),
    )


def _started(
    suite: Suite, runs: Sequence[Run], jobs: int, scheduler: str | None, notify: Callable[[str], None]
) -> Generator[Row | None, None, None]:
    tasks = (Task(run, suite.packed_facts(run.instance)) for run in runs)
    if scheduler is not None:
        from .cluster import run_on_cluster

        if jobs > 1:
            notify("--jobs has no effect on a cluster, where each thread of a worker makes one run.")
        return run_on_cluster(tasks, scheduler, notify)
    threads, cores = min(jobs, len(runs)) * max(run.method.threads for run in runs), hardware()["cores"]
    if threads > cores:
        notify(f"{threads} threads will share {cores} cores, which inflates the times. Lower --jobs.")
    return run_locally(tasks, jobs)


def _collect(
    rows: Generator[Row | None, None, None], runs: Sequence[Run], store: Store, batch: Batch, watcher: Watcher
) -> None:
    positions = {run.key: at for at, run in enumerate(runs)}
    watcher.running(batch.stored, batch.runs)
    try:
        with closing(rows):
            for row in rows:
                if row is not None:
                    store.add(row | {"position": positions[row["key"]]})
                    batch.made, batch.missing = batch.made + 1, batch.missing - 1
                    if row["outcome"] in FAILURES:
                        watcher.notice(f"{row['name']}, {row['form']}: {row['outcome']}. {gist(row)}")
                watcher.running(batch.stored + batch.made, batch.runs)
    except KeyboardInterrupt:
        batch.interrupted = True


def _judge(runs: Sequence[Run], store: Store, batch: Batch) -> None:
    rows, keys = store.rows(), {run.key for run in runs}
    found = contradictions(rows)
    store.flag({key: each.text for each in found for key in each.keys})
    batch.outcomes = dict(Counter(row["outcome"] for row in rows if row["key"] in keys))
    batch.contradictions = [each.text for each in found if keys.intersection(each.keys)]
