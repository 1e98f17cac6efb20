"""`factmip load` and `factmip map`."""

import json
import tomllib
from dataclasses import astuple

import pytest

from factmip.facts import write
from factmip.models import example
from support import commands
from support.facts import save


@pytest.fixture
def run(monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    return lambda line: astuple(commands.run(*line.split()))


@pytest.mark.parametrize("option", ["", "--model allocation"])
def test_load_then_check(run, option):
    write(example("allocation").tables(), "plant")
    code, out, err = run(f"load plant.db plant --json {option}")
    assert (code, json.loads(out)["rows"]["operations"], err) == (0, 20, "")
    assert json.loads(run("check allocation plant.db --json")[1])["rows"]["operations"] == 20


def test_bad_data_exits_with_2_and_makes_no_database(run, tmp_path):
    save(tmp_path, "a.lp", "orders(p1,1).\nnavailability_resources(u1,m13,1).\nseq")
    code, out, err = run("load plant.db a.lp --model allocation")
    assert (code, out, (tmp_path / "plant.db").exists()) == (2, "", False)
    assert (
        "a.lp:2: There is no relation 'navailability_resources'. Did you mean 'unavailability_resources'?"
        in err
    )
    assert "a.lp:3: 'seq' is incomplete" in err


def test_a_large_load_shows_progress_on_standard_error(run, tmp_path):
    save(tmp_path, "big.csv", "a,b\n" + f"{'x' * 100},1\n" * 30_000)
    code, out, err = run("load plant.db big.csv")
    assert code == 0 and "30,000" in out and "100%" in err


def test_map_drafts_and_does_not_overwrite(run, tmp_path):
    write({f"erp_{name}": table for name, table in example("allocation").tables().items()}, "erp")
    code, out, _ = run("map allocation erp")
    assert (code, tomllib.loads(out)["orders"]["table"]) == (0, "erp_orders")
    assert run("map allocation erp --out map.toml")[0] == 0
    assert (tmp_path / "map.toml").read_text(encoding="utf-8") == out
    assert run("check allocation erp --map map.toml")[0] == 0
    assert run("map allocation erp --out map.toml")[0] == 2
