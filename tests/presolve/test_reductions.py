"""Each reduction on the smallest program that shows it, with the other passes off."""

import numpy as np
import pytest
from scipy.sparse import csr_array, diags_array, vstack

from factmip.presolve import PASSES, blocks, presolve
from factmip.presolve.state import State
from support.programs import INF, program, sparse_program


def only(names, *arguments, **keywords):
    return presolve(program(*arguments, **keywords), skip=set(PASSES) - set(names.split()))


def rows_of(presolved):
    left = presolved.program
    return list(zip(left.row_lower, left.matrix.toarray().tolist(), left.row_upper, strict=True))


def test_zero_coefficients():
    original = program([(1, [1, 5, 1], 1)], [1, 1, 1])
    original.matrix.data[1] = 0
    presolved = presolve(original, skip=set(PASSES) - {"zero_coefficients"})
    assert (presolved.program.nonzeros, presolved.changed()["zeros"]) == (2, 1)


def test_a_tiny_coefficient_is_not_a_zero():
    presolved = presolve(program([(1, [1e-12], INF)], [1], upper=INF, integer=False))
    assert presolved.restore(np.zeros(0)) == pytest.approx([1e12])


def test_columns_in_no_row_take_their_best_value():
    presolved = only("unused_columns", [], [1, -1, 0], lower=[-2, 0, 1], upper=[5, 3, INF])
    assert (presolved.restore(np.zeros(0)).tolist(), presolved.program.offset) == ([-2, 3, 1], -5)
    assert only("unused_columns", [], [-1], upper=INF).status == "unbounded_or_infeasible"


def test_empty_rows():
    assert only("empty_rows", [(-1, [0], 0)], [1]).program.constraints == 0
    impossible = only("empty_rows", [(0, [1], 1), (1, [0], INF)], [1])
    assert impossible.status == "infeasible" and "r[1]" in impossible.reason


def test_impossible_rows():
    assert only("impossible_rows", [(3, [1, 1], INF)], [0, 0]).status == "infeasible"
    assert only("impossible_rows", [(2, [1, 1], INF)], [0, 0]).status == "reduced"


def test_singleton_rows_become_bounds_rounded_for_integers():
    rows = [(-7, [-2, 0], INF), (1, [0, 4], 7)]
    left = only("singleton_rows", rows, [1, 1], upper=9, integer=[True, False]).program
    assert (left.constraints, left.lower.tolist(), left.upper.tolist()) == (0, [0, 0.25], [3, 1.75])


def test_rounding_does_not_cut_off_an_integer():
    assert only("singleton_rows", [(-INF, [0.1], 0.3)], [1], upper=9).program.upper == [3]


def test_forcing_rows():
    presolved = only("forcing_rows", [(-INF, [1, -2], -2)], [-1, 1])
    assert presolved.restore(np.zeros(0)).tolist() == [0, 1]
    assert presolved.why_column(1).text == "x[1] = 1, the only value at which r[0] can hold"
    assert only("forcing_rows", [(2, [1, 1], INF), (-INF, [1, 1], 0)], [0, 0]).status == "infeasible"


def test_redundant_rows_and_limits():
    presolved = only("redundant_rows", [(-1, [1, -1], 1), (0, [1, 1], 1)], [1, 1])
    assert rows_of(presolved) == [(-INF, [1, 1], 1)]


def test_duplicate_rows_pool_their_limits():
    presolved = only("duplicate_rows", [(-INF, [1, 3], 6), (-INF, [-0.1, -0.3], -0.2)], [1, 1], upper=9)
    assert rows_of(presolved) == [(pytest.approx(2), [1, 3], 6)]
    assert presolved.why_row(1).text == "r[1] is a multiple of r[0], which took over its limits"
    assert only("duplicate_rows", [(3, [1, 1], INF), (0, [2, 2], 4)], [1, 1], upper=9).status == "infeasible"


def test_rows_that_differ_in_the_ninth_digit_both_stay():
    assert only("duplicate_rows", [(0, [1, 1], 1), (0, [1, 1 + 1e-9], 1)], [1, 1]).program.constraints == 2


