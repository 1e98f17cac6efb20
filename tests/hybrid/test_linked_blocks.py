"""Blocks that share only the columns that cost, against brute force."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from factmip.hybrid.solvers.linked import costless_blocks, solve_by_objections
from factmip.hybrid.solvers.protocol import Controls
from support.programs import INF, brute_force, program

SHARED, BLOCKS, WIDTH = 4, 4, 2


def scenarios(seed):
    draw, rows = np.random.default_rng(seed), []
    point = draw.integers(0, 2, SHARED + BLOCKS * WIDTH)
    for block in [*range(BLOCKS), *draw.integers(0, BLOCKS + 1, 4)]:
        terms = np.zeros(len(point))
        terms[:SHARED] = draw.choice([0, 0, 1, 2, -1], SHARED)
        if block < BLOCKS:
            terms[SHARED + block * WIDTH :][:WIDTH] = draw.choice([1, -1, 2], WIDTH)
        middle = terms @ point + (draw.random() < 0.08)
        rows.append((middle - draw.choice([0, 0, 1]), terms, middle + draw.choice([0, 1, INF])))
    return program(rows, [*draw.choice([1, 2, -1, 0.5], SHARED), *[0] * (BLOCKS * WIDTH)], offset=2.0)


@given(st.integers(0, 2**32))
@settings(max_examples=80)
def test_the_rounds_agree_with_brute_force(seed):
    problem, bounds = scenarios(seed), []
    waiting = costless_blocks(problem, 1)
    assert len(waiting) == BLOCKS
    outcome = solve_by_objections(problem, waiting, Controls(on_bound=bounds.append), "cbc")
    status, point = brute_force(problem)
    assert outcome.status == status
    if point is not None:
        assert problem.objective(outcome.values) == pytest.approx(problem.objective(point))
        assert outcome.objective == pytest.approx(problem.objective(point))
        assert not len(problem.broken_rows(outcome.values))
        assert max(bounds) <= outcome.objective + 1e-6


def test_a_continuous_or_unbounded_cost_keeps_the_program_whole():
    rows = [(1, [1, 1, 0], INF), (1, [1, 0, 1], INF)]
    assert len(costless_blocks(program(rows, [1, 0, 0]), 1)) == 2
    assert not costless_blocks(program(rows, [1, 0, 0], integer=False), 1)
    assert not costless_blocks(program(rows, [1, 0, 0], upper=INF), 1)
