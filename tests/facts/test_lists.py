"""Printed lists: rulers, titles, page headers, footers and totals."""

import pytest

from factmip.facts import DataError, Name, Number, Options, Relation, Schema, load, read
from factmip.facts.tables import totals
from support.commands import run
from support.facts import SHOP, refused, save

ROWS = [("a|b 1", 12.5), ("007", 3)]
SAP = "21.12.2026   Orders   {}\n-----------------\n|project |value |\n|---------------|\n"
TABS = "21.12.2026\t\tOrders\t\t{}\n\n\tproject\t\tvalue\n\n"
LISTS = {
    "sap": f"{SAP.format(1)}|a|b 1   | 12,5 |\n---\n\f{SAP.format(2)}|007     |    3 |\nEnd\n",
    "sap with a total": f"{SAP.format(1)}|a|b 1   | 12,5 |\n|007     |    3 |\n|*       | 15,5 |\n",
    "sap with tabs": f"{TABS.format(1)}\ta|b 1\t\t12,5\n\n{TABS.format(2)}\t007\t\t3\nPage 2 of 2\n",
    "psql": " project | value\n---------+-------\n a|b 1   |  12.5\n 007     |     3\n(2 rows)\n\n",
    "psql in unicode": " project │ value\n─────────┼────\n a|b 1   │  12.5\n 007     │     3\n(2 Zeilen)",
    "mysql": "+---------+-------+\n| project | value |\n+---------+-------+\n| a|b 1   |  12.5 |\n"
    "| 007     |     3 |\n+---------+-------+\n2 rows in set (0.00 sec)\n",
    "sqlcmd": "Changed database context to 'erp'.\nproject    value\n---------- -------\na|b 1         12.5\n"
    "007              3\n\n(2 rows affected)\n",
    "sqlcmd with commas": "project,value\n-------,-----\na|b 1,12.5\n007,3\n\n(2 rows affected)\n",
    "sql*plus": "\nPROJECT  VALUE\n------- ------\na|b 1     12.5\n\nPROJECT  VALUE\n------- ------\n"
    "007          3\n\n2 rows selected.\n",
}


@pytest.mark.parametrize("name", LISTS)
def test_a_list_gives_its_rows_with_a_model_and_through_a_query(tmp_path, name):
    path = save(tmp_path, "orders.txt", LISTS[name].replace("\n", "\r\n"))
    assert read(SHOP, path).rows("orders") == ROWS
    mapping = save(tmp_path, "map.toml", "orders = 'SELECT * FROM orders WHERE value > 2'")
    assert read(SHOP, path, map=mapping).rows("orders") == ROWS


def test_the_separator_and_the_header_can_be_named(tmp_path):
    path = save(tmp_path, "orders.csv", "a~1\nb~2\n")
    assert "--header-row" in refused(path)
    rows = [("a", 1), ("b", 2)]
    assert read(SHOP, path, options=Options(separator="~", header_row=0)).rows("orders") == rows
    text = "orders = 'SELECT column1 project, column2 value FROM orders'\n"
    text += "[options]\nseparator = '~'\nheader_row = 0"
    assert read(SHOP, path, map=save(tmp_path, "map.toml", text)).rows("orders") == rows
    path = save(tmp_path, "names.csv", "name\nBolt, M6\nNut, M6\n")
    assert run("load", tmp_path / "a.db", path, "--separator", "tab", "--json").json["rows"] == {"names": 2}
    assert "correct the guess" in run("load", tmp_path / "b.db", path, "--header-row", "1").err
    with pytest.raises(DataError, match="cannot be the header"):
        load(tmp_path / "c.db", save(tmp_path, "t.csv", "a,b\n\n1,2\n"), options=Options(header_row=2))


@pytest.mark.parametrize("separator", "\t|;")
def test_a_point_may_group_thousands(tmp_path, separator):
    assert "--decimal" in refused(
        save(tmp_path, "orders.csv", "project;value\na;1.440\nb;960\n".replace(";", separator))
    )


def names(tmp_path, rows, *more):
    path = save(tmp_path, "orders.csv", "project;value\n" + rows.replace(" / ", "\n"))
    facts = read(SHOP, [path, *more])
    return [row[0] for row in facts.rows("orders")], len(facts.warnings)


@pytest.mark.parametrize(
    "label", ["Subtotal", "Gesamtergebnis", "Ukupno", "合計", "Σύνολο", "", "**", "North Total"]
)
def test_totals_in_any_language_are_left_out_aloud(tmp_path, label):
    rows = f"M1;480,5 / M2;1.000 / {label};1.480,5 / M3;7 / M4;8 / {label};15 / {label};1.495,5"
    assert names(tmp_path, rows) == (["M1", "M2", "M3", "M4"], 3)


@pytest.mark.parametrize("label", ["Total", "Ukupno", ""])
def test_totals_over_their_rows_are_left_out_aloud(tmp_path, label):
    rows = f"{label};1.495,5 / {label};1.480,5 / M1;480,5 / M2;1.000 / {label};15 / M3;7 / M4;8"
    assert names(tmp_path, rows) == (["M1", "M2", "M3", "M4"], 3)


def test_a_last_row_of_an_unknown_language_among_words(tmp_path):
    assert names(tmp_path, "saw;10 / mill;20 / lathe;40 / Ukupno;70") == (["saw", "mill", "lathe"], 1)


@pytest.mark.parametrize(
    "rows", ["M1;480 / M2;480 / M3;960", "saw;1 / mill;2 / lathe;3", "M1;5 / Spare;5", "M1;5 / Sumatra;5"]
)
def test_a_sum_alone_makes_no_total(tmp_path, rows):
    assert names(tmp_path, rows) == ([row.partition(";")[0] for row in rows.split(" / ")], 0)


def test_a_row_that_is_referred_to_is_no_total(tmp_path):
    used = {"operations": [("o", "Oven", 1)]}
    assert names(tmp_path, "M1;480 / M2;480 / Oven;960", used) == (["M1", "M2", "Oven"], 0)


def test_the_total_of_a_long_file(tmp_path, monkeypatch):
    monkeypatch.setattr(totals, "_SEARCHED_ROWS", 5)
    monkeypatch.setattr("factmip.facts.readers.text._BLOCK", 64)
    found = names(tmp_path, " / ".join([*(f"M{n};{n},5" for n in range(100)), "Summe;5000"]))
    assert found == ([f"M{n}" for n in range(100)], 1)


def test_a_row_that_resembles_the_title_is_kept(tmp_path):
    schema = Schema([Relation("lines", [Name("line"), Number("crew", default=1)])])
    path = save(tmp_path, "lines.csv", "Line 1\n\nline,crew\nLine 2,\nLine 3,4\n(12 mm),\n")
    assert read(schema, path).rows("lines") == [("Line 2", 1), ("Line 3", 4), ("(12 mm)", 1)]
