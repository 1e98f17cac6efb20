import csv
import math
import shutil
import subprocess

import pytest

from factmip.bench.reports.content import Content
from factmip.bench.reports.statistics import Arm, Experiment
from factmip.bench.store import open_store
from support.browser import browser, visit, watched  # noqa: F401
from support.commands import run

ODD = "Łódź_50% & <b>|设 [x]"
# None is a time-out at 15 s.
TIMES = {
    ("a", "full"): [2, 3, 7],
    ("a", "reduced"): [1, 1, 1],
    (ODD, "full"): [None, 9, None],
    (ODD, "reduced"): [7, 7, None],
}


def row(name, form, repeat, seconds, **changes):
    answered = seconds is not None
    reduction = {
        "rules": {"variables": 900, "constraints": 10},
        "substitution": {"variables": 50, "constraints": 50},
    }
    return {
        **{"name": name, "form": form, "repeat": repeat, "solver": "cbc", "ablation": "", "seed": 0},
        **{"key": f"{name}{form}{repeat}{changes}", "instance_hash": name, "model": "toy", "sense": "min"},
        **{"status": "optimal" if answered else "feasible", "outcome": "answered" if answered else "timeout"},
        **{"objective": 12 if answered else 14, "seconds": seconds or 15.4, "time_limit": 15},
        **{"variables": 1000 if form == "full" else 50, "constraints": 100 if form == "full" else 40},
        **{"full_variables": 1000, "full_constraints": 100, "finished": "2025-01-02T03:04:05"},
        **(
            {"reduction": reduction, "families": {"variables": {"X": [1000, 100, 50]}}}
            if form == "reduced"
            else {}
        ),
        **changes,
    }


def fill(path, rows):
    with open_store(path, create=True) as store:
        for each in rows:
            store.add(each)
        return store.rows()


@pytest.fixture(scope="module")
def db(tmp_path_factory):
    path = tmp_path_factory.mktemp("report") / "runs.db"
    rows = [row(*cell, at, each) for cell, times in TIMES.items() for at, each in enumerate(times)]
    fill(path, [*rows, row("a", "reduced", 0, 2, ablation="presolve", variables=100)])
    return path


@pytest.fixture(scope="module")
def rows(db):
    return fill(db, [])


def texts(rows, name):
    sheet = next(sheet for sheet in Content("", rows, 1).sheets if sheet.name == name)
    return [[None if cell is None else str(cell) for cell in line] for line in sheet.rows]


def test_means_count_a_time_out_at_its_limit_and_say_so(rows):
    # Full: √((3 + 1)(15 + 1)) − 1 = 7. Reduced: √((1 + 1)(7 + 1)) − 1 = 3.
    assert texts(rows, "summary") == [
        ["full", "2", "1", "1", "0", "0", "≥ 7.00", "3.00", None],
        ["reduced", "2", "2", "0", "0", "0", "3.00", "1.00", "≥ 2.33×"],
    ]
    assert Experiment(rows, 0).mean(Arm("reduced", "cbc", ""), ["a", ODD]) == pytest.approx(math.sqrt(7))


def test_the_papers_table(rows):
    assert texts(rows, "instances") == [
        ["a", "12", "1,000", "100", "3.00", "50", "40", "1.00", "20.0×", "3.00×"],
        [ODD, "12", "1,000", "100", "> 15 (1/3)", "50", "40", "7.00 (2/3)", "20.0×", "≥ 2.14×"],
    ]


def test_spread_removals_and_ablations(rows):
    assert texts(rows, "spread")[0] == ["a", "full", "3", "3", "2.00", "3.00", "7.00", "66.1%"]
    assert texts(rows, "removed")[1:] == [
        ["removed by rules", "1,800", "90.0%", "20", "10.0%"],
        ["removed by substitution", "100", "5.0%", "100", "50.0%"],
        ["left", "100", "5.0%", "80", "40.0%"],
    ]
    assert texts(rows, "families") == [["toy", "variables", "X", "2,000", "1,800", "100", "100", "5.0%"]]
    assert texts(rows, "ablations") == [
        ["without presolve", "1", "1", "0", "2.00", "2.00×", "1.00×", "2.00×"]
    ]


def test_a_profile_leaves_out_what_is_unsolved(rows):
    experiment = Experiment(rows)
    assert list(experiment.profile(experiment.methods).values()) == [[3], [1, 1]]


