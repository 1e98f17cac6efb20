"""Dumps in the style of each tool, and scripts as people write them."""

import random
import sqlite3

import pytest

from factmip.facts.sql import opening
from factmip.facts.sql.dialects import choose_dialect
from support import ROOT

# A row holds the columns that its statement names, and then the others.
TWICE = "#UNREAD '([Rate]*(2))', which is worked out by the database and not dumped"
STYLES = {
    "mysql": [(1, "O'Neil\\", "a,b", 0), (2, "Łódź", "c", 1), ("c", 3, "later", 0)],
    "sqlserver": [
        (1, "Łódź", 12.5, "2026-01-31 08:00:00", "ab", TWICE),
        (2, "it's\nGO\nc:\\", -3.0, "2026-01-31 08:00:00", None, TWICE),
        ("a\tb", "2026-02-01 00:00:00", 10, None, None, TWICE),
    ],
    "oracle": [
        (1, "R&D", 12.5, "2026-01-31 00:00:00"),
        (2, "it's (odd", 0.5, "2026-01-31 20:30:00.25"),
        (3, "Łódź", "2026-02-01 00:00:00", None),
        (4, "2026-01-02 07:05:00", "none", None),
    ],
    "postgres": [
        ('it\'s; -- "no" comment', 1.5, 1, "2026-01-31 08:00:00+01:00"),
        ("a\tb\\NŁ", 7, 0, None),
        ("", None, None, None),
        ('two\nlines, "quoted" ', 3, None, None),
    ],
}


def sample(dialect):
    return (ROOT / f"tests/sql/samples/{dialect}.sql").read_text(encoding="utf-8")


@pytest.mark.parametrize("dialect", STYLES)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_tools_own_style(dump, dialect, encoding):
    script, rows = sample(dialect), STYLES[dialect]
    assert choose_dialect(script, None).name == dialect
    assert list(dump(script.encode(encoding)).values()) == [rows]
    assert not dump.warnings


@pytest.mark.parametrize("dialect", STYLES)
def test_windows_line_ends(dump, dialect):
    script, rows = sample(dialect), STYLES[dialect]
    (found,) = dump(script.replace("\n", "\r\n")).values()
    assert repr(found).replace("\\r\\n", "\\n") == repr(rows)


@pytest.mark.parametrize("dialect", STYLES)
def test_the_edge_of_the_window_may_fall_anywhere(dump, dialect, monkeypatch):
    script, rows = sample(dialect), STYLES[dialect]
    monkeypatch.setattr("factmip.facts.sql.scanner._AHEAD", 20)
    for size in range(1, 90, 3):
        monkeypatch.setattr(opening, "BLOCK", size)
        assert list(dump(script, dialect=dialect).values()) == [rows]


def test_what_sqlite_itself_dumps(dump):
    rows = [(1, "it's\r\n\\", -1.5e-9, b"\0\xff"), (2, "007", float("1e300"), None)]
    database = sqlite3.connect(":memory:")
    database.executescript("""
        CREATE TABLE "a b" (id INTEGER PRIMARY KEY AUTOINCREMENT, key TEXT, end REAL, 'x y');
        CREATE TRIGGER t AFTER DELETE ON "a b" BEGIN
          SELECT CASE WHEN old.end THEN 1 END;
          INSERT INTO "a b" VALUES (9, 9, 9, 9);
        END;""")
    database.executemany('INSERT INTO "a b" VALUES (?, ?, ?, ?)', rows)
    assert dump("\n".join(database.iterdump())) == {"a b": rows}
    assert dump.reading.skipped["CREATE TRIGGER"] == 1 and not dump.warnings


