"""No row is lost in silence, nothing is executed, and damage ends in a message."""

import tracemalloc

import pytest

from factmip.facts import DataError, limits
from factmip.facts.readers.batch import Reading
from factmip.facts.sql import collector, opening, read_dump, without_password
from support.dumps import tables_of

TABLE = "CREATE TABLE t (n INT, s TEXT);\n"


@pytest.mark.parametrize(
    ("script", "line", "words"),
    [
        ("INSERT INTO t VALUES (1, 'a'),\n(2);", 3, "1 values for 2 columns"),
        ("COPY t FROM stdin;\n1\ta\n2\tb\tc\n\\.\n", 4, "3 values for 2 columns"),
        ("COPY t FROM stdin;\n1\ta\n", 2, "lack their closing line"),
        ("COPY t FROM stdin WITH (FORMAT binary);\n\\.\n", 2, "option binary"),
        ("INSERT INTO t VALUES (1, 'a'),\n(2, 'b", 3, "never closed"),
        ("INSERT INTO t VALUES (1, 'a'),\n", 2, "cut off"),
        ("INSERT INTO t VALUES (1, 'a'), (2,", 2, "cut off"),
        ("INSERT INTO t VALUES (1, 'a')\n(2, 'b');", 3, "a comma or a semicolon"),
        ("INSERT INTO t VALUES (1, 'a');\n(2, 'b');", 3, "should be a SQL statement"),
        ("INSRT INTO t VALUES (1, 'a');", 2, "not 'INSRT'"),
        ("/* INSERT INTO t VALUES (1, 'a');", 2, "comment that opens here"),
        ("CREATE TABLE u (n INT,\nINSERT INTO t VALUES (1, 'a');", 2, "never closed"),
        (
            "CREATE TRIGGER g AFTER DELETE ON t BEGIN SELECT 1;\nINSERT INTO t VALUES (1, 'a');",
            2,
            "hide rows",
        ),
        ("GO\nCREATE PROC p AS SELECT 1\nINSERT t VALUES (1, 'a')", 3, "hide rows"),
        ("INSERT INTO t VALUES (1, );", 2, "is missing"),
        ("INSERT INTO t VALUES (1 2, 'a');", 2, "is not valid SQL"),
        ("INSERT INTO t VALUES (1, now());", 2, "'now()' of 's' is not a constant"),
        ("INSERT INTO t VALUES (1, readfile('x'));", 2, "not a constant"),
        ("INSERT INTO t VALUES ((SELECT max(n) FROM t), 'a');", 2, "not a constant"),
        ("INSERT INTO t VALUES (1, TO_DATE('31.02.2026', 'DD.MM.YYYY'));", 2, "is not valid"),
        ("INSERT INTO t (n, ss) VALUES (1, 'a');", 2, "Did you mean 's'?"),
        ("INSERT INTO t (n, N) VALUES (1, 2);", 2, "named twice"),
        ("INSERT INTO t SELECT * FROM u;", 2, "come from a query"),
        ("CREATE TABLE u AS SELECT * FROM t;", 2, "come from a query"),
        ("WITH u AS (SELECT 1) INSERT INTO t SELECT * FROM u;", 2, "never executed"),
        ("DO $$ BEGIN IF false THEN INSERT INTO t VALUES (1, 'a'); END IF; END $$;", 2, "never executed"),
        ("COPY t FROM PROGRAM 'true';", 2, "never executed"),
        ("\\copy t from 'rows.csv' csv", 2, "never executed"),
        ("LOAD DATA INFILE 'rows.csv' INTO TABLE t;", 2, "never executed"),
        ("BULK INSERT dbo.t FROM 'rows.csv'", 2, "never executed"),
        ("MERGE INTO t USING u ON 1 = 1 WHEN NOT MATCHED THEN\nINSERT VALUES (1, 'a');", 2, "never executed"),
    ],
)
def test_a_row_that_cannot_be_read_is_an_error_at_its_line(dump, script, line, words):
    message = dump.refused(TABLE + script)
    assert message.startswith(f"dump.sql:{line}: ") and words in message


