import importlib.util
import json
import signal
import sqlite3
import subprocess

import pytest

from factmip.bench.running import attempt
from support.commands import FACTMIP, run


def test_a_row_holds_the_result_and_its_circumstances(lab):
    lab.plan(top='forms = ["full", "reduced", "hybrid"]\nseeds = 4')
    ended = lab.run("--jobs", 2)
    assert (ended.code, ended.json["outcomes"]) == (0, {"answered": 3})
    rows = lab.query(
        "SELECT name, form, solver, repeat, seed, status, objective, verified FROM runs ORDER BY position"
    )
    assert rows == [
        ("knapsack", form, "cbc", 1, 4, "optimal", 9, 1) for form in ("full", "reduced", "hybrid")
    ]
    ((*sizes, seconds, solving, peak, settings, versions, hardware),) = lab.query(
        "SELECT variables, constraints, seconds, solve_seconds, peak_megabytes, settings, versions, hardware "
        "FROM runs WHERE form = 'full'"
    )
    assert sizes == [3, 1] and seconds > solving > 0 and peak > 1
    assert (
        json.loads(settings)["room"] == 5
        and "clingo" in json.loads(versions)
        and json.loads(hardware)["cores"]
    )


def test_running_again_does_only_what_is_missing(lab):
    lab.plan()
    lab.run()
    before = lab.query("SELECT finished FROM runs")
    lab.plan("repeats = 2  # a comment, too")
    assert lab.run("--dry-run").json["missing"] == 1
    assert [lab.run().json["made"] for _ in range(2)] == [1, 0]
    assert lab.query("SELECT finished FROM runs WHERE repeat = 1") == before


@pytest.mark.parametrize(
    ("change", "optimum"),
    [
        (lambda lab: lab.items("small.lp", best=50), 54),
        (lambda lab: lab.plan("set = { room = 4 }"), 6),
        (lambda lab: lab.plan("time_limit = 61"), 9),
        (
            lambda lab: lab.write(
                "knapsack.py", (lab.home / "knapsack.py").read_text().replace("<= room", "<= 2")
            ),
            4,
        ),
        (lambda lab: lab.write("knapsack_schema.py", (lab.home / "knapsack_schema.py").read_text() + "#"), 9),
    ],
    ids=["facts", "setting", "limit", "model", "module that the model imports"],
)
def test_a_change_is_never_answered_from_an_old_row(lab, change, optimum):
    lab.plan()
    lab.run()
    change(lab)
    ended = lab.run()
    assert (ended.code, ended.json["made"], ended.json["superseded"]) == (0, 1, 1)
    assert lab.query("SELECT objective FROM runs") == [(optimum,)]
    assert lab.query("SELECT objective FROM superseded") == [(9,)]


def test_undoing_a_change_brings_the_old_row_back(lab):
    lab.plan()
    for best, made in ((5, 1), (50, 1), (5, 0)):
        lab.items("small.lp", best)
        assert lab.run().json["made"] == made
        assert lab.query("SELECT objective FROM runs") == [(4 + best,)]


def test_each_way_to_fail_is_recorded_and_the_batch_goes_on(lab):
    lab.plan(
        'name = "crash"\nset = { mood = "crash" }',
        'name = "raise"\nset = { mood = "raise" }',
        'name = "slow"\nset = { mood = "slow" }\ntime_limit = 0.2',
        'name = "greedy"\nset = { mood = "greedy" }\nmemory_limit = 300',
        'name = "large"\nforms = "full"\nmax_variables = 2',
        'name = "calm"',
        top='forms = "hybrid"',
    )
    ended = lab.run()
    rows = {name: rest for name, *rest in lab.query("SELECT name, status, outcome, message FROM runs")}
    assert {name: row[:2] for name, row in rows.items()} == {
        "crash": ["crash", "crash"],
        "raise": ["crash", "crash"],
        "slow": ["unknown", "timeout"],
        "greedy": ["out_of_memory", "out_of_memory"],
        "large": ["refused", "refused"],
        "calm": ["optimal", "answered"],
    }
    assert "SIGKILL" in rows["crash"][2] and "ZeroDivisionError: oops" in ended.err
    assert ended.code == 1
    assert lab.run("--dry-run").json["missing"] == 0
    assert lab.run("--dry-run", "--retry-failed").json["missing"] == 4


