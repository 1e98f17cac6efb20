"""PostgreSQL and MariaDB themselves: their dumps, live connections, and the way back."""

import traceback
from urllib.parse import quote

import pytest

from factmip.facts import DataError, Table, read, write
from factmip.facts.readers.batch import Reading
from factmip.facts.sql import read_database
from factmip.models import load_model
from support import ROOT
from support.commands import run
from support.dumps import PASSWORD, MariaDB, Postgres, tables_of

pytest.importorskip("sqlalchemy", reason="the extra 'databases' is not installed")

ERP, MAP = ROOT / "examples/erp/erp.sql", ROOT / "examples/erp/map.toml"
NAMES = [
    "007",
    "Łódź 😀",
    'O\'Neil "x"',
    "a\tb\nc\r\nd",
    "c:\\new\\",
    "\\'); DROP TABLE t; --",
    "\\N",
    "\\.",
    "NULL",
    "",
    " $(x) &y %s ",
]
DUMP_OPTIONS = {
    "postgres": [
        [],
        ["--inserts"],
        ["--column-inserts", "--on-conflict-do-nothing", "--quote-all-identifiers"],
        ["--rows-per-insert=3", "--clean", "--create"],
    ],
    "mysql": [
        [],
        ["--skip-extended-insert", "--complete-insert", "--routines"],
        ["--hex-blob", "--insert-ignore", "--databases"],
        ["--compact", "--replace"],
        ["--compatible=ansi"],
    ],
}
ODDITIES = {
    "postgres": r"""
        CREATE TABLE kinds (id serial, price numeric(9,2), ratio float8, fine boolean, code char(5),
            data bytea, due timestamp, day date, twice int GENERATED ALWAYS AS (id * 2) STORED);
        INSERT INTO kinds (price, ratio, fine, code, data, due, day)
            VALUES (-12.5, 3, true, 'ab', '\x00ff275c', '2026-01-31 08:00:00', '2026-02-01'),
                   (NULL, 1e-7, false, NULL, NULL, NULL, NULL);
        CREATE FUNCTION note() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN
            INSERT INTO kinds (price) VALUES (99); RETURN NEW; END $$;
        CREATE PROCEDURE fill() LANGUAGE sql BEGIN ATOMIC
            INSERT INTO kinds (price) VALUES (CASE WHEN true THEN 98 END);
            INSERT INTO kinds (price) VALUES (97); END;
        CREATE TRIGGER noted AFTER UPDATE ON kinds FOR EACH ROW EXECUTE FUNCTION note();
        CREATE TABLE parts (n int) PARTITION BY RANGE (n);
        CREATE TABLE low PARTITION OF parts FOR VALUES FROM (0) TO (10);
        INSERT INTO parts VALUES (1), (2);
        CREATE RULE echo AS ON DELETE TO low DO ALSO
            (INSERT INTO parts VALUES (3); INSERT INTO parts VALUES (4));
    """,
    "mysql": r"""
        CREATE TABLE kinds (id int AUTO_INCREMENT PRIMARY KEY, price decimal(9,2), ratio double, fine bit(1),
            code char(5), data blob, due datetime, day date, `key` int, KEY (price));
        INSERT INTO kinds (price, ratio, fine, code, data, due, day)
            VALUES (-12.5, 3, 1, 'ab', X'00ff275c', '2026-01-31 08:00:00', '2026-02-01'),
                   (NULL, 1e-7, 0, NULL, NULL, NULL, NULL);
        CREATE TABLE parts (n int);
        INSERT INTO parts VALUES (1), (2);
        DELIMITER //
        CREATE TRIGGER noted AFTER UPDATE ON kinds FOR EACH ROW BEGIN
        INSERT INTO parts VALUES (3); /* it's */
        INSERT INTO parts VALUES (4); END//
        CREATE PROCEDURE fill() BEGIN
        INSERT INTO parts VALUES (5); END//
    """,
}


@pytest.fixture(scope="module", params=[Postgres, MariaDB])
def server(request):
    with request.param.running() as started:
        started.create("erp")
        started.run(ERP.read_text(encoding="utf-8"))
        yield started


def in_order(tables):
    return {name: sorted(rows, key=repr) for name, rows in tables.items()}


def profit(source, *options):
    ended = run("solve", "allocation", source, "--map", MAP, "--json", *options)
    assert (ended.code, ended.json["status"], ended.json["verified"]) == (0, "optimal", True)
    assert PASSWORD not in ended.out + ended.err
    return ended.json


def test_a_dump_and_a_live_connection_give_the_published_optimum(server, tmp_path):
    (tmp_path / "erp.sql").write_bytes(server.dump())
    assert profit(tmp_path / "erp.sql")["objective"] == 244520
    assert profit(server.url())["objective"] == 244520


def test_every_style_of_dump_holds_what_the_database_holds(server, dump):
    live = in_order(tables_of(server.url(password=quote(PASSWORD, safe=""))))
    assert (len(live), len(live["asset"])) == (10, 20)
    for options in DUMP_OPTIONS[server.dialect]:
        assert in_order(dump(server.dump(*options))) == live, options
        assert not dump.warnings


def test_a_dump_of_data_alone_can_be_mapped_if_it_names_its_columns(server, tmp_path):
    options = ["--data-only"] if server.dialect == "postgres" else ["--no-create-info", "--complete-insert"]
    (tmp_path / "data.sql").write_bytes(server.dump(*options))
    assert profit(tmp_path / "data.sql")["objective"] == 244520


