"""A load lands whole or not at all."""

import resource
import signal
import sqlite3
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from threading import Barrier

import pytest
from sqlite_utils import Migrations

from factmip.facts import DataError, Options, limits, load, read
from factmip.facts.database import store
from support.facts import SHOP, refused, save

FIRST = {"orders": [{"project": "007", "value": 1}]}


def select(database, sql):
    with closing(sqlite3.connect(database)) as connection, connection:
        return connection.execute(sql).fetchall()


@pytest.fixture
def database(tmp_path):
    load(tmp_path / "plant.db", FIRST, SHOP)
    return tmp_path / "plant.db"


def test_without_a_model_tables_are_kept_as_they_are(tmp_path):
    source = save(tmp_path, "Odd Table.csv", "id;id;;select\n007;1,5;x;\n007;1,5;x;\n7;2;y;z\n")
    assert load(tmp_path / "a.db", source).tables == {"Odd Table": 3}
    found = select(tmp_path / "a.db", 'SELECT id, id_2, column3, "select" FROM "Odd Table" WHERE id != 7')
    assert found == [("007", "1,5", "x", "")] * 2


@pytest.mark.parametrize("schema", [None, SHOP])
def test_loads_add_up_and_a_repeat_changes_nothing(tmp_path, schema):
    second = save(tmp_path, "orders.csv", "Value;Project\n2,5;b\n")
    for source in (FIRST, second, second, FIRST):
        loaded = load(tmp_path / "a.db", source, schema)
    assert loaded.tables == {"orders": 2}
    assert read(SHOP, tmp_path / "a.db").rows("orders") == [("007", 1), ("b", 2.5)]
    load(tmp_path / "a.db", second, schema, replace=True)
    assert read(SHOP, tmp_path / "a.db").rows("orders") == [("b", 2.5)]


def test_facts_loaded_without_a_model_can_be_read_with_one(tmp_path):
    load(
        tmp_path / "a.db",
        save(tmp_path, "a.lp", "orders(007,1.250). operations(a,007,1). operations(b,007,1,3)."),
    )
    facts = read(SHOP, tmp_path / "a.db")
    assert (facts.rows("orders"), [row[3] for row in facts.rows("operations")]) == ([("007", 1.25)], [1, 3])


@pytest.mark.parametrize("schema", [None, SHOP])
def test_the_options_of_a_load_are_remembered(tmp_path, schema):
    save(tmp_path, "in/orders.csv", "project;value\na;1.234\n")
    save(tmp_path, "in/schedule.csv", "operation;start\no;01/02/2026 08:00\n")
    options = Options(decimal=",", date_order="mdy", time_unit="minutes")
    load(tmp_path / "a.db", tmp_path / "in", schema, options=options)
    stored, direct = read(SHOP, tmp_path / "a.db"), read(SHOP, tmp_path / "in", options=options)
    assert (stored.digest(), stored.tables()) == (direct.digest(), direct.tables())


def test_new_rows_are_checked_together_with_the_stored_ones(database):
    assert load(database, {"operations": [("o1", "007", 1)]}, SHOP).tables == {"operations": 1}
    with pytest.raises(DataError, match=r"plant.db\[operations\]:1: .*'007' is not in 'orders'"):
        load(database, {"orders": [("other", 1)]}, SHOP, replace=True)


@pytest.mark.parametrize(
    ("line", "schema"),
    [("operations(o,p9,1).", SHOP), ("orders(007,2).", SHOP), ("orders(b,nan).", SHOP), ("orders(b", None)],
)
def test_a_load_that_fails_changes_nothing(database, tmp_path, line, schema):
    before, source = database.read_bytes(), save(tmp_path, "a.lp", f"orders(007,1). orders(new,1).\n{line}")
    for target in (database, tmp_path / "new.db"):
        with pytest.raises(DataError, match="a.lp:2"):
            load(target, source, schema)
    assert database.read_bytes() == before
    assert sorted(path.name for path in tmp_path.iterdir()) == ["a.lp", "plant.db"]


def test_a_load_that_is_killed_changes_nothing(database):
    script = (
        "import os, sys; sys.modules['pandas'] = None; from factmip.facts import load\n"
        "def rows():\n"
        "    yield from ((f'{n:0200}', n) for n in range(50_000))\n"
        "    os.kill(os.getpid(), 9)\n"
        "load(sys.argv[1], {'orders': rows()})"
    )
    before = database.read_bytes()
    assert subprocess.run([sys.executable, "-c", script, database]).returncode == -signal.SIGKILL
    assert database.read_bytes() != before  # it was killed with pages already written
    assert read(SHOP, database).rows("orders") == [("007", 1)]
    assert database.read_bytes() == before


