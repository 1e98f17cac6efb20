"""Each method, alone and with the others, against enumeration. FACTMIP_EXAMPLES sets the cases a family."""

import itertools
import math
import os
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.sparse import csr_array, diags_array

from factmip.hybrid.automatic import METHODS, Board, Shape, axes_of, solve_automatically
from factmip.hybrid.automatic.method import Work
from factmip.hybrid.solvers.protocol import Controls
from factmip.presolve import REWRITING, Labels, Program, presolve
from support.textbook import TWISTS, built, declare, enumerated_optimum, sample

EXAMPLES = int(os.environ.get("FACTMIP_EXAMPLES", 1))
SPECIALISTS = {
    "bin_packing": {"patterns", "alike_members"},
    "colouring": {"logic", "alike_members"},
    "job_shop": {"edge_finding", "logic"},
    "project": {"logic"},
    "tour": {"cycle_cuts"},
    "facility": {"knapsack_prices", "tighter_rows"},
    "set_cover": {"tighter_rows", "logic"},
    "lot_sizing": {"tighter_rows"},
    "assignment": {"knapsack_prices", "logic"},
    "network_design": {"tighter_rows"},
}


def shape_of(made, presolved=False):
    axes = axes_of(made, made.program.variables)
    if presolved and (small := presolve(made.program, skip=REWRITING)).status == "reduced":
        return Shape(small.program, [axis.take(small.columns) for axis in axes])
    return Shape(made.program, axes)


def watched(program, optimum):
    def on_plan(values, method):
        assert program.objective(values) >= optimum - 1e-5, method

    def on_bound(bound, method):
        assert bound <= optimum + 1e-5, method

    return Board(program, Controls(), "cbc", on_plan, on_bound, methods=list(METHODS))


def alone(shape, optimum, name, start=None):
    board = watched(shape.given, optimum)
    if isinstance(work := METHODS[name](shape), Work):
        board.method = name
        board.offer(start)
        if work.opening:
            work.opening(board)
        steps = itertools.islice(work.steps(board, True), 400 if work.proves else 3) if work.share else ()
        while not board.closed and next(iter(steps), None) is not None:
            pass
    return board


def check(family, twist, seed):
    made = built(declare(family, twist), sample(family, seed))
    shape, optimum = shape_of(made, seed % 3), enumerated_optimum(made.program)
    outcome = solve_automatically(shape, watched(shape.given, optimum), None, lambda *note: None)
    assert outcome.status == ("infeasible" if optimum == math.inf else "optimal")
    assert outcome.objective is None or outcome.objective == pytest.approx(optimum, abs=1e-5)
    # From a poor plan, so that no method can close by luck, and those that improve a plan have one.
    worst = replace(shape.given, cost=-shape.given.cost * shape.given.integer)
    start = watched(worst, -math.inf).solve(worst, plain=True).values
    for name in METHODS.keys() - {"plain_mip"}:
        alone(shape, optimum, name, start if seed % 2 else None)


@pytest.mark.parametrize(
    ("family", "twist"), [(family, twist) for family in TWISTS for twist in ("", *TWISTS[family])]
)
def test_no_plan_or_bound_contradicts_enumeration(family, twist):
    @settings(max_examples=EXAMPLES)
    @given(st.integers(0, 10**6))
    def cases(seed):
        check(family, twist, seed + len(family + twist))

    cases()


@pytest.mark.parametrize("family", SPECIALISTS)
def test_the_specialists_prove_the_optimum_alone(family):
    made = built(declare(family), sample(family, 2))
    shape, optimum = shape_of(made), enumerated_optimum(made.program)
    first = alone(shape, optimum, "sequencing").point
    for name in SPECIALISTS[family]:
        outcome = alone(shape, optimum, name, first).outcome()
        assert (name, outcome.status, outcome.objective) == (name, "optimal", pytest.approx(optimum))