def test_a_run_that_ignores_its_limit_is_killed(lab, monkeypatch):
    monkeypatch.setattr(attempt, "GRACE_SECONDS", 0.1)
    lab.plan('question = "hang"\ntime_limit = 0.1')
    assert lab.run().code == 0
    assert lab.query("SELECT status, outcome FROM runs") == [("timeout", "timeout")]


def test_a_contradiction_is_flagged_every_time(lab):
    lab.plan('forms = ["reduced", "hybrid"]\nset = { mood = "liar" }')
    for _ in range(2):
        ended = lab.run()
        assert ended.code == 1
        assert (
            "proves that there is no plan, but reduced (cbc, seed 0, repeat 1) has a plan worth 9"
            in ended.err
        )
    assert lab.query("SELECT count(contradiction) FROM runs") == [(2,)]


@pytest.mark.parametrize(("stop", "code"), [(signal.SIGKILL, -9), (signal.SIGINT, 130)])
def test_a_stopped_batch_resumes_with_no_run_lost_or_doubled(lab, tmp_path, stop, code):
    gate = tmp_path / "gate"
    lab.plan(
        'name = "before"\ngrid = { room = [3, 4] }',
        f'name = "held"\nset = {{ gate = "{gate}" }}\nseeds = [1, 2]',
        'name = "after"',
        top='forms = "hybrid"\ntime_limit = 600',
    )
    command = [*FACTMIP, "bench", "run", lab.suite, "--db", lab.db, "--jobs", "2"]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as batch:
        try:
            lab.wait_for(lambda: len(lab.held_at(gate)) == 2)
        finally:
            batch.send_signal(stop)
    assert batch.returncode == code
    lab.wait_for(lambda: all(map(lab.gone, lab.held_at(gate))))
    kept = lab.query("SELECT key, finished FROM runs")
    gate.touch()
    assert (len(kept), lab.run().json["made"]) == (2, 3)
    assert set(kept) < set(lab.query("SELECT key, finished FROM runs"))
    assert lab.query("SELECT name, seed, objective FROM runs ORDER BY position") == [
        ("before room=3", 0, 5),
        ("before room=4", 0, 6),
        ("held", 1, 9),
        ("held", 2, 9),
        ("after", 0, 9),
    ]


@pytest.mark.skipif(not importlib.util.find_spec("ortools"), reason="needs the extra cpsat")
def test_cp_sat_runs_once_beside_the_forms(lab):
    lab.plan(
        'model = "loading"\nexample = true\nsolvers = ["cbc", "cpsat"]',
        top='forms = "hybrid"\nseeds = [1, 2]',
    )
    assert lab.run().code == 0
    assert lab.query("SELECT form, solver, round(objective, 6), verified FROM runs ORDER BY position") == [
        ("hybrid", "cbc", 0.53125, 1),
        ("hybrid", "cbc", 0.53125, 1),
        ("peer", "cpsat", 0.53125, 1),
    ]


def test_a_newer_format_is_refused(lab):
    lab.plan()
    lab.run()
    assert lab.query("PRAGMA user_version") == [(1,)]
    lab.query("PRAGMA user_version = 2")
    assert "has format 2" in lab.run().json["error"]


@pytest.mark.parametrize("kind", ["text", "other tables"])
def test_a_file_that_is_not_ours_is_left_alone(lab, kind):
    lab.plan()
    if kind == "text":
        lab.db.write_text("my notes\n" * 50)
    else:
        sqlite3.connect(lab.db).execute("CREATE TABLE runs (mine)").connection.close()
    before = lab.db.read_bytes()
    assert (lab.run().code, lab.db.read_bytes()) == (2, before)


def test_bad_usage(lab):
    lab.plan()
    assert "--db" in run("bench", "run", lab.suite).err
    assert lab.run("--jobs", 0).code == 2
    assert "no such file" in run("bench", "run", lab.home / "absent.toml", "--dry-run").err
