"""The loading model against CP-SAT: python -m factmip.bench.targets.loading [--data DIR] [--all]."""

import argparse
from statistics import median

from ...facts import Facts
from ...models import example, generate
from ...models.loading import model
from ..papers.loading_problems import problems
from ..peers import run_peer
from .measure import Markdown, geometric_mean, require_same, seconds_of, timed

HEADERS = ["case", "status", "objective", "hybrid s", "CP-SAT's status", "CP-SAT s", "CP-SAT / hybrid"]
SIZES = ((10, 4), (15, 6), (20, 6), (25, 8))  # jobs and machines


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--data", help="The folder that holds fms_loading; without it, only problem 1 is run."
    )
    parser.add_argument("--all", action="store_true", help="Ten seeds for each size, and 60 s a run.")
    arguments = parser.parse_args()
    seeds, limit = (10, 60) if arguments.all else (3, 15)

    published = problems(arguments.data) if arguments.data else {1: example("loading")}
    cases = {f"problem {number}": facts for number, facts in published.items()}
    _race("the published problems, median of 3 runs", cases, limit, repeats=3)
    cases = {
        f"{jobs} jobs, {machines} machines, seed {seed}": generate(
            "loading", {"jobs": jobs, "machines": machines}, seed
        )
        for jobs, machines in SIZES
        for seed in range(seeds)
    }
    _race("generated shifts", cases, limit, repeats=1)


def _race(title: str, cases: dict[str, Facts], limit: float, repeats: int) -> None:
    table, times, proven = Markdown(f"loading: {title} (limit {limit} s)", HEADERS), [], 0
    for name, facts in cases.items():
        ours = [timed(model, facts, time_limit=limit, threads=2) for _ in range(repeats)]
        peers = [run_peer("loading", facts, "load", limit, 2) for _ in range(repeats)]
        require_same(ours[0], peers[0])
        seconds = median(seconds_of(run, limit) for run in ours)
        theirs = median(seconds_of(run, limit) for run in peers)
        objective = "" if ours[0].objective is None else f"{ours[0].objective:.4f}"
        table.row([name, ours[0].status, objective, seconds, peers[0]["status"], theirs, theirs / seconds])
        times.append((seconds, theirs))
        proven += ours[0].status == "optimal"
    in_all = sum(theirs for _, theirs in times) / sum(seconds for seconds, _ in times)
    mean = geometric_mean(theirs / seconds for seconds, theirs in times)
    print(f"\nProven: {proven} of {len(cases)}.")
    print(f"CP-SAT / hybrid: {in_all:.2f} in total, {mean:.2f} as a geometric mean.")


if __name__ == "__main__":
    main()
