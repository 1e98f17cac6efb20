"""The presolve against HiGHS's on MIPLIB 3: python -m factmip.bench.targets.presolve --data DIR."""

import argparse
import csv
import time
from pathlib import Path
from statistics import fmean

import numpy as np

from ...facts import require_extra
from ...hybrid import Result, SolveError, compare, solve
from ...hybrid.handover.reading import read_file
from ...models import load_model
from .measure import Markdown

HEADERS = ["file", "rows", "left", "left by HiGHS", "columns", "left", "left by HiGHS", "s", "HiGHS s"]
# Some of the published optima are rounded.
TOLERANCE = 1e-5


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", required=True, help="The folder that holds miplib3, with its optima.csv.")
    parser.add_argument("--solve", type=float, metavar="S", help="Instead, solve each file for S seconds.")
    parser.add_argument("--solver", default="cbc")
    arguments = parser.parse_args()
    folder = Path(arguments.data, "miplib3")
    with (folder / "optima.csv").open() as stream:
        optima = {folder / row["instance"]: float(row["optimum"]) for row in csv.DictReader(stream)}
    if arguments.solve:
        _check_optima(optima, arguments.solve, arguments.solver)
    else:
        _compare_sizes(list(optima))


def _compare_sizes(paths: list[Path]) -> None:
    table, lines = Markdown("Rules and presolve against HiGHS's presolve", HEADERS), []
    for path in paths:
        (ours,) = compare(load_model(path), [], forms=["reduced"], sizes_only=True).runs
        highs = require_extra("highspy", "highs").Highs()
        highs.setOptionValue("output_flag", False)
        highs.setOptionValue("threads", 1)
        highs.readModel(str(path))
        started = time.perf_counter()
        highs.presolve()
        seconds, left = time.perf_counter() - started, highs.getPresolvedLp()
        rows = highs.getNumRow(), ours.size["constraints"], left.num_row_
        columns = highs.getNumCol(), ours.size["variables"], left.num_col_
        lines.append((*rows, *columns, ours.seconds["rules"] + ours.seconds["presolve"], seconds))
        table.row([path.name.removesuffix(".mps.gz"), *lines[-1]])
    table = Markdown(f"All {len(paths)} files", ["", "rows removed", "columns removed", "total s"])
    for side, name in enumerate(("factmip", "HiGHS")):
        shares = (fmean(1 - line[whole + 1 + side] / line[whole] for line in lines) for whole in (0, 3))
        table.row(
            [name, *(f"{100 * share:.1f} %" for share in shares), sum(line[6 + side] for line in lines)]
        )


def _check_optima(optima: dict[Path, float], limit: float, solver: str) -> None:
    table = Markdown(
        f"The reduced form on {solver} (limit {limit:g} s)", ["file", "status", "ours", "published"]
    )
    results = []
    for path, optimum in optima.items():
        result = solve(load_model(path), [], form="reduced", solver=solver, time_limit=limit)
        table.row([path.name, result.status, str(result.objective), str(optimum)])
        slack = TOLERANCE * max(1.0, abs(optimum))
        if (
            result.status in ("infeasible", "unbounded")
            or result.bound is not None
            and result.bound > optimum + slack
        ):
            raise SolveError(f"{path.name}: what was proven contradicts the published optimum.")
        if result.objective is not None and (
            result.objective < optimum - slack or _worst_miss(path, result) > TOLERANCE
        ):
            raise SolveError(f"{path.name}: the plan breaks the file, or beats the published optimum.")
        results.append(result)
    proven, plans = sum(each.status == "optimal" for each in results), sum(each.has_plan for each in results)
    print(
        f"\nProven, and as published: {proven} of {len(results)}. Plans, all of which keep the file: {plans}."
    )


def _worst_miss(path: Path, result: Result) -> float:
    """Judged on the file's own matrix, which has been through neither the declaration nor the presolve."""
    file = read_file(path)
    named = {str(row["name"]): row["value"] for rows in result.solution.values() for row in rows}
    values = np.array([named.get(name, 0.0) for name in file.columns], float)
    activity, fraction = file.matrix @ values, np.abs(values - np.rint(values))[file.integer]
    misses = (
        file.row_lower - activity,
        activity - file.row_upper,
        file.lower - values,
        values - file.upper,
        fraction,
    )
    return float(np.concatenate(misses).max())


if __name__ == "__main__":
    main()
