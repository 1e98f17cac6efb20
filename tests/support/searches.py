"""Runs a strategy, or a part of one, in this process, which is much quicker than a supervised run."""

from math import inf

import pytest

from factmip.hybrid import Model, Search, Sum
from factmip.hybrid.run.events import BoundProven, PlanFound
from factmip.hybrid.run.options import RunOptions
from support.declarations import SCHEMA

THINGS = {"things": [("a",), ("b",), ("c",)]}
ONE, TWO, THREE = ({"x": [{"thing": thing} for thing in "abc"[:count]]} for count in (1, 2, 3))


def search_for(model, facts, question):
    return Search(model, facts, model.ask(question), RunOptions(threads=1), inf)


def assert_proves(method, model, facts, question, optimum):
    """Every plan passes the checker, every bound is true, and the two meet. None stands for infeasible."""
    search, events = search_for(model, facts, question), []
    search._send = events.append
    method(search)
    for event in events:
        if isinstance(event, PlanFound):
            verdict = model.kit.check(facts, question, event.plan)
            assert verdict.violations == []
            assert search._sign * (verdict.objective or 0) <= event.ranks[0] + 1e-6
        if isinstance(event, BoundProven) and optimum is not None:
            assert event.bound <= search._sign * optimum + 1e-6
    assert search.settled
    assert search.best == (None if optimum is None else pytest.approx(optimum, abs=1e-6))


def pick_two(strategy, schema=SCHEMA):
    model = Model("pick", schema)
    i = model.index("i", "things")
    x = model.binary("x", i)
    model.constraint("two", Sum(i, x[i]) <= 2)
    model.maximize(Sum(i, x[i]))
    return model.equip(strategy=strategy)
