"""The modelling interface: mistakes point at the user's line, and the helpers mean what they say."""

import itertools
import re

import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from factmip.facts import DataError
from factmip.hybrid import Exists, Model, Sum, maximize, minimize, solve, verify
from factmip.models import load_model
from support import ROOT
from support.declarations import SCHEMA

GAP_FILE = ROOT / "examples" / "gap.py"
GAP_DATA = ROOT / "examples" / "gap"
THINGS = {"things": [("a",), ("b",), ("c",)]}


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("model.constraint('c', x[a, j] <= 1, each=a)", "Index j is unbound"),
        ("model.parameter('p', a, source='agents.capacty')", "Did you mean 'capacity'"),
        ("model.index('k', 'job')", "Did you mean 'jobs'"),
        ("model.constraint('c', x[a, j] * x[a, j] <= 1, each=(a, j))", "is not linear"),
        ("model.constraint('c', x[j, a] <= 1, each=(a, j))", "runs over agent"),
        ("model.constraint('c', x[a] <= 1, each=a)", "takes 2 indices"),
        ("model.constraint('c', 0 <= x[a, j] <= 1, each=(a, j))", "two constraints"),
        ("model.constraint('c', x[a, j] < 1, each=(a, j))", "not a linear row"),
        ("model.constraint('c', x[a, j] <= 1, each=(a, j), where=x[a, j])", "cannot be a condition"),
        ("model.constraint('c', Sum(a, x[a, j]) <= 1, each=(a, j))", "both summed"),
        ("model.constraint('load', x[a, j] <= 1, each=(a, j))", "already taken"),
        ("model.parameter('p', a, source='SELECT agent, size FROM agents')", "no such column"),
        ("model.implies('c', x[a, j], model.continuous('y') <= 1, each=(a, j))", "no upper bound"),
        ("model.constraint('c', sum(x[a, j] for j in j) <= 1, each=a)", "cannot loop"),
        ("model.constraint('c', x[a, j] <= (1 if j == 1 else 0), each=(a, j))", "Python's if"),
        ("model.constraint('c', x[a, j] <= (1 if a == a else 0), each=(a, j))", "Python's if"),
        (
            "model.constraint('c', x[a, j] <= 0, each=(a, j), where=j != 1 and weight[a, j] < 5)",
            "Python's if",
        ),
        ("model.constraint('c', x[a, j] <= 0, each=(a, j), where=not option[a, j])", "Python's if"),
        ("model.constraint('c', x[a, j] <= 0, each=(a, j), where=option[a, j] or j.last)", "Python's if"),
        ("model.constraint('c', x[a, j] <= 0, each=(a, j), where=j in (1, 2))", "Python's if"),
        ("model.constraint('c', x[a, j] <= max(weight[a, j], 1), each=(a, j))", r"Max\(a, b\)"),
        (
            "model.constraint('c', x[a, j] <= 0, each=(a, j), where=option[a, j] & weight[a, j] > 5)",
            "brackets",
        ),
        ("model.constraint('c', x[a, j] <= 0, each=(a, j), where=j >= 2 & j <= 5)", "brackets"),
        ("model.constraint('c', x[a, j] <= [3, 4][j], each=(a, j))", "no value yet"),
        ("model.constraint('c', x(a, j) <= 1, each=(a, j))", "square brackets"),
        ("model.constraint('c', x[a, j.next] <= 1, each=(a, j))", "no '.next' here"),
        ("model.constraint('c', x[a, j] <= 1, each=(a, x[a, j] + 1))", "not an expression.? Pass"),
        ("model.parameter('p', a, source=[1, 2, 3])", "Give a dict"),
        ("model.index('arc', 'options')", "within="),
        ("model.constraint('c', x[a, j] <= Max(j, weight[a, j]), each=(a, j))", "outside the Max"),
        ("undefined_name", "NameError"),
        ("model.maximize(", "SyntaxError"),
    ],
)
def test_a_mistake_is_reported_at_its_line(tmp_path, line, cause):
    text = GAP_FILE.read_text() + "from factmip.hybrid import Max\n"
    (path := tmp_path / "mine.py").write_text(f"{text}{line}\n")
    with pytest.raises(DataError, match=cause) as caught:
        load_model(path)
    assert str(caught.value.problems[0].place) == f"{path}:{text.count(chr(10)) + 1}"


