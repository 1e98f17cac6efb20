"""`factmip explain`, the short version in `factmip solve`, and how both end."""

import os
import signal
import time

import pytest

from factmip.hybrid import Interrupted, explain, solve
from factmip.hybrid.explain import asking, infeasible
from factmip.hybrid.explain.conflict import search
from factmip.hybrid.explain.remedies.changes import changed
from factmip.hybrid.explain.wording import brief_text
from factmip.models import example, generate, load_model
from support.commands import run
from support.explanations import crew_model, crew_rows

PLANT = load_model("allocation").kit.example
WITHOUT_M9 = ("allocation", PLANT, "-q", "q1", "--set", "down=m9")
CREW, TOO_FEW = crew_model(), crew_rows(people=[("ann", 8), ("bob", 0)])


@pytest.fixture(autouse=True)
def on_any_machine(monkeypatch):
    monkeypatch.setattr(asking, "_BRIEF_SECONDS", 600)
    monkeypatch.setattr(asking, "_THOROUGH_SECONDS", 600)
    monkeypatch.setattr(infeasible, "_LEAST_TRIAL_SECONDS", 600)


def test_solve_names_the_property_and_an_operation_unasked():
    document = run("solve", *WITHOUT_M9, "--json").json
    conflict = document["explanation"]["conflict"]
    supply = next(each for each in conflict["families"] if each["family"] == "supply")
    ((_, operation, needed),) = supply["rows"]
    assert (document["status"], conflict["minimal"], needed) == ("infeasible", True, "f6")
    assert (operation, "f6", 1) in example("allocation").rows("properties_for_operations")
    assert f"operation {operation}; property f6" in run("solve", *WITHOUT_M9).out
    assert "explanation" not in run("solve", *WITHOUT_M9, "--no-explain", "--json").json


def test_explain_says_who_should_get_the_property():
    ended = run("explain", *WITHOUT_M9, "--json")
    changes = ended.json["remedies"][0]["changes"]
    assert ended.code == 0
    assert {(each["relation"], each["row"]["property"]) for each in changes} == {
        ("resource_properties", "f6")
    }
    fewest = solve(load_model("allocation"), PLANT, "q2", settings={"down": "m9", "acquire": "any"})
    assert len(changes) == fewest.objective


def test_a_fourth_module_is_the_remedy():
    model = load_model("flowline")
    result = solve(model, model.kit.example, settings={"max_modules": 3}, explain=True)
    assert [str(each) for each in result.explanation.remedies] == ["raise max_modules from 3 to 4"]


def test_with_no_conflict_the_settings_are_still_tried(monkeypatch):
    monkeypatch.setattr(infeasible, "conflicts", lambda *_: [])
    model, facts = load_model("loading"), example("loading").with_settings({"min_profit": 70})
    found = solve(model, facts, explain=True).explanation
    assert "No set of conflicting constraints" in brief_text(found)
    (remedy,) = found.remedies
    assert remedy.least and solve(model, changed(facts, remedy.changes)).has_plan
    assert solve(model, facts, settings={"min_profit": remedy.changes[0].new + 0.1}).status == "infeasible"


def test_a_large_instance_is_explained_without_its_full_form(monkeypatch):
    monkeypatch.setattr(infeasible, "remedies", lambda *_: [])
    model = load_model("allocation")
    facts = generate(
        model, {"workstations": 30, "resources": 150, "operations": 200, "projects": 40, "properties": 60}
    )
    _, needed, _ = facts.rows("properties_for_operations")[0]
    down = [row[0] for row in facts.rows("resource_properties") if row[1] == needed]
    result = solve(
        model, facts, "q1", settings={"down": down}, form="reduced", memory_limit=1000, explain=True
    )
    assert result.full_size["variables"] > 50_000_000
    assert result.explanation.conflict.minimal and not result.warnings
    assert "supply" in [clash.family for clash in result.explanation.conflict.families]


def test_scenarios_are_not_explained():
    document = run("solve", "allocation", PLANT, "-q", "q3", "--json").json
    assert "infeasible" in [each["status"] for each in document["scenarios"]]
    assert "explanation" not in str(document)


def test_a_feasible_instance_gets_the_reduction_and_a_variable_its_fate():
    assert run("explain", "allocation", PLANT).out.split("\n")[2].split()[:3] == [
        "variables",
        "full",
        "rules",
    ]
    document = run("explain", "allocation", PLANT, "--variable", "X[u1,m5,o1,f1]", "--json").json
    assert (document["status"], document["variable"]["by"], document["reduction"]) == (
        None,
        "written rules",
        None,
    )
    assert run("explain", "allocation", PLANT, "--variable", "X[u1]").code == 2


def stalling(then):
    def conflicts(instance, options):
        yield next(search.conflicts(instance, options))
        then()
        time.sleep(600)

    return conflicts


def test_a_time_limit_ends_the_search(monkeypatch):
    monkeypatch.setattr(infeasible, "conflicts", lambda *_: time.sleep(600))
    monkeypatch.setattr(infeasible, "remedies", lambda *_: time.sleep(600))
    ended = run("explain", *WITHOUT_M9, "--time-limit", "1", "--json")
    assert (ended.code, ended.json["conflict"]) == (3, None)
    told = run("explain", *WITHOUT_M9, "--time-limit", "1").out
    assert "Time ran out before a change" in told and "No small change" not in told


@pytest.mark.parametrize("ask", [explain, lambda *given: solve(*given, explain=True)])
def test_ctrl_c_keeps_the_conflict_so_far(monkeypatch, ask):
    def interrupt():
        time.sleep(0.3)
        os.kill(os.getppid(), signal.SIGINT)

    monkeypatch.setattr(infeasible, "conflicts", stalling(interrupt))
    monkeypatch.setattr(infeasible, "_SECONDS_AFTER_INTERRUPT", 600)
    with pytest.raises(Interrupted) as stop:
        ask(CREW, TOO_FEW)
    found = stop.value.explanation or stop.value.results[-1].explanation
    assert found.interrupted and not found.remedies
    assert "not known to be minimal" in brief_text(found)


def test_a_crash_leaves_the_answer_standing(monkeypatch):
    monkeypatch.setattr(infeasible, "conflicts", stalling(lambda: os.kill(os.getpid(), signal.SIGKILL)))
    result = solve(CREW, TOO_FEW, explain=True)
    assert result.status == "infeasible" and not result.explanation.conflict.minimal
    assert "stopped early" in result.warnings[0]
