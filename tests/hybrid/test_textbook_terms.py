"""The examples against plain reasoning, and the linearised terms in every command."""

import itertools
import math
import runpy

import pytest

from factmip.bench.targets.commitment import build_once, peak_megabytes
from factmip.facts import DataError
from factmip.hybrid import (
    Max,
    Min,
    Model,
    Piecewise,
    Sum,
    compare,
    explain,
    export,
    minimize,
    read_facts,
    solve,
    to_mip,
    verify,
)
from factmip.hybrid.assembly.instance import Instance
from factmip.hybrid.assembly.matrix import build
from factmip.models import load_model
from support import ROOT

EXAMPLES = ROOT / "examples"


def by_members(rows):
    return {tuple(row.values())[:-1]: row["value"] for row in rows}


def test_the_roster_has_the_textbook_optimum_and_covers_each_day():
    example = runpy.run_path(EXAMPLES / "roster.py")
    result = solve(example["model"])
    starts = [row["value"] for row in result.solution["start"]]
    assert (result.status, result.objective) == ("optimal", 23)
    for day, needed in enumerate(example["NEEDED"].values()):
        assert sum(starts[day - back] for back in range(5)) >= needed


def test_materials_are_ordered_a_lead_time_ahead():
    runs = compare(load_model(EXAMPLES / "materials.py")).runs
    assert [run.status for run in runs] == ["optimal"] * 2 and runs[0].objective == runs[1].objective
    orders = by_members(runs[1].solution["order"])
    first = {item: min(week for name, week in orders if name == item) for item, _ in orders}
    assert first == {"bicycle": 4, "frame": 2, "wheel": 3, "spoke": 1}
    assert sum(amount for (item, _), amount in orders.items() if item == "spoke") == pytest.approx(
        130 * 36 - 500
    )


def test_committed_units_stay_up_and_down_long_enough():
    example = runpy.run_path(EXAMPLES / "commitment.py")
    result = solve(example["model"], settings={"hours": 36})
    on, switches = {(row["unit"], row["hour"]) for row in result.solution["on"]}, 0
    for unit, (_, _, up, down, *_) in example["UNITS"].items():
        states = ((unit, hour) in on for hour in range(1, 37))
        for running, hours in [(state, len(list(run))) for state, run in itertools.groupby(states)][1:-1]:
            assert hours >= (up if running else down)
            switches += 1
    assert result.status == "optimal" and switches


def test_ten_times_the_hours_take_ten_times_the_memory():
    model = load_model(EXAMPLES / "commitment.py")
    build_once(model, 24)
    assert peak_megabytes(model, 3000) < 11 * peak_megabytes(model, 300)


def one_machine(horizon=20):
    model = Model("machine")
    j = model.index("j", ["a", "b", "c"], "job")
    k = j.alias("k")
    time, due = (
        model.parameter("time", j, source={"a": 4, "b": 2, "c": 3}),
        model.parameter("due", j, source={"a": 5, "b": 3, "c": 9}),
    )
    start = model.continuous("start", j, upper=horizon, keep_zeros=True)
    end = lambda job: start[job] + time[job]  # noqa: E731
    model.constraint("apart", (end(j) <= start[k]) | (end(k) <= start[j]), each=(j, k), where=j < k)
    model.minimize(Sum(j, abs(end(j) - due[j])) + Piecewise(Max(j, end(j)), [(0, 0), (5, 10), (30, 15)]))
    return model


def test_auxiliary_variables_are_in_no_plan_and_every_command_takes_them(tmp_path):
    model = one_machine()
    result = solve(model)
    assert result.objective == pytest.approx(12.8) and list(result.solution) == ["start"]
    assert verify(model, (), {"start": [("a", 0), ("b", 4), ("c", 7)]}).objective == pytest.approx(16)
    assert "apart" in verify(model, (), {"start": [("a", 0), ("b", 3), ("c", 7)]}).violations[0]
    assert "(start[j] + time[j] ≤ start[k] or start[k] + time[k] ≤ start[j])" in str(model)
    assert "|start[j] + time[j] - due[j]|" in str(model) and r"\operatorname{max}_{j}" in model.latex()
    export(model, (), tmp_path / "machine.lp", form="reduced")
    assert "apart.pick" in (tmp_path / "machine.lp").read_text() and result._repr_html_()
    editable = to_mip(model, ())
    editable.mip.optimize()
    assert verify(model, (), editable.plan()).objective == pytest.approx(12.8)
    assert "apart" in str(explain(one_machine(horizon=4)))


