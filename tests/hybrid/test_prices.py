"""Prices against finite differences and the conditions of duality, and the gap at which a run stops."""

import json
import random

import pytest

from factmip.facts import DataError
from factmip.hybrid import Model, Sum, solve
from factmip.models import load_model
from support import ROOT
from support.commands import run

ROWS, COLUMNS = "abcd", "uvwxyz"
SIGN = {"a": 1, "b": 1, "c": -1, "d": 0}  # at most, at least, exactly


def random_data(seed, sparse=False):
    """Feasible, bounded and, unless sparse, with no ties. Sparse data lets the reductions work."""
    draw = random.Random(seed)

    def number(low, high):
        return draw.choice((0, 0, draw.randint(low, high))) if sparse else draw.uniform(low, high)

    terms = {(r, c): number(-2, 5) for r in ROWS for c in COLUMNS}
    point = {c: number(0, 4) for c in COLUMNS}
    limits = {r: sum(terms[r, c] * point[c] for c in COLUMNS) + SIGN[r] * number(0, 3) for r in ROWS}
    return terms, limits, {c: number(-5, 5) for c in COLUMNS}


def linear(terms, limits, costs, sense):
    model = Model("linear")
    r, c = model.index("r", list(ROWS), "row"), model.index("c", list(COLUMNS), "column")
    a, b = model.parameter("a", r, c, source=terms), model.parameter("b", r, source=limits)
    cost, sign = model.parameter("cost", c, source=costs), model.parameter("sign", r, source=SIGN)
    x = model.continuous("x", c, upper=9)
    model.constraint("most", Sum(c, a[r, c] * x[c]) <= b[r], each=r, where=sign[r] > 0)
    model.constraint("least", Sum(c, a[r, c] * x[c]) >= b[r], each=r, where=sign[r] < 0)
    model.constraint("exact", Sum(c, a[r, c] * x[c]) == b[r], each=r, where=~sign[r])
    (model.minimize if sense > 0 else model.maximize)(Sum(c, cost[c] * x[c]))
    return model


def by_row(result):
    return {row["row"]: row for rows in result.duals.values() for row in rows}


@pytest.mark.parametrize(("seed", "sense", "solver"), [(0, 1, "cbc"), (1, -1, "cbc"), (2, -1, "highs")])
def test_prices_equal_finite_differences(seed, sense, solver):
    terms, limits, costs = random_data(seed)
    result = solve(linear(terms, limits, costs, sense), duals=True, solver=solver)
    assert any(row["price"] for row in by_row(result).values())
    for name, row in by_row(result).items():
        moved = solve(linear(terms, limits | {name: limits[name] + 1e-4}, costs, sense), form="full")
        assert row["price"] == pytest.approx((moved.objective - result.objective) / 1e-4, abs=1e-5)


@pytest.mark.parametrize("seed", range(8))
def test_prices_prove_the_optimum_of_the_full_form(seed):
    (terms, limits, costs), sense = random_data(seed, sparse=True), (1, -1)[seed % 2]
    result = solve(linear(terms, limits, costs, sense), duals=True, form="reduced")
    rows, columns = by_row(result), {row["column"]: row for row in result.reduced_costs["x"]}
    assert (sorted(rows), sorted(columns)) == (list(ROWS), list(COLUMNS))
    for name, row in rows.items():
        used = sum(terms[name, c] * columns[c]["value"] for c in COLUMNS)
        assert row["slack"] == pytest.approx(abs(limits[name] - used), abs=1e-8)
        assert sense * SIGN[name] * row["price"] <= 0 and not (row["price"] and row["slack"])
    for name, column in columns.items():
        reduced = costs[name] - sum(terms[r, name] * rows[r]["price"] for r in ROWS)
        assert column["reduced_cost"] == pytest.approx(reduced, abs=1e-8)
        assert not column["reduced_cost"] or column["value"] == (0 if sense * reduced > 0 else 9)


def test_a_mip_is_priced_with_its_integers_fixed():
    model = Model("shop")
    made, is_open = model.continuous("made"), model.binary("open")
    model.constraint("room", made <= 10 * is_open)
    model.constraint("demand", made <= 12)
    model.maximize(3 * made - 8 * is_open)
    result = solve(model, duals=True)
    assert result.duals == {"room": [{"price": 3, "slack": 0}], "demand": [{"price": 0, "slack": 2}]}
    assert result.reduced_costs["open"] == [{"value": 1, "reduced_cost": 22}]
    assert "duals" not in solve(model).to_dict()


def test_a_plan_of_a_models_own_shape_is_priced():
    model = load_model("loading")
    result = solve(model, model.kit.example, duals=True)
    assert result.status == "optimal" and not result.warnings
    assert any(row["price"] for rows in result.duals.values() for row in rows)


def test_a_full_form_that_is_too_large_costs_the_prices_and_not_the_plan():
    result = solve(load_model(ROOT / "examples" / "blend.py"), duals=True, max_variables=2)
    assert (result.status, result.duals) == ("optimal", None)
    assert "--max-variables" in result.warnings[0]


def test_the_blend_shows_its_prices_everywhere(tmp_path):
    out, page = tmp_path / "plan", tmp_path / "page.html"
    answer = json.loads(
        run("solve", ROOT / "examples" / "blend.py", "--duals", "--json", "--out", out, "--report", page).out
    )
    assert answer["objective"] == pytest.approx(1945 / 39)
    assert answer["duals"]["least_protein"] == [{"price": pytest.approx(70 / 39), "slack": 0}]
    assert "1.794871" in (out / "price_least_protein.csv").read_text()
    assert "price_least_protein" in page.read_text()


def hard_knapsack():
    """No plan meets the LP's bound, for the weights are even and the limits odd."""
    draw, model = random.Random(1), Model("knapsack")
    i, k = model.index("i", list(range(50)), "item"), model.index("k", list(range(6)), "measure")
    weights = {(a, b): 2 * draw.randint(100, 999) for a in range(6) for b in range(50)}
    weight, x = model.parameter("weight", k, i, source=weights), model.binary("x", i)
    model.constraint("room", Sum(i, weight[k, i] * x[i]) <= 25_001, each=k)
    model.maximize(Sum((k, i), weight[k, i] * x[i]))
    return model


@pytest.mark.parametrize(("form", "solver"), [("full", "cbc"), ("reduced", "highs"), ("hybrid", "cbc")])
def test_a_run_stops_at_the_gap(form, solver):
    result = solve(hard_knapsack(), form=form, solver=solver, gap=0.1)
    assert (result.status, result.verified) == ("feasible", True)
    assert 0 < result.gap <= 0.1


@pytest.mark.parametrize("gap", [-0.1, 1, 5, float("nan")])
def test_a_gap_is_a_share(gap):
    with pytest.raises(DataError, match="0.01 is one per cent"):
        solve(hard_knapsack(), gap=gap)
