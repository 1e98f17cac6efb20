"""The three forms against the paper and against brute force."""

from importlib.util import find_spec

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from factmip.bench.papers import reproduce
from factmip.bench.papers.loading_problems import problems
from factmip.bench.peers import run_peer
from factmip.facts import DataError
from factmip.hybrid import compare, solve
from factmip.models import example
from factmip.models.loading import model
from support import public_data
from support.loading import brute_force, front, small_shift, tiny_shift

FORMS = ("full", "reduced", "hybrid")
# Unbalance and throughput.
OPTIMA = [
    (228, 52),
    (464, 73),
    (262, 79),
    (819, 51),
    (369, 76),
    (336, 73),
    (387, 78),
    (269, 54),
    (309, 88),
    (472, 67),
]
FRONT = [(81, 42), (84, 43), (152, 45), (204, 46), (221, 49), (228, 52), (296, 53)]
FRONT += [(516, 55), (533, 56), (644, 58), (712, 59), (867, 61), (935, 62)]


def headline(result):
    return result.summary["unbalance"], result.summary["throughput"]


@pytest.mark.parametrize("form", FORMS)
def test_problem_1(form):
    result = solve(model, example("loading"), form=form)
    assert (result.status, result.objective, headline(result)) == ("optimal", 0.53125, (228, 52))
    assert [row["job"][-1] for row in result.solution["select"]] == list("13567")
    assert headline(solve(model, example("loading"), form=form, settings={"overtime": "forbidden"})) == (
        190,
        39,
    )


@pytest.mark.parametrize("form", FORMS)
def test_the_front_of_problem_1(form):
    result = solve(model, example("loading"), "pareto", form=form)
    assert (result.status, [headline(each) for each in result.scenarios]) == ("optimal", FRONT)


@pytest.mark.parametrize("form", FORMS)
def test_the_ten_published_optima(form):
    results = [
        solve(model, facts, form=form) for facts in problems(public_data("fms_loading").parent).values()
    ]
    assert [(result.status, headline(result)) for result in results] == [("optimal", each) for each in OPTIMA]


def test_without_the_public_set_only_problem_1_is_reproduced():
    document = reproduce("loading", quick=True).to_dict()
    assert [row["verdict"] for row in document["rows"]] == ["same"] * 4 + ["not comparable"]
    assert "fms_loading" in document["skipped"][0]["note"]


def test_a_damaged_problem_file_is_refused_with_its_row(tmp_path):
    (tmp_path / "fms_loading").mkdir()
    text = "problem,job,batch,operation,unit_time,slots,machines\n1,1,8,1,18,1,3;4\n1,2,many,1,25,1,1\n"
    (tmp_path / "fms_loading" / "problems.csv").write_text(text)
    with pytest.raises(DataError, match=r"problems.csv\D+3"):
        problems(tmp_path)


@settings(max_examples=6)
@given(seed=st.integers(0, 10**6))
def test_forms_agree_with_brute_force(seed):
    facts = tiny_shift(seed)
    optimum = brute_force(facts, "load")
    expected = ("infeasible", None) if optimum is None else ("optimal", pytest.approx(optimum, abs=1e-7))
    assert [(run.status, run.objective) for run in compare(model, facts, forms=FORMS).runs] == [expected] * 3


@settings(max_examples=6)
@given(seed=st.integers(0, 10**6))
def test_the_front_is_that_of_brute_force(seed):
    facts = tiny_shift(seed)
    points = [
        (each.summary["unbalance"], each.summary["profit"])
        for each in solve(model, facts, "pareto").scenarios
    ]
    assert points == front(facts)


def test_a_profit_out_of_reach_is_infeasible():
    runs = compare(model, small_shift({"min_profit": 26}), forms=FORMS).runs
    assert [run.status for run in runs] == ["infeasible"] * 3


def test_rules_keep_only_routes_that_fit():
    def removed(**changes):
        return solve(model, small_shift(**changes), form="reduced", sizes_only=True).reduction["rules"][
            "variables"
        ]

    assert removed() == 2  # no route to the mill for either turning
    assert removed(machines=[("lathe", 100, 3), ("mill", 50, 0)]) == 3
    assert removed(machines=[("lathe", 100, 1), ("mill", 50, 2)]) == 6  # the gear, whose turning fits nowhere


@pytest.mark.skipif(not find_spec("ortools"), reason="needs OR-Tools")
def test_the_peer_solves_the_same_problem():
    assert run_peer("loading", example("loading"), "load")["objective"] == pytest.approx(0.53125)
