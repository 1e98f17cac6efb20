"""A real Dask scheduler and its workers, all on loopback."""

import importlib.util
import json
import shutil
import subprocess
import sys
from contextlib import ExitStack

import psutil
import pytest

from support.commands import FACTMIP

pytestmark = pytest.mark.skipif(not importlib.util.find_spec("distributed"), reason="needs the extra dask")

ON_LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
ANSWERS = "SELECT key, name, form, status, objective FROM runs ORDER BY position"


@pytest.fixture
def start(tmp_path):
    """Starts a process in a folder of its own, and kills it after the test."""
    with ExitStack() as stack:

        def start(name, *command):
            (folder := tmp_path / name).mkdir()
            log = stack.enter_context((folder / "log").open("w"))
            process = stack.enter_context(subprocess.Popen(command, cwd=folder, stdout=log, stderr=log))
            stack.callback(process.kill)
            return process

        yield start


def dask(program):
    return [sys.executable, "-m", f"distributed.cli.dask_{program}", *ON_LOOPBACK]


def test_a_cluster_that_loses_a_worker_gives_the_local_answers(lab, tmp_path, start):
    gate, card = tmp_path / "gate", tmp_path / "scheduler.json"
    lab.plan(
        'name = "rooms"\ngrid = { room = [-1, 4, 5] }',
        f'name = "held"\nforms = "hybrid"\nset = {{ gate = "{gate}" }}',
        'model = "loading"\ngenerate = { jobs = 3 }',
        top='forms = ["full", "reduced"]\ntime_limit = 600',
    )
    scheduler = start("scheduler", *dask("scheduler"), "--port", "0", "--scheduler-file", card)
    lab.wait_for(lambda: card.exists() and card.read_text().rstrip().endswith("\n}"))
    address = json.loads(card.read_text())["address"]
    batch = start("batch", *FACTMIP, "bench", "run", lab.suite, "--db", lab.db, "--scheduler", address)
    lab.wait_for(lambda: "no workers" in (tmp_path / "batch" / "log").read_text())

    # The workers find neither the data nor the model where the suite has them.
    shutil.move(lab.home, tmp_path / "away")
    workers = [
        start(name, *dask("worker"), address, "--nthreads", "1", "--no-nanny") for name in ("one", "two")
    ]
    (held,) = lab.wait_for(lambda: lab.held_at(gate))
    listening = {
        each.laddr.ip
        for process in (scheduler, batch, *workers)
        for each in psutil.Process(process.pid).net_connections()
        if each.status == psutil.CONN_LISTEN
    }
    assert listening == {"127.0.0.1"}
    ancestors = {each.pid for each in psutil.Process(held).parents()}
    next(worker for worker in workers if worker.pid in ancestors).kill()
    lab.wait_for(lambda: lab.gone(held))
    gate.touch()
    assert batch.wait(240) == 0
    assert len(lab.held_at(gate)) == 2

    remote = lab.query(ANSWERS)
    shutil.move(tmp_path / "away", lab.home)
    lab.db.unlink()
    assert lab.run().code == 0
    assert remote == lab.query(ANSWERS)
    assert [row[3] for row in remote] == ["infeasible"] * 2 + ["optimal"] * 7