def test_fixed_variables_move_into_limits_and_offset():
    presolved = only("fixed_variables", [(5, [3, 1], 7)], [4, 1], lower=[2, 0], upper=2)
    assert (rows_of(presolved), presolved.program.offset) == ([(-1, [1], 1)], 8)
    assert presolved.restore(np.array([1.0])).tolist() == [2, 1]


def test_equal_columns_become_one():
    rows = [(0, [2, -2, 0], 0), (-INF, [1, 1, 1], 5)]
    presolved = only("substitution", rows, [1, 2, 4], [0, 0.5, 0], [9, 3.5, 9], [False, True, False])
    left = presolved.program
    assert (rows_of(presolved), left.cost.tolist()) == ([(-INF, [2, 1], 5)], [3, 4])
    assert (left.lower[0], left.upper[0], left.integer[0]) == (1, 3, True)
    assert presolved.restore(np.array([2.0, 1.0])).tolist() == [2, 2, 1]


def test_a_circle_of_inequalities_is_an_equality_but_a_chain_is_not():
    rows = [(-INF, [1, -1, 0], 0), (-INF, [0, 1, -1], 0), (-INF, [-1, 0, 1], 0)]
    assert only("substitution", rows, [1, 1, 1]).program.variables == 1
    assert only("substitution", rows[:2], [1, 1, 1]).program.variables == 3


def test_dominated_columns():
    presolved = only("dominated_columns", [(-INF, [1, -1, 1], 4)], [1, 0, -1], lower=-1, upper=5)
    assert presolved.restore(np.array([5.0])).tolist() == [-1, 5, 5]


def test_big_m_shrinks_to_what_the_row_needs():
    assert rows_of(only("big_m", [(-INF, [1, 1, -1e6], 0)], [-1, -1, 1])) == [(-INF, [1, 1, -2], 0)]
    switched_off = only("big_m", [(-INF, [1, 1e8], 1e8 + 2)], [-1, -1], upper=[5, 1], integer=[False, True])
    assert rows_of(switched_off) == [(-INF, [1, pytest.approx(3)], pytest.approx(5))]


def test_implied_bounds():
    left = only("implied_bounds", [(-INF, [2, 3], 7)], [-1, -1], upper=INF).program
    assert left.upper.tolist() == [3, 2]


def test_bounds_that_chase_each_other_do_not_run_for_as_long_as_they_are_large():
    presolved = presolve(
        program([(1, [1, -1, 0], INF), (1, [-1, 1, 1], INF)], [0, 0, 1], upper=[1e8, 1e8, 1])
    )
    assert presolved.status == "infeasible" or presolved.changed()["bounds"] < 100


def test_independent_blocks():
    original = program([(1, [1, 0, 1, 0], 1), (0, [0, 0, 0, 0], 0), (1, [0, 1, 0, 0], 1)], [1] * 4)
    found = [(rows.tolist(), columns.tolist()) for rows, columns in blocks(original)]
    assert found == [([0], [0, 2]), ([2], [1]), ([], [3]), ([1], [])]


def test_a_program_of_nothing():
    presolved = presolve(program([], [], offset=2.0))
    assert (presolved.status, presolved.program.objective(presolved.restore(np.zeros(0)))) == ("reduced", 2)


def test_a_chain_of_consequences_costs_its_length_even_beside_a_long_row(monkeypatch):
    read = []
    terms_of_rows = State.terms_of_rows

    def counting(state, rows):
        read.append(np.sum(state.row_starts[rows + 1] - state.row_starts[rows]))
        return terms_of_rows(state, rows)

    monkeypatch.setattr(State, "terms_of_rows", counting)
    links, width = 300, 50_000
    chain = diags_array([1.0, -1.0], offsets=[0, 1], shape=(links, width))
    matrix = vstack([chain, csr_array(np.ones((1, width)))])
    lower = np.arange(width) == 0
    chained = sparse_program(matrix, [-INF] * links + [width / 2], [0] * links + [INF], 1, lower)
    presolved = presolve(chained, effort=0)
    assert presolved.program.variables == width - links - 1
    assert sum(read) < 30 * matrix.nnz


def test_bad_input_is_named():
    with pytest.raises(ValueError, match=r"r\[1\] holds NaN"):
        presolve(program([(0, [1], 1), (0, [np.nan], 1)], [1]))
    with pytest.raises(ValueError, match="no presolve pass 'guessing'"):
        presolve(program([], [1]), skip=["guessing"])
