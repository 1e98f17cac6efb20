"""The parent believes nothing that it has not checked."""

import os
import signal
import time

import pytest

from factmip.hybrid import Model, OutOfMemory, SolveError, Sum, compare, solve
from support.declarations import SCHEMA

THINGS = {"things": [("a",), ("b",), ("c",)]}
ONE, TWO, THREE = ({"x": [{"thing": thing} for thing in "abc"[:count]]} for count in (1, 2, 3))


def pick_two(strategy):
    model = Model("pick", SCHEMA)
    i = model.index("i", "things")
    x = model.binary("x", i)
    model.constraint("two", Sum(i, x[i]) <= 2)
    model.maximize(Sum(i, x[i]))
    return model.equip(strategy=strategy)


def hoard(search):
    return b"x" * 500 * 2**20, time.sleep(600)


@pytest.mark.parametrize(
    ("strategy", "complaint"),
    [
        (lambda search: search.offer(THREE, 3, "cheating"), "from cheating failed its check"),
        (lambda search: search.offer(ONE, 2, "boasting"), "less than it claims"),
        (
            lambda search: (search.prove(1, "a bad cut"), search.offer(TWO, 2, "luck")),
            "beats the bound from a bad cut",
        ),
        (lambda search: os.kill(os.getpid(), signal.SIGSEGV), "killed by SIG"),
        (
            lambda search: search.race(lambda lane: os._exit(3), lambda lane: time.sleep(60)),
            "exited with code 3",
        ),
    ],
)
def test_a_faulty_strategy_gives_an_error_and_no_plan(strategy, complaint):
    with pytest.raises(SolveError, match=complaint):
        solve(pick_two(strategy), THINGS, threads=2)


def test_optimal_needs_a_plan_that_meets_a_bound():
    unproven = solve(
        pick_two(lambda search: (search.offer(ONE, 1, "greed"), search.prove(2, "counting"))), THINGS
    )
    assert (unproven.status, unproven.objective, unproven.bound, unproven.gap) == ("feasible", 1, 2, 0.5)


def test_a_race_ends_when_one_lane_has_the_plan_and_another_the_bound():
    def strategy(search):
        search.race(
            lambda lane: (lane.offer(TWO, 2, "greed"), time.sleep(600)),
            lambda lane: (lane.prove(2, "counting"), time.sleep(600)),
        )

    result = solve(pick_two(strategy), THINGS, threads=2, time_limit=100)
    assert (result.status, result.methods) == ("optimal", {"plan": "greed", "bound": "counting"})


def test_a_plan_survives_a_method_that_ignores_the_time_limit():
    result = solve(
        pick_two(lambda search: (search.offer(ONE, 1, "greed"), time.sleep(600))), THINGS, time_limit=2
    )
    assert (result.status, result.objective, result.bound, result.gap) == ("feasible", 1, None, None)


def test_a_memory_cap_ends_in_a_clear_error():
    with pytest.raises(OutOfMemory, match="--memory-limit"):
        solve(pick_two(hoard), THINGS, memory_limit=400)


def test_a_plan_survives_the_memory_cap():
    result = solve(
        pick_two(lambda search: (search.offer(ONE, 1, "greed"), hoard(search))), THINGS, memory_limit=400
    )
    assert (result.status, "out of memory" in result.warnings[0]) == ("feasible", True)


def test_compare_notices_a_false_proof():
    liar = pick_two(lambda search: (search.offer(ONE, 1, "greed"), search.refute("a bad cut")))
    comparison = compare(liar, THINGS, forms=["reduced", "hybrid"])
    assert not comparison.agree and comparison.disagreements == [
        "hybrid proves the optimum 1, but reduced has a plan worth 2."
    ]
