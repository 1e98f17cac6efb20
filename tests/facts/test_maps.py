"""Maps: renamed columns, queries, and the draft."""

import sqlite3
import tomllib

import pytest

from factmip.facts import Options, draft_map, limits, load, read
from support.facts import SHOP, refused, save

ORDERS = '[orders]\ntable = "AUFK"\ncolumns = { project = "Order No", value = "NETWR" }\n'
STEPS = """
[operations]
query = '''
SELECT s.step AS operation, a."Order No" AS project, s.minutes / 60.0 AS duration
FROM steps s JOIN aufk a ON a.id = s.order_id WHERE s.minutes > 9 AND s.status = '10' ORDER BY s.minutes'''
"""


@pytest.fixture
def erp(tmp_path):
    save(tmp_path, "erp/AUFK.csv", "Export\nid;Order No;NETWR\n1;007;1.234,50\n2;8;5\n")
    steps = "step;order_id;minutes;status\n1.10;1;120;10\n1.1;2;22,5;10\n1.2;2;8;10\n1.3;2;30;90\n"
    save(tmp_path, "erp/steps.csv", steps)
    return tmp_path / "erp"


def query(sql):
    return f"{ORDERS}[operations]\nquery = '''{sql}'''"


def test_renames_joins_filters_and_units(erp):
    mapping = save(erp.parent, "map.toml", f"{ORDERS}{STEPS}[settings]\ndown = ['a', 'b']\ncapacity = 0.125")
    load(erp.parent / "raw.db", erp)
    for source in (erp, erp.parent / "raw.db"):
        facts = read(SHOP, source, map=mapping)
        assert facts.rows("orders") == [("007", 1234.5), ("8", 5)]
        assert [row[:3] for row in facts.rows("operations")] == [("1.1", "8", 0.375), ("1.10", "007", 2)]
        assert (facts.settings["down"], facts.settings["capacity"], facts.warnings) == (("a", "b"), 0.125, [])


def test_a_query_on_typed_tables(tmp_path):
    with sqlite3.connect(tmp_path / "erp.db") as connection:
        connection.executescript(
            "CREATE TABLE orders (no TEXT, cents INT); INSERT INTO orders VALUES ('007', 150), ('7', NULL)"
        )
    text = "orders = 'SELECT no AS project, cents / 100{} AS value FROM orders WHERE cents;'"
    facts = read(SHOP, tmp_path / "erp.db", map=save(tmp_path, "map.toml", text.format(".0")))
    assert (facts.rows("orders"), facts.warnings) == ([("007", 1.5)], [])
    facts = read(SHOP, tmp_path / "erp.db", map=save(tmp_path, "map.toml", text.format("")))
    assert "cents / 100 drops the remainder" in str(facts.warnings[0])


@pytest.mark.parametrize(("cell", "message"), [("n/a", "'n/a' is not a number"), ("1,234", "--decimal")])
def test_a_query_does_not_calculate_with_what_it_cannot_read(erp, cell, message):
    save(erp, "steps.csv", f"step;order_id;minutes;status\n1;1;120;10\n2;1;{cell};10\n")
    found = refused(erp, map=save(erp.parent, "map.toml", ORDERS + STEPS))
    assert "steps.csv:3: " in found and message in found


def test_options_in_the_map_give_way_to_the_callers(erp):
    save(erp, "AUFK.csv", "Order No;NETWR\na;1,234\n")
    mapping = save(erp.parent, "map.toml", f'{ORDERS}[options]\ndecimal = "comma"')
    assert read(SHOP, erp, map=mapping).rows("orders") == [("a", 1.234)]
    assert read(SHOP, erp, map=mapping, options=Options(decimal=".")).rows("orders") == [("a", 1234)]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (
            ORDERS.replace("[orders]", "[order]"),
            "map.toml:1: There is no relation 'order'. Did you mean 'orders'?",
        ),
        (ORDERS.replace("AUFK", "AUFX"), "Did you mean 'AUFK'?"),
        (ORDERS.replace("NETWR", "NETW"), "Did you mean 'NETWR'?"),
        (ORDERS.replace("value", "valeu"), "Did you mean 'value'?"),
        (ORDERS.replace("table", "tabel"), "Did you mean 'table'?"),
        (query("SELECT * FROM stepz"), "map.toml:4: The query for 'operations' names a table 'stepz'"),
        (query("SELECT minuts FROM steps"), "Did you mean 'minutes'?"),
        (query("SELEKT 1"), "syntax error"),
        ("format = 2", "Upgrade factmip"),
        ("[orders", "not valid TOML"),
    ],
)
def test_faults(erp, text, message):
    assert message in refused(erp, map=save(erp.parent, "map.toml", text))


@pytest.mark.parametrize(
    "sql",
    [
        "DELETE FROM steps",
        "ATTACH '{}' AS x",
        "VACUUM INTO '{}'",
        "SELECT 1; DROP TABLE steps",
        "PRAGMA user_version = 1",
    ],
)
def test_a_query_may_only_read(erp, sql):
    mapping = save(erp.parent, "map.toml", query(sql.format(erp / "made.db")))
    assert "Write a single SELECT" in refused(erp, map=mapping)
    assert not (erp / "made.db").exists()


@pytest.mark.parametrize(
    ("limit", "value", "result"), [("QUERY_SECONDS", 0.05, "max(i)"), ("QUERY_ROWS", 9, "i")]
)
def test_an_endless_query_is_stopped(erp, monkeypatch, limit, value, result):
    monkeypatch.setattr(limits, limit, value)
    endless = f"WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n) SELECT {result} FROM n"
    assert f"the limit of {value}" in refused(erp, map=save(erp.parent, "map.toml", query(endless)))


def test_a_draft_from_like_names_works_as_it_is(tmp_path):
    save(tmp_path, "erp/sales_orders.csv", 'order_no,customer "x",net_value\n007,c,5\n')
    save(tmp_path, "erp/WorkOperations.csv", "OperationId,OrderNo,DurationHours\no1,007,2\n")
    save(tmp_path, "erp/users.csv", "login,name\na,b\n")
    save(tmp_path, "erp/order_status.csv", "code,label\na,b\n")
    assert "`factmip map` drafts" in refused(tmp_path / "erp")
    draft = draft_map(SHOP, tmp_path / "erp")
    assert set(tomllib.loads(draft)) == {"format", "orders", "operations"}
    assert "users(login, name)" in draft
    facts = read(SHOP, tmp_path / "erp", map=save(tmp_path, "map.toml", draft))
    assert (facts.rows("orders"), facts.rows("operations")[0][:3]) == ([("007", 5)], ("o1", "007", 2))
