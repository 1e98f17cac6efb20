"""The paper's experiments."""

from importlib.util import find_spec

import pytest

from factmip.bench.papers import reproduce
from factmip.bench.peers import run_peer
from factmip.hybrid import solve
from factmip.models.configuration import DATA, model
from support.commands import run
from support.configuration import brute_force, paper, tiny_plant


def test_the_experiments_are_reproduced():
    reproduction = reproduce("configuration", quick=True)
    ours = {(row["case"], row["measure"]): row["ours"] for row in reproduction.to_dict()["rows"]}
    assert reproduction.unexpected == 0
    assert [ours[case, "answer"] for case in ("N1", "N4")] == ["yes", "yes"]
    assert [ours[case, "objective"] for case in ("N2", "N5")] == [16, 12]
    assert [ours[case, "variables"] for case in ("N1", "N2")] == [2800, 2820]
    assert [ours[f"capacity {share}", "answer"] for share in (0.8, 0.7, 0.6, 0.5)] == [
        "yes",
        "yes",
        "yes",
        "no",
    ]
    assert [ours[f"capacity {share}", "machines"] for share in (0.8, 0.7, 0.6)] == [16, 17, 20]
    downs = ("e1,e4,e5,e7,e9", "e4,e15,e18", "e5,e15,e18")
    assert [ours[f"{down} down", "answer"] for down in downs] == ["no", "yes", "yes"]


@pytest.mark.parametrize(("letter", "capacity", "fewest"), [("b", 1, 16), ("a", 0.7, 17)])
def test_the_fewest_machines_are_proven(letter, capacity, fewest):
    result = solve(model, paper(letter, capacity=capacity))
    assert (result.status, result.objective, result.summary["machines_used"]) == ("optimal", fewest, fewest)
    assert result.methods["bound"] == "pooled machines"


@pytest.mark.parametrize(
    ("letter", "question", "down", "status"),
    [("a", "q1", "", "feasible"), ("c", "q1", "", "feasible"), ("a", "q5", "e1,e4,e5,e7,e9", "infeasible")],
)
def test_the_reduced_form_answers(letter, question, down, status):
    assert solve(model, paper(letter, down=down), question, form="reduced").status == status


def test_a_setup_goes_back_in_as_installed(tmp_path):
    assert run("solve", "configuration", DATA / "demand_a", "--out", tmp_path / "plan").code == 0
    installed = (tmp_path / "plan" / "setup.csv").rename(tmp_path / "installed.csv")
    same, other = (
        run("solve", "configuration", DATA / demand, installed, "-q", "q3", "--json").json
        for demand in ("demand_a", "demand_b")
    )
    assert (same["status"], same["objective"]) == ("optimal", 0)
    assert other["status"] == "optimal"
    assert other["objective"] == other["summary"]["machines_changed"] > 0


@pytest.mark.skipif(not find_spec("ortools"), reason="needs OR-Tools")
def test_the_peer_solves_the_same_problem():

    facts = next(facts for facts in map(tiny_plant, range(99)) if (brute_force(facts, "q3") or 0) > 1)
    answer = run_peer("configuration", facts, "cost")
    assert answer["objective"] == pytest.approx(brute_force(facts, "cost"))
    assert model.kit.check(facts, "cost", answer["plan"]).violations == []