def test_types_keep_their_values_and_routines_add_no_rows(server, dump):
    server.create("odd")
    server.run(ODDITIES[server.dialect], "odd")
    kinds = [
        (1, -12.5, 3.0, 1, "ab", b"\0\xff'\\", "2026-01-31 08:00:00", "2026-02-01"),
        (2, None, 1e-7, 0, None, None, None, None),
    ]
    dumps = [dump(server.dump(*options, database="odd")) for options in DUMP_OPTIONS[server.dialect]]
    for tables in tables_of(server.url("odd")), *dumps:
        assert repr([row[:8] for row in tables["kinds"]]) == repr(kinds)
        assert tables["parts"] == [(1,), (2,)]


def test_the_plan_loads_back(server, tmp_path):
    plan = profit(server.url(), "--out", tmp_path / "plan.sql", "--dialect", server.scheme)["solution"]
    server.create("plan")
    server.run((tmp_path / "plan.sql").read_text(encoding="utf-8"), "plan")
    stored = tables_of(server.url("plan"))
    assert len(stored["place"]) == 20
    for relation, rows in plan.items():
        assert sorted(stored[relation]) == sorted(tuple(row.values()) for row in rows)


def test_awkward_names_survive_the_server_whatever_it_makes_of_backslashes(server, dump, tmp_path):
    rows = [(name, number / 4) for number, name in enumerate(NAMES)]
    write({"order": Table(('a"`b', "select"), rows)}, tmp_path / "out.sql", dialect=server.dialect)
    script = (tmp_path / "out.sql").read_text(encoding="utf-8")
    other_mode = {
        "postgres": "SET standard_conforming_strings = off;",
        "mysql": "SET sql_mode = 'NO_BACKSLASH_ESCAPES';",
    }
    server.create("names")
    server.run(script + other_mode[server.dialect] + script, "names")
    assert tables_of(server.url("names")) == {"order": rows * 2}
    for options in DUMP_OPTIONS[server.dialect]:
        assert dump(server.dump(*options, database="names")) == {"order": rows * 2}


def test_a_dump_that_is_cut_anywhere_before_its_end_is_refused(server, dump):
    whole = server.dump()
    last_row = whole.rindex(b"step_overlap")
    for end in range(1000, last_row, 397):
        assert "dump.sql" in dump.refused(whole[:end])


def test_reading_cannot_write_even_through_a_view(server):
    server.create("trap")
    body = "INSERT INTO log VALUES (1); RETURN 1;"
    function = {
        "postgres": "CREATE FUNCTION f() RETURNS int SECURITY DEFINER LANGUAGE plpgsql "
        f"AS $$BEGIN {body} END$$;",
        "mysql": f"DELIMITER //\nCREATE FUNCTION f() RETURNS int BEGIN {body} END//\nDELIMITER ;",
    }
    server.run(
        f"CREATE TABLE log (n int);\n{function[server.dialect]}\nCREATE VIEW v AS SELECT f() AS n;", "trap"
    )
    with pytest.raises(DataError, match="(?i)read.only transaction"):
        tables_of(server.url("trap"))
    assert server.run("SELECT count(*) FROM log;", "trap").strip() == "0"


def test_no_password_is_shown_or_stored(server, tmp_path):
    schema = load_model("allocation").schema
    by_parameter = f"{server.url().replace(':' + PASSWORD, '')}?password=s3cr-wrong"
    for url in server.url(password="s3cr@wrong/x"), server.url("absent"), by_parameter, server.url():
        with pytest.raises(DataError) as caught:
            read(schema, url)
        told = "".join(traceback.format_exception(caught.value, limit=0))
        assert f"planner@127.0.0.1:{server.port}" in told and "s3cr" not in told
    assert "s3cr" not in repr(list(read_database(server.url(), Reading())))
    for arguments in (
        ["load", tmp_path / "erp.db", server.url()],
        ["map", "allocation", server.url(), "--out", tmp_path / "draft.toml"],
        ["solve", "allocation", server.url(), "--map", MAP, "--out", tmp_path / "plan.json"],
    ):
        ended = run(*arguments)
        assert ended.code == 0 and "s3cr" not in ended.out + ended.err
    assert not [file for file in tmp_path.iterdir() if b"s3cr" in file.read_bytes()]


def test_a_dump_and_a_live_read_agree_on_awkward_types(server, dump):
    server.create("awkward")
    script = {
        "postgres": """
            CREATE TABLE t (a timestamp, b interval, c money, d int[], e jsonb, f time, g uuid,
                h timestamptz);
            INSERT INTO t VALUES ('infinity', '1 day 2 hours', -1234.5, '{1,2}', '{"a": 1}', '8:00',
                gen_random_uuid(), '2026-01-31 08:00+01');
            CREATE EXTENSION file_fdw; CREATE SERVER files FOREIGN DATA WRAPPER file_fdw;
            CREATE FOREIGN TABLE far (version int) SERVER files OPTIONS (filename 'PG_VERSION');""",
        "mysql": """
            SET sql_mode = ''; CREATE TABLE t (a datetime, b time, c json, d set('x', 'y'), e year, f time);
            INSERT INTO t VALUES ('0000-00-00', '26:00', '{"a": 1}', 'x,y', 2026, '-0:30');""",
    }
    server.run(script[server.dialect], "awkward")
    live = tables_of(server.url("awkward"))
    assert dump(server.dump(database="awkward"))["t"] == live["t"]
    if server.dialect == "postgres":
        assert live["t"][0][:3] == ("infinity", "1 day 02:00:00", -1234.5)
        assert len(live["far"]) == 1 and "'far' is a foreign table" in dump.warnings