@pytest.mark.parametrize(
    ("dialect", "cell", "value"),
    [
        ("sqlite", r"replace(replace('a\r\nb','\r',char(13)),'\n',char(10))", "a\r\nb"),
        ("sqlite", r"unistr('a\u000ab\\')", "a\nb\\"),
        ("sqlite", '"word"', "word"),
        ("sqlite", "/* why, (oh) why */ - 5 -- it's\n", -5),
        ("sqlite", "+1.5E3", 1500.0),
        ("sqlite", "(((((4 * 60)))))", 240),
        ("sqlite", "12345678901234567890123", "12345678901234567890123"),
        ("mysql", r"""'O\'Neil \"x\" \\ \n '' \%'""", "O'Neil \"x\" \\ \n ' \\%"),
        ("mysql", '"a""b\'\'"', "a\"b''"),
        ("mysql", "_binary 'a\\0'", b"a\0"),
        ("mysql", "b'101'", 5),
        ("mysql", "0xC581", "Ł".encode()),
        ("mysql", "CONVERT(X'C581' USING utf8mb4)", "Ł"),
        ("mysql", "STR_TO_DATE('31.01.2026 08:00:00', '%d.%m.%Y %T')", "2026-01-31 08:00:00"),
        ("postgres", r"E'a\'b\n\u0141\x41\\'", "a'b\nŁA\\"),
        ("postgres", r"'c:\'", "c:\\"),
        ("postgres", r"U&'\0141'", "Ł"),
        ("postgres", "$x$it's $$ );$x$", "it's $$ );"),
        ("postgres", "'12.345'::numeric(9,2)", 12.35),
        ("postgres", "'007'::character varying", "007"),
        ("postgres", "'open'::public.state", "open"),
        ("postgres", "TIMESTAMP '2026-01-31T08:00'", "2026-01-31 08:00:00"),
        ("postgres", "NULL::int", None),
        ("postgres", "false", 0),
        ("sqlserver", "CAST(N'2026-01-31' AS Date)", "2026-01-31"),
        ("sqlserver", "CAST(N'08:30:00' AS Time)", "08:30:00"),
        ("sqlserver", "CAST(N'2026-01-31T08:00:00.0000000' AS DateTime2)", "2026-01-31 08:00:00"),
        ("sqlserver", "CAST(N'2026-01-31T08:00:00' AS SmallDateTime)", "2026-01-31 08:00:00"),
        ("sqlserver", "CAST(7 AS Numeric(18, 0))", 7),
        ("sqlserver", "CAST(1 AS bit)", 1),
        ("sqlserver", "CAST(7 AS nvarchar(10))", "7"),
        ("oracle", "'a' || NULL || TO_CLOB('b')", "ab"),
        ("oracle", "TO_DATE(NULL, 'DD-MON-RR')", None),
        ("oracle", "TO_DATE('20260131', 'YYYYMMDD')", "2026-01-31 00:00:00"),
        ("oracle", "TO_DATE('31-12-99', 'DD-MM-RR')", "1999-12-31 00:00:00"),
    ],
)
def test_a_value(dump, dialect, cell, value):
    found = dump(f"INSERT INTO t VALUES (1, {cell}, 2);", dialect=dialect)
    assert repr(found) == repr({"t": [(1, value, 2)]})


@pytest.mark.parametrize(
    "script",
    [
        "insert into t values(1,'a'),(2,'b');",
        "INSERT OR REPLACE INTO main.t (n, s) VALUES (1, 'a') ON CONFLICT (n) DO UPDATE SET s = 'z';"
        "REPLACE t VALUE (2, 'b') ON DUPLICATE KEY UPDATE s = VALUES(s);",
        "INSERT INTO t SET n = 1, s = 'a'; INSERT INTO t VALUES ROW(2, 'b');",
        "INSERT INTO t SELECT 1 AS n, 'a' FROM dual UNION ALL SELECT 2, 'b';",
        "SET x = 1\nINSERT INTO t VALUES (1, 'a')\nINSERT INTO t VALUES (2, 'b');",
        "CREATE TABLE t (n INT AUTO_INCREMENT, s TEXT DEFAULT 'b' NOT NULL); INSERT t VALUES (NULL, 'a'), (DEFAULT, DEFAULT);",  # noqa: E501
        "CREATE TABLE t (n INT); ALTER TABLE t ADD COLUMN s TEXT; INSERT t VALUES ('1', 'a'), ('2', 'b');",
        "CREATE TABLE t (n SERIAL, s TEXT); INSERT INTO t VALUES (1, 'a'), (DEFAULT, 'b') RETURNING n;",
        "# it's\nINSERT INTO `t` VALUES (1, 'a'); -- INSERT INTO t VALUES (3, 'c');\nINSERT INTO `t` VALUES (2, 'b');",  # noqa: E501
    ],
)
def test_ways_to_write_two_rows(dump, script):
    assert dump(script) == {"t": [(1, "a"), (2, "b")]}


