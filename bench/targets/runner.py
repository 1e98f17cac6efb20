"""What the batch runner costs a run, and what a second job gains: python -m factmip.bench.targets.runner"""

import argparse
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from ..store import open_store
from .measure import Markdown

_ROUNDS = 4  # a shared host's speed drifts, and taking turns spreads that over both sides

_TINY = """
forms = ["reduced"]

[[case]]
model = "loading"
generate = {{ jobs = 2, seed = {seeds} }}
"""
_SOLVER_BOUND = """
forms = ["full"]
repeats = {repeats}

[[case]]
model = "allocation"
example = true
"""


def _batch(suite: str, jobs: int) -> tuple[int, float, float, float]:
    """The runs, the whole command's seconds, the runs' own seconds, and the solver's among those."""
    with tempfile.TemporaryDirectory() as folder:
        path, db = Path(folder, "suite.toml"), Path(folder, "runs.db")
        path.write_text(suite, encoding="utf-8")
        command = [sys.executable, "-m", "factmip.cli", "bench", "run", path, "--db", db, "--jobs", str(jobs)]
        started = time.monotonic()
        subprocess.run(list(map(str, command)), check=True, stdout=subprocess.DEVNULL)
        whole = time.monotonic() - started
        with open_store(db) as store:
            rows = store.rows()
    if any(row["status"] != "optimal" for row in rows):
        raise SystemExit("A run did not end with an optimum, so its time means nothing.")
    return len(rows), whole, sum(row["seconds"] for row in rows), sum(row["solve_seconds"] for row in rows)


def overhead(runs: int) -> None:
    headers = ("runs", "whole command (s)", "runs' own (s)", "ms a run on top")
    table = Markdown("Tiny runs, each on an instance of its own", headers)
    made, whole, own, _ = _batch(_TINY.format(seeds=list(range(runs))), 1)
    each = 1000 * (whole - own) / made
    table.row((made, whole, own, each))


def scaling(runs: int) -> None:
    headers = ("runs", "share in the solver", "--jobs 1 (s)", "--jobs 2 (s)", "speed-up")
    table = Markdown(f"Solver-bound runs, summed over {_ROUNDS} batches of each kind in turn", headers)
    batches = [_batch(_SOLVER_BOUND.format(repeats=runs), jobs) for jobs in (1, 2) * _ROUNDS]
    made, alone, _, solving = map(sum, zip(*batches[::2], strict=True))
    paired = sum(whole for _, whole, _, _ in batches[1::2])
    table.row((made, f"{solving / alone:.0%}", alone, paired, alone / paired))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--tiny", type=int, default=1000, metavar="N", help="the number of tiny runs")
    parser.add_argument("--long", type=int, default=24, metavar="N", help="solver-bound runs in a batch")
    parser.add_argument("--data", help="not needed here")
    parser.add_argument("--all", action="store_true", help="the default is already the whole")
    arguments = parser.parse_args()
    if arguments.tiny:
        overhead(arguments.tiny)
    if arguments.long:
        scaling(arguments.long)


if __name__ == "__main__":
    main()
