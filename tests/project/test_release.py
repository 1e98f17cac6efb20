"""What was made with version 0.1.0 keeps working. Never remake the files in release_0_1 with a later one."""

import json
import runpy
import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

from support.commands import run

RELEASE = Path(__file__).with_name("release_0_1")


@pytest.fixture(autouse=True)
def in_a_copy(tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(RELEASE, tmp_path / "release"))


def rows(database, query):
    with closing(sqlite3.connect(database)) as connection:
        return connection.execute(query).fetchall()


def test_a_program_prints_what_it_did(capsys):
    runpy.run_path("program.py")
    found, before = json.loads(capsys.readouterr().out), json.loads(Path("printed.json").read_text())
    assert set(before.pop("fields")) <= set(found.pop("fields"))
    assert found == before


def test_no_name_argument_or_flag_is_gone():
    now = runpy.run_path("interface.py")["interface"]()
    for name, arguments in json.loads(Path("interface.json").read_text()).items():
        kept = [each for each in now[name] if each in arguments]
        assert kept == arguments or name.startswith("factmip ") and set(kept) == set(arguments), name


@pytest.mark.parametrize("sources", [["facts.db"], ["tables.db", "--map", "map.toml"]])
def test_fact_databases_are_read_and_left_as_they_are(sources):
    assert run("solve", "crews.py", *sources, "--json").json["objective"] == 125.5
    assert Path(sources[0]).read_bytes() == (RELEASE / sources[0]).read_bytes()


def test_a_fact_database_takes_more_rows():
    Path("offers.csv").write_text("crew,job,pay,hours\n007,gate,7,1\n")
    assert run("load", "facts.db", "offers.csv", "--model", "crews.py").code == 0
    assert rows("facts.db", "SELECT * FROM offers")[:-1] == rows(RELEASE / "facts.db", "SELECT * FROM offers")
    assert run("solve", "crews.py", "facts.db", "--json").json["objective"] == 132.5


def test_a_result_database_is_reported_and_its_suite_goes_on():
    columns = ", ".join(f'"{row[1]}"' for row in rows("results.db", "PRAGMA table_info(runs)"))
    before = rows("results.db", f"SELECT {columns} FROM runs")
    assert run("bench", "report", "--db", "results.db", "--out", "report.md").code == 0
    assert "shop" in Path("report.md").read_text()
    Path("suite.toml").write_text(Path("suite.toml").read_text().replace("repeats = 1", "repeats = 2"))
    assert run("bench", "run", "suite.toml", "--db", "results.db").code == 0
    assert set(before) < set(rows("results.db", f"SELECT {columns} FROM runs"))
    assert rows("results.db", "SELECT DISTINCT status, objective FROM runs") == [("optimal", 150.5)]
    assert len(rows("results.db", "SELECT 1 FROM runs")) == 4
