"""The parent believes nothing that it has not checked."""

import inspect
import os
import re
import signal
import time
from dataclasses import replace

import pytest

from factmip.facts import DataError, Schema, Setting
from factmip.hybrid import OutOfMemory, SharedFloats, SolveError, Verdict, compare, explain, read_facts, solve
from support.declarations import SCHEMA
from support.searches import ONE, THINGS, THREE, TWO, pick_two, search_for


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


def counting(facts, question, plan):
    return Verdict([], len(plan["x"]))


def test_the_limit_covers_the_checker():
    def check(facts, question, plan):
        time.sleep(600 * (plan == TWO))
        return counting(facts, question, plan)

    def strategy(search):
        search.offer(ONE, 1, "greed")
        search.offer(TWO, 2, "luck")
        search.refute("counting")

    result = solve(pick_two(strategy).equip(check=check), THINGS, time_limit=0.5)
    assert (result.status, result.objective, result.bound) == ("feasible", 1, 2)
    assert result.warnings == ["A better plan was found, but is not shown because its check ran out of time."]


def test_the_limit_covers_the_check_of_a_start():
    result = solve(pick_two(None).equip(check=lambda *_: time.sleep(600)), THINGS, start=ONE, time_limit=0.2)
    assert result.status == "unknown" and "Its check ran out of time" in result.warnings[0]


def test_a_slow_checker_holds_no_search_up_and_skips_superseded_plans():
    sent, checked = SharedFloats(1), SharedFloats(1)

    def check(facts, question, plan):
        while not sent[0]:
            time.sleep(0.01)
        checked[0] += 1
        return Verdict([], plan["worth"])

    def strategy(search):
        for worth in range(1, 201):  # far more than a pipe holds
            search.offer({"worth": worth, "padding": "x" * 50_000}, worth, "climbing")
        sent[0] = True
        search.refute("counting")

    result = solve(pick_two(strategy).equip(check=check), THINGS)
    assert (result.status, result.objective) == ("optimal", 200) and checked[0] < 20


def test_a_lane_sees_anothers_plan_as_soon_as_it_is_offered():
    """Otherwise one that learns through shared floats that nothing beats the incumbent proves a worse one."""
    search, offered = search_for(pick_two(None), read_facts(pick_two(None), THINGS), None), SharedFloats(1)
    search.threads, search._send = 2, lambda event: time.sleep(0.1)

    def work(lane, finds):
        if finds:
            lane.offer(TWO, 2, "luck")
            offered[0] = True
        while not offered[0]:
            time.sleep(0.001)
        return lane.best

    assert search.map(work, [True, False]) == [2, 2] and search.best == 2


def test_the_first_method_to_succeed_ends_the_others():
    def strategy(search):
        assert not search.first_of(lambda lane: False, lambda lane: None)
        assert search.first_of(lambda lane: time.sleep(600), lambda lane: lane.offer(ONE, 1, "greed") or True)
        search.note("greed", True, f"It reached {search.best:g}.")
        search.prove(2, "counting")

    result = solve(pick_two(strategy), THINGS, threads=1)
    assert result.notes == [{"method": "greed", "applies": True, "why": "It reached 1."}]
    assert [each | {"seconds": 0} for each in result.history] == [
        {"seconds": 0, "objective": 1, "method": "greed"},
        {"seconds": 0, "bound": 2, "method": "counting"},
    ]


def test_every_scenario_of_a_sweep_gets_a_plan_before_any_gets_a_proof():
    def strategy(search):
        search.offer(ONE, 1, "greed")
        time.sleep(600 * (search.settings["n"] < 3))
        search.offer(TWO, 2, "luck")
        search.refute("counting")

    def sweep(sweep):
        scenarios = sweep.solve_all([{"n": n} for n in range(4)])
        return replace(scenarios[0], scenarios=scenarios)

    model = pick_two(None, Schema(SCHEMA.relations, [Setting("n", int, default=0)]))
    model.question("each", *model.ask().objectives, sweep=sweep)
    result = solve(model.equip(strategy=strategy), THINGS, "each", time_limit=3)
    assert [(each.set["n"], each.status) for each in result.scenarios] == list(
        enumerate(["feasible"] * 3 + ["optimal"])
    )


@pytest.mark.parametrize("ask", [solve, compare, explain])
def test_keywords_are_documented_and_an_unknown_one_gets_a_suggestion(ask):
    keywords = [
        name for name, each in inspect.signature(ask).parameters.items() if each.kind == each.KEYWORD_ONLY
    ]
    assert "time_limit" in keywords
    assert [
        name for name in keywords if not re.search(rf"^[\w, ]*\b{name}\b[\w, ]*:", ask.__doc__, re.M)
    ] == []
    with pytest.raises(TypeError, match="no keyword 'timelimit'. Did you mean 'time_limit'") as refusal:
        ask(pick_two(None), THINGS, timelimit=1)
    assert isinstance(refusal.value, DataError)
