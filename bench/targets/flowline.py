"""The flow line's speed targets: python -m factmip.bench.targets.flowline [--all]"""

import argparse
from statistics import median

from ...facts import Facts
from ...models import example
from ...models.flowline import model
from ..papers.flowline import CHANGES, PAPER, industrial
from ..papers.verdicts import settled
from ..peers import run_peer
from .measure import Markdown, geometric_mean, require_same, seconds_of, timed

LIMIT = 60
THREADS = 2
REPEATS = 3
PEER_SAMPLE = 4  # without --all, CP-SAT gets every fourth generated line


def case_study() -> None:
    title = f"flowline: the case study (median of {REPEATS} runs)"
    table = Markdown(title, ["change", "status", "cost", "hybrid s", "CP-SAT s", "ratio"])
    changes = [("max_machines", row["max_machines"]) for row in PAPER["table_10"]["rows"]]
    ratios = []
    for setting, value in [*changes, *(change[:2] for change in CHANGES)]:
        facts = example("flowline").with_settings({setting: value})
        ours, theirs = [], []
        for _ in range(REPEATS):
            result = timed(model, facts, time_limit=LIMIT, threads=THREADS)
            peer = run_peer("flowline", facts, "design", LIMIT, THREADS)
            require_same(result, peer)
            ours.append(seconds_of(result, LIMIT))
            theirs.append(seconds_of(peer, LIMIT))
        ratios.append(median(theirs) / median(ours))
        row = [result.status, _cost(result.objective), median(ours), median(theirs), ratios[-1]]
        table.row([f"{setting}={value}", *row])
    print(f"\nCP-SAT / hybrid, geometric mean: {geometric_mean(ratios):.2f}")


def generated(peer_every: int) -> None:
    headers = ["operations", "parts", "machines", "status", "cost", "hybrid s", "CP-SAT s"]
    table = Markdown("flowline: generated lines with the industrial figures", headers)
    cases, proven, slowest = PAPER["industrial"]["cases"], 0, 0.0
    for case in range(cases):
        facts = industrial(case)
        result = timed(model, facts, time_limit=LIMIT, threads=THREADS)
        peer_seconds = None
        if (case + 1) % peer_every == 0:
            require_same(result, peer := run_peer("flowline", facts, "design", LIMIT, THREADS))
            peer_seconds = seconds_of(peer, LIMIT)
        seconds = seconds_of(result, LIMIT)
        proven, slowest = proven + settled(result), max(slowest, seconds)
        answer = [result.summary.get("machines"), result.status, _cost(result.objective)]
        table.row([*_sizes(facts), *answer, seconds, peer_seconds])
    print(f"\nProven: {proven} of {cases}, the slowest in {slowest:.2f} s")


def _sizes(facts: Facts) -> tuple[int, ...]:
    return facts.query("SELECT count(*), count(DISTINCT part) FROM operations")[0]


def _cost(cost: float | None) -> str:
    return "" if cost is None else f"{cost:g}"


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--all", action="store_true", help="run CP-SAT on every generated line")
    parser.add_argument("--data", help="not used: the flow line needs no third-party data")
    everything = parser.parse_args().all
    case_study()
    generated(1 if everything else PEER_SAMPLE)
