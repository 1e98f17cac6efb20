"""Small files that were once misread, each with its right result."""
# ruff: noqa: E501  (a case or a query reads best on one line)

import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

from factmip.facts import DataError, Name, Number, Relation, Schema, load, read
from factmip.models import load_model

CASES = Path(__file__).parent / "cases"
JOBS = [("J1", 10, 5), ("J2", 20, 50), ("J3", 15, 2)]
MACHINES = [("M1", 480, 5), ("M2", 480, 5)]


@pytest.fixture
def loaded(tmp_path, monkeypatch):
    """Loads files of a case, with its map and perhaps the model, and gives the tables and the warnings."""

    def run(case, files, model):
        monkeypatch.chdir(shutil.copytree(CASES / case, tmp_path / case))
        schema = load_model("loading").schema if model else None
        done = load("x.db", files.split(), schema, map="m.toml" if Path("m.toml").exists() else None)
        with closing(sqlite3.connect("x.db")) as connection:
            tables = {name: connection.execute(f"SELECT * FROM {name}").fetchall() for name in done.tables}
        return tables, "\n".join(str(each) for each in done.warnings if "is missing" not in each.cause)

    return run


READ = [
    ("clock-duration-in-minutes-model", "shop", True, {"machines": [("M1", 8, 5), ("M2", 8, 5)]}, "counted in hours. If the other times are in another unit, name it with --time-unit"),
    ("csv-multiline-cell-wrong-separator", "t.csv", False, {"t": [(*row, "first\n\t\t\tsecond\n\t\t\tthird", note) for *row, note in ("1Ax", "2By")]}, ""),
    ("dump-alter-and-replace", "alter.sql up.sql", False, {"t": [(1, 5, 3), (2, 5, 4)], "u": [(1, 7)]}, ""),
    ("dump-dates-unused", "oracle_region.sql", False, {"JOBS": [("axle", "2015-03-06 17:10:00+01:00")]}, ""),
    ("dump-dates-unused", "ssms_datetime2.sql", False, {"jobs": [("axle", "2018-05-16 19:44:53.8419692")]}, ""),
    ("filtered-rows-no-word", "s.xlsx", True, {"jobs": JOBS}, "s.xlsx[jobs]:3: The sheet has hidden rows"),
    ("header-guess-drops-rows", "loc.csv", False, {"loc": [("10", "Forming", "22.5000"), ("20", "Welding", "25.0000"), ("30", "Paint", "14.5000")]}, "no header"),
    ("header-guess-drops-rows", "names.csv", False, {}, "names.csv:2: The line 'Bolt, M6' was taken as the header. If that is wrong, name its line with --header-row"),
    ("header-guess-drops-rows", "short.csv", False, {"short": [(*row, *"xyz") for row in ("A1", "B2", "C3")]}, ""),
    ("merged-cell-takes-default", "s.xlsx", True, {"jobs": [*JOBS[:2], ("J3", 15, 50)]}, "C3:C4"),
    ("odata-envelope", "v2/jobs.json", False, {"jobs": [("J1", "10")]}, ""),
    ("odata-envelope", "v4/jobs.json", False, {"jobs": [("J1", 10)]}, "one page of a feed"),
    ("odata-envelope", "v4/jobs.json", True, {"jobs": [("J1", 10, 1)]}, "one page of a feed"),
    ("oracle-begin-end-inserts", "d.sql", False, {"plant": [(10, "North"), (20, "South")]}, ""),
    ("pg-partition-parent-empty", "schema.sql data.sql", False, {"pay": [(1, 2026)], "pay_26": [(1, 2026)]}, ""),
    ("pg-partition-parent-empty", "data.sql schema.sql", False, {}, "missing from 'pay'"),
    ("pg-values", "dump.sql", False, {"t3": [("a", 1234.5), ("b", -3)]}, "'t5' is a foreign table"),
    ("query-dates-as-text", "ord.csv", False, {"s": [("A", "2026-01-15"), ("B", "2026-02-28")], "d": [("A", "2026-01-15"), ("B", "2026-02-28"), ("C", "2027-12-05")]}, ""),
    ("query-join-merges-part-numbers", "jobs.csv price.csv", True, {"jobs": [("J1", 10, 5), ("J2", 20, 0), ("J3", 15, 0)]}, ""),
    ("query-padded-numbers-as-text", "ord.csv", False, {"s": [("A", "0020"), ("A", "0100")]}, ""),
    ("query-pg-money-interval", "d.sql", False, {"s": [(1, 2500, 26), (2, 180, 0.5)]}, "in hours"),
    ("quoted-format-says-upgrade", "t.csv", False, {"s": [("1",)]}, ""),
    ("sap-pipe-list", "stock.txt", False, {"stock": [("000004711", "1000", "1.250,000"), ("000004712", "1000", "12,500-")]}, ""),
    ("sap-pipe-list", "machines.csv", True, {"machines": [("M1", 480, 5), ("M2", 480.5, 5)]}, ""),
    ("sap-title-taken-as-header", "wip.txt", False, {"wip": [("S1", "4711"), ("S2", "4712")]}, ""),
    ("ssms-hex-date", "d.sql", False, {"t": [(1, "2013-06-22 00:00:00", "2013-06-22", 1.5)]}, ""),
    ("stray-quote-swallows-rows", "t.tsv", False, {}, "t.tsv:2: A quote joins lines 2 to 4"),
    ("subtotal-rows-become-machines", "shop", True, {"machines": MACHINES}, "The row 'Grand Total' holds the sum"),
    ("tsql-dates-not-normalised", "d.sql", False, {"s": [(2, "2026-01-15 00:00:00")]}, ""),
    ("tsql-money-and-identity", "d.sql", False, {"part": [(1, "Bolt")], "price": [(1, 20)]}, ""),
    ("xls-that-is-html-or-xml", "html.xls", False, {"html": [("J1", "10")]}, ""),
    ("xls-that-is-html-or-xml", "tabs.xls", False, {"tabs": [tuple(map(str, job)) for job in JOBS]}, ""),
    ("xls-that-is-html-or-xml", "xml2003.xls", False, {"jobs": [("J1", 10)]}, ""),
]  # fmt: skip
REFUSED = [
    ("query-misspelt-quoted-column", "ord.csv", False, "names a column 'Sys Status' that is not there"),
    ("query-one-word-makes-text", "ord.csv", False, "ord.csv:5: A query compares 'qty', but 'n/a' is not a"),
    (
        "tab-file-thousands-point",
        "machines.tsv",
        True,
        "machines.tsv:2: .*'1.440', which is ambig.*--decimal",
    ),
    *(("xls-error-cell-takes-default", name, True, "'profit' is '#N/A'") for name in ("s.xls", "s.xlsx")),
    *(
        ("xlsx-error-cell-missed", f"{name}.xlsx", True, "'profit' is '#N/A'")
        for name in ("prefixed", "attr_order", "no_r")
    ),
]