def test_a_quick_crash_is_no_quick_answer(tmp_path):
    crash = {
        "status": "crash",
        "outcome": "crash",
        "objective": None,
        "message": "It broke.",
        "variables": None,
    }
    rows = fill(tmp_path / "runs.db", [row("a", "full", 0, 0.01, **crash), row("a", "reduced", 0, None)])
    assert texts(rows, "summary")[0][-4:-2] == ["1", "≥ 15.0"]
    assert texts(rows, "instances") == [
        ["a", "14*", "1,000", "100", "crash", "50", "40", "> 15", "20.0×", None]
    ]
    assert texts(rows, "failures") == [["a", "full", "crash", "1", "It broke."]]


def test_the_tables_of_real_runs_add_up(lab):
    lab.plan('model = "loading"\ngenerate = { jobs = 3 }\nablate = "presolve"')
    lab.run()
    rows = fill(lab.db, [])
    variables = [line for line in texts(rows, "families") if line[1] == "variables"]
    assert sum(int(line[6]) for line in variables) == rows[0]["variables"] < rows[1]["variables"]
    assert texts(rows, "removed")[-1][1] == str(rows[0]["variables"])


def test_markdown_comes_with_its_figures(db, tmp_path):
    assert run("bench", "report", "--db", db, "--out", tmp_path / "my report.md").code == 0
    text = (tmp_path / "my report.md").read_text(encoding="utf-8")
    assert r"Łódź_50% & \<b>\|设 \[x\]" in text
    for name in ("profile", "solved", "size", "time", "removed", "ablations"):
        assert f"(my-report-figures/{name}.svg)" in text
        assert b"<svg" in (tmp_path / "my-report-figures" / f"{name}.svg").read_bytes()
        assert (tmp_path / "my-report-figures" / f"{name}.pdf").read_bytes().startswith(b"%PDF")


def test_a_latex_table_uses_booktabs_and_escapes_names(db, tmp_path):
    run("bench", "report", "--db", db, "--out", tmp_path / "table.tex", "--table", "instances")
    text = (tmp_path / "table.tex").read_text(encoding="utf-8")
    assert r"\cmidrule(lr){3-5}" in text and r"Łódź\_50\% \& $<$b$>$$|${[U+8BBE]} {[}x{]} & 12" in text


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs LaTeX")
def test_the_latex_document_compiles(db, tmp_path):
    run("bench", "report", "--db", db, "--out", tmp_path / "report.tex")
    done = subprocess.run(
        ["pdflatex", "-halt-on-error", "-draftmode", "report.tex"],
        cwd=tmp_path,
        capture_output=True,
        stdin=subprocess.DEVNULL,
    )
    assert done.returncode == 0, done.stdout[-600:]


def test_csv_has_a_row_a_run_or_one_table(db, tmp_path):
    def written(*options):
        run("bench", "report", "--db", db, "--out", tmp_path / "out.csv", *options)
        return list(csv.DictReader((tmp_path / "out.csv").read_text(encoding="utf-8").splitlines()))

    assert [each["name"] for each in written()] == ["a"] * 6 + [ODD] * 6 + ["a"]
    assert [(each["full: variables"], each["full: s"]) for each in written("--table", "instances")] == [
        ("1000", "3"),
        ("1000", "> 15 (1/3)"),
    ]


def test_the_page_needs_no_other_file_and_sorts(db, tmp_path, visit):  # noqa: F811
    run("bench", "report", "--db", db, "--out", tmp_path / "page.html")
    assert [path.name for path in tmp_path.iterdir()] == ["page.html"]
    tab = visit(tmp_path / "page.html")
    assert tab.evaluate("Array.from(document.images, image => image.naturalWidth > 0)") == [True] * 6
    table = tab.locator("table").nth(1)
    for _ in range(2):
        table.locator("th").nth(4).click()
    assert table.locator("tbody td").first.text_content() == ODD


def test_a_contradiction_heads_the_report(tmp_path):
    rows = fill(tmp_path / "runs.db", [row("a", "full", 0, 1), row("a", "reduced", 0, 1, objective=11)])
    ended = run("bench", "report", "--db", tmp_path / "runs.db", "--out", tmp_path / "out.csv")
    assert ended.code == 1 and "proves the optimum 12" in ended.err
    assert texts(rows, "instances")[0][1] == "disputed"


@pytest.mark.parametrize(
    ("out", "options", "words"),
    [
        ("out.docx", [], "End the name in"),
        ("out.md", ["--table", "sumary"], "Did you mean 'summary'"),
        ("out.md", ["--shift", "-1"], "0 or more"),
        ("out.md", ["--db", "absent.db"], "no such file"),
    ],
)
def test_bad_usage_writes_nothing(db, tmp_path, monkeypatch, out, options, words):
    monkeypatch.chdir(tmp_path)
    ended = run("bench", "report", "--db", db, "--out", out, *options)
    assert ended.code == 2 and words in ended.err
    assert not list(tmp_path.iterdir())
