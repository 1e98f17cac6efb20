"""Models that once had a wrong answer called proven, and the random programs that look for more."""

import itertools
import random
from pathlib import Path

import pytest

from factmip.bench.exactness.direct import solve_directly
from factmip.bench.exactness.trial import trial
from factmip.hybrid import Model, Sum, read_facts, solve, verify
from factmip.models import load_model

ANSWERS = Path(__file__).parent / "answers"
FORMS = ("full", "reduced", "hybrid")
RIGHT = {
    "big_m_implies": ("optimal", 42),
    "cancel_dust_optimum": ("optimal", 500),
    "cancel_dust_unbounded": ("optimal", 10),
    "cbc_preprocess_no_upper": ("optimal", 100),
    "cbc_preprocess_one_row": ("optimal", 114 / 37),
    "close_costs": ("optimal", -6.000042),
    "coefficients_1e7_infeasible": ("optimal", 18),
    "crossed_by_rounding": ("optimal", 0.3),
    "highs_big_m_1e9": ("optimal", 89),
    "implies_shifted_bound": ("optimal", 10),
    "implies_text_member_crash": ("optimal", 10),
    "long_sum": ("optimal", 9845707059.18),
    "ranked_big": ("optimal", 100000000003, 3),
    "ranked_stuck": ("optimal", 32, 99, 3),
    "tiny_rows": ("optimal", 2),
    "unbounded_called_optimal": ("unbounded",),
    "unmentioned_variable": ("infeasible",),
}


@pytest.mark.parametrize("name", RIGHT)
def test_a_case_has_its_right_answer_in_every_form_and_on_both_solvers(name):
    own = ANSWERS / name / "model.py"
    model = load_model(own if own.exists() else ANSWERS / "matrix.py")
    facts = read_facts(model, ANSWERS / name / "data")
    results = [solve(model, facts)]
    for form, solver in itertools.product(FORMS, ("cbc", "highs")):
        results.append(solve_directly(model, facts, form=form, solver=solver, threads=1))
    for result in results:
        assert result.status == RIGHT[name][0]
        assert tuple(result.objectives.values()) == pytest.approx(RIGHT[name][1:], rel=1e-12)


def test_a_cutoff_with_more_than_six_digits_cuts_no_better_plan_off():
    result = solve(load_model("configuration"), ANSWERS / "cutoff.json", "cost")
    assert (result.status, result.objective) == ("optimal", 120_000_112)


def test_random_programs_agree_with_exact_arithmetic():
    once_at_fault = [12, 1225, 1768, 2347, 2604, 2663, 2725, 2795, 3565, 4415, 4820, 4881, 10485, 10645]
    once_at_fault += [6790, 9142, 9667, 11225, 11319, 14615, 17518, 18215, 25853, 26333, 29128, 37227, 37949]
    once_at_fault += [
        5843,
        6572,
        6862,
        10322,
        33032,
        35005,
        39185,
        39922,
        40355,
        42052,
        44115,
        44306,
        103477,
        110325,
        113198,
    ]
    verdicts = [trial(seed) for seed in range(0, 60, 7)]
    verdicts += [trial(seed, solve_directly) for seed in (*range(60, 120), *once_at_fault)]
    assert not [each for each in verdicts if each[0] in ("false", "unproven")]
    assert {"optimal", "infeasible", "unbounded", "withheld"} <= {verdict for verdict, _ in verdicts}


def one_machine(jobs, whole_starts=False):
    """Jobs are (release, hours, weight). Their starts are bounded by 10^9 alone."""
    model = Model("machine")
    i = model.index("i", list(range(len(jobs))), "job")
    j = i.alias("j")
    release, hours, weight = (
        model.parameter(name, i, source=dict(enumerate(column)))
        for name, column in zip(("release", "hours", "weight"), zip(*jobs, strict=True), strict=True)
    )
    start = (model.integer if whole_starts else model.continuous)("start", i, lower=release[i], upper=1e9)
    first = model.binary("first", i, j, where=i < j)
    model.implies("before", first[i, j], start[i] + hours[i] <= start[j], each=(i, j), where=i < j)
    model.implies("after", 1 - first[i, j], start[j] + hours[j] <= start[i], each=(i, j), where=i < j)
    model.minimize(Sum(i, weight[i] * start[i]))
    return model


