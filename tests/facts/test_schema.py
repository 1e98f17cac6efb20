"""Types, keys, references, defaults and settings."""

import math
import pickle
from datetime import datetime

import pytest
from hypothesis import given
from hypothesis import strategies as st

from factmip.facts import (
    DataError,
    Facts,
    Moment,
    Name,
    Number,
    Place,
    Problem,
    Relation,
    Schema,
    Setting,
    read,
    write,
)
from factmip.facts.tables import key_hashes
from support.facts import SHOP, refused, save

ORDERS = "orders(p1,100).\norders(p2,50).\n"


def test_defaults_fill_absent_columns_and_empty_cells():
    facts = Facts.from_rows(
        SHOP,
        {
            "orders": [("p1", 100)],
            "operations": [
                ("o1", "p1", 4),
                {"o": "o2", "project": "p1", "ct": "2.5", "crew": "", "shift": "NIGHT"},
            ],
        },
    )
    assert facts.rows("operations") == [
        ("o1", "p1", 4, 1, 0, "day", None),
        ("o2", "p1", 2.5, 1, 0, "night", None),
    ]
    assert facts.settings == {"overlap": "exact", "capacity": 1, "machines": None, "down": ()}


def test_identifiers_are_text():
    facts = Facts.from_rows(SHOP, {"orders": [("007", 1), (7, 2), ("Łódź 1", 3), (8.0, 4), ("1.10", 5)]})
    assert [project for project, _ in facts.rows("orders")] == ["007", "7", "Łódź 1", "8", "1.10"]


@pytest.mark.parametrize(
    ("line", "cause", "remedy"),
    [
        ("operations(o1,p11,4).", "'p11' is not in 'orders'. Did you mean 'p1'?", "add it to 'orders'"),
        ("orders(p1,99).", "value 99 here and 100 at", "Keep one"),
        ("operations(o1,p1,-4).", "is -4, which is negative", "Correct"),
        ("operations(o1,p1,nan).", "'nan', which is not a number", "Write a number"),
        ("operations(o1,p1,inf).", "'inf', which is not a number", "Write a number"),
        ("operations(o1,p1,1e999).", "too large", "finite"),
        ("operations(o1,p1,four).", "'four', which is not a number", "Write a number"),
        ("operations(o1,p1,4,1.5).", "not a whole number", "Round it"),
        ("operations(o1,p1,4,1,2).", "not a flag", "Write 1 or 0"),
        ("operations(o1,p1,4,1,0,nihgt).", "Did you mean 'night'?", "Use one of day, night"),
        ("operations(o1,p1).", "2 values for 7 columns", "Write it as operations("),
        ('orders("",1).', "is empty", "Fill it in"),
        ("ordres(p3,1).", "Did you mean 'orders'?", "Correct the name"),
        ("setting(overlp,exact).", "Did you mean 'overlap'?", "The settings are"),
        ("setting(capacity,0).", "must be more than 0", "Correct"),
    ],
)
def test_a_fault_is_named_with_its_file_line_cause_and_remedy(tmp_path, line, cause, remedy):
    path = save(tmp_path, "a.lp", ORDERS + line)
    with pytest.raises(DataError) as caught:
        read(SHOP, path)
    (problem,) = caught.value.problems
    assert problem.place == Place(str(path), 3)
    assert cause in problem.cause
    assert remedy in problem.remedy


def test_all_problems_are_listed_at_once_in_the_order_of_the_file(tmp_path):
    path = save(tmp_path, "a.lp", "operations(o1,p9,4).\norders(p1,x).\noops(1).\norders(p2,-1).\nseq")
    with pytest.raises(DataError) as caught:
        read(SHOP, path)
    assert [problem.place.line for problem in caught.value.problems] == [1, 2, 3, 4, 5]


def test_a_flood_of_one_fault_is_counted():
    assert "800 more problems in 'orders.value'" in refused({"orders": [(n, "x") for n in range(1000)]})


def test_nan_in_rows_is_refused():
    assert "<orders>:2: In 'orders', 'value' is 'nan'" in refused({"orders": [("a", 1.0), ("b", math.nan)]})


def test_sources_add_up_and_exact_repeats_count_once(tmp_path):
    sources = [save(tmp_path, "a.lp", ORDERS), save(tmp_path, "ORDERS.CSV", "project,value\np2,50\np3,1\n")]
    facts = read(SHOP, sources)
    assert facts.rows("orders") == [("p1", 100), ("p2", 50), ("p3", 1)]
    assert facts.place("orders", project="p3") == Place(str(sources[1]), 3)


def test_a_reference_written_as_a_float_matches_with_a_warning():
    facts = read(SHOP, {"orders": [("7", 1)], "operations": [("o1", "7.0", 1)]})
    assert facts.rows("operations")[0][1] == "7"
    assert "was taken as '7'" in str(facts.warnings[0])
    exact = read(SHOP, {"orders": [("7", 1), ("7.0", 2)], "operations": [("o1", "7.0", 1)]})
    assert (exact.rows("operations")[0][1], exact.warnings) == ("7.0", [])
    assert "'007' is not in" in refused({"orders": [("7", 1)], "operations": [("o1", "007", 1)]})


