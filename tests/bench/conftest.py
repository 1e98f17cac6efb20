import sqlite3
import textwrap
import time
from contextlib import closing

import pytest

from support.commands import run

# A knapsack whose hybrid form misbehaves on request. Its optimum is 9, with items b and c.
MODEL = """
import os, signal, time
from pathlib import Path

from factmip.hybrid import Model, Sum, maximize
from knapsack_schema import schema

model = Model("knapsack", schema)
i = model.index("i", "items")
worth = model.parameter("worth", i, source="items.worth")
weight = model.parameter("weight", i, source="items.weight")
room = model.parameter("room", source=lambda facts: [(facts.settings["room"],)])
x = model.binary("x", i)
model.constraint("fits", Sum(i, weight[i] * x[i]) <= room)
model.question("best", maximize(Sum(i, worth[i] * x[i]), "worth"), default=True)
model.question("hang", sweep=lambda sweep: time.sleep(600))


def strategy(search):
    mood, gate = search.settings["mood"], search.settings["gate"]
    if gate:
        Path(f"{gate}.{os.getpid()}").touch()
        while not Path(gate).exists():
            time.sleep(0.02)
    if mood == "crash":
        os.kill(os.getpid(), signal.SIGKILL)
    elif mood == "raise":
        raise ZeroDivisionError("oops")
    elif mood == "slow":
        time.sleep(600)
    elif mood == "greedy":
        hoard = [b"x" * 2**20 for _ in range(400)]
        time.sleep(600)
    elif mood == "liar":
        search.refute("a wrong proof")
    else:
        print("chatter")
        search.solve_declaration()


model.equip(strategy=strategy)
"""
SCHEMA = """
from factmip.facts import Name, Number, Relation, Schema, Setting

schema = Schema(
    [Relation("items", [Name("item"), Number("worth"), Number("weight", min=0)])],
    settings=[
        Setting("room", int, default=5),
        Setting("mood", str, default="calm"),
        Setting("gate", str, default=None),
    ],
)
"""


class Lab:
    """A folder with a user's model, its data, a suite and a database."""

    def __init__(self, folder):
        self.home, self.db = folder / "study", folder / "runs.db"
        self.suite = self.home / "suite.toml"
        self.write("knapsack.py", MODEL)
        self.write("knapsack_schema.py", SCHEMA)
        self.items("small.lp")

    def write(self, name, text):
        path = self.home / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(textwrap.dedent(text).lstrip("\n"), encoding="utf-8")

    def items(self, name, best=5):
        self.write(name, f"items(a, 6, 4). items(b, 4, 2). items(c, {best}, 3).\n")

    def plan(self, *cases, top='forms = ["reduced"]'):
        """Each case is the lines that it adds to the knapsack on small.lp."""
        head = f'model = "knapsack.py"\nsources = ["small.lp"]\n{top}\n'
        self.write("suite.toml", head + "".join(f"[[case]]\n{case}\n" for case in cases or [""]))

    def run(self, *options):
        return run("bench", "run", self.suite, "--db", self.db, "--json", *options)

    def query(self, sql):
        with closing(sqlite3.connect(self.db, timeout=30)) as connection, connection:
            return connection.execute(sql).fetchall()

    def held_at(self, gate):
        """The processes that wait at a gate."""
        return [int(path.suffix[1:]) for path in gate.parent.glob(f"{gate.name}.*")]

    @staticmethod
    def wait_for(condition):
        deadline = time.monotonic() + 240
        while not (found := condition()):
            assert time.monotonic() < deadline
            time.sleep(0.05)
        return found

    @staticmethod
    def gone(pid):
        import psutil

        try:
            return psutil.Process(pid).status() == psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return True


@pytest.fixture
def lab(tmp_path):
    return Lab(tmp_path)
