"""MPS and LP files in the place of a model."""

import gzip
import sqlite3
from contextlib import closing

import pytest

from factmip.bench import run_suite
from factmip.facts import DataError
from factmip.hybrid import compare, explain, export, solve
from factmip.hybrid.handover.declaring import families
from factmip.hybrid.handover.files import Listing
from factmip.models import load_model
from support.programs import oracle, structured_program

LP = """Maximize
 profit: 3 x[1,a] + 2 x[2,a] + 4 make_time_1 - make_time_2 + 10
Subject To
 room_1: x[1,a] + x[2,a] + make_time_1 <= 4.5
 room_2: x[1,a] - make_time_2 >= -1
 tie: 2 make_time_1 - 3 make_time_2 = 1
Bounds
 x[1,a] <= 3
 make_time_1 <= 1.25
 make_time_2 free
General
 x[1,a] x[2,a]
End
"""
MPS = """NAME small
ROWS
 N cost
 L R1
 N unused
 G R2
COLUMNS
 M 'MARKER' 'INTORG'
 C1 cost -1 R1 2
 C1 R2 1 unused 4
 M 'MARKER' 'INTEND'
 C2 cost 1 R1 1
 007 cost 1 R2 1
 7 cost -1
RHS
 B R1 9 cost -100
RANGES
 B R1 0.5
BOUNDS
 UP B C1 10
 UP B 7 2
ENDATA
"""


def written(folder, name, text):
    content = text if isinstance(text, bytes) else text.encode()
    (folder / name).write_bytes(
        gzip.compress(content) if name.lower().endswith(".gz") and content is not text else content
    )
    return folder / name


def values(result):
    return {row["name"]: row["value"] for rows in result.solution.values() for row in rows}


@pytest.mark.parametrize(
    "name, text, optimum, plan",
    [
        ("a.lp", LP, 23.5, {"x[1,a]": 3, "make_time_1": 1.25, "make_time_2": 0.5}),
        ("b.mps", MPS.replace("C1", "name").replace("C2", "NAME"), 94.5, {"name": 4, "NAME": 0.5, "7": 2}),
        ("a.MPS.gz", MPS, 94.5, {"C1": 4, "C2": 0.5, "7": 2}),
    ],
)
def test_every_form_finds_the_optimum_under_the_files_own_names(tmp_path, name, text, optimum, plan):
    runs = compare(load_model(written(tmp_path, name, text)), [], forms=["full", "reduced", "hybrid"]).runs
    for run in runs:
        assert (run.status, run.objective, values(run)) == ("optimal", optimum, pytest.approx(plan))


@pytest.mark.parametrize("seed", range(8))
def test_a_random_program_keeps_its_optimum_through_a_file_and_its_presolved_export(tmp_path, seed):
    program = structured_program(seed, mixed=True)
    listing, (status, best) = Listing("random", program, 1), oracle(program)
    model = load_model(written(tmp_path, "random.mps", "\n".join(listing.mps())))
    export(model, [], tmp_path / "reduced.lp", form="reduced")
    for each, form in (model, "reduced"), (load_model(tmp_path / "reduced.lp"), "full"):
        result = solve(each, [], form=form)
        assert result.status == status
        assert best is None or result.objective == pytest.approx(program.objective(best), abs=1e-5)


def test_names_give_the_families():
    names = [
        "x[3,a]",
        "x(4,b)",
        "y_3_a",
        "y_b_4",
        "start_time_1",
        "start_time_2",
        "C17",
        "C18",
        "cmax",
        "007",
    ]
    assert families(names, "rest") == [
        "x",
        "x",
        "y",
        "y",
        "start_time",
        "start_time",
        "C",
        "C",
        "cmax",
        "rest",
    ]


def test_a_variable_is_explained_by_its_own_name_or_with_brackets(tmp_path):
    model = load_model(written(tmp_path, "a.lp", LP))
    for name in "make_time_2", "make_time[2]":
        text = str(explain(model, [], variable=name))
        assert text.startswith("make_time_2 is gone") and "the equation tie" in text
    with pytest.raises(DataError, match="Did you mean 'make_time_"):
        explain(model, [], variable="make_time_3")


@pytest.mark.parametrize(
    "name, text, cause",
    [
        ("cut.mps", MPS.partition("RHS")[0], "COLUMNS"),
        ("number.mps", MPS.replace("R1 2", "R1 2x"), "2x"),
        ("row.mps", MPS.replace("C2 cost 1 R1", "C2 cost 1 R9"), "R9"),
        ("bound.mps", MPS.replace("UP B C1", "UP B C9"), "C9 has a bound"),
        ("twice.mps", MPS.replace(" G R2", " G R2\n G R2"), "R2"),
        ("cut.mps.gz", gzip.compress(MPS.encode())[:60], "gzip"),
        ("binary.mps", b"\0\1\2", "not text"),
        ("empty.lp", "", "no variable"),
        ("sign.lp", LP.replace("<= 4.5", "4.5"), "line 4|row 4|:4"),
        ("square.lp", LP.replace("+ 10", "+ [ y^2 ] / 2"), "quadratic"),
        ("facts.lp", "job(1).\n", "comes after the model"),
    ],
)
def test_a_damaged_file_is_refused_with_its_cause(tmp_path, name, text, cause):
    with pytest.raises(DataError, match=cause) as refusal:
        load_model(written(tmp_path, name, text))
    assert name in str(refusal.value)


def test_an_export_never_replaces_the_file_that_it_reads(tmp_path):
    export(load_model(written(tmp_path, "a.lp", LP)), [], path := tmp_path / "b.lp", form="full")
    with pytest.raises(DataError, match="source"):
        export(load_model(path), [], path)


def test_a_suite_takes_a_glob_of_files(tmp_path):
    (tmp_path / "set").mkdir()
    for name, text in ("a.lp", LP), ("b.mps.gz", MPS), ("README.txt", "not a program"):
        written(tmp_path / "set", name, text)
    suite = written(tmp_path, "suite.toml", 'forms = ["reduced"]\n[[case]]\nmodel = "*"\n')
    run_suite(suite, tmp_path / "runs.db", data=tmp_path / "set")
    with closing(sqlite3.connect(tmp_path / "runs.db")) as runs:
        assert runs.execute("SELECT name, objective FROM runs ORDER BY 1").fetchall() == [
            ("a", 23.5),
            ("b", 94.5),
        ]