def cost_of(sequence):
    free = total = 0
    for release, hours, weight in sequence:
        total += weight * max(free, release)
        free = max(free, release) + hours
    return total


@pytest.mark.parametrize("seed", range(12))
def test_a_schedule_with_starts_bounded_by_a_billion_is_proven(seed):
    draw = random.Random(seed)
    jobs = [(draw.randint(0, 9), draw.randint(1, 9), draw.randint(0, 9)) for _ in range(2 + seed % 4)]
    model = one_machine(jobs, whole_starts=seed >= 8)
    result = solve_directly(
        model, read_facts(model, ()), form=FORMS[seed % 3], solver=("cbc", "highs")[seed // 4 % 2], threads=1
    )
    assert (result.status, result.objective) == ("optimal", min(map(cost_of, itertools.permutations(jobs))))


def test_jobs_that_start_near_a_billion_keep_their_best_order():
    jobs = [(4.5, 3.4, -2), (1.8, 7.1, -5), (2, 0.9, -1), (0, 5.3, -4), (3, 8.2, -6)]
    ends = (
        itertools.accumulate(hours for _, hours, _ in order[1:]) for order in itertools.permutations(jobs)
    )
    delay = min(
        -sum(job[2] * end for job, end in zip(order[1:], ending, strict=True))
        for order, ending in zip(itertools.permutations(jobs), ends, strict=True)
    )
    model = one_machine(jobs)
    result = solve_directly(model, read_facts(model, ()), form="full", solver="highs")
    assert (result.status, result.objective) == ("optimal", pytest.approx(delay - 18e9, abs=1e-3))


def test_a_big_m_leaves_no_trace_in_decimal_starts():
    result = solve(one_machine([(0.1, 2.3, 5), (0.4, 1.7, 1), (0, 4.1, 1)]), form="full")
    assert (result.status, result.objective) == ("optimal", 7)
    assert [row["value"] for row in result.solution["start"]] == [0.1, 2.4, 4.1]


def test_the_check_lets_no_unit_through_a_big_m():
    model = one_machine([(0, 2, 1), (0, 2, 1)])
    for first in ([], [{"job_i": 0, "job_j": 1}]):
        plan = {"start": [{"job": 0, "value": 5}, {"job": 1, "value": 5.5}], "first": first}
        assert not verify(model, (), plan).verified
    assert verify(model, (), plan | {"start": [{"job": 1, "value": 2}]}).verified


def test_an_integer_is_rounded_before_its_rows_are_checked():
    model = Model("charge")
    x, y = model.continuous("x"), model.integer("y")
    model.constraint("open", x <= 1e9 * y)
    plan = {"x": [{"value": 3}], "y": [{"value": 1e-8}]}
    assert verify(model, (), plan).violations == ["open is broken by 3."]


def test_a_proof_is_withheld_with_a_warning_that_names_the_row(monkeypatch):
    monkeypatch.setattr("factmip.hybrid.solvers.proving._MOST_BRANCHES", 0)
    model = one_machine([(0, 2, -1), (1, 3, -4), (1, 1, 5), (0, 6, 2)])
    result = solve_directly(model, read_facts(model, ()), form="full")
    assert (result.status, result.verified) == ("feasible", True)
    assert result.bound < result.objective
    (warning,) = result.warnings
    assert "not proven" in warning and "tighter bounds" in warning
    assert "row before[" in warning or "row after[" in warning


@pytest.mark.parametrize("unit", [1e-12, 1e12])
def test_the_unit_of_an_objective_does_not_change_the_plan(unit):
    model = Model("knapsack")
    i = model.index("i", list("abcde"), "item")
    value = model.parameter("value", i, source=dict(zip("abcde", (10, 13, 7, 8, 12), strict=True)))
    weight = model.parameter("weight", i, source=dict(zip("abcde", (5, 7, 4, 4, 6), strict=True)))
    x = model.binary("x", i)
    model.constraint("room", Sum(i, weight[i] * x[i]) <= 15)
    model.maximize(Sum(i, unit * value[i] * x[i]))
    for form in FORMS:
        result = solve(model, form=form)
        assert (result.status, result.objective / unit) == ("optimal", pytest.approx(30))
