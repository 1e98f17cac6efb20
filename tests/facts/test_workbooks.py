"""Workbooks as other programs write them."""

import zipfile
from datetime import datetime, timedelta
from pathlib import Path

import pytest

from factmip.facts import limits, read
from support.facts import SHOP, refused

openpyxl = pytest.importorskip("openpyxl")
HEADER = ["project", "value"]


def workbook(path, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(path)
    return path


def spreadsheet(path, rows):
    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text")
    )
    with zipfile.ZipFile(path, "w") as package:
        package.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        package.writestr("META-INF/manifest.xml", "<manifest/>")
        package.writestr(
            "content.xml",
            f"<office:document-content {spaces}><office:body><office:spreadsheet>"
            f'<table:table table:name="orders">{rows}</table:table>'
            "</office:spreadsheet></office:body></office:document-content>",
        )
    return path


def ods_row(*values, rows=1, columns=1):
    cell = '<table:table-cell table:number-columns-repeated="{}" office:value-type={}</table:table-cell>'
    kinds = [
        f'"string"><text:p>{v}</text:p>' if isinstance(v, str) else f'"float" office:value="{v}">'
        for v in values
    ]
    cells = "".join(cell.format(columns, kind) for kind in kinds)
    return f'<table:table-row table:number-rows-repeated="{rows}">{cells}</table:table-row>'


def test_a_planners_workbook(tmp_path):
    path = workbook(
        tmp_path / "plant.xlsx",
        Notes=[["Ask before changing"]],
        ORDERS=[
            [],
            [None, "Orders, week 5"],
            [],
            [None, "Value ", "Project"],
            [None, 1.5, 7],
            [],
            [None, "2,5", "007"],
        ],
        Operations=[["operation", "project", "duration", "urgent"], [10, 7, timedelta(minutes=90), True]],
        Schedule=[["operation", "start"], [10, datetime(2026, 1, 31, 8)]],
        Settings=[["name", "value"], ["capacity", 0.8]],
        Empty=[],
    )
    facts = read(SHOP, path)
    assert facts.rows("orders") == [("7", 1.5), ("007", 2.5)]
    assert facts.rows("operations") == [("10", "7", 1.5, 1, 1, "day", None)]
    assert facts.tables()["schedule"].rows == [("10", "2026-01-31 08:00:00")]
    assert facts.settings["capacity"] == 0.8
    assert str(facts.place("orders", project="007")).endswith("plant.xlsx[ORDERS]:7")


def test_a_single_sheet_may_take_the_name_of_the_file_and_the_suffix_may_be_wrong(tmp_path):
    path = workbook(tmp_path / "orders.xls", Sheet1=[HEADER, ["a", 1]])
    assert read(SHOP, path).rows("orders") == [("a", 1)]


def test_xls_and_ods(tmp_path):
    ods = spreadsheet(tmp_path / "a.ods", ods_row(*HEADER) + ods_row(7, 1.5) + ods_row("Łódź", 2))
    for path in (ods, Path(__file__).parent / "data" / "orders.xls"):
        assert read(SHOP, path).rows("orders") == [("7", 1.5), ("Łódź", 2)]


@pytest.mark.parametrize(("cell", "message"), [("#DIV/0!", "#DIV/0!"), ("=1+1", "no saved result")])
def test_a_cell_with_no_value_does_not_take_the_default(tmp_path, cell, message):
    operations = [[], [None, "operation", "project", "duration", "crew"], [None, "o", "a", 1, cell]]
    found = refused(workbook(tmp_path / "a.xlsx", orders=[HEADER, ["a", 1]], operations=operations))
    assert "a.xlsx[operations]:3: In 'operations', 'crew'" in found and message in found


def test_an_error_cell_in_an_open_document(tmp_path):
    broken = ods_row("a", 0).replace('office:value="0"', 'office:value="0" calcext:value-type="error"')
    assert "a.ods[orders]:2: In 'orders', 'value' is '#ERROR!'" in refused(
        spreadsheet(tmp_path / "a.ods", ods_row(*HEADER) + broken)
    )


def test_the_unpacked_size_is_limited(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "UNPACKED_BYTES", 1000)
    assert "unpacks to more than the limit" in refused(workbook(tmp_path / "a.xlsx", orders=[HEADER]))


def test_a_stray_cell_far_away_is_refused_before_the_sheet_is_allocated(tmp_path):
    book = openpyxl.Workbook()
    book.active["A1"], book.active["XFD1048576"] = "project", "x"
    book.save(tmp_path / "orders.xlsx")
    assert "spans 1,048,576 rows and 16,384 columns" in refused(tmp_path / "orders.xlsx")


def test_repeated_cells_count_towards_the_limit(tmp_path):
    path = spreadsheet(tmp_path / "a.ods", ods_row(*HEADER) + ods_row(1, rows=1_000_000, columns=16_000))
    assert "spans 1,000,001 rows and 16,000 columns" in refused(path)
