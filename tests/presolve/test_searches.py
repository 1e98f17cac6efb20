"""Each search on a small program, as a user sees it: in an LP file, with the reason that `explain` gives."""

import numpy as np
import pytest
from scipy.sparse import csr_array

from factmip.hybrid import explain
from factmip.models import load_model
from factmip.presolve import PASSES, REWRITING, presolve
from factmip.presolve.driver import SEARCHES
from support.programs import INF, program, sparse_program, structured_program

# The objective, the rows r1, r2, …, the bounds of what is not binary, and what is said of x.
CASES = {
    "time_windows": (
        "a",
        "a + b = 1; x + y + z = 1; y + 2 z - b >= 1",
        "",
        "x = 0, as r3 cannot hold with it",
    ),
    "replaceable_columns": (
        "5 x + 2 a + 3 b",
        "x + a >= 1; x + b >= 1",
        "",
        "x = 0, as the cheapest columns",
    ),
    "doubleton_equations": (
        "x",
        "x + 2 a = 3",
        "x <= 9",
        "x follows from the only other variable of the equation r1",
    ),
    "dual_bounds": ("x - a", "x - 2 a >= 0; x + a <= 8", "x <= 9", "x got a tighter bound"),
    "binding_rows": ("x - a - b", "x - 2 a - b >= 0", "x <= 9", "r1 became an equation"),
    "implied_free_columns": ("x", "x - a - 2 b = 0; x + a >= 1", "x <= 9", "x follows from the equation r1"),
    "dominating_columns": (
        "- 2 a - x",
        "a + x + b <= 1; a + 2 x - b <= 2",
        "",
        "x = 0, as a can do its work",
    ),
    "coefficient_strengthening": ("x", "4 x + 5 a + 6 b <= 7", "", "r1 was tightened"),
    "cliques": (
        "x",
        "a + b >= 1; x + a <= 1; x + b <= 1",
        "",
        "x = 0, as its other value would exclude every way to meet r1",
    ),
    "cancellation": (
        "x",
        "a + b + c = 1; a + b + c + x <= 1",
        "",
        "r2 lost the terms that it shared with the equation r1",
    ),
    "dominated_rows": ("x", "a + b + x <= 1; a + x <= 1", "", "r2 follows from r1"),
    "probing": (
        "x",
        "x - a <= 0; a - b <= 0; x + b <= 1",
        "",
        "x = 0, as its other value leads to a breach of r",
    ),
    "clique_merging": ("x", "x + a <= 1; a + b <= 1; x + b <= 1", "", "r1 grew into a larger clique"),
    "parallel_columns": ("2 x + a", "2 x + a + b >= 2", "", "x is a multiple of a"),
    "singleton_columns": ("x", "x + 3 a + 4 b = 5", "x <= 2", "x is in no row but r1"),
}


@pytest.mark.parametrize("name", [each.__name__ for each in SEARCHES])
def test_explain_gives_each_searchs_reason(tmp_path, name):
    objective, rows, bounds, reason = CASES[name]
    binaries = sorted(set(filter(str.isalpha, rows)) - set(bounds))
    lines = [f"r{number}: {row}" for number, row in enumerate(rows.split(";"), 1)]
    text = ["Minimize", objective, "Subject To", *lines, "Bounds", bounds, "Binary", *binaries, "End"]
    (path := tmp_path / "case.lp").write_text("\n".join(text))
    said = explain(load_model(path), [], variable="x", rules="none", skip=set(PASSES) - {name})
    assert f"{name}: {reason}" in str(said)


def test_time_windows_are_those_of_the_critical_path():
    horizon, durations = 12, [3, 2, 4]
    jobs, times = np.eye(4), np.arange(horizon)
    rows = [(1, np.kron(job, np.ones(horizon)), 1) for job in jobs]
    rows += [(span, np.kron(jobs[at + 1] - jobs[at], times), INF) for at, span in enumerate(durations)]
    left = presolve(program(rows, np.zeros(4 * horizon)), skip=REWRITING).columns
    assert (left % horizon).reshape(4, -1).tolist() == [[0, 1, 2], [3, 4, 5], [5, 6, 7], [9, 10, 11]]


@pytest.mark.parametrize("seed", range(0, 100, 25))
def test_without_the_rewriting_passes_the_terms_that_are_left_are_the_original_ones(seed):
    for original in map(structured_program, range(seed, seed + 25)):
        presolved = presolve(original, skip=(*REWRITING, "substitution"))
        kept = original.take(presolved.rows, presolved.columns)
        assert (presolved.program.matrix != kept.matrix).nnz == 0
        assert presolved.program.cost.tolist() == kept.cost.tolist()


def test_terms_that_cancel_in_a_substitution_leave_no_dust():
    rows = [(0, [1, -0.1, 0], 0), (-INF, [3, -0.3, 1], 0.5)]
    original = program(rows, [3, -0.3, -1], upper=INF, integer=False)
    left = presolve(original, skip=set(PASSES) - {"doubleton_equations"}).program
    assert (left.matrix.data.tolist(), left.cost.tolist()) == ([1], [0, -1])


def test_a_search_that_finds_nothing_stops_at_its_budget(monkeypatch):
    from factmip.presolve.passes.propagation import Probe

    tried, follow, side = [], Probe.follow, 150
    monkeypatch.setattr(
        Probe, "follow", lambda self, raised: tried.append(len(raised)) or follow(self, raised)
    )
    cells = np.arange(side**2)
    matrix = csr_array(
        (np.ones(2 * side**2), (np.append(cells // side, side + cells % side), np.tile(cells, 2)))
    )
    assert presolve(sparse_program(matrix, 1, 1, cells % 7)).program.variables == side**2
    assert 0 < sum(tried) < side**2 / 10


def test_a_plan_is_projected_onto_the_sum_of_parallel_columns():
    presolved = presolve(program([(2, [1, 2, 3], INF)], [1, 2, 5]), skip=set(PASSES) - {"parallel_columns"})
    assert presolved.project(np.array([1, 1, 0])).tolist() == [3, 0]
    assert presolved.restore(np.array([2.0, 0])).tolist() == [0, 1, 0]
