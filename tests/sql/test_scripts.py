"""Beyond plain inserts: blocks, changes to earlier rows, and values in a server's own forms."""

import pytest

from factmip.facts import DataError, Name, Number, Relation, Schema, read
from factmip.facts.sql import revisions, without_password
from support.commands import run
from support.facts import save

KEYED = "CREATE TABLE t (id int PRIMARY KEY, q int);\nINSERT INTO t VALUES (1, 5), (2, 6);\n"
ONE, TWO = "INSERT INTO t VALUES (1, 5);", "INSERT INTO t VALUES (2, 6);"


@pytest.mark.parametrize(
    ("dialect", "script"),
    [
        (
            "oracle",
            f"BEGIN\n{ONE}\ndbms_output.put_line('x');\nBEGIN {TWO} END;\nCOMMIT;\nEND;\n/\nREM done\n",
        ),
        ("oracle", f"DECLARE n NUMBER;\nBEGIN {ONE}\nEXCEPTION WHEN OTHERS THEN NULL;\nEND;\n/\n{TWO}"),
        ("postgres", f"DO $$\nBEGIN\n{ONE}\n{TWO}\nEND $$;"),
        ("sqlserver", f"BEGIN TRY\nBEGIN\n{ONE}\nEND\n{TWO}\nEND TRY\nBEGIN CATCH\nTHROW\nEND CATCH\nGO"),
        ("mysql", f"BEGIN NOT ATOMIC\n{ONE}\n{TWO}\nEND;"),
    ],
)
def test_literal_inserts_in_a_block(dump, dialect, script):
    assert (dump(script, dialect=dialect), dump.warnings) == ({"t": [(1, 5), (2, 6)]}, "")


@pytest.mark.parametrize("start", ["FOR n IN 1..3 LOOP", "IF 1 = 2 THEN", "NULL; EXCEPTION WHEN OTHERS THEN"])
def test_an_insert_that_may_not_run_once_is_refused(dump, start):
    assert "never executed" in dump.refused(f"BEGIN\n{start} NULL;\n{ONE}\nEND;\n/\n", dialect="oracle")


@pytest.mark.parametrize(
    ("script", "rows"),
    [
        (
            "REPLACE INTO t VALUES (1, 7);\nINSERT IGNORE INTO t VALUES (2, 9), (3, 1);",
            [(1, 7), (2, 6), (3, 1)],
        ),
        (
            "INSERT OR REPLACE INTO t VALUES (1, 7);\n" * 3 + "INSERT OR IGNORE INTO t VALUES (1, 8);",
            [(1, 7), (2, 6)],
        ),
        ("INSERT INTO t VALUES (1, 7) ON CONFLICT DO NOTHING;", [(1, 5), (2, 6)]),
        ("ALTER TABLE t DROP COLUMN q;\nINSERT INTO t VALUES (3);", [(1,), (2,), (3,)]),
        ("ALTER TABLE t ADD p int DEFAULT 3, ADD r int;", [(1, 5, 3, None), (2, 6, 3, None)]),
        ("ALTER TABLE t RENAME COLUMN id TO n;\nREPLACE INTO t (n, q) VALUES (1, 0);", [(1, 0), (2, 6)]),
    ],
)
def test_changes_to_earlier_rows_are_followed_or_told(dump, monkeypatch, script, rows):
    assert (sorted(dump(KEYED + script)["t"]), dump.warnings) == (rows, "")
    monkeypatch.setattr(revisions, "HELD_ROWS", 1)
    dump(KEYED + "CREATE TABLE other (a int);\n" + script)
    assert "run the script and dump its result" in dump.warnings


@pytest.mark.parametrize(
    "script",
    [
        "INSERT INTO t VALUES (1, 7) ON DUPLICATE KEY UPDATE q = q + 1;",
        "ALTER TABLE t RENAME TO u;",
        "RENAME TABLE t TO u;",
    ],
)
def test_what_is_not_followed_is_told(dump, script):
    dump(KEYED + script)
    assert "dump.sql:3: " in dump.warnings


