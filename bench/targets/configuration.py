"""The configuration model against CP-SAT: python -m factmip.bench.targets.configuration [--all]."""

import argparse
from typing import Any

from ...facts import Facts
from ...hybrid import Result
from ...models import generate
from ...models.configuration import model
from ..papers import settled
from ..papers.configuration import PAPER, demand
from ..peers import run_peer
from .measure import Markdown, require_same, seconds_of, timed

HEADERS = ["case", "answer", "hybrid s", "CP-SAT's answer", "CP-SAT s", "CP-SAT / hybrid"]
GENERATED = {"products": 70, "machines": 20, "slack": 0.05}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", help="Not needed: the paper's data ships with the model.")
    parser.add_argument("--all", action="store_true", help="Give every run 300 s.")
    whole = parser.parse_args().all
    limit, short = (300, 300) if whole else (30, 8)

    a, b = demand("a"), demand("b")
    setup = timed(model, a, "q2", threads=1).solution["setup"]
    cases = [("N1", a, "q1"), ("N2", a, "q2"), ("N3, from our N2", demand("b", setup), "q3")]
    cases += [("N4", demand("c"), "q1"), ("N5", demand("c"), "q2")]
    cases += [(f"N6, capacity={share}", a.with_settings({"capacity": share}), "q4") for share in PAPER["N6"]]
    cases += [(f"N7, down={down}", a.with_settings({"down": down}), "q5") for down in PAPER["N7"]]
    cases += [("B, q2", b, "q2"), ("A, q2, capacity=0.7", a.with_settings({"capacity": 0.7}), "q2")]
    table = Markdown(f"configuration: the paper's experiments (limit {limit} s)", HEADERS)
    runs = {name: _race(table, name, facts, question, limit) for name, facts, question in cases}
    print(f"\nProven: {sum(proven for proven, _ in runs.values())} of {len(runs)}.")
    print(f"N2, CP-SAT / hybrid: {runs['N2'][1]:.1f}.")

    table = Markdown(
        f"configuration: a generated plant, 70 products on 20 machines (limit {short} s)", HEADERS
    )
    for question in ("q1", "q2", "q3", "cost"):
        _race(table, question, generate("configuration", GENERATED, 0), question, short)


def _race(table: Markdown, name: str, facts: Facts, question: str, limit: float) -> tuple[bool, float]:
    ours = timed(model, facts, question, time_limit=limit, threads=2)
    peer = run_peer("configuration", facts, question, limit, 2)
    require_same(ours, peer)
    seconds, theirs = seconds_of(ours, limit), seconds_of(peer, limit)
    table.row([name, _answer(ours), seconds, _answer(peer), theirs, theirs / seconds])
    return settled(ours), theirs / seconds


def _answer(run: Result | dict[str, Any]) -> str:
    found = run.to_dict() if isinstance(run, Result) else run
    if found["objective"] is None:
        return {"feasible": "yes", "infeasible": "no"}.get(found["status"], "none")
    proven = found["status"] == "optimal"
    return f"{found['objective']:g}" + ("" if proven else f" (bound {found['bound'] or 0:g})")


if __name__ == "__main__":
    main()