@given(
    orders=st.lists(st.tuples(st.sampled_from("123"), st.integers(0, 1)), min_size=1, max_size=3),
    operations=st.lists(
        st.tuples(st.sampled_from("abc"), st.sampled_from(["1", "2", "1.0"]), st.just(1)), max_size=3
    ),
)
def test_the_shortcut_for_large_relations_changes_no_outcome(orders, operations):
    def outcome():
        try:
            facts = read(SHOP, {"orders": orders, "operations": operations})
        except DataError as error:
            return error.problems
        return facts.tables(), facts.warnings, facts.place("orders", project="1")

    usual = outcome()
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(key_hashes, "LARGE", 0)
        assert outcome() == usual


@pytest.mark.parametrize("written", ["Müller 2  ", "Mu\u0308ller 2", "Müller\xa02"])
def test_a_reference_that_looks_the_same_matches_with_a_warning(written):
    facts = read(SHOP, {"orders": [("Müller 2", 1)], "operations": [("o1", written, 1)]})
    assert (facts.rows("operations")[0][1], len(facts.warnings)) == ("Müller 2", 1)


def test_a_bad_cell_is_not_reported_again_as_a_clash():
    assert "two rows" not in refused({"orders": [("a", 1), ("a", "x")]})


def test_a_missing_relation_is_named():
    assert "'orders' is missing" in refused({"schedule": [("o1", 0)]})


def test_an_override_beats_the_facts_even_where_they_disagree():
    rows = {"orders": [("p1", 1)], "setting": [("capacity", 2), ("Capacity", 3)]}
    assert "--set capacity=" in refused(rows)
    facts = read(SHOP, rows, settings={"capacity": "0,5", "down": "m1, m2"})
    assert (facts.settings["capacity"], facts.settings["down"]) == (0.5, ("m1", "m2"))
    assert facts.with_settings({"machines": "3"}).settings["machines"] == 3
    assert facts.settings["machines"] is None


def test_a_models_own_check_runs_on_every_change_of_settings():
    def cheap(facts):
        if facts.settings["capacity"] > 1:
            yield Problem("Too much", "Lower it", facts.place("orders", project="p1"))

    facts = read(Schema(SHOP.relations, SHOP.settings, checks=[cheap]), {"orders": [("p1", 1)]})
    with pytest.raises(DataError, match="<orders>:1: Too much. Lower it."):
        facts.with_settings({"capacity": 2})


def test_a_schema_with_a_dangling_reference_is_refused():
    with pytest.raises(DataError, match="Did you mean 'jobs'"):
        Schema([Relation("jobs", [Name("job"), Number("size", references="job")])])


def test_data_frames():
    pandas = pytest.importorskip("pandas")
    orders = pandas.DataFrame({"Project": [7, 8], "value": [1.5, 2]}).set_index("Project")
    operations = pandas.DataFrame(
        {
            "operation": pandas.Categorical(["a", "b"]),
            "project": [7.0, 8.0],
            "duration": pandas.to_timedelta(["90min", "2h"]),
            "crew": pandas.array([None, 2], "Int64"),
            "urgent": [True, False],
            "penalty": [math.nan, 3],
        }
    )
    schedule = pandas.DataFrame({"operation": ["a"], "start": pandas.to_datetime(["2026-01-31 08:00"])})
    facts = read(SHOP, {"orders": orders, "operations": operations, "schedule": schedule})
    assert facts.rows("operations") == [("a", "7", 1.5, 1, 1, "day", None), ("b", "8", 2, 2, 0, "day", 3)]
    assert facts.date_of("schedule", "start", facts.rows("schedule")[0][1]) == datetime(2026, 1, 31, 8)
    assert "<orders>:2" in refused({"orders": pandas.DataFrame({"project": ["a", None], "value": [1, 2]})})


def test_facts_cross_to_another_process_whole(tmp_path):
    schema = Schema([Relation("shifts", [Name("shift"), Moment("start")])], [Setting("crew", int, default=1)])
    (tmp_path / "shifts.csv").write_text("shift,start\n007,2026-01-31 08:00\n")
    (tmp_path / "setting.csv").write_text("name,value\nCrew,3\n")
    facts = read(schema, tmp_path, progress=lambda done, total: None)
    again = pickle.loads(pickle.dumps(facts))
    assert (again.tables(), again.digest()) == (facts.tables(), facts.digest())
    assert again.place("setting", name="CREW").line == again.place("shifts", shift="007").line == 2
    assert again.with_settings({"crew": 4}).connection is again.connection


def test_an_old_sqlite_is_named_in_one_line(monkeypatch, tmp_path):
    monkeypatch.setattr("sqlite3.sqlite_version_info", (3, 26, 0))
    monkeypatch.setattr("sqlite3.sqlite_version", "3.26.0")
    for work in (lambda: read(Schema([]), {}), lambda: write({}, tmp_path / "plan.db")):
        with pytest.raises(DataError, match=r"\Afactmip needs SQLite 3.37 or later.* 3.26.0.*\Z"):
            work()
