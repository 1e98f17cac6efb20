"""Workbooks as other programs write them."""

import re
import struct
import zipfile
from datetime import datetime, timedelta
from pathlib import Path

import pytest

from factmip.facts import DataError, limits, load, read
from support.facts import SHOP, refused, save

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


CREWS = [["operation", "project", "duration", "crew"], ["o1", "a", 1, 3], ["o2", "a", 1, None]]
ORDERS = {"orders": [("a", 1)]}


def crews(path):
    facts = read(SHOP, [ORDERS, path])
    return [row[3] for row in facts.rows("operations")], "\n".join(map(str, facts.warnings))


def test_a_cell_that_is_merged_across_columns_is_named(tmp_path):
    book = openpyxl.load_workbook(workbook(tmp_path / "a.xlsx", operations=[["Week 5"], *CREWS]))
    for cells in ("A1:D1", "C4:D4"):
        book.active.merge_cells(cells)
    book.save(tmp_path / "a.xlsx")
    assert "[operations]:4: In 'operations', 'crew' is '1', which is merged over C4:D4" in refused(
        [ORDERS, tmp_path / "a.xlsx"]
    )


def test_an_error_matters_only_where_it_is_used_and_outlives_a_load(tmp_path):
    path = workbook(tmp_path / "a.xlsx", orders=[[*HEADER, "note"], ["a", 1, "#REF!"], ["#N/A", 2, "x"]])
    assert "stored with a mark" in str(load(tmp_path / "a.db", path).warnings[0])
    for source in (path, tmp_path / "a.db"):
        assert "'project' is '#N/A'" in refused(source) and "#REF!" not in refused(source)
    mapping = save(tmp_path, "map.toml", "orders = \"SELECT * FROM orders WHERE note <> 'x'\"")
    assert "a.xlsx[orders]:2: A query uses 'note' of 'orders', but a cell is '#REF!'" in refused(
        path, map=mapping
    )


def test_merged_cells_and_hidden_rows_in_an_open_document(tmp_path):
    merged = ods_row("a", 5).replace('office:value="5"', 'office:value="5" table:number-rows-spanned="2"')
    hidden = ods_row("b").replace("<table:table-row", '<table:table-row table:visibility="filter"')
    facts = read(SHOP, spreadsheet(tmp_path / "a.ods", ods_row(*HEADER) + merged + hidden))
    assert facts.rows("orders") == [("a", 5), ("b", 5)]
    assert "B2:B3" in str(facts.warnings) and "hidden rows" in str(facts.warnings)


def binary_workbook(path, last_cell, merged=b""):
    """CREWS as .xlsb, with the last row hidden."""

    def record(kind, body=b""):
        return bytes([kind] if kind < 128 else [kind & 127 | 128, kind >> 7]) + bytes([len(body)]) + body

    def wide(text):
        return struct.pack("<I", len(text)) + text.encode("utf-16-le")

    sheet = record(129) + record(148, struct.pack("<4I", 0, 2, 0, 3)) + record(145)
    for down, row in enumerate(CREWS):
        sheet += record(0, struct.pack("<IIHBB", down, 0, 300, 0, 0x10 * (down == 2)) + bytes(5))
        for across, value in enumerate(row):
            kind, body = (6, wide(value)) if isinstance(value, str) else (5, struct.pack("<d", value or 0))
            kind, body = (kind, body) if value else last_cell
            sheet += record(kind, struct.pack("<II", across, 0) + body)
    with zipfile.ZipFile(path, "w") as package:
        listed = record(156, bytes(8) + wide("rId1") + wide("operations"))
        package.writestr("xl/workbook.bin", listed + record(144) + record(157, bytes(26)) + record(132))
        link = '<Relationship Id="rId1" Target="worksheets/sheet1.bin"/>'
        package.writestr("xl/_rels/workbook.bin.rels", f"<Relationships>{link}</Relationships>")
        package.writestr("xl/worksheets/sheet1.bin", sheet + record(146) + record(176, merged) * bool(merged))
    return path


def test_a_binary_workbook(tmp_path):
    assert "'crew' is '#N/A'" in refused([ORDERS, binary_workbook(tmp_path / "a.xlsb", (3, b"\x2a"))])
    found, warnings = crews(binary_workbook(tmp_path / "a.xlsb", (1, b""), struct.pack("<4I", 1, 2, 3, 3)))
    assert found == [3, 3] and "D2:D3" in warnings and "[operations]:3: The sheet has hidden rows" in warnings


