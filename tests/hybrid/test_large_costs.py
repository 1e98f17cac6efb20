"""Costs that are all large, and differ in their last digits."""

import itertools

import pytest

from factmip.hybrid import solve
from support.textbook import declare


@pytest.mark.parametrize("base", [1e7, 1e9, 1e11])
@pytest.mark.parametrize(
    ("form", "solver"), [("full", "cbc"), ("reduced", "cbc"), ("full", "highs"), ("hybrid", "cbc")]
)
def test_a_large_part_of_every_cost_leaves_the_optimum(base, form, solver):
    cities = range(1, 7)
    roads = [(f"c{a}", f"c{b}", base + a * b % 7) for a in cities for b in cities]
    tours = ((1, *rest, 1) for rest in itertools.permutations(cities[1:]))
    shortest = min(sum(a * b % 7 for a, b in itertools.pairwise(tour)) for tour in tours)
    rows = {"cities": [(f"c{a}",) for a in cities], "roads": roads}
    result = solve(declare("tour"), rows, form=form, solver=solver)
    assert (result.status, result.objective) == ("optimal", 6 * base + shortest)
