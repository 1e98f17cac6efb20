"""What a kept worker costs beside a fork or, with --release, the five models beside an older release."""

import argparse
import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path
from statistics import median

from ...hybrid import SolveError, read_facts
from ...models import NAMES, load_model
from .measure import Markdown, geometric_mean, timed

_REPEATS, _ROUNDS, _LIMIT = 7, 3, 6
# A model, a question, and the sizes to generate; with none, the example.
_CASES: list[tuple[str, str | None, dict[str, float]]] = [
    *((name, None, {}) for name in NAMES),
    ("allocation", "q4", {"operations": 500, "resources": 60, "properties": 30, "projects": 100}),
    ("configuration", "q2", {"products": 30, "machines": 10}),
    ("loading", None, {"jobs": 15, "machines": 6}),
]
# Both releases run this, on data that the older one has written, for a generator may have changed.
_TIMING = """
import json, sys
from pathlib import Path
from factmip.facts import write
from factmip.hybrid import read_facts, solve
from factmip.models import generate, load_model

cases, folder, limit = json.loads(sys.argv[1])
for at, (name, question, sizes) in enumerate(cases):
    model, path = load_model(name), Path(folder, f"{at}.db")
    if not path.exists():
        write((generate(name, sizes, 0) if sizes else read_facts(model, model.kit.example)).tables(), path)
    facts = read_facts(model, path)
    runs = [solve(model, facts.with_settings({}), question, time_limit=limit)]
    while len(runs) < 5 and sum(run.seconds["total"] for run in runs) < 0.5:
        runs.append(solve(model, facts.with_settings({}), question, time_limit=limit))
    print(json.dumps([runs[0].status, runs[0].objective, [run.seconds["total"] for run in runs]]))
"""


def kept_beside_fork() -> None:
    table = Markdown(
        f"A small solve after the first (median of {_REPEATS})",
        ["example", "fork s", "kept s", "kept - fork s"],
    )
    for name in NAMES:
        model, seconds = load_model(name), {}
        facts = read_facts(model, model.kit.example)
        for way in ("fork", "spawn"):
            os.environ["FACTMIP_WORKER"] = way
            runs = [timed(model, facts) for _ in range(1 + _REPEATS)]
            seconds[way] = median(run.seconds["total"] for run in runs[1:])
        table.row([name, seconds["fork"], seconds["spawn"], seconds["spawn"] - seconds["fork"]])


def beside_release(python: str) -> None:
    rounds: dict[str, list[list[str]]] = {python: [], sys.executable: []}
    with tempfile.TemporaryDirectory() as folder:
        for interpreter in [*rounds] * _ROUNDS:
            command = [interpreter, "-P", "-c", _TIMING, json.dumps([_CASES, folder, _LIMIT])]
            rounds[interpreter].append(subprocess.check_output(command, text=True).splitlines())
    table = Markdown(
        "Beside the older release (medians)", ["case", "status", "older s", "this s", "this / older"]
    )
    ratios = []
    for at, (name, _, sizes) in enumerate(_CASES):
        older, this = ([json.loads(lines[at]) for lines in each] for each in rounds.values())
        if older[0][0] == this[0][0] == "optimal" and abs(older[0][1] - this[0][1]) > 1e-6:
            raise SolveError(f"The releases differ on {name}: {older[0][1]} and {this[0][1]}.")
        before, now = (median(seconds for run in each for seconds in run[2]) for each in (older, this))
        ratios.append(now / before)
        table.row([f"{name}, {'generated' if sizes else 'example'}", this[0][0], before, now, ratios[-1]])
    print(f"\nGeometric mean of this / older: {geometric_mean(ratios):.2f}.")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--release", metavar="PYTHON", type=Path, help="The interpreter that has that release."
    )
    release = parser.parse_args().release
    beside_release(str(release)) if release else kept_beside_fork()
