"""Added rules and earlier plans on each built-in model, against every plan of a tiny instance."""

from functools import cache

import pytest

from factmip.facts import Facts
from factmip.hybrid import Sum, compare, solve, verify
from factmip.models import NAMES, load_model
from support.configuration import small_plant
from support.flowline import small
from support.loading import small_shift
from support.modules import family_facts
from support.plans import as_records, as_rows, changes, valid_plans

PLANT = {
    "orders": [("p1", 50), ("p2", 30)],
    "operations": [("o1", "p1", 2), ("o2", "p2", 1), ("o3", "p2", 1)],
    "properties": [("weld",), ("cut",)],
    "multidimensional_resources": [("ann", 3, 1), ("bob", 3, 4)],
    "workstations": [("w1", 3, 1), ("w2", 3, 1)],
    "properties_for_operations": [("o1", "weld", 1), ("o2", "weld", 1), ("o3", "cut", 1)],
    "resource_properties": [("ann", "weld", 1, 0), ("ann", "cut", 1, 0), ("bob", "weld", 1, 0)],
    "possible_allocations": [("w1", "ann", 1), ("w2", "ann", 1), ("w2", "bob", 1)],
}
DIRECTIONS = [("a", 1), ("b", 1), ("c", 1), ("c", 2), ("d", 2)]
INSTANCES = {
    "allocation": lambda: (Facts.from_rows(load_model("allocation").schema, PLANT), "q4"),
    "configuration": lambda: (small_plant(), "cost"),
    "flowline": lambda: (small(directions=DIRECTIONS), "design"),
    "modules": lambda: (
        family_facts([[1, 1, 1]] * 2, cycle_time=9, max_tasks=2, machines=1, max_modules=2),
        "design",
    ),
    "loading": lambda: (small_shift(), "load"),
}


@cache
def instance(name):
    facts, question = INSTANCES[name]()
    return facts, question, valid_plans(load_model(name), facts, question)


def bob_works_twice(at, v):
    """The published rows let him pretend to: he could supply what nobody needs."""
    return Sum((at["u"], at["o"]), v["Y"][at["u"], "bob", at["o"]]) >= 2


def both_change_over(at, v):
    return Sum(at["k"], v["F"][at["k"]]) >= 2


def the_part_turns(at, v):
    return Sum((at["d"], at["k"]), v["rho"][at["d"], at["k"]]) >= 1


def first_tasks_differ(at, v):
    """It takes more modules than tasks, which the published rows rule out."""
    first = Sum(at["m"], v["z"]["1", "1", at["m"], 1] + v["z"]["1", "2", at["m"], 1])
    return first + Sum(at["m"], v["z"]["2", "1", at["m"], 1] + v["z"]["2", "3", at["m"], 1]) >= 4


def lathe_idles(at, v):
    return v["U"]["lathe"] >= 25


def in_first_position(rows, product):
    (module,) = (row[3] for row in rows["place"] if row[0] == product and row[2] == 1)
    return {task for name, task in rows["module_task"] if name == module}


def lathe_load(rows):
    minutes = {("gear", "turn"): 80, ("gear", "cut"): 30, ("shaft", "turn"): 10}
    return sum(minutes[row[:2]] for row in rows["assign"] if row[2] == "lathe")


RULES = {
    "allocation": (
        bob_works_twice,
        lambda rows: len({row[1] for row in rows["assign"] if row[2] == "bob"}) >= 2,
    ),
    "configuration": (
        both_change_over,
        lambda rows: len({m for _, m in rows["setup"] ^ {("shaft", "mill")}}) == 2,
    ),
    "flowline": (the_part_turns, lambda rows: len({row[2] for row in rows["orient"]}) == 2),
    "modules": (
        first_tasks_differ,
        lambda rows: (in_first_position(rows, "1"), in_first_position(rows, "2")) == ({"1", "2"}, {"1", "3"}),
    ),
    "loading": (lathe_idles, lambda rows: 100 - lathe_load(rows) >= 25),
}


def minimised(result):
    assert result.status == "optimal"
    return pytest.approx(result.declaration.ask(result.question).objectives[0].sign * result.objective)


@pytest.mark.parametrize("name", NAMES)
def test_a_rule_that_cuts_off_the_optimum(name):
    (facts, question, plans), (rule, holds) = instance(name), RULES[name]
    original = load_model(name)
    model = original.extend("my_plant")
    model.constraint("own_rule", rule(model.indices, model.variables))
    old, old_rows = min(plans, key=lambda plan: plan[0])
    new = min(value for value, rows in plans if holds(rows))
    assert new > old and "own_rule" not in str(original)
    for result in compare(model, facts, question, forms=["full", "reduced", "hybrid"], threads=1).runs:
        assert new == minimised(result) and holds(as_rows(result))
    assert verify(model, facts, result.solution, question).verified
    (violation,) = verify(model, facts, as_records(original, old_rows), question).violations
    assert violation.startswith("own_rule is broken")


@pytest.mark.parametrize("name", NAMES)
def test_kept_rows_and_the_fewest_changes(name):
    facts, question, plans = instance(name)
    model, (_, worst) = (
        load_model(name),
        max(plans, key=lambda plan: (plan[0], sum(map(len, plan[1].values())))),
    )
    relation = list(worst)[-1] if name != "allocation" else "assign"
    kept = {relation: set(sorted(worst[relation])[-1:])}
    best = min((value, changes(worst, rows)) for value, rows in plans if kept[relation] <= rows[relation])
    result = solve(
        model, facts, question, keep=as_records(model, kept), near=as_records(model, worst), threads=1
    )
    assert best == (minimised(result), result.changes["count"]) and result.changes["fewest"]
    assert changes(worst, as_rows(result)) == best[1] and kept[relation] <= as_rows(result)[relation]


@pytest.mark.parametrize("name", ["configuration", "flowline"])
def test_the_best_plan_within_so_many_changes(name):
    facts, question, plans = instance(name)
    model, (_, worst) = load_model(name), max(plans, key=lambda plan: plan[0])
    most = min((value, changes(worst, rows)) for value, rows in plans)[1] - 1
    best = min((value, count) for value, rows in plans if (count := changes(worst, rows)) <= most)
    result = solve(model, facts, question, start=as_records(model, worst), max_changes=most, threads=1)
    assert best == (minimised(result), result.changes["count"])
