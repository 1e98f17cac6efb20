"""No command replaces a source or a person's work, and each can write to one path again and again."""

import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

from factmip.cli.main import _run
from factmip.facts import DataError, Name, Relation, Schema, Table, load, read, write, write_plan
from factmip.hybrid import export, solve
from factmip.models import load_model, write_example
from support.facts import save

FORMATS = ["plan", "plan.db", "plan.xlsx", "plan.json", "plan.lp", "plan.sql"]


@pytest.fixture(scope="module")
def shop(tmp_path_factory):
    folder = tmp_path_factory.mktemp("overwriting") / "shop"
    save(folder, "jobs.csv", "job,batch,profit\nJ1,10,5\n")
    save(folder, "machines.csv", "machine,time,slots\nM1,480,5\n")
    save(folder, "routes.csv", "job,operation,machine,unit_time,slots\nJ1,10,M1,30,3\n")
    return folder


@pytest.fixture(scope="module")
def result(shop):
    return solve(load_model("loading"), shop, threads=1)


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def files():
    return {str(each): each.read_bytes() for each in Path().rglob("*") if each.is_file()}


@pytest.mark.parametrize(
    "source",
    [
        "erp.db",
        "sqlite:///erp.db",
        "sqlite:///./erp%2Edb?mode=ro",
        "jdbc:sqlite:erp.db",
        "hard.db",
        "soft.db",
    ],
)
def test_a_source_is_refused_however_it_is_named(shop, source, capsys):
    load("erp.db", shop, load_model("loading").schema)
    Path("hard.db").hardlink_to("erp.db")
    Path("soft.db").symlink_to("erp.db")
    before = files()
    assert _run(["check", "loading", source]) == 0
    for command in (
        ["solve", "loading", source, "--out", "erp.db", "--force"],
        ["map", "loading", source, "--out", "erp.db", "--force"],
        ["load", "erp.db", source],
    ):
        assert _run(command) == 2
        assert "erp.db is a source, and a source is never modified" in capsys.readouterr().err
    assert files() == before


def test_the_python_writers_refuse_their_sources(shop, result):
    with pytest.raises(DataError, match="is a source"):
        result.write(shop, force=True)
    write_example("loading", "shop.lp")
    with pytest.raises(DataError, match="is a source"):
        export(load_model("loading"), "shop.lp", "shop.lp")
    save(Path(), "plan/select.csv", "job\nJ1\n")
    facts = read(Schema([Relation("chosen", [Name("job")])]), "chosen=plan/select.csv")
    with pytest.raises(DataError, match="select.csv is a source"):
        write_plan(result.tables(), "plan", facts, None, force=True)


@pytest.mark.parametrize("path", FORMATS)
def test_a_plan_replaces_an_earlier_plan_and_keeps_that_of_another_model(result, path, caplog):
    write({"assign": Table(("shift",), [("early",)]), "hire": Table(("crew",), [("a",)])}, path)
    other = files()
    result.write(path)
    assert "is kept as" in caplog.text and set(other.values()) <= set(files().values())
    names = set(files())
    result.write(path)
    assert set(files()) == names


@pytest.mark.parametrize("path", FORMATS[1:])
def test_a_plan_replaces_data_only_by_force(result, path):
    write_example("configuration", path)
    before = files()
    with pytest.raises(DataError, match="other data than an earlier plan.*--force"):
        result.write(path)
    assert files() == before
    result.write(path, force=True)
    assert list(files()) == [path] and files() != before


def test_what_a_person_added_is_not_a_plan(result, shop, capsys):
    result.write("plan.db")
    with closing(sqlite3.connect("plan.db")) as connection:
        connection.execute("CREATE TABLE customers (a)")
    save(Path(), "plan/assign.csv", "who,what\nme,this\n")
    save(Path(), "plan.json", "my notes")
    before = files()
    for path in ("plan.db", "plan", "plan.json"):
        assert _run(["solve", "loading", str(shop), "--out", path]) == 2
    assert "customers" in capsys.readouterr().err and files() == before


def test_generate_keeps_every_old_file_and_says_so(capsys):
    mine = save(Path(), "shop/jobs.csv", "job,batch\nmine,1\n").read_bytes()
    for seed in "122":
        assert _run(["generate", "loading", "--out", "shop", "--seed", seed]) == 0
    assert capsys.readouterr().err.count("jobs.csv was already there, and is kept as jobs.csv.") == 2
    assert files()["shop/jobs.csv.bak"] == mine
    assert _run(["check", "loading", "shop"]) == 0


@pytest.mark.parametrize("path", ["a.lp", "a.mps", "a.html", "a.svg", "a.png", "a.pdf"])
def test_other_outputs_replace_their_like_and_keep_the_rest(shop, result, path):
    from factmip.report import write_picture, write_report

    def run():
        if path in ("a.lp", "a.mps"):
            export(load_model("loading"), shop, path)
        else:
            (write_report if path == "a.html" else write_picture)(result, path)

    Path(path).write_text("my work")
    run()
    Path(path).write_bytes(Path(path).read_bytes() + b"\n")
    run()
    assert sorted(files()) == [path, f"{path}.bak"] and files()[f"{path}.bak"] == b"my work"


def test_a_name_that_a_spreadsheet_would_run_stays_text_and_comes_back():
    names = ["=1+1", "+A1", "-2+3", "@SUM(1)", " =1", "\t=1", "'=1", "''=1", "'a", "-5", '=a,"b"\n']
    write({"parts": Table(("part",), [(name,) for name in names])}, "out")
    assert Path("out/parts.csv").read_text().splitlines()[1:5] == ["'=1+1", "'+A1", "'-2+3", "'@SUM(1)"]
    assert read(Schema([Relation("parts", [Name("part")])]), "out").rows("parts") == [(n,) for n in names]