@pytest.mark.parametrize("seed", range(3 * EXAMPLES))
def test_cuts_on_machines_and_on_loads_keep_the_optimum(seed):
    random = np.random.default_rng(seed)
    figures = (random.integers(0, 40, (5, 3)) / [3, 2, 7] + [0.1, 0, 0.5]).tolist()
    stops = [(f"s{at}", amount) for at, amount in enumerate([0, *(random.integers(1, 60, 5) / 7).tolist()])]
    roads = [(a, b, int(random.integers(9)) + 20 * ("s0" in (a, b))) for a, _ in stops for b, _ in stops]
    for family, name, rows in (
        ("tardiness", "machine_cuts", {"jobs": [(f"j{at}", *each) for at, each in enumerate(figures)]}),
        ("routing", "cycle_cuts", {"stops": stops, "roads": roads, "setting": [("capacity", 60 / 7)]}),
    ):
        made = built(declare(family), rows)
        optimum = enumerated_optimum(made.program)
        outcome = alone(shape_of(made), optimum, name).outcome()
        assert (name, outcome.status, outcome.objective) == (
            name,
            "optimal",
            pytest.approx(optimum, abs=1e-5),
        )


def chosen(shape):
    works = {name: method(shape) for name, method in METHODS.items()}
    return {name: work.share for name, work in works.items() if isinstance(work, Work)}


@pytest.mark.parametrize("family", TWISTS)
def test_order_scale_and_side_change_neither_the_methods_nor_the_optimum(family):
    rows, random = sample(family, 2), np.random.default_rng(1)
    plain = shape_of(built(declare(family), rows))
    shuffled = {name: [each[at] for at in random.permutation(len(each))] for name, each in rows.items()}
    made = built(declare(family, edits=[('model.binary("', 'model.binary("renamed_')]), shuffled)
    program = made.program
    factors = random.choice([-1000, -2.5, -1, 0.1, 3, 64], program.constraints)
    limits = np.sort(np.array([program.row_lower, program.row_upper]) * factors, axis=0)
    program = replace(
        program, matrix=(diags_array(factors) @ program.matrix).tocsr(), cost=program.cost * 0.07
    )
    program = replace(program, row_lower=limits[0], row_upper=limits[1])
    program = program.take(random.permutation(program.constraints), np.arange(program.variables))
    other, optimum = shape_of(replace(made, program=program)), 0.07 * enumerated_optimum(plain.given)
    assert chosen(other) == chosen(plain)
    outcome = solve_automatically(other, watched(program, optimum), None, lambda *note: None)
    assert (outcome.status, outcome.objective) == ("optimal", pytest.approx(optimum))


@pytest.mark.parametrize("seed", range(12 * EXAMPLES))
def test_no_method_errs_on_a_program_without_a_family(seed):
    """Choices, switches, differences and plain rows at random, over small integers and two times."""
    random = np.random.default_rng(seed)
    cost = (
        random.integers(-4, 9, 11)
        * (random.random(11) < random.choice([0.15, 0.9]))
        / random.choice([1, 3, 10])
    )
    rows = [
        (np.eye(11)[choice].sum(axis=0), random.choice([1, 1, -np.inf]), 1)
        for choice in ([0, 1, 2], [3, 4, 5])
    ]
    for _ in range(random.integers(1, 6)):
        row, size = np.zeros(11), random.integers(1, 5)
        row[random.choice(9, size, replace=False)] = random.choice([-9, -2, -1, 1, 1, 2.5, 7], size)
        row[9:] = random.permutation([[0, 0], [0, 0], [1, -1], [-1, 1], [-1, 0]])[0]
        rows.append((row, -np.inf, random.integers(-2, 6)))
    matrix, row_lower, row_upper = (np.array(each, float) for each in zip(*rows, strict=True))
    bounds = np.r_[np.zeros(8), -1, 0, 0], np.r_[np.ones(8), 2, 9, 7.5]
    labels = Labels.numbered("x", 11), Labels.numbered("row", len(rows))
    program = Program(csr_array(matrix), row_lower, row_upper, cost, 2.5, *bounds, np.arange(11) < 9, *labels)
    optimum = enumerated_optimum(program)
    for name in METHODS:
        alone(Shape(program), optimum, name)