def test_merged_cells_and_hidden_rows_in_xls():
    found, warnings = crews(Path(__file__).parent / "data" / "merged.xls")
    assert found == [3, 3] and "D2:D3" in warnings and "hidden rows" in warnings


PAGE = (
    "<html><meta charset=windows-1250><table><tr><td>Plan Łódź</table><table><tr><th>operation<th>project"
    "<th>duration<th>crew"
    "<tr><td>o1<td>a<td x:num='1.5'>2<td rowspan=2>&nbsp;3<tr><td>o2<td><b>a</b><td>1</table>"
)
CELL = "<Cell {}><Data ss:Type='{}'>{}</Data></Cell>".format
XML_2003 = (
    "<?xml version='1.0'?><Workbook xmlns='urn:x' xmlns:ss='urn:schemas-microsoft-com:office:spreadsheet'>"
    f"<Worksheet ss:Name='operations'><Table>"
    f"<Row>{''.join(CELL('', 'String', name) for name in CREWS[0])}</Row>"
    f"<Row ss:Index='3'>{CELL('', 'String', 'o1')}{CELL('', 'String', 'a')}{CELL('', 'Number', 1.5)}"
    f"{CELL('ss:MergeDown=' + repr('1'), 'Number', 3)}</Row>"
    f"<Row>{CELL('', 'String', 'o2')}{CELL('', 'String', 'a')}{CELL('', 'Number', 1)}</Row>"
    "</Table></Worksheet></Workbook>"
)


@pytest.mark.parametrize(
    "content",
    [
        PAGE.encode("cp1250"),
        f"MIME-Version: 1.0\nContent-Type: text/html; charset=utf-8\n\n{PAGE}".replace(
            "windows-1250", "utf-8"
        ),
        XML_2003,
        XML_2003.encode("utf-16"),
    ],
    ids=["html", "mhtml", "xml", "xml in utf-16"],
)
def test_an_xls_file_that_is_markup(tmp_path, content):
    rows = read(SHOP, [ORDERS, save(tmp_path, "operations.xls", content)]).rows("operations")
    assert [row[:4] for row in rows] == [("o1", "a", 1.5, 3), ("o2", "a", 1, 3)]


def test_an_error_cell_in_the_xml_of_excel_2003(tmp_path):
    path = save(tmp_path, "a.xls", XML_2003.replace("'Number'>3", "'Error'>#N/A"))
    assert "'crew' is '#N/A'" in refused([ORDERS, path])


@pytest.mark.parametrize("prefix", ["", "x:"])
@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ('<row><c t="s"><v>0</v></c></row>' * 9000, "limit of 250,000,000 characters"),
        (
            "".join(f'<row r="{n}"><c r="A{n}" t="s"><v>0</v></c></row>' for n in range(1, 9000)),
            "250,000,000",
        ),
        (
            '<row r="1"><c r="A1"><v>1</v></c></row><row r="1000000"><c r="AV1000000"><v>1</v></c></row>',
            "spans",
        ),
        ('<row><c><v>1</v></c></row><row r="1000000">' + "<c/>" * 47 + "<c><v>1</v></c></row>", "spans"),
    ],
    ids=["shared text, unnumbered", "shared text", "far cell", "far cell, unnumbered"],
)
def test_a_small_file_that_would_fill_the_memory_is_refused_and_leaves_nothing(
    tmp_path, prefix, rows, message
):
    with zipfile.ZipFile(workbook(tmp_path / "a.xlsx", orders=[HEADER])) as package:
        members = {name: package.read(name) for name in package.namelist()}
    sheet = f"<worksheet><sheetData>{rows}</sheetData></worksheet>"
    members["xl/worksheets/sheet1.xml"] = re.sub("<(/?)", rf"<\1{prefix}", sheet)
    members["xl/sharedStrings.xml"] = f"<sst><si><t>{'x' * 32_000}</t></si></sst>"
    with zipfile.ZipFile(tmp_path / "a.xlsx", "w") as package:
        for name, content in members.items():
            package.writestr(name, content)
    with pytest.raises(DataError, match=message):
        load(tmp_path / "a.db", tmp_path / "a.xlsx")
    assert [each.name for each in tmp_path.iterdir()] == ["a.xlsx"]
