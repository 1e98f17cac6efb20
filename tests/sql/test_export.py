import io
import sqlite3

import pytest
import sqlglot
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from factmip.facts import DataError, Table
from factmip.facts.sql import DIALECTS, write_inserts

PIECES = [
    "'",
    '"',
    "\\",
    "\n",
    "\r",
    "\t",
    "\nGO\n",
    "\n/\n",
    ";",
    "--",
    "/*",
    "$(x)",
    "&",
    "]",
    "`",
    "007",
    "Ł😀",
    " ",
]
NAMES = st.lists(st.sampled_from(PIECES), max_size=5).map("".join)
FIGURES = st.floats(-1e15, 1e15) | st.none()
ROWS = st.lists(st.tuples(NAMES, st.integers(-(2**63) + 1, 2**63 - 1), FIGURES), max_size=4)


def script_of(tables, dialect):
    stream = io.StringIO(newline="")
    write_inserts(tables, stream, dialect)
    return stream.getvalue()


@pytest.mark.parametrize("dialect", DIALECTS)
@settings(max_examples=40, suppress_health_check=list(HealthCheck))
@given(rows=ROWS)
def test_what_is_written_reads_back(dump, dialect, rows):
    (found,) = dump(script_of({"order": Table(("name", "n", "x"), rows)}, dialect)).values()
    assert found == rows and not dump.warnings


@settings(max_examples=50)
@given(rows=ROWS)
def test_sqlite_takes_names_as_text_and_never_as_code(rows):
    database = sqlite3.connect(":memory:")
    database.executescript(script_of({'a"; --': Table(("name", "n", "x"), rows)}, None))
    assert [row[:2] for row in database.execute('SELECT * FROM "a""; --"')] == [row[:2] for row in rows]


@pytest.mark.parametrize(("dialect", "grammar"), [("mssql", "tsql"), ("oracle", "oracle")])
def test_dialects_without_a_server_here_parse_and_keep_each_row_on_a_line(dialect, grammar):
    script = script_of({"plan": Table(("name",), [("".join(PIECES),)])}, dialect)
    (insert,) = [line for line in script.splitlines() if line.startswith("INSERT")]
    assert sqlglot.parse_one(insert, read=grammar).key == "insert"
    assert "$(" not in insert and ("SET DEFINE OFF" in script) == (dialect == "oracle")


def test_sql_server_gets_no_more_rows_in_a_statement_than_it_allows():
    script = script_of({"t": Table(("n",), [(n,) for n in range(1001)])}, "sqlserver")
    assert max(statement.count("\n  (") for statement in script.split(";")) <= 1000


def test_a_column_of_words_and_figures_is_text(dump):
    assert dump(script_of({"t": Table(("v",), [("a",), (2.0,)])}, "postgres")) == {"t": [("a",), ("2",)]}


def test_what_cannot_be_written():
    with pytest.raises(DataError, match="Did you mean 'postgres'"):
        script_of({}, "postgers")
    with pytest.raises(DataError, match="inf cannot be written"):
        script_of({"t": Table(("x",), [(float("inf"),)])}, "mysql")
