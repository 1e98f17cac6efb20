"""The three forms against brute force, the example, and optima from outside."""

import csv
from collections import Counter

import pytest

from factmip.hybrid import compare, solve, verify
from factmip.models.modules import model
from factmip.models.modules.generator import generate
from support import public_data
from support.modules import brute_force, family_facts, tiny_facts

FORMS = ("full", "reduced", "hybrid")


def answer(facts, **options):
    result = solve(model, facts, **options)
    assert result.status in ("optimal", "infeasible")
    assert result.status == "infeasible" or result.verified
    return result.objective


@pytest.mark.parametrize(
    ("form", "most_tasks", "cases"), [("full", 3, 30), ("reduced", 4, 40), ("hybrid", 6, 100)]
)
def test_a_form_agrees_with_brute_force(form, most_tasks, cases):
    feasible = Counter()
    for seed in range(cases):
        facts = tiny_facts(seed, most_tasks)
        optimum = brute_force(facts)
        assert answer(facts, form=form) == optimum, seed
        feasible[optimum is not None] += 1
    assert feasible[True] and feasible[False]


@pytest.mark.parametrize("form", FORMS)
def test_tight_positions_can_need_more_modules_than_tasks(form):
    orders = [(1, 2, 3, 4), (1, 3, 2, 4), (1, 4, 2, 3)]
    arcs = [(p, *order[at : at + 2]) for p, order in enumerate(orders, 1) for at in range(3)]
    facts = family_facts([[1] * 4] * 3, arcs, cycle_time=2, machines=2, max_modules=1)
    assert answer(facts, form=form) == 6


def test_full_has_the_size_of_the_published_formulation():
    chain = family_facts([[6, 6, 6]], [(1, 1, 2), (1, 2, 3)], cycle_time=10, machines=3, max_modules=2)
    full, reduced = compare(model, chain, sizes_only=True, skip=["presolve"]).runs
    n, e, z = 3, 6, 3 * 3 * 6
    outside = 3 * n * 2 + n * 2  # the windows are machines 1-2, 2 and 2-3
    rows = 2 * n + n + e + n + n * n + 3 * z + 2 + 3 + 2 * n + outside + 2 + (n - 1)
    assert full.full_size == {"variables": n + n * n + n * e + z, "constraints": rows}
    assert reduced.size["variables"] <= full.full_size["variables"] - outside


@pytest.mark.parametrize(("max_tasks", "modules"), [(1, 6), (2, 4)])
def test_example(max_tasks, modules):
    settings = {"max_tasks": max_tasks}
    result = solve(model, model.kit.example, settings=settings)
    assert (result.status, result.objective) == ("optimal", modules)
    assert verify(model, model.kit.example, result.solution, settings=settings).violations == []


@pytest.mark.parametrize("parameters", [{}, {"tasks": 1}, {"tasks": 12, "longest": 1, "products": 3}])
def test_generated_families_are_repeatable_and_feasible(parameters):
    for seed in range(5):
        facts = generate(seed, **parameters)
        assert (
            facts.digest()
            == generate(seed, **parameters).digest()
            != generate(seed + 9, **parameters).digest()
        )
        assert answer(facts) is not None


def test_huge_settings_mean_no_limit():
    settings = dict.fromkeys(("machines", "max_modules", "max_tasks"), 10**12)
    assert answer(model.kit.example, settings=settings) == 4


def test_one_thread_repeats_its_plan():
    facts = generate(3, tasks=16, max_tasks=3)
    assert solve(model, facts, threads=1).solution == solve(model, facts, threads=1).solution


def test_one_product_fits_exactly_from_scholls_line_balancing_optimum():
    folder = public_data("scholl")
    rows = csv.DictReader((folder / "optima.csv").read_text().splitlines())
    cases = [row for row in rows if row["file"] in ("JACKSON.IN2", "MITCHELL.IN2", "GUNTHER.IN2")]
    assert len(cases) > 15
    for case in cases:
        settings, fewest = {"cycle_time": case["cycle_time"], "max_tasks": 1}, int(case["min_stations"])
        assert answer(folder / case["file"], settings=settings | {"machines": fewest}) is not None
        assert answer(folder / case["file"], settings=settings | {"machines": fewest - 1}) is None
