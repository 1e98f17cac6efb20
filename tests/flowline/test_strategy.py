"""Every bound and cut of the hybrid form, against brute force."""

import math
import sys
from itertools import combinations

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from factmip.hybrid import solve
from factmip.models import example, generate
from factmip.models.flowline import model
from factmip.models.flowline.checker import machine_times
from factmip.models.flowline.cliques import Conflicts
from factmip.models.flowline.line import Line
from factmip.models.flowline.strategy import strategy
from factmip.models.flowline.strategy.bounds import needs, overloaded
from factmip.models.flowline.strategy.improving import Improver
from factmip.models.flowline.strategy.line_search import LineSearch
from factmip.models.flowline.strategy.prices import Prices
from factmip.models.flowline.strategy.skeleton import Skeleton
from factmip.models.flowline.strategy.strokes import Strokes
from factmip.models.flowline.timing import steps
from support.flowline import Watched, case, optimum, small

SEEDS = st.integers(0, 99)


def same(ours, true):
    return ours is true if None in (ours, true) else math.isclose(ours, true, rel_tol=1e-12)


@settings(max_examples=100)
@given(SEEDS)
def test_the_strategy_proves_the_optimum_and_no_more(seed):
    facts, designs = case(seed)
    strategy(search := Watched(facts))
    assert search.settled
    assert same(search.best, optimum(designs))
    assert not designs or max(search.bounds) <= optimum(designs) * (1 + 1e-12)


@pytest.mark.parametrize("seed", range(0, 100, 5))
def test_every_line_of_the_local_search_passes_the_checker(seed):
    facts = case(seed)[0] if seed % 25 else generate(model, {"operations": 14, "parts": 2}, seed)
    search, skeleton = Watched(facts), Skeleton(Line(facts))
    lengths = range(1, facts.settings["max_machines"] + 1)
    improver = Improver(search, Strokes(skeleton), [Prices(skeleton, each) for each in lengths], seed)
    improver.take_turn(lengths, None)
    assert seed or search.best is not None
    assert improver.design is None or model.kit.check(facts, "design", improver.design.plan()).verified


@pytest.mark.parametrize("available", [0, 6])
def test_time_that_the_transfers_use_up_is_infeasible(available):
    strategy(search := Watched(example(model).with_settings({"available_time": available})))
    assert search.settled and search.best is None


def exhaust(facts, machines, moves):
    """The best cost of one length, and the bounds that were claimed on the way."""
    search, skeleton = Watched(facts), Skeleton(Line(facts))
    length = LineSearch(search, Strokes(skeleton), Prices(skeleton, machines), "frumpy")
    bounds = []
    while (bound := getattr(length, moves[len(bounds) % len(moves)])(5_000)) < math.inf:
        bounds.append(bound)
    return search.best, bounds


@settings(max_examples=60)
@given(SEEDS, st.sampled_from([["ascend"], ["ascend", "descend", "descend"]]))
def test_both_views_find_the_optimum_of_each_length(seed, moves):
    facts, designs = case(seed)
    for machines in range(1, facts.settings["max_machines"] + 1):
        best, bounds = exhaust(facts, machines, moves)
        assert same(best, optimum(designs, machines))
        assert best is None or max(bounds) <= best * (1 + 1e-12)


@pytest.mark.parametrize("seed", range(3))
def test_working_up_meets_working_down_on_larger_lines(seed):
    facts = generate("flowline", {"operations": 16, "slack": 0}, seed)
    best, bounds = exhaust(facts, 2, ["ascend"])
    assert max(bounds) == best == exhaust(facts, 2, ["descend"])[0]


def test_stalls_at_every_turn_change_nothing(monkeypatch):
    facts = generate("flowline", {"operations": 24, "machines": 3}, 1)
    strategy(calm := Watched(facts))
    monkeypatch.setattr(sys.modules[strategy.__module__], "FIRST_CONFLICTS", 1)
    strategy(stalled := Watched(facts))
    assert stalled.settled
    assert stalled.best == calm.best
    assert stalled.bounds[0] < stalled.bounds[-1] <= calm.best


@settings(max_examples=100)
@given(SEEDS)
def test_conflicts_and_counts_hold_in_every_design(seed):
    facts, designs = case(seed)
    line = Line(facts)
    fewest, skeleton = needs(line), Skeleton(line)
    assert not (designs and overloaded(line))
    least = {m: Prices(skeleton, m).least() for m in range(1, 4)}
    for verdict, plan in designs:
        at = {line.group_of[row["operation"]]: tuple(row.values())[1:] for row in plan["place"]}
        for depth, level in enumerate(("machine", "head", "module"), 1):
            assert all(at[g][:depth] != at[h][:depth] for g, h in line.conflicts[level].pairs)
            assert len({place[:depth] for place in at.values()}) >= getattr(fewest, f"{level}s")
        assert least[verdict.summary["machines"]] <= verdict.objective * (1 + 1e-12)


@settings(max_examples=60)
@given(SEEDS)
def test_the_kinds_of_step_add_up_to_the_checkers_time(seed):
    facts, designs = case(seed)
    for verdict, plan in designs[:5]:
        times, kinds = machine_times(facts, plan), steps(facts, verdict.summary["machines"])
        total = sum(count * max(times[at] for at in load) for load, count in kinds.items())
        assert total == pytest.approx(verdict.summary["time"])


@given(st.sets(st.sampled_from(list(combinations(range(8), 2)))))
def test_cliques_hold_only_conflicts_and_cover_them_all(pairs):
    conflicts = Conflicts(pairs)
    assert {pair for clique in conflicts.cover(pairs) for pair in combinations(clique, 2)} == pairs
    assert set(combinations(conflicts.large(range(8)), 2)) <= pairs


@pytest.mark.parametrize(("available", "cost"), [(22, 27), (22 * (1 - 2e-9), None)])
def test_a_line_too_slow_by_less_than_the_rounding_is_refused(available, cost):
    strategy(search := Watched(small({"available_time": available})))
    assert search.settled
    assert search.best == cost


def test_a_head_that_needs_too_many_modules_is_refuted_by_counting():
    apart = [(a, b, "module") for a, b in combinations("abc", 2)]
    result = solve(model, small(apart=apart, together=[("a", "b", "turret"), ("b", "c", "turret")]))
    assert (result.status, result.methods["bound"]) == ("infeasible", "counting")


def test_generous_limits_change_nothing():
    assert solve(model, small({"max_machines": 50, "max_modules": 50})).objective == 27
