"""The example of Wikarek and Sitek. The values under overlap=exact were proven with CP-SAT."""

import pytest

from factmip.bench.papers.allocation import instance
from factmip.hybrid import compare, solve
from factmip.models import example
from support.allocation import MODEL

EXAMPLE = example(MODEL)
SURVIVED = {
    "published": [244520, 244120, 244120, 243320, 244520, 243320, 244520, 243000, 244360],
    "exact": [244720, 244320, 244320, 243320, 244720, 243520, 244720, 243200, 244560],
}
MISSING = {"m9": "f6", "m10": "f7", "m11": "f8", "m12": "f11", "m14": "f12"}
WITH_LOSS = {
    "published": [44080, 159400, 240000, 201480, 43520],
    "exact": [44080, 159400, 240000, 201680, 43520],
}
FULL_VARIABLES = [20734, 42270, 57378, 136062, 152028, 102998, 210582, 285994, 678870, 758700]

both_rules = pytest.mark.parametrize("overlap", ["published", "exact"])
fast_forms = pytest.mark.parametrize("form", ["reduced", "hybrid"])


def ask(question, form, **settings):
    return solve(MODEL, EXAMPLE, question, form=form, settings=settings)


@both_rules
@pytest.mark.parametrize("form", ["full", "reduced", "hybrid"])
def test_the_first_four_questions(form, overlap):
    assert ask("q1", form, overlap=overlap).status == "feasible"
    optima = [
        ask("q2", form, overlap=overlap),
        ask("q3", form, overlap=overlap, down="m8"),
        ask("q4", form, overlap=overlap),
    ]
    assert [(each.status, each.objective) for each in optima] == [
        ("optimal", value) for value in (0, SURVIVED[overlap][7], SURVIVED[overlap][0])
    ]


@both_rules
@fast_forms
def test_q3_sweeps_the_resources_and_names_what_is_missing(form, overlap):
    scenarios = {each.set["down"]: each for each in ask("q3", form, overlap=overlap).scenarios}
    assert [each.objective for each in scenarios.values() if each.status == "optimal"] == SURVIVED[overlap]
    missing = {
        lost: each.summary["missing"] for lost, each in scenarios.items() if each.status == "infeasible"
    }
    assert missing == {lost: [needed] for lost, needed in MISSING.items()}


@both_rules
@fast_forms
def test_the_best_projects_after_a_loss_and_over_all_losses(form, overlap):
    assert [ask("q4", form, overlap=overlap, down=lost).objective for lost in MISSING] == WITH_LOSS[overlap]
    prepared = ask("q5", form, overlap=overlap)
    assert (prepared.status, prepared.objective) == (
        "optimal",
        {"published": 2884280, "exact": 2886080}[overlap],
    )


@both_rules
@pytest.mark.parametrize("form", ["reduced", "hybrid"])
def test_five_acquisitions_cover_every_single_failure(overlap, form):
    result = ask("q2", form, overlap=overlap, acquire="any", states="single-failures")
    assert (result.status, result.objective) == ("optimal", 5)
    assert {row["property"] for row in result.solution["acquire"]} == set(MISSING.values())


@pytest.mark.parametrize("row", range(1, 11))
def test_the_full_variables_of_table_7(row):
    (counted,) = compare(MODEL, instance(row, 0), forms=["full"], sizes_only=True).runs
    assert counted.full_size["variables"] == FULL_VARIABLES[row - 1]


def test_the_reduced_example_is_smaller_than_the_papers():
    result = ask("q4", "reduced")
    assert result.size["variables"] <= 796
    assert result.size["constraints"] <= result.full_size["constraints"] / 10


def test_the_derived_rules_alone_keep_the_optimum_in_1400_variables():
    result = solve(MODEL, EXAMPLE, form="reduced", rules="auto", skip=["presolve"])
    assert (result.objective, result.size["variables"] <= 1400) == (244520, True)


def test_a_published_plan_that_breaks_the_physical_rule_is_flagged():
    rows = {name: table.rows for name, table in EXAMPLE.tables().items()}
    rows |= {"sequence_constraints": [("o1", "o11", 1), ("o11", "o1", 1)]}
    assert "physical rule" in " ".join(solve(MODEL, rows).warnings)
    assert not solve(MODEL, rows, settings={"overlap": "exact"}).warnings