@pytest.mark.parametrize(
    ("setting", "kind", "cell", "value"),
    [
        ("SET DATEFORMAT dmy", "date", "'7/4/2025'", "2025-04-07"),
        ("SET DATEFORMAT mdy", "datetime", "CAST('07.04.2025 8:30' AS datetime)", "2025-07-04 08:30:00"),
        ("SET DATEFORMAT mdy", "datetime", "CONVERT(datetime, '07/04/2025', 103)", "2025-04-07 00:00:00"),
        ("", "datetime", "'Jul  4 2025  2:00PM'", "2025-07-04 14:00:00"),
        ("", "datetime", "'7/4/2025'", "7/4/2025"),
        ("", "money", "-$3.50", -3.5),
        ("", "time", "CAST(0x00100E00 AS Time)", "01:00:00"),
        ("", "datetimeoffset", "CAST(0x00100E0040370B3C00 AS DateTimeOffset)", "2013-06-22 02:00:00+01:00"),
    ],
)
def test_values_of_sql_server(dump, setting, kind, cell, value):
    assert dump(f"{setting}\nCREATE TABLE t (a {kind})\nGO\nINSERT t VALUES ({cell})\nGO") == {
        "t": [(value,)]
    }


def test_a_region_has_its_summer_time(dump):
    cell = "to_timestamp_tz('06-JUL-15 17.10.00 AMERICA/NEW_YORK EDT','DD-MON-RR HH24.MI.SS TZR TZD')"
    assert dump(f"INSERT INTO t VALUES ({cell});", dialect="oracle") == {
        "t": [("2015-07-06 17:10:00-04:00",)]
    }


def test_a_value_that_cannot_be_read_matters_only_if_it_is_used(tmp_path):
    script = "CREATE TABLE t (n text, q int, r int DEFAULT f());\nINSERT INTO t (n, q) VALUES ('a', now());"
    path = save(tmp_path, "a.sql", script)
    assert read(Schema([Relation("t", [Name("n")])]), path).rows("t") == [("a",)]
    for column, cell in (("q", r"now\(\)"), ("r", r"f\(\)")):
        with pytest.raises(
            DataError, match=f"a.sql:2: In 't', '{column}' is '{cell}', which is not a constant"
        ):
            read(Schema([Relation("t", [Name("n"), Number(column, default=0)])]), path)


@pytest.mark.parametrize(
    "address",
    [
        "jdbc:postgresql://db/erp?user=ann&password=tiger",
        "jdbc:sqlserver://db;user=ann;password={a tiger}",
        "jdbc:oracle:thin:scott/tiger@//db:1521/erp",
        "oracle://scott/tiger@db",
        "postgresql://scott:a/tiger@db/erp",
        "scott/tiger@db",
        "Server=db;Uid=ann;Pwd=tiger",
        "host=db password='a tiger'",
    ],
)
def test_a_password_reaches_no_message_wherever_the_address_is_given(address, tmp_path, monkeypatch):
    def echo(url, **_):
        raise RuntimeError(f"cannot reach {url.render_as_string(hide_password=False)}")

    monkeypatch.setattr(pytest.importorskip("sqlalchemy"), "create_engine", echo)
    monkeypatch.chdir(tmp_path)
    save(tmp_path, "t.csv", "a\n1\n")
    assert "tiger" not in without_password(address)
    for command in (
        ("load", "a.db", address),
        ("load", "a.db", f"orders={address}"),
        ("load", "a.db", "t.csv", "--map", address),
        ("check", address, "t.csv"),
        ("example", "loading", "a.db", address),
        *[("load", address, "t.csv"), ("generate", "loading", "--out", address)]
        * (address != "scott/tiger@db"),
    ):
        ended = run(*command, "--json")
        assert ended.code == 2 and "tiger" not in ended.out + ended.err, command
    assert [each.name for each in tmp_path.iterdir()] == ["t.csv"]
