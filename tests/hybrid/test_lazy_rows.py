import itertools
import random
from math import dist

import pytest

from factmip.facts import DataError
from factmip.hybrid import Model, Sum, maximize, minimize, solve, verify
from factmip.models import load_model
from support import ROOT

every_form = pytest.mark.parametrize("form", ["full", "reduced", "hybrid"])


@pytest.fixture(scope="module")
def tour():
    return load_model(ROOT / "examples" / "tour.py")


@every_form
def test_the_tour_is_the_shortest_of_all(tour, form):
    places = tour._constraints["no_subtour"].rows_from.__globals__["PLACES"]
    first, *others = places.values()
    shortest = min(
        sum(round(dist(a, b), 1) for a, b in itertools.pairwise((first, *order, first)))
        for order in itertools.permutations(others)
    )
    result = solve(tour, form=form)
    assert (result.status, result.objective) == ("optimal", pytest.approx(shortest))
    assert result.size["constraints"] == 2 * len(places)


def test_verify_asks_the_function(tour):
    pairs = [("depot", "mill"), ("school", "quarry"), ("farm", "harbour"), ("mine", "sawmill")]
    verdict = verify(tour, (), {"go": [*pairs, *(pair[::-1] for pair in pairs)]})
    assert len(verdict.violations) == 4
    assert verdict.violations[0].startswith("no_subtour is broken: go[")


def packing(seed, how):
    """Items that clash cannot both be taken. Only the clashes mention `spare`, which the rules would drop."""
    draw, model = random.Random(seed), Model("packing")
    i = model.index("i", list(range(7)), "item")
    j = i.alias("j")
    pairs = [pair for pair in itertools.combinations(range(7), 2) if draw.random() < 0.4]
    clash = model.parameter("clash", i, j, source=dict.fromkeys(pairs, 1))
    value, mass = (model.parameter(n, i, source={k: draw.randint(1, 4) for k in range(7)}) for n in "vm")
    x, spare = model.binary("x", i), model.binary("spare", i, where=value[i] > 3)
    if how == "function":
        model.lazy(
            "apart", lambda facts, plan: (x[a] + x[b] <= 1 + Sum(i, spare[i], where=i == a) for a, b in pairs)
        )
    else:
        model.constraint(
            "apart", x[i] + x[j] <= 1 + spare[i], each=(i, j), where=clash[i, j], lazy=how == "lazy"
        )
    model.question(
        "best", maximize(Sum(i, value[i] * x[i]), "value"), minimize(Sum(i, mass[i] * x[i]), "mass")
    )
    return model


@every_form
def test_lazy_rows_give_the_answers_of_plain_ones(form):
    plain, *others = (solve(packing(len(form), how), form=form) for how in ("plain", "lazy", "function"))
    for lazy in others:
        assert (lazy.status, lazy.objectives) == ("optimal", plain.objectives)
        assert lazy.size["constraints"] == 0


def test_lazy_rows_can_be_all_that_bounds_a_model_or_makes_it_infeasible():
    for least, expected in ((0, ("optimal", 4)), (5, ("infeasible", None))):
        model = Model("open")
        x = model.continuous("x", lower=least)
        model.constraint("cap", x <= 4, lazy=True)
        model.maximize(x)
        result = solve(model)
        assert (result.status, result.objective) == expected


def test_a_model_that_only_a_function_bounds_is_not_called_unbounded():
    model = Model("open")
    x = model.continuous("x")
    model.lazy("cap", lambda facts, plan: [x <= 4])
    model.maximize(x)
    result = solve(model)
    assert result.status == "unknown" and "Give the variables bounds" in result.warnings[0]


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        (lambda x, i: ["x"], "not a linear row"),
        (lambda x, i: [x[i] <= 0], "Index i is unbound"),
        (lambda x, i: [x["bolts"] <= 0], "bolt"),
    ],
)
def test_a_function_that_gives_no_row_is_refused(rows, message):
    model = Model("slip")
    i = model.index("i", ["bolt", "nut"], "part")
    x = model.binary("x", i)
    model.lazy("cuts", lambda facts, plan: rows(x, i))
    model.maximize(Sum(i, x[i]))
    with pytest.raises(DataError, match=message):
        solve(model)