@pytest.mark.parametrize("schema", [None, SHOP])
def test_a_load_that_fills_the_disk_changes_nothing(database, schema):
    before, usual = database.read_bytes(), resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (200_000, usual[1]))
    try:
        with pytest.raises(DataError, match="free space"):
            load(database, {"orders": [(f"{n:0200}", n) for n in range(20_000)]}, schema)
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, usual)
    assert read(SHOP, database).rows("orders") == [("007", 1)]
    assert database.read_bytes() == before


@pytest.mark.parametrize("schema", [None, SHOP])
def test_two_loads_that_both_create_the_database_both_land(tmp_path, schema):
    both_reading = Barrier(2, timeout=60)

    def rows(name):
        both_reading.wait()
        yield {"project": name, "value": 1}

    with ThreadPoolExecutor(2) as pool:
        list(pool.map(lambda name: load(tmp_path / "a.db", {"orders": rows(name)}, schema), "ab"))
    assert sorted(read(SHOP, tmp_path / "a.db").rows("orders")) == [("a", 1), ("b", 1)]


def test_loads_take_turns_on_an_existing_database(database):
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(lambda name: load(database, {"orders": [(name, 1)]}, SHOP), "abcd"))
    assert len(read(SHOP, database).rows("orders")) == 5


def test_a_load_that_cannot_get_its_turn_is_told_to_wait(database, monkeypatch):
    monkeypatch.setattr(limits, "LOCK_SECONDS", 0.01)
    with store.transaction(database), pytest.raises(DataError, match="Wait for it"):
        load(database, FIRST)


def test_nothing_of_the_users_is_overwritten(database, tmp_path):
    source = save(tmp_path, "orders.csv", "project,value,note\na,1,keep me\n")
    load(tmp_path / "raw.db", source)
    select(tmp_path / "theirs.db", "CREATE TABLE orders (project INTEGER, value)")
    for target, sources, schema, message in [
        (source, FIRST, None, "not a SQLite database"),
        (tmp_path / "new.csv", source, None, "Name the database first"),
        (database, database, None, "is a source"),
        (tmp_path / "raw.db", FIRST, SHOP, "would lose the columns .*: note"),
        (tmp_path / "theirs.db", FIRST, None, "made by another program"),
    ]:
        with pytest.raises(DataError, match=message):
            load(target, sources, schema)


def test_views_are_loaded_and_a_broken_one_is_named(tmp_path):
    select(tmp_path / "erp.db", "CREATE VIEW good AS SELECT 1 AS one")
    select(tmp_path / "erp.db", "CREATE VIEW broken AS SELECT * FROM gone")
    loaded = load(tmp_path / "a.db", tmp_path / "erp.db")
    assert loaded.tables == {"good": 1}
    assert "'broken' cannot be run" in str(loaded.warnings[0])


def test_a_later_format_is_refused(database):
    select(database, "UPDATE _factmip SET value = '99' WHERE name = 'format'")
    assert "Upgrade factmip" in refused(database)
    with pytest.raises(DataError, match="Upgrade factmip"):
        load(database, FIRST)


def test_a_migration_runs_once_and_with_the_load(database, monkeypatch):
    later = Migrations("factmip")
    later()(store.format_1)
    later(name="format_2")(lambda db: db.execute("UPDATE orders SET value = value * 10"))
    monkeypatch.setattr(store, "MIGRATIONS", later)
    with pytest.raises(DataError):
        load(database, {"orders": [("b", -1)]}, SHOP)
    assert select(database, "SELECT value FROM orders") == [(1,)]
    for name in "bc":
        load(database, {"orders": [(name, 2)]}, SHOP)
    assert select(database, "SELECT value FROM orders") == [(10,), (2,), (2,)]


def test_progress_runs_up_to_the_size_of_the_sources(tmp_path):
    source = save(tmp_path, "orders.csv", "project,value\n" + "".join(f"{n:050},1\n" for n in range(20_000)))
    calls = []
    load(tmp_path / "a.db", source, progress=lambda *call: calls.append(call))
    assert len(calls) > 3 and calls == sorted(calls) and calls[-1] == (source.stat().st_size,) * 2
