"""Uses everything as on Windows. It is a script, so that its model is one of `__main__`, as in a notebook."""

import functools
import json
import signal
import sys
import time
from pathlib import Path

from factmip.bench import run_suite
from factmip.facts import Name, Number, Relation, Schema
from factmip.hybrid import Interrupted, Model, SharedFloats, Sum, explain, per_facts, solve
from factmip.models import NAMES, load_model
from factmip.report import write_report


@functools.cache
def doubled(weight):
    return 2 * weight


@per_facts
def weights(facts):
    return [(name, doubled(weight)) for name, weight in facts.rows("items")]


def knapsack(least=0):
    model = Model("knapsack", Schema([Relation("items", [Name("item"), Number("weight")])]))
    i = model.index("i", "items")
    weight, x = model.parameter("weight", i, source=lambda facts: weights(facts)), model.binary("x", i)
    model.constraint("room", Sum(i, weight[i] * x[i]) <= 10)
    model.constraint("enough", Sum(i, x[i]) >= least)
    model.maximize(Sum(i, x[i]))
    return model


def stalling(search):
    """One lane finds a plan once the other has spoken, and neither ever ends."""
    spoken = SharedFloats(1)

    def speak(lane):
        spoken[0] = 1
        time.sleep(600)

    def find(lane):
        while not spoken[0]:
            time.sleep(0.01)
        lane.offer({"x": [{"item": "a"}]}, 1, "a lane")
        time.sleep(600)

    search.race(speak, find)


def press_ctrl_c(progress):
    if progress.objective is not None:
        signal.raise_signal(signal.SIGINT)


def hang(search):
    search.offer({"x": [{"item": "a"}]}, 1, "greed")
    time.sleep(600)


ITEMS = {"items": [("a", 2), ("b", 3), ("c", 4)]}
folder, found = Path(sys.argv[1]), {}
for name in NAMES:
    result = solve(model := load_model(name), model.kit.example, threads=1)
    found[name] = result.objective, result.status
found["own"] = (result := solve(knapsack(), ITEMS, memory_limit=2000)).objective, result.status
write_report(result, folder / "report.html")
found["conflict"] = sorted(each.family for each in explain(knapsack(least=3), ITEMS).conflict.families)
(folder / "suite.toml").write_text(
    f'forms = ["hybrid"]\n[[case]]\nname = "example"\nmodel = "loading"\n'
    f"sources = [{json.dumps(str(load_model('loading').kit.example))}]"
)
found["batch"] = run_suite(folder / "suite.toml", folder / "runs.db").outcomes
found["limit"] = (
    (result := solve(knapsack().equip(strategy=hang), ITEMS, time_limit=2)).objective,
    result.status,
)
try:
    solve(knapsack().equip(strategy=stalling), ITEMS, threads=2, progress=press_ctrl_c)
except Interrupted as stop:
    found["ctrl-c"] = stop.results[-1].objective, stop.results[-1].status
print(json.dumps(found))