def test_a_declared_encoding_is_used(dump):
    assert dump("SET client_encoding = 'WIN1250';\nINSERT INTO t VALUES ('ł');".encode("cp1250")) == {
        "t": [("ł",)]
    }
    assert not dump.warnings


def test_settings_change_what_a_backslash_means(dump):
    row = "INSERT INTO `t` VALUES ('a\\\\b');\n"
    assert dump(f"{row}SET sql_mode = 'NO_BACKSLASH_ESCAPES';\n{row}") == {"t": [("a\\b",), ("a\\\\b",)]}


def test_a_backslash_in_a_dump_of_no_clear_dialect_is_pointed_out(dump):
    assert dump(r"INSERT INTO t VALUES ('O\'Neil');") == {"t": [("O'Neil",)]}
    assert dump(r"INSERT INTO t VALUES ('a\nb');") == {"t": [("a\\nb",)]}
    assert "--dump-dialect" in dump.warnings
    assert dump(r"INSERT INTO t VALUES ('a\nb');", dialect="MariaDB") == {"t": [("a\nb",)]}
    assert not dump.warnings


def test_words_in_the_data_do_not_choose_the_dialect():
    assert (
        choose_dialect("INSERT INTO t VALUES ('\nGO\n ENGINE=x VARCHAR2'); -- [dbo]", None).name == "sqlite"
    )


@pytest.mark.parametrize("dialect", STYLES)
def test_the_quick_paths_of_a_long_dump_read_what_the_tokens_read(dump, dialect, monkeypatch):
    chance = random.Random(dialect)
    kinds = [
        ["{n}", "-{n}.5", "NULL", "1e-{d}", "+{n}"],
        ["'a{n}'", "N'({n}),'", "'it''s {n}'", "'a\\\\{n}'", "NULL", "''", "'{n}' -- why\n"],
        [
            "CAST({n}.125 AS Decimal(9, 2))",
            "CAST(-{n} AS Decimal(9, 2))",
            "CAST({n}.5 AS Decimal(9, 0))",
            "NULL",
        ],
        ["TO_DATE('2026-01-1{d}','YYYY-MM-DD')", "concat('{n}', 'x')"],
    ]
    rows = [", ".join(map(chance.choice, kinds)).format(n=n, d=n % 10) for n in range(900)]
    joints = [",", ",\n", ";\nINSERT INTO t VALUES "]
    script = f"INSERT INTO t VALUES {''.join(f'({row}){chance.choice(joints)}' for row in rows)}(0, 0, 0, 0);"
    monkeypatch.setattr(opening, "BLOCK", 2**12)
    quick = dump(script, dialect=dialect)
    monkeypatch.setattr("factmip.facts.sql.inserts.Inserts._plain_rows", lambda *_: False)
    monkeypatch.setattr("factmip.facts.sql.collector.alike_cells", lambda *_: {})
    monkeypatch.setattr("factmip.facts.sql.collector.plain_column", lambda *_: None)
    assert quick == dump(script, dialect=dialect) and len(quick["t"]) == 901


def test_tables_that_take_turns(dump):
    script = "".join(f"INSERT INTO {'ab'[n % 2]} (n) VALUES ({n});" for n in range(6))
    assert dump(script) == {"a": [(0,), (2,), (4,)], "b": [(1,), (3,), (5,)]}
