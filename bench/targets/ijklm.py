"""Build speed on the IJKLM benchmark, beside Pyomo, linopy and plain python-mip. Needs the extra 'peers'."""

import argparse
import time

import numpy as np
import psutil

from ...facts import Facts, require_extra
from ...hybrid import SolveError
from ...hybrid.worker import call
from .ijklm_tools import SCHEMA, TOOLS
from .measure import Markdown

_MEMBERS, _DENSITY = 20, 0.05


def random_facts(size: int, seed: int) -> Facts:
    draw, rows = np.random.default_rng(seed), {}
    for name in ("jkl", "klm", "ijk"):
        shape = (size if name == "ijk" else _MEMBERS, _MEMBERS, _MEMBERS)
        columns = np.nonzero(draw.random(shape, np.float32) < _DENSITY)
        names = (
            [f"{letter}{at}" for at in column.tolist()] for letter, column in zip(name, columns, strict=True)
        )
        rows[name] = list(zip(*names, strict=True))
    return Facts.from_rows(SCHEMA, rows)


def measure(tool: str, facts: Facts) -> tuple[tuple[int, int], float, float]:
    """The solver's size, the seconds, and the megabytes by which a process of its own grew."""

    def work() -> tuple[tuple[int, int], float, float]:
        run = TOOLS[tool]()
        before, started = psutil.Process().memory_info().rss / 2**20, time.monotonic()
        return run(facts), time.monotonic() - started, before

    (size, seconds, before), peak = call(work)
    return size, seconds, peak - before


def main(sizes: list[int], seed: int) -> None:
    for module in ("pyomo", "linopy", "highspy"):
        require_extra(module, "peers")
    table = Markdown(
        "IJKLM, from facts to a loaded solver", ["I", "variables", "tool", "seconds", "MB", "time / factmip"]
    )
    for size in sizes:
        facts = random_facts(size, seed)
        runs = {tool: measure(tool, facts) for tool in TOOLS}
        if len({run[0] for run in runs.values()}) > 1:
            raise SolveError(f"The tools built different programs: {runs}")
        for tool, ((variables, _), seconds, megabytes) in runs.items():
            table.row([size, variables, tool, seconds, megabytes, seconds / runs["factmip"][1]])


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sizes", type=int, nargs="*", default=[1000, 10_000, 100_000])
    parser.add_argument("--seed", type=int, default=0)
    arguments = parser.parse_args()
    main(arguments.sizes, arguments.seed)