@given(
    st.lists(st.integers(-3, 3), min_size=3, max_size=3), st.sampled_from(["<=", ">=", "=="]), st.booleans()
)
@settings(max_examples=5)
def test_an_implication_binds_exactly_when_its_switch_is_on(weights, sense, negated):
    model = Model("implication", SCHEMA)
    i = model.index("i", "things")
    weight = model.parameter("weight", i, source=lambda facts: dict(zip("abc", weights, strict=True)))
    x, y = model.integer("x", i, lower=-1, upper=1), model.binary("y")
    compare = {
        "<=": lambda total: total <= 1,
        ">=": lambda total: total >= 1,
        "==": lambda total: total == 1,
    }[sense]
    model.implies("rule", 1 - y if negated else y, compare(Sum(i, weight[i] * x[i])))
    for on, *values in itertools.product((0, 1), (-1, 1), (-1, 1), (-1, 0, 1)):
        plan = {"y": [(on,)], "x": list(zip("abc", values, strict=True))}
        holds = compare(sum(w * v for w, v in zip(weights, values, strict=True)))
        assert verify(model, THINGS, plan).verified == (holds or on == negated)


@pytest.mark.parametrize("form", ["full", "reduced"])
def test_a_later_objective_breaks_the_ties_of_an_earlier(form):
    model = Model("ranked", SCHEMA)
    i = model.index("i", "things")
    x = model.binary("x", i)
    model.constraint("two", Sum(i, x[i]) <= 2)
    model.question("solve", maximize(Sum(i, x[i]), "count"), minimize(Sum(i, i.rank * x[i]), "ranks"))
    assert solve(model, THINGS, form=form).objectives == {"count": 2, "ranks": 3}


def test_exists_keeps_the_rows_that_have_a_term():
    model = load_model(GAP_FILE)
    (a, j), x = model._variables["x"].indices, model._variables["x"]
    heavy = model._parameters["weight"][a, j] >= 7
    model.constraint("heavy", Sum(j, x[a, j], where=heavy) >= 1, each=a, where=Exists(j, heavy))
    model.constraint("light", Sum(j, x[a, j]) <= 0, each=a, where=~Exists(j, heavy))
    violations = " ".join(verify(model, GAP_DATA, {"assign": [("lathe", "pin")]}).violations)
    assert re.findall(r"(?:heavy|light)\[\w+]", violations) == [
        "heavy[mill]",
        "heavy[router]",
        "light[lathe]",
    ]


def test_written_rules_add_to_the_derived_ones(tmp_path):
    (rules := tmp_path / "rules.lp").write_text("drop_x(A,J) :- weight(A,J,W), W > 7.")
    model = load_model(GAP_FILE).equip(rules=rules)
    sizes = [
        solve(model, GAP_DATA, rules=rules, skip=["presolve"]).size["variables"] for rules in ("auto", "all")
    ]
    assert sizes == [11, 10]


@pytest.mark.parametrize(
    ("rule", "cause"),
    [
        ("\nkeep_x(A,J) :- option(A,J", "rules.lp:[23].*syntax"),
        ("keep_y(1).", "names no family"),
        ("{keep_x(1,1)}.", "undecided"),
    ],
)
def test_a_mistake_in_written_rules_is_named(tmp_path, rule, cause):
    (rules := tmp_path / "rules.lp").write_text(rule)
    with pytest.raises(DataError, match=cause):
        solve(load_model(GAP_FILE).equip(rules=rules), GAP_DATA)


def test_without_a_checker_plans_are_held_to_the_full_rows():
    model = load_model(GAP_FILE)
    plan = solve(model, GAP_DATA).solution["assign"]
    assert verify(model, GAP_DATA, {"assign": plan}).verified
    assert "done[" in verify(model, GAP_DATA, {"assign": plan[1:]}).violations[0]
    assert "offered[router,axle]" in verify(model, GAP_DATA, {"assign": [("router", "axle")]}).violations[0]


def test_data_frames_go_in_and_come_out():
    frames = {path.stem: pd.read_csv(path) for path in GAP_DATA.glob("*.csv")}
    result = solve(load_model(GAP_FILE), frames)
    assert result.frames()["assign"].merge(frames["options"])["profit"].sum() == result.objective


def test_the_declaration_prints_as_algebra():
    model = load_model(GAP_FILE)
    assert "Σ(j) weight[a,j]·x[a,j] ≤ capacity[a]    for each a" in str(model)
    assert r"\sum_{j} \mathit{weight}_{a,j}\,x_{a,j} \le \mathit{capacity}_{a}" in model.latex()
