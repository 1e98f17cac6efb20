import pytest

from factmip.models.flowline.checker import check, machine_times
from support.flowline import small

PLACES = {"a": (1, 1, 1), "b": (1, 1, 1), "c": (1, 1, 2), "d": (2, 1, 1)}
TURNS = [("hub", 1, "flat"), ("hub", 2, "upright")]


def plan(turns=TURNS, **moved):
    places = [(name, *at) for name, at in (PLACES | moved).items() if at]
    return {
        "place": [
            dict(zip(("operation", "machine", "direction", "module"), row, strict=True)) for row in places
        ],
        "orient": [dict(zip(("part", "machine", "orientation"), row, strict=True)) for row in turns],
    }


def test_cost_and_time_of_a_design_worked_by_hand():
    verdict = check(small(), "design", plan())
    assert verdict.violations == []
    assert verdict.objective == 2 * 20 + (5 + 2 * 2) + 3 + 0.5
    assert machine_times(small(), plan()) == pytest.approx({("hub", 1): 2.5, ("hub", 2): 2.2})
    time = pytest.approx(10 * 2.5 + 2.2)
    assert verdict.summary == {"machines": 2, "turrets": 1, "modules": 3, "reorientations": 1, "time": time}


def test_apart_by_turret_allows_a_spindle_box():
    assert check(small(apart=[("a", "b", "turret")]), "design", plan(c=(1, 1, 1))).violations == []


ALL_ROUND = {
    "operations": [(name, "hub", name, 1, 1, 1) for name in "abcd"],
    "orientations": [("hub", "flat", name, j) for j, name in enumerate("abcd", 1)],
}
FEEDS = [(name, "hub", "top", 10, low, low + 1) for name, low in (("a", 1), ("b", 5), ("c", 5))]


@pytest.mark.parametrize(
    ("changes", "broken", "message"),
    [
        ({}, plan(a=None), "'a' is not placed"),
        ({}, plan() | {"place": plan()["place"] + plan(a=(2, 2, 1))["place"][:1]}, "'a' is placed 2 times"),
        ({}, plan(z=(1, 1, 1)), "'z' is not in the data"),
        ({}, plan(a=(1, 5, 1)), "does not allow direction 5"),
        ({}, plan(d=(3, 1, 1)), "machines must count from 1"),
        ({}, plan(c=(1, 1, 3)), "modules must count from 1"),
        ({}, plan(TURNS[:1]), "needs one orientation on machine 2, not 0"),
        ({}, plan([*TURNS, ("hub", 2, "flat")]), "needs one orientation on machine 2, not 2"),
        ({}, plan([*TURNS, ("hub", 3, "flat")]), "machine 3, which has no operation"),
        ({}, plan([TURNS[0], ("hub", 2, "askew")]), "no orientation 'askew'"),
        ({}, plan(d=(2, 2, 1)), "cannot reach operation 'd'"),
        ({}, plan(c=(2, 1, 1)), "works 2 sides"),
        ({}, plan(c=(1, 2, 1)), "from 2 directions"),
        (ALL_ROUND, plan(TURNS[:1], b=(1, 2, 1), c=(1, 3, 1), d=(1, 4, 1)), "all four directions"),
        ({"settings": {"max_machines": 1}}, plan(), "more than max_machines"),
        ({"settings": {"max_modules": 1}}, plan(), "more than max_modules"),
        ({"settings": {"available_time": 27.19}}, plan(), "take 27.2, more than the available time"),
        ({"operations": [*FEEDS, ("d", "hub", "front", 1, 1, 1)]}, plan(), "no common feed rate"),
        ({"precedes": [("a", "b")]}, plan(), "'a' must precede 'b'"),
        ({"precedes": [("d", "c")]}, plan(), "'d' must precede 'c'"),
        ({"precedes": [("d", "c")]}, plan(TURNS[:1], d=(1, 2, 1)), "'d' must precede 'c'"),
        ({"together": [("a", "c", "spindle")]}, plan(), "together by spindle"),
        ({"together": [("a", "c", "module")]}, plan(), "together by module"),
        ({"together": [("a", "c", "turret")]}, plan(c=(2, 2, 1)), "together by turret"),
        ({"together": [("a", "d", "machine")]}, plan(), "together by machine"),
        ({"apart": [("a", "b", "module")]}, plan(), "apart by module"),
        ({"apart": [("a", "b", "turret")]}, plan(), "apart by turret"),
        ({"apart": [("a", "c", "machine")]}, plan(), "apart by machine"),
    ],
)
def test_each_kind_of_broken_design_is_rejected(changes, broken, message):
    assert message in "\n".join(check(small(**changes), "design", broken).violations)
