"""The contract of the commands: their JSON, their exit codes, and the files that they may touch."""

import json
import os

import pytest

from factmip.cli.main import COMMANDS
from factmip.models import NAMES, load_model
from support.commands import run, run_apart

EXAMPLE = load_model("allocation").kit.example
FIELDS = (
    "model question form solver status objective bound gap verified size full_size seconds summary solution"
)


def test_the_demo_solves_both_forms_and_prints_only_json():
    ended = run_apart("demo", "--json")
    assert (ended.code, ended.json["agree"]) == (0, True)
    for result, form in zip(ended.json["runs"], ("full", "reduced"), strict=True):
        assert result.keys() >= set(FIELDS.split())
        assert result["seconds"].keys() >= {"load", "rules", "build", "presolve", "solve", "total"}
        assert [result[name] for name in ("form", "objective", "bound", "gap", "verified")] == [
            form,
            244520,
            244520,
            0,
            True,
        ]


@pytest.mark.parametrize("command", COMMANDS)
def test_every_command_has_help(command):
    ended = run(command, "--help")
    assert (ended.code, f"factmip {command}" in ended.out) == (0, True)


@pytest.mark.parametrize("name", NAMES)
def test_each_model_goes_from_its_example_to_a_verified_plan(tmp_path, name):
    data, plan = tmp_path / "data", tmp_path / "plan.db"
    assert run("models", name).code == run("example", name, data).code == run("check", name, data).code == 0
    solved = run("solve", name, data, "--out", plan)
    assert (solved.code, "optimal" in solved.out) == (0, True)
    assert run("verify", name, data, "--solution", plan, "--json").json["verified"]


def test_verify_rejects_a_broken_plan_with_exit_1(tmp_path):
    result = run("solve", "allocation", EXAMPLE, "--json").json
    result["solution"]["assign"].pop()
    (path := tmp_path / "result.json").write_text(json.dumps(result))
    ended = run("verify", "allocation", EXAMPLE, "--solution", path)
    assert (ended.code, "from 0 resources" in ended.out) == (1, True)


def test_a_proven_no_is_an_answer_and_writes_no_plan(tmp_path):
    ended = run(
        "solve",
        "allocation",
        EXAMPLE,
        "-q",
        "q1",
        "--set",
        "down=m9",
        "--out",
        tmp_path / "plan.db",
        "--json",
    )
    assert (ended.code, ended.json["status"], list(tmp_path.iterdir())) == (0, "infeasible", [])


def test_sizes_only_solves_nothing():
    ended = run("compare", "allocation", EXAMPLE, "--sizes-only", "--json")
    full, reduced = ended.json["runs"]
    assert (ended.code, full["size"]["variables"], reduced["status"]) == (0, 20734, "unknown")
    assert 0 < reduced["size"]["variables"] < 796


@pytest.mark.parametrize(
    ("arguments", "hint"),
    [
        (["slove"], "Did you mean 'solve'"),
        (["solve", "alocation", EXAMPLE], "Did you mean 'allocation'"),
        (["solve", "allocation", "nowhere.lp"], "no such file"),
        (["solve", "allocation", EXAMPLE, "-q", "q9"], "q1, q2"),
        (["solve", "allocation", EXAMPLE, "--set", "overlp=exact"], "Did you mean 'overlap'"),
        (["solve", "allocation", EXAMPLE, "--set", "overlap"], "NAME=VALUE"),
        (["solve", "allocation", EXAMPLE, "--time-limit", "-1"], "above 0"),
        (["solve", "allocation", EXAMPLE, "--solver", "gurobi"], "cbc, highs"),
        (["solve", "allocation", EXAMPLE, "--out", "plan.docx"], ".xlsx"),
        (["compare", "allocation", EXAMPLE, "--forms", "ful"], "Did you mean 'full'"),
        (["generate", "allocation", "--set", "operation=3", "--out", "x.lp"], "Did you mean 'operations'"),
        (["export", "allocation", EXAMPLE, "--out", "model.txt"], ".mps"),
    ],
)
def test_bad_usage_is_exit_2_with_a_hint(arguments, hint):
    ended = run(*arguments)
    assert (ended.code, ended.out, hint in ended.err, "Traceback" in ended.err) == (2, "", True, False)


def test_neither_a_source_nor_an_edited_example_is_overwritten(tmp_path):
    path = tmp_path / "plant.lp"
    assert run("example", "allocation", path).code == run("example", "allocation", path).code == 0
    path.write_text(edited := path.read_text().replace("20000", "21000"))
    attempts = [
        ["example", "allocation", path],
        *([command, "allocation", path, "--out", path] for command in ("solve", "export")),
    ]
    assert ([run(*attempt).code for attempt in attempts], path.read_text()) == ([2, 2, 2], edited)
    assert run("example", "allocation", path, "--force").code == 0 and path.read_text() != edited


@pytest.mark.parametrize(("name", "form"), [("allocation", "reduced"), *((name, "hybrid") for name in NAMES)])
def test_one_thread_gives_one_plan_whatever_the_hash_seed(name, form):
    arguments = ("solve", name, load_model(name).kit.example, "--form", form, "--threads", 1, "--json")
    first, second = (run_apart(*arguments, env=os.environ | {"PYTHONHASHSEED": seed}).json for seed in "12")
    assert first["verified"] and first["solution"] == second["solution"]
