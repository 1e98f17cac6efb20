"""A run that is cut short, in a process of its own. The instance is far too hard to finish."""

import contextlib
import json
import os
import random
import signal
import subprocess
import sys
import time
from pathlib import Path

import psutil
import pytest

from factmip.facts import Table, write
from factmip.hybrid import solve
from factmip.models import load_model
from support.commands import FACTMIP, run

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="looks for processes in /proc")

# A market split problem: any choice is a plan, and the hidden one has no slack, so the optimum is 0.
SPLIT = """
from factmip.facts import Name, Number, Relation, Schema
from factmip.hybrid import Model, Sum
sales = Relation("sales", [Name("good"), Name("shop"), Number("amount")])
model = Model("split", Schema([sales, Relation("goals", [Name("good"), Number("goal")])]))
g, s = model.index("g", "goals"), model.index("s", "sales.shop")
amount = model.parameter("amount", g, s, source="sales.amount")
goal = model.parameter("goal", g, source="goals.goal")
x, over, under = model.binary("x", s), model.continuous("over", g), model.continuous("under", g)
model.constraint("split", Sum(s, amount[g, s] * x[s]) - over[g] + under[g] == goal[g], each=g)
model.minimize(Sum(g, over[g] + under[g]))
"""


@pytest.fixture
def start(tmp_path):
    draw = random.Random(0)
    sales = [(f"g{good}", f"s{shop}", draw.randint(0, 99)) for good in range(8) for shop in range(70)]
    hidden = {f"s{shop}" for shop in draw.sample(range(70), 35)}
    goals = [
        (f"g{good}", sum(row[2] for row in sales if row[0] == f"g{good}" and row[1] in hidden))
        for good in range(8)
    ]
    write(
        {"sales": Table(("good", "shop", "amount"), sales), "goals": Table(("good", "goal"), goals)},
        tmp_path / "d.db",
    )
    (tmp_path / "split.py").write_text(SPLIT)
    started = []

    def start(*options):
        command = [*FACTMIP, "solve", tmp_path / "split.py", tmp_path / "d.db", "--json", *options]
        started.append(
            subprocess.Popen(
                command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True, start_new_session=True
            )
        )
        return started[-1]

    yield start
    for process in started:
        process.kill()
        process.communicate()


def wait_for_plan(process):
    assert any("best" in line for line in process.stderr)


def others_in_session(leader):
    found = []
    for stat in Path("/proc").glob("[0-9]*/stat"):
        try:
            state, _, _, session = stat.read_text().rpartition(")")[2].split()[:4]
        except OSError:
            continue
        found += [int(stat.parent.name)] * (int(session) == leader and state != "Z")
    return [pid for pid in found if pid != leader]


def leaves_no_process(leader):
    return any(not others_in_session(leader) or time.sleep(0.1) for _ in range(50))


def has_best_plan_and_true_bound(result):
    return (
        result["status"] == "feasible"
        and result["verified"]
        and (result["bound"] or 0) <= 0 < result["objective"]
    )


@pytest.mark.parametrize("solver", ["cbc", "highs", "scip"])
def test_a_time_limit_gives_the_best_plan_and_a_true_bound(start, solver):
    process = start("--time-limit", "3", "--solver", solver)
    result = json.loads(process.communicate()[0])
    assert process.returncode == 0 and has_best_plan_and_true_bound(result)
    assert result["seconds"]["total"] < 3 + 2


def test_a_time_limit_with_no_answer_is_exit_3(start):
    process = start("--time-limit", "0.000001")
    assert (json.loads(process.communicate()[0])["status"], process.returncode) == ("unknown", 3)


def test_ctrl_c_reports_the_best_plan_and_leaves_no_process(start):
    wait_for_plan(process := start())
    os.killpg(process.pid, signal.SIGINT)
    pressed, first_line = time.monotonic(), process.stdout.readline()
    assert time.monotonic() - pressed < 2
    assert has_best_plan_and_true_bound(json.loads(first_line + process.stdout.read()))
    assert process.wait() == 130 and leaves_no_process(process.pid)


@pytest.mark.parametrize("worker", ["fork", "spawn"])
def test_a_plan_outlives_a_solver_that_is_paused_across_the_limit(start, tmp_path, worker, monkeypatch):
    monkeypatch.setenv("FACTMIP_WORKER", worker)
    monkeypatch.setattr("factmip.hybrid.worker.spawning._kept", kept := {})  # a paused one must not be kept
    others, paused = set(psutil.Process().children(recursive=True)), []

    def pause(progress):
        if progress.objective is not None and not paused:
            family = psutil.Process().children(recursive=True)
            paused.extend(each for each in family if each not in others)
            for process in paused:
                with contextlib.suppress(psutil.NoSuchProcess):
                    process.suspend()

    model = load_model(tmp_path / "split.py")
    result = solve(model, tmp_path / "d.db", form="reduced", time_limit=3, progress=pause)
    for process in kept.get(os.getpid(), []):
        process.kill()
    assert paused and has_best_plan_and_true_bound(result.to_dict())


def test_sizes_that_were_not_reached_are_not_zero(tmp_path):
    run("example", "allocation", tmp_path / "plant.db")
    command = "compare", "allocation", tmp_path / "plant.db", "--sizes-only", "--time-limit", "0.000001"
    told, ended = run(*command), run(*command, "--json")
    assert "Time ran out" in told.out and (told.code, ended.code) == (3, 3)
    assert ended.json["runs"][1]["size"] == {"variables": None, "constraints": None, "nonzeros": None}


def test_a_killed_solver_is_exit_1_with_a_message(start):
    wait_for_plan(process := start())
    os.killpg(os.getpgid(min(others_in_session(process.pid))), signal.SIGKILL)
    assert "killed by SIGKILL" in json.loads(process.stdout.read())["error"]
    assert process.wait() == 1 and "Traceback" not in process.stderr.read()


@pytest.mark.parametrize("worker", ["fork", "spawn"])
def test_the_solver_does_not_outlive_a_killed_parent(start, worker, monkeypatch):
    monkeypatch.setenv("FACTMIP_WORKER", worker)
    wait_for_plan(process := start())
    process.kill()
    assert leaves_no_process(process.pid)
