"""Added rows and earlier plans on models that users write."""

import json
import random
from itertools import product

import pytest

from factmip.facts import DataError, Name, Number, Relation, Schema, Setting
from factmip.hybrid import Model, Sum, Verdict, explain, maximize, solve, verify
from factmip.models import example, load_model
from support.commands import run

ITEMS = Schema([Relation("items", [Name("item"), Number("worth"), Number("weight")])])
BAG = {"items": [("a", 6, 3), ("b", 5, 2), ("c", 4, 2), ("d", 5, 2)]}


def bag(kind="binary", sense="<=", **bounds):
    model = Model("bag", ITEMS)
    i = model.index("i", "items")
    worth, weight = (model.parameter(name, i, source=f"items.{name}") for name in ("worth", "weight"))
    x = getattr(model, kind)("x", i, **bounds)
    load, total = Sum(i, weight[i] * x[i]), Sum(i, worth[i] * x[i])
    model.constraint("load", load <= 5 if sense == "<=" else load >= 5)
    (model.maximize if sense == "<=" else model.minimize)(total)
    model.question("any")
    return model


def packed(*items):
    return {"x": [{"item": item} for item in items]}


def amounts(result):
    return {row["item"]: row.get("value", 1) for row in result.solution["x"]}


@pytest.mark.parametrize("seed", range(2))
def test_changed_amounts_against_brute_force(seed):
    draw = random.Random(seed)
    items = [(name, draw.choice((1, 2, 2, 4)), draw.randint(1, 2)) for name in "abc"]
    old, most, lower = [draw.randint(0, 3) for _ in items], draw.randint(1, 2), -(seed % 2)
    plans = [
        (-sum(n * item[1] for n, item in zip(new, items, strict=True)), sum(map(int.__ne__, old, new)))
        for new in product(range(lower, 10), repeat=3)
        if sum(n * item[2] for n, item in zip(new, items, strict=True)) <= 5
    ]
    near = {"x": [(item[0], n) for item, n in zip(items, old, strict=True) if n]}
    for limit in (None, most):
        result = solve(bag("integer", lower=lower), {"items": items}, near=near, max_changes=limit)
        best = min((plan for plan in plans if plan[1] <= (limit or 3)), default=None)
        found = (-result.objective, result.changes["count"]) if result.has_plan else None
        assert (found, result.status) == (best, "optimal" if best else "infeasible")


def test_the_objective_bounds_values_that_no_row_does():
    near = {"x": [("a", 0.5), ("b", 1)]}
    result = solve(bag("continuous", ">="), BAG, near=near, max_changes=1)
    assert (result.status, result.objective, result.changes["count"]) == (
        "optimal",
        11,
        1,
    ) and not result.warnings


def test_nothing_is_proven_of_values_that_nothing_bounds():
    result = solve(bag("continuous", ">="), BAG, "any", near={"x": [("a", 0.5)]})
    assert (result.status, result.changes["count"], result.changes["fewest"]) == ("feasible", 1, False)
    assert "No row bounds the values of x" in result.warnings[0]


def test_of_the_best_plans_the_nearest_and_a_row_that_is_gone_counts():
    for item in "bd":
        result = solve(bag(), BAG, near=packed(item, "sold"))
        assert (amounts(result), result.changes["count"]) == ({"a": 1, item: 1}, 2)


@pytest.mark.parametrize("form", ["full", "hybrid"])
def test_a_valid_start_is_never_lost_and_another_is_repaired(form):
    result = solve(bag(), BAG, form=form, start=packed("b", "c"), time_limit=1e-6)
    assert result.objective >= 9 and not result.warnings
    result = solve(bag(), BAG, form=form, start=packed("a", "b", "c"))
    assert (result.status, result.objective) == ("optimal", 11) and "load is broken" in result.warnings[0]


def test_kept_rows_that_clash_are_named():
    found = explain(bag(), BAG, keep=packed("a", "b", "c"))
    assert {each.family: len(each.rows) for each in found.conflict.families} == {"load": 1, "keep_x": 3}


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"keep": packed("aa")}, "names the item 'aa'.* Did you mean 'a'"),
        ({"max_changes": 1}, "no plan to count from"),
        ({"near": packed("a"), "max_changes": -1}, "a whole number"),
        ({"start": "absent.json"}, "absent.json"),
    ],
)
def test_bad_usage(given, message):
    with pytest.raises(DataError, match=message):
        solve(bag(), BAG, **given)


def equipped(tmp_path, column):
    """With a shape, a checker, a strategy and rules that all take a and b for the best there is."""

    def check(facts, question, plan):
        return Verdict([], sum(row[1] for row in facts.rows("items") if {column: row[0]} in plan["take"]))

    def strategy(search):
        search.offer({"take": [{column: "a"}, {column: "b"}]}, 11, "guess")
        search.prove(11, "guess")

    (tmp_path / "rules.lp").write_text("keep_x(1..2).")
    return bag().equip(
        solution=Schema([Relation("take", [Name(column)], optional=True)]),
        extract=lambda facts, question, values: {"take": [{column: item} for (item,) in values["x"]]},
        check=check,
        strategy=strategy,
        rules=tmp_path / "rules.lp",
    )


