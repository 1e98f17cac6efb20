"""Work in another process, by fork and without."""

import json
import os
import signal
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import pytest

from factmip.facts import DataError
from factmip.hybrid import read_facts, solve
from factmip.hybrid.worker import Worker, call, follow
from factmip.models import NAMES, load_model
from support import ROOT
from support.searches import THINGS, pick_two

# Python runs this first in every process, also in the workers.
WITHOUT_UNIX = """
import mmap, os, sys
del os.fork, os.killpg, os.setpgid, os.wait4, os.sched_getaffinity
sys.modules["resource"] = None
"""


@pytest.fixture
def spawning(monkeypatch):
    monkeypatch.setenv("FACTMIP_WORKER", "spawn")


def test_everything_works_without_the_calls_of_unix(tmp_path):
    (tmp_path / "sitecustomize.py").write_text(WITHOUT_UNIX)
    done = subprocess.run(
        [sys.executable, "-P", ROOT / "tests/support/without_unix.py", tmp_path],
        env=os.environ | {"PYTHONPATH": str(tmp_path)},
        capture_output=True,
        text=True,
    )
    assert (done.returncode, done.stderr) == (0, "")
    forked = {name: solve(model := load_model(name), model.kit.example) for name in NAMES}
    assert json.loads(done.stdout) == {name: [run.objective, run.status] for name, run in forked.items()} | {
        "own": [2, "optimal"],
        "conflict": ["enough", "room"],
        "batch": {"answered": 1},
        "limit": [1, "feasible"],
        "ctrl-c": [1, "feasible"],
    }
    page = (tmp_path / "report.html").read_text()
    assert "enough" in page and "rebuil" not in page


def test_400_solves_from_four_threads(monkeypatch):
    monkeypatch.delenv("FACTMIP_WORKER")
    monkeypatch.setattr(os, "fork", None)  # a threaded host must not call it
    model = pick_two(None)
    shared = read_facts(model, THINGS)
    with ThreadPoolExecutor(4) as threads:
        results = list(
            threads.map(lambda at: solve(model, shared if at % 2 else THINGS, form="full"), range(400))
        )
    assert {(each.status, each.objective) for each in results} == {("optimal", 2)}


def test_a_spawned_worker_is_kept_and_replaced_when_it_dies(spawning):
    first, _ = call(os.getpid)
    assert call(os.getpid)[0] == first != os.getpid()
    os.kill(first, signal.SIGKILL)
    os.waitid(os.P_PID, first, os.WEXITED | os.WNOWAIT)
    assert call(os.getpid)[0] != first


def test_a_kept_worker_runs_the_users_code_as_it_is_now(spawning, tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(tmp_path)
    for version in (1, 22):
        (tmp_path / "edited.py").write_text(f"def version(): return {version}")
        monkeypatch.delitem(sys.modules, "edited", raising=False)
        assert call(__import__("edited").version)[0] == version


def test_what_cannot_be_sent_is_forked_or_else_named(monkeypatch):
    lock = threading.Lock()
    monkeypatch.setenv("FACTMIP_WORKER", "spawn")
    with pytest.raises(DataError, match="cannot be sent.*lock"):
        call(lambda: lock.locked())
    monkeypatch.delenv("FACTMIP_WORKER")
    with ThreadPoolExecutor(1) as threads:
        assert threads.submit(call, lambda: lock.locked()).result()[0] is False


def test_a_worker_that_stalls_in_mid_message_does_not_hold_the_parent():
    def stall(channel):
        channel.send("whole")
        channel._stream.write((1000).to_bytes(8) + b"a part")
        channel._stream.flush()
        time.sleep(600)

    heard = []
    with Worker(stall) as worker:
        worker.tell(bytes(10**7))  # which it never reads
        heard += follow([worker], lambda: bool(worker._process.link._unread))
    assert heard == ["whole"]


def test_a_memory_cap_that_the_system_refuses_is_no_crash(monkeypatch):
    def refuse(*_):
        raise ValueError("not allowed")

    monkeypatch.setattr("resource.setrlimit", refuse)
    assert solve(pick_two(None), THINGS, memory_limit=2000).status == "optimal"


def test_a_worker_starts_clean_of_the_hosts_highs():
    highspy = pytest.importorskip("highspy")

    def status(threads):
        highs = highspy.Highs()
        highs.silent()
        highs.setOptionValue("threads", threads)
        highs.maximize(highs.addIntegral(ub=3))
        return highs.getModelStatus().name

    highspy.Highs.resetGlobalScheduler(True)
    for _ in range(2):
        assert (status(2), call(lambda: status(1))[0]) == ("kOptimal", "kOptimal")
