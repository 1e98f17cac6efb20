"""What a page says, for each way that a run can end."""

import re
from dataclasses import replace

import numpy as np
import pytest

from factmip.hybrid import Comparison, compare, solve
from factmip.models import example, generate, load_model
from factmip.report import stages, write_report
from factmip.report.answer import answer_of
from support.reports import page_text, solved


@pytest.fixture
def text_of(tmp_path):
    def write(shown):
        write_report(shown, tmp_path / "page.html")
        return page_text(tmp_path / "page.html")

    return write


def test_the_answer_comes_first_and_the_record_last(text_of):
    result = solved("allocation")
    text = text_of(result)
    parts = [
        "Accept all 6 projects, for a profit of 244,520.",
        "Schedule by workstation",
        "place 20 rows",
        "The full form has 20,734 variables",
        "After the presolve",
        result._facts.digest(),
        "overlap published",
        "clingo 5.",
    ]
    assert [text.index(part) for part in parts] == sorted(text.index(part) for part in parts)


def test_the_reduction_tables_add_up_to_what_the_solver_received(tmp_path):
    result = solve(load_model("allocation"), example("allocation"), form="reduced")
    write_report(result, tmp_path / "page.html")
    section = (tmp_path / "page.html").read_text().partition('id="reduction"')[2]
    for kind, table in zip(("variables", "constraints"), section.split("<table")[1:], strict=True):
        rows = [[int(n) for n in re.findall(r'data-value="(-?\d+)"', row)] for row in table.split("<tr>")[2:]]
        assert all(sum(row[:-1]) == row[-1] for row in rows)
        assert np.sum(rows[:-1], axis=0).tolist() == rows[-1]
        assert (rows[-1][0], rows[-1][-1]) == (result.full_size[kind], result.size[kind])


def test_a_small_pattern_is_the_matrix_itself(shipping):
    found = stages.stages_of(solve(load_model(shipping[0]), shipping[1]))
    filled = found.patterns["full"].cells >= 0
    assert filled.shape == (5, 6)
    assert filled.sum(axis=1).tolist() == [4, 2, 1, 1, 2]


def test_a_large_full_form_is_counted_and_never_built(text_of):
    size = {"operations": 60, "resources": 40, "properties": 30, "workstations": 12}
    result = solve(load_model("allocation"), generate("allocation", size), "q1", threads=1)
    assert result.full_size["variables"] > stages.FULL_VARIABLES
    text = text_of(result)
    assert "Counted, not built" in text
    assert f"{result.full_size['variables']:,} variables" in text
    assert "After the presolve" in text


@pytest.mark.parametrize("limit, value", [("JOINED_ROWS", 5), ("SECONDS", 1e-6)])
def test_a_reduced_form_beyond_the_limits_costs_only_its_section(text_of, monkeypatch, limit, value):
    result = solved("allocation")
    monkeypatch.setattr(stages, limit, value)
    monkeypatch.setattr(stages, "reduce", _endless if limit == "SECONDS" else stages.reduce)
    text = text_of(result)
    assert "too large to rebuild" in text
    assert "place 20 rows" in text


def _endless(*arguments):
    while True:
        pass


def test_no_plan_comes_with_the_reason(text_of, monkeypatch):
    monkeypatch.setattr("factmip.report.page._EXPLAINING_SECONDS", 600)
    text = text_of(solved("allocation", "q1", down="m9"))
    assert "Not all projects can run without m9." in text
    assert "f6" in text.partition("Why there is no plan")[2].rpartition("Reduction")[0]
    assert "Schedule by" not in text


@pytest.mark.parametrize(
    "name, settings, headline",
    [
        ("configuration", {"capacity": 0.05}, "No set-up meets the demand at 5 % of capacity."),
        ("flowline", {"max_machines": 1}, "No line of up to 1 machine, with up to 4 modules a head, makes"),
        ("modules", {"machines": 3}, "No modules fit every product on 3 machines at a cycle time of 60."),
        ("loading", {"min_profit": 999}, "No choice of jobs earns a profit of 999 on these machines."),
    ],
)
def test_no_plan_is_said_in_the_planners_words(name, settings, headline):
    assert answer_of(solved(name, **settings)).headline.startswith(headline)


def test_an_unproven_plan_is_not_called_proven(text_of):
    stopped = replace(solved("allocation"), status="feasible", bound=250_000, gap=0.02192, interrupted=True)
    text = text_of(stopped)
    assert "The run was interrupted" in text
    assert "The proven bound is 250,000, a gap of 2.19 %" in text
    assert "Not proven best" in text
    assert "It is proven" not in text
    assert "Schedule by workstation" in text


def test_a_run_without_an_answer_says_so(text_of):
    text = text_of(solve(load_model("allocation"), example("allocation"), time_limit=1e-9))
    assert "The run stopped before it had an answer." in text
    assert "Plan" not in text


def test_an_unbounded_model_says_what_is_missing(text_of, shipping):
    source = shipping[0].read_text().replace("== stock", ">= stock").replace("minimize", "maximize")
    shipping[0].write_text(source)
    assert "a constraint or a bound is missing" in text_of(solve(load_model(shipping[0]), shipping[1]))


def test_a_sweep_lists_its_scenarios(text_of):
    result = solved("loading", "pareto")
    text = text_of(result)
    assert f"{len(result.scenarios)} plans trade balance for profit" in text
    assert "min profit status unbalance throughput profit 0 optimal 81 42 42" in text


def test_a_users_model_gets_a_page_with_plain_pictures(text_of, shipping):
    text = text_of(solve(load_model(shipping[0]), shipping[1]))
    assert "The best plan has cost 2,439." in text
    assert "north, s10: 1,200" in text
    assert "north: 291" in text


def test_a_comparison_says_whether_the_forms_agree(text_of, shipping):
    comparison = compare(load_model(shipping[0]), shipping[1])
    assert "The forms agree." in text_of(comparison)
    text = text_of(Comparison(comparison.runs, ["full is past the bound."]))
    assert "none of these answers can be trusted. full is past the bound." in text
    assert "The forms agree." not in text


def test_a_comparison_shows_the_best_plan_of_any_form(text_of):
    best = solved("allocation")
    nothing = solve(load_model("allocation"), example("allocation"), form="full", time_limit=1e-9)
    for runs in ([best, nothing], [nothing, best]):
        text = text_of(Comparison(runs, []))
        assert "for a profit of 244,520" in text
        assert "not all of them finished" in text


def test_sizes_alone_are_not_called_an_unfinished_run(text_of):
    text = text_of(compare(load_model("allocation"), example("allocation"), sizes_only=True))
    assert re.search(r"The reduced form has \d+ of 20,734 variables", text)
    assert "stopped" not in text


def test_a_notebook_shows_a_result_and_a_comparison_without_a_script(shipping):
    shown = solved("allocation")._repr_html_()
    assert "244,520" in shown
    assert shown.count("<svg") == 3
    assert "<script" not in shown
    styles = re.sub(r"/\*.*?\*/|@media[^{]*\{", "", shown.partition("<style>")[2].partition("</style>")[0])
    selectors = [each for rule in re.findall(r"([^{}]+)\{", styles) for each in rule.split(",")]
    assert all(selector.strip().startswith(".factmip") for selector in selectors)
    assert "The forms agree." in compare(load_model(shipping[0]), shipping[1])._repr_html_()
    assert "result.explain()" in solved("allocation", "q1", down="m9")._repr_html_()
