"""A declaration means what it says: members, their order, and what matches none."""

from datetime import date

import pytest

from factmip.facts import DataError, Integer, Moment, Name, Number, Relation, Schema
from factmip.hybrid import Model, Sum, check_sources, read_facts, solve, verify
from factmip.hybrid.assembly.instance import Instance
from factmip.hybrid.assembly.matrix import build

MONTHS = ["2026-03-01", "2026-01-01", "2026-02-01"]


def periods(members, kind=Name, **options):
    """A model with demand 10, 20, 30, … for the members as listed, and the least that meets it."""
    model = Model("m", Schema([Relation("demand", [kind("period"), Number("qty")], key=["period"])]))
    t = model.index("t", "demand", **options)
    x = model.continuous("x", t)
    model.minimize(Sum(t, x[t]))
    data = {"demand": [(member, 10 * at) for at, member in enumerate(members, 1)]}
    return model, t, x, model.parameter("d", t, source="demand.qty"), data


def required(model, data):
    """The right-hand sides of the rows, and the warnings."""
    instance, warnings = Instance(model, read_facts(model, data), model.ask()), []
    instance.warn = warnings.append
    return build(instance).program.row_lower.tolist(), " ".join(map(str, warnings))


def test_a_number_and_its_name_are_one_member():
    model, t, x, d, data = periods([1, 2, 3])
    k = model.range("k", 3)
    model.constraint(
        "meet", x[t] >= model.parameter("e", t, source=lambda facts: {1: 1, 2.0: 2, "3": 3})[t], each=t
    )
    model.constraint("start", x[1] >= 15)
    model.constraint("all", Sum(t, x[t]) >= Sum(k, model.parameter("f", k, source="demand.qty")[k]))
    assert required(model, data) == ([1, 2, 3, 15, 60], "")


def test_leading_zeros_make_another_member():
    model, t, x, d, data = periods(["007", "7"])
    model.constraint("both", x["007"] >= d[7] + 100 * d["007"])
    assert required(model, data) == ([1020], "")


@pytest.mark.parametrize(
    ("members", "subscript", "nearest"),
    [(["depot", "shop"], "depto", "depot"), (["007"], 7, "007"), ([1, 2], 3, "2")],
)
def test_a_subscript_that_names_no_member_is_an_error_at_its_line(members, subscript, nearest):
    model, t, x, d, data = periods(members)
    model.constraint("start", x[subscript] >= 15)
    with pytest.raises(
        DataError, match=f"test_members.py:.*names no member of period. Did you mean '{nearest}'"
    ):
        check_sources(model, read_facts(model, data))


def test_rows_that_match_no_member_are_counted_and_none_matching_is_an_error():
    model, t, x, d, data = periods(["may", "june"])
    model.constraint(
        "meet", x[t] >= model.parameter("e", t, source={"may": 1, "jun": 2, "july": 3})[t], each=t
    )
    (warning,) = solve(model, data).warnings
    assert "2 of the 3 rows of e" in warning and "'jun'" in warning and "Did you mean 'june'" in warning
    model.constraint("more", x[t] >= model.parameter("f", t, source={"mai": 1})[t], each=t)
    with pytest.raises(DataError, match="No row of f matches"):
        solve(model, data)


@pytest.mark.parametrize(
    ("members", "kind", "where", "expected"),
    [
        ([2025, 2026, 2027], Name, lambda t: t >= 2026, [20, 30]),
        ([2027, 2025, 2026], Name, lambda t: t != 2026, [10, 20]),
        ([2025, 2026, 2027], Name, lambda t: t.rank >= 3, [30]),
        ([2027, 2025, 2026], Integer, lambda t: t.first | t.last, [20, 10]),
        (MONTHS, Moment, lambda t: ~t.first, [30, 10]),
        (MONTHS, Moment, lambda t: t >= date(2026, 1, 15), [30, 10]),
        (MONTHS, Moment, lambda t: t == "2026-02-01", [30]),
        (MONTHS, Name, lambda t: t < "2026-02-15", [20, 30]),
        (["b", "a", "c"], Name, lambda t: t > "b", [20, 30]),
    ],
)
def test_a_comparison_is_about_the_member(members, kind, where, expected):
    model, t, x, d, data = periods(members, kind)
    model.constraint("meet", x[t] >= d[t], each=t, where=where(t))
    assert required(model, data) == (expected, "")


@pytest.mark.parametrize(("members", "expected"), [(["a", "b", "c"], [20, 30]), ([2025, 2026], [10, 20])])
def test_a_number_that_looks_like_a_position_gets_a_warning(members, expected):
    model, t, x, d, data = periods(members)
    model.constraint("meet", x[t] >= d[t], each=t, where=t >= 2)
    sides, warning = required(model, data)
    assert sides == expected and "t.rank" in warning


@pytest.mark.parametrize(
    "members",
    [
        [10, 1, 2],
        MONTHS,
        ["w10", "w1", "w2"],
        ["01.03.2026", "02.01.2026", "01.02.2026"],
        ["Mar", "Jan", "Feb"],
    ],
)
def test_unsorted_numbers_and_dates_get_a_warning_until_an_order_is_chosen(members):
    for order, expected in [
        (None, [0, 10, 20]),
        ("rows", [0, 10, 20]),
        ("qty", [0, 10, 20]),
        ("value", [0, 20, 30]),
        (members[::-1], [0, 30, 20]),
    ]:
        model, t, x, d, data = periods(members, order=order)
        model.constraint("meet", x[t] >= d[t - 1], each=t)
        sides, warning = required(model, data)
        assert sides == expected and ("not sorted" in warning) == (order is None)


def test_a_plan_over_dates_keeps_its_zeros_and_can_be_verified():
    model, t, x, d, data = periods(MONTHS, Moment)
    late, idle = model.continuous("late", t, keep_zeros=True), model.binary("idle", t, keep_zeros=True)
    model.constraint("meet", x[t] >= d[t] - late[t] + idle[t], each=t)
    model.constraint("punctual", late[t] <= 4 * t.last, each=t)
    plan = solve(model, data).solution
    assert [[row["value"] for row in plan[name]] for name in ("late", "idle")] == [[0, 0, 4], [0, 0, 0]]
    assert verify(model, data, plan).objective == 56


def test_a_variable_that_no_row_mentions_is_held_to_its_bounds():
    model, t, x, d, data = periods([1])
    model.continuous("spare", upper=3)
    assert verify(model, data, {"spare": [(4,)]}).violations == ["spare is 4 and must be from 0 to 3."]


def test_a_chosen_order_leaves_each_member_its_value():
    model, t, x, d, data = periods([10, 1, 2], order="value")
    model.constraint("meet", x[t] >= t + d[t], each=t, where=t > 1)
    assert required(model, data) == ([32, 20], "")
