"""The automatic methods as users meet them."""

import json
import sqlite3
from contextlib import closing

import pytest

from factmip.hybrid import explain, solve
from support import ROOT
from support.commands import run
from support.textbook import TWISTS, declare, sample

FOLDER = ROOT / "examples" / "textbook"


@pytest.mark.parametrize("family", TWISTS)
def test_each_example_has_one_optimum_in_every_form(family):
    ended = run(
        "compare", FOLDER / f"{family}.py", FOLDER / f"{family}.json", "--forms", "full,hybrid", "--json"
    )
    full, hybrid = ended.json["runs"]
    assert (full["status"], hybrid["status"]) == ("optimal", "optimal")
    assert hybrid["objective"] == pytest.approx(full["objective"])
    assert not full["notes"]


def test_explain_and_the_report_say_what_was_recognised(tmp_path):
    arguments = FOLDER / "bin_packing.py", FOLDER / "bin_packing.json"
    said = run("explain", *arguments).out
    assert "The 5 bins are alike" in said and "Plan and bound over time" in said
    run("solve", *arguments, "--report", tmp_path / "plan.html")
    page = (tmp_path / "plan.html").read_text()
    assert "The 5 bins are alike" in page and "Plan and bound over time" in page


def test_a_method_can_be_switched_off():
    model, rows = declare("tour"), sample("tour", 2)
    with_cuts, without = (solve(model, rows, skip=skip, threads=1) for skip in ((), ["cycle_cuts"]))
    assert with_cuts.objective == pytest.approx(without.objective)
    assert "cycle_cuts" in {entry["method"] for entry in with_cuts.history}
    assert "cycle_cuts" not in {entry["method"] for entry in without.history}
    found = explain(model, rows, skip=["cycle_cuts"]).methods
    assert [each.why for each in found if each.method == "cycle_cuts"] == ["It was switched off."]


def test_one_thread_repeats_its_plan():
    model, rows = declare("facility"), sample("facility", 2)
    assert len({json.dumps(solve(model, rows, threads=1).solution) for _ in range(3)}) == 1


def test_a_suite_ablates_a_method_in_the_hybrid_form(tmp_path):
    files = (FOLDER / "tour.py").as_posix(), (FOLDER / "tour.json").as_posix()
    case = "[[case]]\nname = 'tour'\nmodel = '{}'\nsources = ['{}']".format(*files)
    (tmp_path / "suite.toml").write_text(f"forms = ['hybrid']\nablate = ['logic']\n{case}")
    assert run("bench", "run", tmp_path / "suite.toml", "--db", tmp_path / "runs.db").code == 0
    with closing(sqlite3.connect(tmp_path / "runs.db")) as runs:
        rows = runs.execute("SELECT form, ablation, status FROM runs ORDER BY ablation").fetchall()
    assert rows == [("hybrid", "", "optimal"), ("hybrid", "logic", "optimal")]