@pytest.mark.parametrize(("case", "files", "model", "rows", "warning"), READ, ids=[each[0] for each in READ])
def test_read(loaded, case, files, model, rows, warning):
    tables, warnings = loaded(case, files, model)
    assert {name: tables[name] for name in rows} == rows
    assert warning in warnings if warning else not warnings


@pytest.mark.parametrize(("case", "files", "model", "message"), REFUSED, ids=[each[0] for each in REFUSED])
def test_refused(loaded, case, files, model, message):
    with pytest.raises(DataError, match=message):
        loaded(case, files, model)


def test_a_sap_list_in_a_query(tmp_path):
    (tmp_path / "m.toml").write_text("s = 'SELECT Material AS name, Quantity AS amount FROM stock'")
    schema = Schema([Relation("s", [Name("name"), Number("amount")])])
    facts = read(schema, CASES / "sap-pipe-list/stock.txt", map=tmp_path / "m.toml")
    assert facts.rows("s") == [("000004711", 1250), ("000004712", -12.5)]


def test_a_generated_column_that_a_dump_leaves_out_does_not_take_the_default():
    schema = Schema([Relation("t4", [Name("n"), Number("hours", default=0)])])
    with pytest.raises(DataError, match="'hours' is .*m / .*worked out by the database"):
        read(schema, CASES / "pg-values/dump.sql")
