import sqlite3
from contextlib import closing

from support import ROOT
from support.commands import run

ERP, MAP = ROOT / "examples/erp/erp.sql", ROOT / "examples/erp/map.toml"


def test_the_erp_example_needs_no_server(tmp_path):
    with closing(sqlite3.connect(tmp_path / "erp.db")) as database:
        database.executescript(ERP.read_text(encoding="utf-8"))
    for source in ERP, f"sqlite:///{tmp_path}/erp.db":
        result = run("solve", "allocation", source, "--map", MAP, "--json").json
        assert (result["status"], result["objective"]) == ("optimal", 244520)
        assert {row["project"] for row in result["solution"]["accept"]} == {f"0071{n}" for n in range(1, 7)}
