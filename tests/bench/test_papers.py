from decimal import Decimal
from types import SimpleNamespace

import pytest

from factmip.bench.papers import Reproduction, Study, Table, allocation
from factmip.bench.papers.text import as_text
from factmip.bench.papers.verdicts import judge
from support.commands import run


@pytest.mark.parametrize(
    ("paper", "ours", "better", "verdict"),
    [
        (Decimal("0.5313"), 0.53125, None, "same"),
        (Decimal("0.5313"), 0.53124, None, "differs"),
        (Decimal("0.8250"), 0.8253, None, "differs"),
        (Decimal("0.825"), 0.8253, None, "same"),
        (244520, 244521, None, "differs"),
        (14, 12, "lower", "better"),
        (14, 12, "higher", "worse"),
        (14, None, "lower", "differs"),
        ("no", "yes", None, "differs"),
    ],
)
def test_figures_agree_to_the_paper_s_last_digit(paper, ours, better, verdict):
    assert judge(paper, ours, better) == verdict


def result(status, seconds=1.0, objective=None, bound=None):
    planned = objective is not None
    return SimpleNamespace(
        form="full",
        status=status,
        seconds={"total": seconds},
        objective=objective,
        bound=bound,
        has_plan=planned,
        objectives={"cost": objective},
    )


def test_a_time_limit_is_a_reason_and_a_wrong_optimum_is_none():
    table = Table("toy", "table 1", "Title")
    for each in (
        result("unknown"),
        result("feasible", objective=6),
        result("optimal", objective=6),
        result("infeasible"),
    ):
        table.answer("case", 5, each)
    assert [(row.ours, row.unexpected) for row in table.rows] == [
        (None, False),
        (6, False),
        (6, True),
        ("no", True),
    ]


@pytest.mark.parametrize(
    ("ours", "verdict", "unexpected"),
    [
        (result("optimal", objective=12), "better", False),
        (result("optimal", objective=15), "worse", True),
        (result("optimal", objective=14), "same", True),
        (result("optimal", objective=11), "better", True),
        (result("feasible", objective=15, bound=11), "worse", False),
        (result("feasible", objective=15, bound=13), "worse", True),
        (result("feasible", objective=11), "better", True),
        (result("unknown"), "worse", False),
    ],
)
def test_a_known_difference_excuses_only_its_expected_value(ours, verdict, unexpected):
    table = Table("toy", "table 1", "Title")
    table.answer("N5", 14, ours, better="lower", expected=12, why="14 is not minimal.")
    (row,) = table.rows
    assert (row.verdict, row.unexpected) == (verdict, unexpected)
    assert ("not minimal" in row.note) == (row.ours == 12)


def test_a_stand_in_or_a_time_is_never_better():
    table = Table("toy", "table 1", "Title")
    table.compare("a", "variables", 10, 5, better="lower", expected=5, stand_in=True)
    for seconds in (20, 2):
        table.speedup("b", 4.0, result("optimal", seconds, 1), result("optimal", 1, 1))
    assert [row.verdict for row in table.rows] == ["not comparable", "not comparable", "worse"]
    allocation.conclude_speedups(table)
    assert "below the paper's on 1 of the 2" in table.conclusion


def test_a_ratio_of_times_says_when_it_is_a_bound():
    table = Table("toy", "table 1", "Title")
    table.speedup("a", 4.0, result("unknown", 20), result("optimal", 2, 1), stand_in=True)
    table.speedup("b", 4.0, result("optimal", 20, 1), result("unknown", 2))
    bounded, open_ = table.rows
    assert (bounded.ours, bounded.verdict, open_.ours) == (10, "not comparable", None)
    assert "lower bound" in bounded.note and "stand-in" in bounded.note
    text = as_text(Reproduction({"toy": "A paper"}, [table], []), markdown=True)
    assert "| a †" in text and text.endswith("0 same, 0 better, 0 worse, 0 differs, 2 not comparable.")


def test_reference_values_do_not_count_as_the_paper_s():
    table = Table("toy", "optima", "Title", reference=True)
    table.compare("a", "cost", 1, 1)
    text = as_text(Reproduction({"toy": "A paper"}, [table], []))
    assert "reference" in text and "the papers' 0 figures" in text


def test_a_table_without_its_data_is_skipped_with_the_way_to_it(tmp_path):
    study = Study("modules", data=tmp_path)
    assert study.folder("otto", "table 3", "example.org") is None
    assert "example.org" in study.skipped[0].note
    (tmp_path / "otto").mkdir()
    assert study.folder("otto", "table 3", "example.org") == tmp_path / "otto"


def test_a_difference_without_a_reason_fails_the_command(monkeypatch):
    monkeypatch.setattr(allocation, "reproduce", lambda study: study.table("t", "T").compare("c", "m", 1, 2))
    ended = run("reproduce", "allocation")
    assert ended.code == 1 and "no known reason: 1" in ended.out


@pytest.mark.parametrize("arguments", [["alocation"], ["--data", "absent"], ["--time-limit", "0"]])
def test_bad_usage(arguments):
    assert run("reproduce", *arguments).code == 2


def test_the_allocation_paper():
    ended = run("reproduce", "allocation", "--quick", "--json", "--time-limit", 300)
    rows = {(row["table"], row["case"], row["measure"]): row for row in ended.json["rows"]}
    assert ended.code == 0
    assert {row["verdict"] for key, row in rows.items() if key[0] in ("example", "losses")} == {"same"}
    counts = [rows["table 7", f"row {number}", "full variables"] for number in range(1, 11)]
    assert [(row["verdict"], row["stand_in"]) for row in counts] == [("same", False)] + [("same", True)] * 9
    assert [rows["table 6", case, "acquisitions"]["ours"] for case in ("m9 down", "any one down")] == [1, 5]
    assert [key[1] for key, row in rows.items() if row["verdict"] == "better"] == ["m9 down", "m10 down"]
