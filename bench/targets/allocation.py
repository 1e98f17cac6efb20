"""The speed and memory targets of the allocation model, as ratios from one run."""

import argparse
from statistics import median

from ...facts import Facts
from ...hybrid import Progress, Result
from ...hybrid.worker import call
from ...models import generate, load_model
from ..papers.allocation import instance
from ..peers import SMALL_GAP, run_peer
from .allocation_loops import solve_with_loops
from .measure import Markdown, geometric_mean, require_same, seconds_of, timed

MODEL = load_model("allocation")
LARGE = {"operations": 2000, "resources": 200, "properties": 100, "workstations": 50, "projects": 400}
_REPEATS = 5


def table_7(limit: float, seed: int) -> None:
    headers = [
        "row",
        "loops s",
        "full s",
        "reduced s",
        "hybrid s",
        "CP-SAT s",
        "full / reduced",
        "full / hybrid",
        "loops / reduced",
    ]
    table = Markdown(
        f"Table 7 (seed {seed}; median of {_REPEATS} but for loops and full; limit {limit:g} s)", headers
    )
    gains, over_loops, totals = [], [], {"hybrid": 0.0, "CP-SAT": 0.0}
    for row in range(1, 11):
        facts = instance(row, seed)
        peers = [run_peer("allocation", facts, "q4", limit) for _ in range(_REPEATS)]
        seconds = {"CP-SAT": median(seconds_of(peer, limit) for peer in peers)}
        for form, repeats in (("full", 1), ("reduced", _REPEATS), ("hybrid", _REPEATS)):
            results = [timed(MODEL, facts, form=form, time_limit=limit) for _ in range(repeats)]
            require_same(results[0], peers[0])
            seconds[form] = median(seconds_of(result, limit) for result in results)
        loops = _loops(facts, limit) if 2 <= row <= 6 else None
        ratios = [seconds["full"] / seconds[form] for form in ("reduced", "hybrid")]
        over_loops += [loops / seconds["reduced"]] if loops else []
        table.row(
            [
                row,
                loops,
                *(seconds[name] for name in ("full", "reduced", "hybrid", "CP-SAT")),
                *ratios,
                over_loops[-1] if loops else None,
            ]
        )
        gains += ratios[:1] if 2 <= row <= 6 else []
        totals = {name: total + seconds[name] for name, total in totals.items()}
    print(f"\nfull / reduced on rows 2 to 6, geometric mean: {geometric_mean(gains):.1f}")
    print(f"loops / reduced on the same rows: {geometric_mean(over_loops):.1f}")
    print(f"CP-SAT / hybrid over all rows: {totals['CP-SAT'] / totals['hybrid']:.2f}")


def _loops(facts: Facts, limit: float) -> float:
    """In a child, so that the baseline's memory does not weigh on the later runs."""
    return seconds_of(call(lambda: solve_with_loops(facts, limit))[0], limit)


def large_plant(limit: float, seed: int) -> None:
    headers = [
        "seed",
        "hybrid: gap < 0.1 % s",
        "hybrid: proven s",
        "CP-SAT: gap < 0.1 % s",
        "CP-SAT: proven s",
    ]
    table = Markdown(
        f"2,000 operations, 200 resources, 100 properties, 50 workstations (limit {limit:g} s)", headers
    )
    for each in range(seed, seed + 3):
        facts = generate(MODEL, LARGE, each)
        result, near = _with_time_to_small_gap(facts, limit)
        peer = run_peer("allocation", facts, "q4", limit)
        require_same(result, peer)
        table.row(
            [
                each,
                near,
                seconds_of(result, limit),
                peer["seconds_to_small_gap"] or limit,
                seconds_of(peer, limit),
            ]
        )


def _with_time_to_small_gap(facts: Facts, limit: float) -> tuple[Result, float]:
    times = []

    def note(progress: Progress) -> None:
        if (
            progress.objective
            and progress.bound
            and progress.bound - progress.objective < SMALL_GAP * progress.bound
        ):
            times.append(progress.seconds)

    result = timed(MODEL, facts, time_limit=limit, progress=note)
    return result, min(times, default=seconds_of(result, limit))


def building(seed: int) -> None:
    headers = ["operations", "rules", "full variables", "reduced variables", "seconds", "peak MB"]
    table = Markdown("Rules, build and presolve of the reduced form", headers)
    for operations, rules in ((200, "all"), (2000, "all"), (20_000, "all"), (2000, "auto")):
        facts = generate(MODEL, LARGE | {"operations": operations, "projects": operations // 5}, seed)
        result = timed(MODEL, facts, form="reduced", rules=rules, sizes_only=True)
        sizes = [(result.full_size or {})["variables"], result.size["variables"]]
        table.row([operations, rules, *sizes, result.seconds["total"], result.peak_megabytes])


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--time-limit", type=float, default=60)
    parser.add_argument("--seed", type=int, default=1)
    arguments = parser.parse_args()
    table_7(arguments.time_limit, arguments.seed)
    large_plant(arguments.time_limit, arguments.seed)
    building(arguments.seed)