def test_every_bad_row_is_listed_with_its_own_line(dump):
    rows = [f"INSERT INTO t VALUES ({n}, {'x' if n in (7, 20_000) else 'NULL'});\n" for n in range(2, 25_000)]
    assert [line.split(":")[1] for line in dump.refused(TABLE + "".join(rows)).splitlines()] == ["7", "20000"]


def test_faults_in_a_table_that_is_not_needed_do_not_matter(dump):
    script = (
        "INSERT INTO log VALUES (now()), (1, 2); INSERT INTO log SELECT * FROM t; INSERT INTO t VALUES (1);"
    )
    assert dump(script, wants=lambda table: table == "t") == {"t": [(1,)], "log": []}


@pytest.mark.parametrize(
    ("script", "words"),
    [
        ("UPDATE t SET n = 2;", "UPDATE is not carried out"),
        ("DELETE FROM t;", "DELETE is not carried out"),
        ("DROP TABLE IF EXISTS t;", "DROP is not carried out"),
        ("ROLLBACK;", "ROLLBACK is not carried out"),
        ("\\i more.sql", "another file"),
        ("COMMIT", "no semicolon"),
    ],
)
def test_what_would_have_changed_the_rows_is_a_warning(dump, script, words):
    assert dump(f"DELETE FROM t;{TABLE}INSERT INTO t VALUES (1, 'a');\n{script}") == {"t": [(1, "a")]}
    assert dump.warnings.startswith("dump.sql:3: ") and words in dump.warnings


def test_flags_of_a_copy_without_types_are_pointed_out(dump):
    assert dump("COPY t (a) FROM stdin;\nt\nf\n\\.\n") == {"t": [("t",), ("f",)]}
    assert "compare it with 't'" in dump.warnings


def test_nothing_is_executed(dump, tmp_path):
    made = tmp_path / "made"
    script = (
        f"ATTACH '{made}' AS other;\nVACUUM INTO '{made}';\n.shell touch {made}\n\\! touch {made}\n{TABLE}"
    )
    assert dump(script) == {"t": []} and not made.exists()
    assert dump.reading.skipped == {"ATTACH": 1, "VACUUM": 1, "client command": 2}


def test_namesakes_in_two_schemas_are_never_mixed(dump):
    script = "INSERT INTO old.t VALUES (1); INSERT INTO sales.t VALUES (2);"
    assert dump(script) == {"t": [(1,)], "sales.t": [(2,)]} and "Several tables" in dump.warnings
    assert 'table = "sales.t"' in dump.refused(script, wants=lambda table: table == "t")
    assert dump(script, wants=lambda table: table == "old.t") == {"old.t": [(1,)], "sales.t": []}


@pytest.mark.parametrize("switch", ["\\connect {}\n", "USE [{}]\nGO\n"])
def test_namesakes_in_two_databases_are_never_mixed(dump, switch):
    script = "".join(f"{switch.format(name)}INSERT INTO s.t VALUES ({n});\n" for n, name in enumerate("aba"))
    assert dump(script) == {"t": [(0,), (2,)], "b.t": [(1,)]}


def test_a_view_that_is_needed_is_pointed_out(dump):
    dump(f"{TABLE}CREATE VIEW v AS SELECT * FROM t;", wants=lambda table: table == "v")
    assert "'v' is a view" in dump.warnings


def test_a_procedure_defined_in_a_string_adds_no_rows(dump):
    assert dump(f"{TABLE}EXEC sp_executesql N'CREATE PROCEDURE p AS INSERT INTO t VALUES (1)'\nGO") == {
        "t": []
    }


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b"", "empty"),
        (b"-- nothing\nSELECT 1;", "no tables"),
        (b"PGDMP\x01\x0e\x00", "pg_restore"),
        (b"toc.dat".ljust(257, b"\0") + b"ustar\0", "pg_restore"),
        (bytes(range(256)) * 4, "binary"),
        (b"Maximize\n obj: x + y\nSubject To\n c1: x <= 1\nEnd\n", "not 'Maximize'"),
        (b"project,value\np1,5\n", "SQL statement"),
        (b"/*!40101 SET NAMES utf8 */;\nINSERT INTO t VALUES ('\xb3');", "--encoding"),
        (b"PRAGMA foreign_keys=OFF;\nBEGIN TRANSACTION;\nINSERT INTO t VALUES(1);\n", "cut off"),
    ],
)
def test_a_file_that_is_no_whole_dump(dump, content, words):
    assert words in dump.refused(content)