@pytest.mark.parametrize("column", ["item", "thing"])
def test_a_kit_speaks_only_for_the_rows_that_it_was_given_for(tmp_path, column):
    model, old = equipped(tmp_path, column), {"take": [("a",), ("b",)]}
    model.constraint("no_a", model.variables["x"]["a"] <= 0)
    for form in ("reduced", "hybrid"):
        assert solve(model, BAG, form=form).solution == {"take": [{column: "b"}, {column: "d"}]}
    if column == "item":
        assert verify(model, BAG, old).violations == ["no_a is broken by 1."]
    else:
        with pytest.raises(DataError, match="how the rows of 'take' follow"):
            verify(model, BAG, old)


def test_the_strategy_s_plan_stands_if_it_keeps_the_rows(tmp_path):
    model = equipped(tmp_path, "item")
    model.constraint("no_c", model.variables["x"]["c"] <= 0)
    result = solve(model, BAG)
    assert (result.status, result.methods) == ("optimal", {"plan": "guess", "bound": "guess"})


def test_a_kit_that_is_given_first_covers_what_follows():
    model = Model("bag", ITEMS).equip(strategy=lambda search: search.refute("spite"))
    model.constraint("some", model.binary("x") >= 1)
    assert solve(model, BAG).status == "infeasible"


def test_an_extension_has_facts_variables_and_questions_of_its_own():
    original = load_model("loading")
    model = original.extend(
        "rush",
        relations=[Relation("urgent", [Name("job", references="jobs")])],
        settings=[Setting("most", int, 1)],
    )
    j, y = model.indices["j"], model.variables["y"]
    urgent, late = model.parameter("urgent", j, source="urgent"), model.binary("late", j)
    model.constraint("on_time", y[j] + late[j] >= 1, each=j, where=urgent[j])
    model.constraint("few_late", Sum(j, late[j]) <= model.parameter("most", source="setting.most"))
    model.question("count", maximize(Sum(j, y[j] - late[j]), "jobs"))
    sources = [original.kit.example, {"urgent": [("2",), ("4",), ("8",)]}]
    for question in ("load", "count"):
        result = solve(model, sources, question, threads=1)
        chosen = {row["job"] for name in ("select", "late") for row in result.solution[name]}
        assert result.status == "optimal" and len(result.solution["late"]) <= 1 and {"2", "4", "8"} <= chosen
        assert verify(model, sources, result.solution, question).objective == pytest.approx(result.objective)
    assert result.objective == len(result.solution["select"]) - len(result.solution["late"])
    assert (
        "late" not in original.variables
        and "urgent" not in original.schema
        and "count" not in original.questions
    )
    with pytest.raises(DataError, match="'urgent' is missing"):
        solve(model, example(model))
    with pytest.raises(DataError, match="Did you mean 'batch'"):
        model.parameters["bacth"]


def test_the_command_shows_what_changed(tmp_path):
    arguments = ("solve", "loading", load_model("loading").kit.example)
    (tmp_path / "old.json").write_text(run(*arguments, "--json").out)
    (tmp_path / "started.csv").write_text("job\n2\n")
    given = (
        "--near",
        tmp_path / "old.json",
        "--keep",
        tmp_path / "started.csv",
        "--report",
        tmp_path / "new.html",
    )
    ended = run(*arguments, *given)
    assert "rows differ from the earlier plan" in ended.out and "+ job 2" in ended.out
    assert '<section id="changes">' in (tmp_path / "new.html").read_text(encoding="utf-8")
    assert "changes" not in json.loads((tmp_path / "old.json").read_text())


def test_subsets_kept_zeros_and_an_objective_that_is_linearised():
    model = Model("level")
    t = model.range("t", 3)
    later = model.index("later", t >= 2, within=t)
    x = model.integer("x", later, upper=4, keep_zeros=True)
    model.constraint("total", Sum(later, x[later]) == 3)
    model.minimize(abs(x[2] - x[3]))
    for first in (1, 2):
        result = solve(model, {}, near={"x": [(2, first), (3, 0)]})
        assert [row["value"] for row in result.solution["x"]] == [first, 3 - first]
        assert (result.status, result.objective, result.changes["count"]) == ("optimal", 1, 1)
    assert solve(model, {}, keep={"x": [(2, 0)]}).objective == 3


def test_rows_from_a_function_count_on_a_built_in_model():
    model = load_model("loading").extend("no_first")
    y = model.variables["y"]
    model.lazy("not_both", lambda facts, plan: [y["1"] + y["3"] <= 1])
    result = solve(model, model.kit.example, threads=1)
    assert result.status == "optimal" and not {"1", "3"} <= {row["job"] for row in result.solution["select"]}
