import csv

import pytest

from factmip.hybrid import compare, solve
from factmip.models import load_model
from support import ROOT, public_data

EXAMPLES = ROOT / "examples"


def or_library_problems(path):
    numbers = map(int, path.read_text().split())
    for _ in range(next(numbers)):
        agents, jobs = (list(map(str, range(next(numbers)))) for _ in range(2))
        pairs = [(agent, job) for agent in agents for job in jobs]
        profits, weights = ([next(numbers) for _ in pairs] for _ in range(2))
        yield {
            "agents": [(agent, next(numbers)) for agent in agents],
            "jobs": [(job,) for job in jobs],
            "options": [
                (*pair, profit, weight) for pair, profit, weight in zip(pairs, profits, weights, strict=True)
            ],
        }


@pytest.mark.parametrize("file", [f"gap{number}.txt" for number in range(1, 13)])
def test_gap_reaches_the_optima_of_the_or_library(file):
    folder, model = public_data("gap"), load_model(EXAMPLES / "gap.py")
    optima = [
        row for row in csv.DictReader((folder / "optima.csv").read_text().splitlines()) if row["file"] == file
    ]
    results = [solve(model, rows) for rows in or_library_problems(folder / file)]
    assert [(each.status, each.objective) for each in results] == [
        ("optimal", int(row["optimum_max"])) for row in optima
    ]


@pytest.mark.parametrize(("name", "shrinks_by"), [("gap", 1.5), ("supply", 9)])
def test_an_example_is_reduced_with_no_rule_written(name, shrinks_by):
    full, reduced = compare(load_model(EXAMPLES / f"{name}.py"), EXAMPLES / name, skip=["presolve"]).runs
    assert (full.status, reduced.status, reduced.objective) == (
        "optimal",
        "optimal",
        pytest.approx(full.objective),
    )
    assert full.size["variables"] >= shrinks_by * reduced.size["variables"] > 0
