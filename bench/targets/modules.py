"""The speed targets of the modules model, on the instances of Otto, Otto and Scholl."""

import argparse
from collections.abc import Sequence
from pathlib import Path
from statistics import median

from ...hybrid import Result
from ...models.modules import model
from ..papers.modules import PAIRING, PAIRS, SOURCE, otto_family
from ..papers.verdicts import settled
from ..peers import run_peer
from .measure import Markdown, geometric_mean, require_same, seconds_of, timed

LIMIT = 60
THREADS = 2
SIZES = (2, 3)
# 50 first files, spread over all the graph shapes and time distributions of the set.
SPREAD = range(1, 500, 10)
_COLUMNS = ("max_tasks", "instances", "proven", "median s", "longest s")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, help="the folder that holds otto/n20 and otto/n50")
    parser.add_argument(
        "--all", action="store_true", help="run CP-SAT on every pair, and with the full limit"
    )
    arguments = parser.parse_args()
    if arguments.data is None or not (folder := arguments.data / "otto").is_dir():
        parser.error(f"give --data DIR, with DIR/otto from {SOURCE} and the 50-task files in n50")
    ours = paper_pairs(folder)
    against_cp_sat(folder, ours, *((PAIRS, LIMIT) if arguments.all else (PAIRS[::28], 10)))
    larger_families(folder)
    published_formulation(folder, LIMIT if arguments.all else 10)


def paper_pairs(folder: Path) -> dict[int, dict[int, Result]]:
    table = Markdown(f"modules: two products of 20 tasks, limit {LIMIT} s", _COLUMNS)
    results = {}
    for size in SIZES:
        results[size] = _solve_all(folder, 20, PAIRS, 2, size)
        table.row(_summary(size, results[size]))
    print(f"\n{PAIRING}")
    return results


def against_cp_sat(folder: Path, ours: dict[int, dict[int, Result]], pairs: range, limit: float) -> None:
    title = f"modules: beside CP-SAT for i = {pairs[0]}, {pairs[1]}, … {pairs[-1]}, limit {limit} s"
    table = Markdown(title, ("max_tasks", "instances", "CP-SAT proven", "CP-SAT s", "hybrid s", "ratio"))
    for size in SIZES:
        peers = [
            run_peer("modules", otto_family(folder, 20, i, 2, size), "design", limit, THREADS) for i in pairs
        ]
        for first, peer in zip(pairs, peers, strict=True):
            require_same(ours[size][first], peer)
        theirs = geometric_mean(seconds_of(peer, limit) for peer in peers)
        own = geometric_mean(seconds_of(ours[size][first], LIMIT) for first in pairs)
        proven = sum(peer["status"] in ("optimal", "infeasible") for peer in peers)
        table.row((size, len(pairs), proven, theirs, own, theirs / own))
    print("\nTimes are geometric means; a run that hits the limit counts at the limit.")


def larger_families(folder: Path) -> None:
    title = f"modules: larger families, from the files i = {SPREAD[0]}, {SPREAD[1]}, … {SPREAD[-1]} on"
    table = Markdown(f"{title}, limit {LIMIT} s", ("products", "tasks", *_COLUMNS))
    for products, tasks in ((3, 20), (2, 50)):
        for size in SIZES:
            table.row((products, tasks, *_summary(size, _solve_all(folder, tasks, SPREAD, products, size))))


def published_formulation(folder: Path, limit: float) -> None:
    title = f"modules: the forms on files 20 and 21, max_tasks=2, limit {limit} s"
    table = Markdown(title, ("form", "variables", "constraints", "status", "plan", "bound", "s"))
    for form in ("full", "reduced", "hybrid"):
        result = timed(model, otto_family(folder, 20, 20, 2, 2), form=form, time_limit=limit)
        sizes = result.size["variables"], result.size["constraints"]
        table.row((form, *sizes, result.status, result.objective, result.bound, seconds_of(result, limit)))


def _solve_all(
    folder: Path, tasks: int, firsts: Sequence[int], products: int, size: int
) -> dict[int, Result]:
    return {
        first: timed(
            model, otto_family(folder, tasks, first, products, size), time_limit=LIMIT, threads=THREADS
        )
        for first in firsts
    }


def _summary(size: int, results: dict[int, Result]) -> tuple[float, ...]:
    seconds = [seconds_of(result, LIMIT) for result in results.values()]
    return size, len(results), sum(map(settled, results.values())), median(seconds), max(seconds)


if __name__ == "__main__":
    main()