@pytest.mark.parametrize(
    ("script", "words"),
    [
        ("INSERT INTO t VALUES ('" + "x" * 2**20, "limit of 100,000 characters"),
        ("COPY t FROM stdin;\n" + "x" * 2**20, "limit of 100,000 characters"),
        ("INSERT INTO t VALUES (" + "(" * 5000, "limit of 100"),
        ("INSERT INTO t VALUES (" + "(" * 90 + "1" + ")" * 91, "limit of 20"),
        ("INSERT INTO t VALUES (" + "1," * 1000 + "1);", "limit of 1,000"),
        ("COPY t FROM stdin;\n" + "1\t" * 1000 + "1\n\\.\n", "limit of 1,000"),
        ("INSERT INTO t VALUES (" + "1+" * 6000 + "1);", "limit of 5,000"),
        (
            "INSERT INTO t VALUES (" + "replace(" * 9 + "'a'" + ", 'a', 'aaaaaaaaaa')" * 9 + ");",
            "limit of 100,000",
        ),
    ],
    ids=range(8),
)
def test_limits(dump, script, words, monkeypatch):
    monkeypatch.setattr(limits, "LINE_CHARACTERS", 100_000)
    assert words in dump.refused(script)


@pytest.mark.parametrize(
    ("head", "row", "tail"),
    [
        ("INSERT INTO t VALUES ", "({0}, 'a{0}'),", "(0, '');"),
        ("", "INSERT INTO t VALUES ({0}, 'a{0}');\n", "INSERT INTO t VALUES (0, '');"),
        ("COPY t FROM stdin;\n", "{0}\ta{0}\n", "0\t\n\\.\n"),
    ],
)
def test_memory_does_not_grow_with_the_file_and_progress_is_told(dump, head, row, tail, monkeypatch):
    monkeypatch.setattr(opening, "BLOCK", 2**12)
    monkeypatch.setattr(collector, "BATCH_ROWS", 100)
    peaks = []
    for count in 900, 20_000, 60_000:  # the first warms caches; bounded buffers are full by the second
        dump.path.write_text(TABLE + head + "".join(map(row.format, range(count))) + tail)
        reading = Reading()
        tracemalloc.start()
        assert sum(len(batch.rows) for batch in read_dump(dump.path, reading)) == count + 1
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
        assert reading.done_bytes == dump.path.stat().st_size
    assert peaks[2] < 1.5 * peaks[1]


@pytest.mark.parametrize(
    ("source", "label"),
    [
        ("postgresql://ann:se%40cret@db:5432/erp", "postgresql://ann@db:5432/erp"),
        ("mysql://ann:s@e/c?r#e:t@db/erp", "mysql://ann@db/erp"),
        ("mysql://ann:se?c=ret@db/erp", "mysql://ann@db/erp"),
        ("postgresql://db:5432/erp?user=ann&password=se@cret", "postgresql://db:5432/erp"),
        ("mssql+pyodbc:///?odbc_connect=PWD%3Dsecret", "mssql+pyodbc:///"),
        ("postgresql://ann:secret/erp", "postgresql://ann"),
        ("orders=postgresql:/ann:secret@[::1]:1/erp", "orders=postgresql://ann@[::1]:1/erp"),
        ("exports/ann:x@y.sql", "exports/ann:x@y.sql"),
    ],
)
def test_a_source_is_shown_without_its_password(source, label):
    assert without_password(source) == label


def test_urls_that_lead_to_no_database(tmp_path):
    for url, words in (
        ("nosuchdb://ann:secret@127.0.0.1/erp", "not known"),
        ("postgresql://ann:secret/erp", "not valid"),
        (f"postgresql://ann:secret@/erp?host={tmp_path}", "cannot be read"),
        (f"sqlite:///{tmp_path}/absent.db", "no such file"),
    ):
        with pytest.raises(DataError, match=words) as caught:
            tables_of(url)
        assert "secret" not in str(caught.value) and caught.value.__context__ is None
    assert not list(tmp_path.iterdir())
