"""Presolve and postsolve keep the status and the optimum. Set FACTMIP_FUZZ for a longer run."""

import itertools
import os
from dataclasses import replace
from decimal import Decimal, localcontext

import numpy as np
import pytest
from hypothesis import assume, example, given, settings
from hypothesis import strategies as st
from scipy.sparse import csr_array

from factmip.presolve import PASSES, blocks, presolve
from factmip.presolve.driver import SEARCHES
from support.programs import (
    INF,
    KINDS,
    brute_force,
    oracle,
    program,
    random_program,
    rescaled,
    structured_program,
)

RUNS = int(os.environ.get("FACTMIP_FUZZ", 50))
SEARCHED = [each.__name__ for each in SEARCHES]
FAVOURED = {
    "time_windows": ("choice", "times"),
    "replaceable_columns": ("cover",),
    "cliques": ("choice", "edges"),
    "clique_merging": ("edges", "clique"),
    "cancellation": ("choice", "equation", "copy"),
}
MAKERS = st.sampled_from([random_program, structured_program])
SEEDS = st.integers(0, 2**32)
SKIPS = st.just(frozenset()) | st.frozensets(st.sampled_from(PASSES))


def assert_agrees(original, judge, skip=(), presolved=None, units=1.0):
    """`presolved` may come from the same problem in other units."""
    status, best = judge(original)
    presolved = presolved or presolve(original, skip=skip)
    if presolved.status != "reduced":
        assert presolved.reason
        assert status in ("infeasible", "unknown") or (status, presolved.status) == (
            "unbounded",
            "unbounded_or_infeasible",
        )
        return
    reduced_status, values = judge(presolved.program)
    assert reduced_status == status or "unknown" in (reduced_status, status)
    if reduced_status == status == "optimal":
        plan, optimum = presolved.restore(values) * units, pytest.approx(original.objective(best), abs=1e-4)
        assert presolved.program.objective(values) == optimum and original.objective(plan) == optimum
        assert not len(original.broken_rows(plan, 1e-4))
        assert np.all(plan >= original.lower - 1e-5) and np.all(plan <= original.upper + 1e-5)
        assert plan[original.integer] == pytest.approx(np.rint(plan[original.integer]), abs=1e-5)


@st.composite
def drawn_programs(draw):
    """With no hidden point, so that many are infeasible, and shrinking finds the smallest fault."""
    width = draw(st.integers(1, 4))

    def vector(elements):
        return st.lists(elements, min_size=width, max_size=width)

    limits = st.integers(-8, 8).map(lambda half: half / 2)
    terms = vector(st.sampled_from([0, 1, -1, 2, -3, 0.5, 1000, -1e7]))
    rows = draw(st.lists(st.tuples(st.just(-INF) | limits, terms, st.just(INF) | limits), max_size=4))
    lower = np.array(draw(vector(st.integers(-2, 1))))
    return program(rows, draw(vector(st.integers(-2, 2))), lower, lower + draw(vector(st.integers(0, 3))))


@settings(max_examples=3 * RUNS)
@given(drawn_programs(), SKIPS)
def test_drawn_programs(original, skip):
    assert_agrees(original, brute_force, skip)


@settings(max_examples=3 * RUNS)
@given(MAKERS, SEEDS, SKIPS)
def test_integer_programs(make, seed, skip):
    assert_agrees(make(seed), brute_force, skip)


