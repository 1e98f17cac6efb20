"""The paper's case study, and what is built on it."""

from importlib.util import find_spec

import pytest

from factmip.bench.papers import reproduce
from factmip.bench.peers import run_peer
from factmip.hybrid import solve
from factmip.models import example
from factmip.models.flowline import model
from support.commands import run


def test_verify_accepts_the_published_design():
    design = model.kit.example.with_name("published_design")
    ended = run("verify", "flowline", model.kit.example, "--solution", design, "--json")
    assert ended.code == 0
    assert ended.json["objective"] == 85.5
    time = pytest.approx(374.85, abs=0.005)
    assert ended.json["summary"] == {
        "machines": 2,
        "turrets": 4,
        "modules": 12,
        "reorientations": 3,
        "time": time,
    }


def test_the_reduced_form_is_small_and_proves_the_optimum():
    result = solve(model, example("flowline"), form="reduced", settings={"max_machines": 2})
    assert (result.status, result.objective) == ("optimal", 85.5)
    assert result.size["variables"] <= result.full_size["variables"] / 2
    assert result.size["constraints"] <= result.full_size["constraints"] / 10


def test_one_thread_repeats_its_plan():
    first, second = (solve(model, example("flowline"), threads=1) for _ in range(2))
    assert first.solution == second.solution
    assert first.methods == {"plan": "clingo", "bound": "clingo"}


@pytest.mark.skipif(find_spec("ortools") is None, reason="the peer needs OR-Tools")
def test_the_peer_finds_the_same_optimum():

    peer = run_peer("flowline", example("flowline").with_settings({"max_machines": 2}), "design", 600, 1)
    assert (peer["status"], peer["objective"]) == ("optimal", 85.5)


def test_the_quick_reproduction_proves_the_optimum_and_each_change():
    rows = reproduce("flowline", quick=True).to_dict()["rows"]
    optima = [row for row in rows if row["table"] == "table 10" and row["measure"] == "objective"]
    assert [(row["ours"], row["verdict"]) for row in optima] == [(85.5, "same")] * 4
    changes = [row["ours"] for row in rows if row["table"] == "changes"]
    assert changes == [104.5] * 4 + [105.5] + ["no"] * 3
    assert {row["table"] for row in rows if row["reference"]} == {"changes"}
