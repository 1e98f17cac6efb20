"""What python-mip and CBC get wrong, each beside the guard against it."""

import math
import subprocess
import sys

import mip
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from factmip.hybrid import Model, Sum, solve
from factmip.hybrid.solvers import cbc
from factmip.hybrid.solvers.blockwise import solve_blockwise
from factmip.hybrid.solvers.guarded import solve_program
from factmip.hybrid.solvers.protocol import Controls
from support.declarations import SCHEMA
from support.programs import brute_force, program, random_program, sparse_program

THINGS = {"things": [("a",), ("b",)]}
every_form = pytest.mark.parametrize("form", ["full", "reduced", "hybrid"])


def with_empty_sum(side):
    model = Model("empty", SCHEMA)
    i = model.index("i", "things")
    never = model.parameter("never", i, source=lambda facts: [])
    x = model.binary("x", i, where=never[i])
    model.constraint("cover", Sum(i, x[i]) >= side)
    model.maximize(Sum(i, x[i]) + 7)
    return model


def test_python_mip_does_not_report_an_impossible_empty_row():
    script = "import mip; m = mip.Model(solver_name='CBC'); m += mip.xsum([]) >= 1; print(m.optimize())"
    assert (
        "INFEASIBLE"
        not in subprocess.run([sys.executable, "-c", script], capture_output=True, text=True).stdout
    )


@every_form
def test_an_impossible_empty_row_is_infeasible(form):
    assert solve(with_empty_sum(1), THINGS, form=form).status == "infeasible"


@every_form
def test_a_model_reduced_to_nothing_is_still_solved(form):
    result = solve(with_empty_sum(0), THINGS, form=form)
    assert (result.status, result.objective, result.size["variables"], result.verified) == (
        "optimal",
        7,
        0,
        True,
    )


@every_form
@pytest.mark.parametrize("solver", ["cbc", "highs", "scip"])
def test_unbounded_is_told_from_infeasible(form, solver):
    statuses = []
    for side in (2, 1):
        model = Model("open", SCHEMA)
        x, y, z = model.integer("x"), model.integer("y", upper=5), model.integer("z", upper=5)
        model.constraint("even", 2 * y + 2 * z == side)
        model.constraint("above", x >= y)
        model.maximize(x)
        statuses.append(solve(model, THINGS, form=form, solver=solver).status)
    assert statuses == ["unbounded", "infeasible"]


def test_a_gap_within_python_mips_default_is_closed():
    assert mip.Model(solver_name="CBC").max_mip_gap == 1e-4
    weights = np.random.default_rng(1).integers(100, 200, 16).astype(float)
    knapsack = program([(-math.inf, [*weights, 0], 1111)], [*-(weights + 10), -1e8])
    chosen = (np.arange(2**16)[:, None] >> np.arange(16)) & 1
    best = (chosen @ (weights + 10))[chosen @ weights <= 1111].max()
    assert solve_program(knapsack, Controls()).objective == -best - 1e8


def test_a_huge_big_m_does_not_let_a_unit_through():
    rows = [(-math.inf, [1, -1e8, 0], 0), (3, [1, 0, 1], math.inf)]
    fixed_charge = program(rows, [1, 100, 20], 0, [math.inf, 1, 3], [False, True, False])
    assert solve_program(fixed_charge, Controls()).objective == 60


@given(st.integers(0, 2**32))
@settings(max_examples=40)
def test_both_loaders_and_both_solvers_agree_with_brute_force(seed):
    problem = random_program(seed)
    outcomes = [solve_blockwise(problem, Controls(), solver) for solver in ("cbc", "highs")]
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(cbc, "_library", None)
        outcomes.append(solve_program(problem, Controls()))
    status, point = brute_force(problem)
    expected = (status, None if point is None else pytest.approx(problem.objective(point), abs=1e-6))
    assert [(outcome.status, outcome.objective) for outcome in outcomes] == [expected] * 3


def test_a_column_in_no_row_can_make_a_program_unbounded():
    assert (
        solve_program(program([(6, [0, 2], 6)], [1, 0], -math.inf, 5, False), Controls()).status
        == "unbounded"
    )


def test_an_integer_without_a_lower_bound_can_be_negative():
    rows = [(0, [3, -3, 0], math.inf), (1, [1, 0, -3], math.inf)]
    assert (
        solve_program(program(rows, [3, 0, 0], [0, -math.inf, -math.inf], [1, 4, 4]), Controls()).objective
        == 0
    )


def test_independent_blocks_add_up():
    draw = np.random.default_rng(0)
    matrix = np.kron(np.eye(3), np.ones((1, 120))) * draw.integers(5, 40, 360)
    problem = sparse_program(matrix, [-math.inf] * 3, [101] * 3, -draw.integers(5, 40, 360), offset=5.0)
    apart, whole = solve_blockwise(problem, Controls(), "cbc"), solve_program(problem, Controls(), "highs")
    assert (apart.status, apart.objective, apart.bound) == ("optimal", whole.objective, whole.objective)