@pytest.mark.parametrize(("price", "binaries"), [(1, 0), (-1, 2)])
def test_binaries_come_only_where_the_data_makes_a_term_concave(price, binaries):
    model = Model("signs")
    x, weight = model.continuous("x", lower=-3, upper=4), model.parameter("weight", source=price)
    model.minimize(weight * (abs(x - 1) + Piecewise(x, [(-3, 3), (0, 0), (4, 8)])))
    assert to_mip(model, ()).mip.num_int == binaries
    assert solve(model).objective == min(price * (abs(x - 1) + max(-x, 2 * x)) for x in range(-3, 5))


def test_a_bound_is_asked_for_only_where_big_m_needs_it():
    for price in (1, -1):
        model = Model("bounds")
        x, y = model.continuous("x"), model.continuous("y", upper=2)
        model.minimize(model.parameter("price", source=price) * Max(x, y + 1) - Min(y, 0))
        if price > 0:
            assert solve(model).objective == 1
        else:
            with pytest.raises(DataError, match="test_textbook_terms.py.*x has no upper bound"):
                solve(model)


@pytest.mark.parametrize(("last", "cause"), [((3, 30), None), ((3, 5), "do not rise"), ((4, 30), "gap")])
def test_the_points_of_a_curve_may_come_from_the_data(last, cause):
    model = Model("discount")
    s, k = model.index("s", ["near", "far"]), model.range("k", 4)
    at = model.parameter("at", s, k, source={"near": {2: 10, last[0]: last[1]}, "far": {2: 25}})
    cost = model.parameter("cost", s, k, source={"near": {2: 50, last[0]: 70}, "far": {2: 75}})
    buy = model.continuous("buy", s)
    model.constraint("enough", Sum(s, buy[s]) >= 35)
    model.minimize(Sum(s, Piecewise(buy[s], (at[s, k], cost[s, k]), over=k, where=k.first | at[s, k])))
    if cause is None:
        assert solve(model).objective == pytest.approx(70 + 5 * 3)
    else:
        with pytest.raises(DataError, match=cause):
            solve(model)


def test_sums_keep_their_digits_and_cancel_exactly():
    model = Model("sums")
    i = model.range("i", 5000)
    amounts = {n: round(1e6 * math.sin(n) ** 2, 2) for n in range(1, 5001)}
    x, y = model.continuous("x"), model.continuous("y")
    model.constraint(
        "all", x + 0.8 * y - 0.1 * y - 0.7 * y >= Sum(i, model.parameter("a", i, source=amounts)[i])
    )
    model.constraint("never", y >= 1, where=model.parameter("tenth", source=0.1) * 3 > 0.3)
    (row,) = to_mip(model, (), form="full").mip.constrs
    assert (row.rhs, len(row.expr.expr)) == (math.fsum(amounts.values()), 1)


def test_a_question_and_a_constraint_of_one_name_keep_their_own_auxiliaries():
    model = Model("twins")
    x = model.continuous("x", upper=10)
    model.constraint("near", abs(x - 7) <= 1)
    model.question("near", minimize(abs(x - 2)))
    assert solve(model).objective == 4


@pytest.mark.parametrize("cyclic", [False, True])
@pytest.mark.parametrize(
    "window",
    [
        lambda s, t, d: (s > t - d) & (s <= t),
        lambda s, t, d: (s <= t) & (t < s + d),
        lambda s, t, d: (t - s < d) & (s <= t),
        lambda s, t, d: (t - s >= 0) & (t - s <= d - 1),
        lambda s, t, d: (s.rank + d > t.rank) & (t >= s),
    ],
)
def test_a_window_costs_its_length_however_it_is_phrased(window, cyclic):
    model = Model("window")
    t = model.range("t", 500, cyclic=cyclic)
    s, x = t.alias("s"), model.binary("x", t)
    model.constraint("one", Sum(s, x[s], where=window(s, t, model.parameter("d", source=3))) <= 1, each=t)
    instance = Instance(model, read_facts(model, ()), model.ask(), row_limit=3000)
    assert build(instance).program.nonzeros == 1500 - 3 * (not cyclic)
