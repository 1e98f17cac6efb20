"""The bounds, fixings and relaxations of the lp_guided tactic, against enumeration and another solver."""

import itertools
import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from factmip.facts import Facts
from factmip.hybrid import Model, Search
from factmip.hybrid.run.options import RunOptions
from factmip.hybrid.solvers.guarded import rounded_bound, solve_program
from factmip.hybrid.solvers.protocol import Controls
from factmip.hybrid.tactics import lp_guided
from factmip.hybrid.tactics.master import Master
from factmip.hybrid.tactics.prices import Prices
from support.declarations import SCHEMA
from support.programs import sparse_program

seeds = st.integers(0, 2**32)


def new_search():
    model = Model("none", SCHEMA)
    return Search(
        model, Facts.from_rows(SCHEMA, {"things": [("a",)]}), model.ask(None), RunOptions(), math.inf
    )


def chain(seed, jobs):
    """Jobs in projects pick one of three columns. Neighbours compete: odd cycles make the LP fractional."""
    draw, master = np.random.default_rng(seed), Master(new_search())
    step = draw.choice((1, 1, 0.37, math.pi))
    projects = [
        master.add_column(-step * draw.integers(5, 60), lower=draw.random() < 0.1)
        for _ in range(1 + jobs // 3)
    ]
    for _ in range(jobs):
        runs = master.add_row({int(draw.choice(projects)): -1}, 0, 0)
        for _ in range(3):
            master.add_column(step * draw.integers(0, 9), rows=[runs])
    for first in range(len(projects), len(master.cost) - 8, 2):
        master.add_row((first + draw.choice(9, 3, replace=False)).tolist(), upper=1)
    return master.program(), projects


@given(seeds)
@settings(max_examples=40)
def test_any_duals_give_true_bounds_and_keep_every_good_plan(seed):
    program, _ = chain(seed, 4)
    draw = np.random.default_rng(seed)
    points = np.array(list(itertools.product((0, 1), repeat=program.variables)), float)
    activity = points @ program.matrix.T
    plans = points[
        ((activity >= program.row_lower) & (activity <= program.row_upper)).all(1)
        & (points >= program.lower).all(1)
    ]
    prices = Prices(program, draw.normal(0, 3, program.constraints))
    relaxed = prices.relaxed(program, draw.random(program.constraints) < 0.5)
    for plan in plans:
        value = program.objective(plan)
        narrowed = prices.narrowed(value)
        assert max(prices.bound, relaxed.objective(plan), rounded_bound(program, value)) <= value + 1e-9
        assert ((narrowed.lower <= plan) & (plan <= narrowed.upper)).all()


@given(seeds)
@settings(max_examples=60)
def test_narrowing_by_blocks_keeps_every_optimal_plan(seed):
    draw = np.random.default_rng(seed)
    terms = np.kron(np.eye(3), np.ones((3, 4))) * (draw.random((9, 12)) < 0.55)
    terms[:, 0] = draw.random(9) < 0.3
    program = sparse_program(terms, -math.inf, draw.choice([1, 1, 2], 9), draw.integers(-4, 2, 12))
    points = np.array(list(itertools.product((0, 1), repeat=12)), float)
    plans = points[(points @ terms.T <= program.row_upper).all(1)]
    optima = plans[plans @ program.cost == (plans @ program.cost).min()]
    duals = solve_program(replace(program, integer=np.zeros(12, bool)), Controls()).duals
    for noise in 0, 0.3:
        narrowed = Prices(program, duals + draw.normal(0, noise, 9)).narrowed_by_blocks(optima[0])
        assert ((narrowed.lower <= optima) & (optima <= narrowed.upper)).all()


@given(seeds)
@settings(max_examples=20)
def test_pockets_find_the_optimum_and_never_report_a_false_bound(seed):
    program, projects = chain(seed, 45)
    expected, bounds = solve_program(program, Controls(), "highs"), []
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(lp_guided, "_LARGEST_SHARE", (0.4, 1)[seed % 2])
        found = lp_guided.LpGuidedSearch(new_search(), program, projects, on_bound=bounds.append).solve()
    assert (found.status, found.objective) == (expected.status, pytest.approx(expected.objective))
    if found.values is not None:
        assert not len(program.broken_rows(found.values)) and max(bounds) <= expected.objective + 1e-6