@pytest.mark.parametrize("name", sorted(set(PASSES) - set(SEARCHED)))
@settings(max_examples=RUNS // 2)
@given(seed=SEEDS)
def test_each_pass_alone(name, seed):
    assert_agrees(random_program(seed), brute_force, set(PASSES) - {name})


def numbers(problem):
    parts = problem.matrix.toarray(), problem.row_lower, problem.row_upper, problem.lower, problem.upper
    return [part.tolist() for part in parts]


@pytest.mark.parametrize("name", SEARCHED)
def test_each_search_alone_and_with_the_others_where_it_finds_something(name):
    found, others = 0, set(PASSES) - {name}
    for seed in range(20 * RUNS):
        mixed = seed % 4 == 3
        original = structured_program(seed, mixed, FAVOURED.get(name, KINDS))
        presolved = presolve(original, skip=others)
        if numbers(presolved.program) != numbers(original):
            judge, (scaled, units) = oracle if mixed else brute_force, rescaled(original, seed)
            assert_agrees(original, judge, presolved=presolved)
            assert_agrees(original, judge, presolved=presolve(scaled, skip=others), units=units)
            assert_agrees(original, judge, skip=set(SEARCHED) - {name} if seed % 2 else ())
            if (found := found + 1) == RUNS // 5:
                return
    pytest.fail(f"{name} changed only {found} programs")


@settings(max_examples=2 * RUNS)
@given(MAKERS, SEEDS, SKIPS | st.sampled_from(PASSES).map(lambda name: set(PASSES) - {name}))
@example(structured_program, 16439, frozenset())  # a continuous column dominates an integer
def test_continuous_columns_and_infinite_bounds(make, seed, skip):
    assert_agrees(make(seed, mixed=True), oracle, skip)


@settings(max_examples=2 * RUNS)
@given(SEEDS, st.booleans())
def test_the_units_of_rows_and_columns_do_not_matter(seed, mixed):
    original = random_program(seed, mixed)
    scaled, units = rescaled(original, seed)
    assert_agrees(original, oracle if mixed else brute_force, presolved=presolve(scaled), units=units)


@settings(max_examples=RUNS)
@given(SEEDS, SKIPS)
def test_coefficients_from_1e_minus_8_to_1e9_in_one_row(seed, skip):
    """What holds in exact decimals is never cut off, and what is left holds in the original."""
    plain, random = structured_program(seed), np.random.default_rng(seed)
    point = brute_force(plain)[1]
    assume(point is not None)
    before = plain.matrix.toarray()
    powers = random.choice([0] * 9 + [-8, -6, -3, 3, 5, 6, 7, 8, 9], before.shape)
    decimal = np.vectorize(lambda value: Decimal(f"{value:.9g}"), [object])
    with localcontext(prec=60):
        after = decimal(before * 10.0**powers)
        shift = (after - decimal(before)) @ point.astype(int)
        lower, upper = decimal(plain.row_lower) + shift, decimal(plain.row_upper) + shift
        wide = replace(
            plain,
            matrix=csr_array(after.astype(float)),
            row_lower=lower.astype(float),
            row_upper=upper.astype(float),
        )
        points = nearly_feasible(wide)
        activity = points.astype(int) @ after.T
        optimum = (
            points[((lower <= activity) & (activity <= upper)).all(axis=1)] @ wide.cost
        ).min() + wide.offset
    presolved = presolve(wide, skip=skip)
    assert presolved.status == "reduced"
    best = min(nearly_feasible(presolved.program), key=presolved.program.objective)
    assert presolved.program.objective(best) <= optimum + 1e-7
    assert presolved.restore(best).tolist() in nearly_feasible(wide, 1e-4).tolist()


def nearly_feasible(problem, tolerance=1e-6):
    points = np.array(list(itertools.product(*map(np.arange, problem.lower, problem.upper + 1))))
    matrix = problem.matrix.toarray()
    activity, slack = points @ matrix.T, tolerance + 1e-14 * np.abs(points) @ np.abs(matrix).T
    return points[((activity >= problem.row_lower - slack) & (activity <= problem.row_upper + slack)).all(1)]


@settings(max_examples=RUNS)
@given(MAKERS, SEEDS)
def test_columns_far_from_zero(make, seed):
    """Bounds like seconds since 1970: the large parts must cancel and leave the small ones whole."""
    original = make(seed)
    shift = np.random.default_rng(seed).choice([0, 10**6, -(10**9)], original.variables)
    whole = replace(original, matrix=(original.matrix * 100).rint())
    limits = np.rint(original.row_lower * 100), np.rint(original.row_upper * 100)
    whole = replace(whole, row_lower=limits[0], row_upper=limits[1])
    moved = replace(
        whole,
        row_lower=limits[0] + whole.matrix @ shift,
        row_upper=limits[1] + whole.matrix @ shift,
        lower=whole.lower + shift,
        upper=whole.upper + shift,
    )
    presolved, (status, best) = presolve(moved), brute_force(whole)
    found, values = brute_force(presolved.program) if presolved.status == "reduced" else ("infeasible", None)
    assert found == status
    if status == "optimal":
        plan = presolved.restore(values) - shift
        assert not len(whole.broken_rows(plan))
        assert whole.objective(plan) == pytest.approx(whole.objective(best))


@settings(max_examples=RUNS)
@given(SEEDS)
def test_everything_that_is_gone_has_a_reason_and_the_input_is_untouched(seed):
    original = structured_program(seed, mixed=True)
    presolved = presolve(original)
    for column in range(original.variables):
        assert (presolved.why_column(column) is None) == (column in presolved.columns)
    for row in range(original.constraints):
        assert (presolved.why_row(row) is None) == (row in presolved.rows)
    counted = sum(sum(each["variables"].values()) for each in presolved.removed().values())
    assert counted == original.variables - presolved.program.variables
    fresh = structured_program(seed, mixed=True)
    assert np.array_equal(original.matrix.toarray(), fresh.matrix.toarray())
    for part in "row_lower", "row_upper", "cost", "lower", "upper", "integer":
        assert np.array_equal(getattr(original, part), getattr(fresh, part))


@settings(max_examples=RUNS)
@given(SEEDS)
def test_a_second_run_finds_nothing_to_remove(seed):
    first = presolve(random_program(seed), effort=0)
    if first.status == "reduced":
        assert presolve(first.program, effort=0).removed() == {}


@settings(max_examples=RUNS)
@given(SEEDS)
def test_the_optima_of_the_blocks_add_up(seed):
    original = random_program(seed)
    parts = [original.take(rows, columns) for rows, columns in blocks(original)]
    answers, (status, best) = [brute_force(part) for part in parts], brute_force(original)
    assert all(answer == "optimal" for answer, _ in answers) == (status == "optimal")
    if status == "optimal":
        total = sum(part.objective(values) for part, (_, values) in zip(parts, answers, strict=True))
        assert total + original.offset == pytest.approx(original.objective(best))
