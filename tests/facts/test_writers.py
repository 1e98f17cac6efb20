"""Round trips, names that must not change, and files that appear whole."""

import itertools
import math
import os
import subprocess
import sys
from contextlib import suppress

import clingo
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from factmip.facts import DataError, Name, Relation, Schema, Table, check_writable, read, whole_file, write
from factmip.models import NAMES, example
from support.facts import SHOP

FILES = ["folder", "a.db", "a.xlsx", "a.json", "a.lp"]
DIALECTS = ["sqlite", "postgres", "mysql", "tsql", "oracle"]
TARGETS = [*((name, None) for name in FILES), *(("a.sql", dialect) for dialect in DIALECTS)]
AWKWARD = [
    *(
        "007",
        "7",
        "7.0",
        "1e3",
        "-1",
        "1,234",
        "Łódź",
        "機械",
        "😀",
        "NULL",
        "true",
        "not",
        "_",
        "Abc",
        "#N/A",
    ),
    *(
        " a",
        "a ",
        " ",
        "a\tb",
        "a\nb",
        "a\r\nb",
        "a\\b",
        "a\\",
        "\\N",
        "it's",
        '"q"',
        "a;b",
        "50%",
        "_x000D_",
    ),
    *("=1+1", "+cmd|' /C calc'!A0", "@SUM(A1)", "{=A1}", "<r>x</r>", "2026-01-31", "--"),
    *("'); DROP TABLE orders; --", 'x"). orders(evil,1). %'),
]
ORDERS = {"orders": Table(("project", "value"), [(name, at / 8) for at, name in enumerate(AWKWARD)])}


@pytest.mark.parametrize(("name", "dialect"), TARGETS)
@pytest.mark.parametrize("model", NAMES)
def test_every_example_survives_every_format(tmp_path, model, name, dialect):
    facts = example(model)
    write(facts.tables(), tmp_path / name, dialect=dialect)
    again = read(facts.schema, tmp_path / name)
    assert (again.digest(), again.settings) == (facts.digest(), facts.settings)
    assert [each.cause for each in again.warnings] == [each.cause for each in facts.warnings]


@pytest.mark.parametrize(("name", "dialect"), TARGETS)
def test_names_dates_and_settings_come_back_unchanged(tmp_path, name, dialect):
    rows = {"operations": [("o", "007", 1e-7, 2, 1, "night", 1.234)], "schedule": [("o", "31.01.2026 08:20")]}
    facts = read(SHOP, ORDERS | rows, settings={"down": "007,b", "capacity": 1.125})
    write(facts.tables(), tmp_path / name, dialect=dialect)
    again = read(SHOP, tmp_path / name)
    assert again.rows("orders") == ORDERS["orders"].rows
    assert (again.tables(), again.settings) == (facts.tables(), facts.settings)


@pytest.mark.parametrize("name", FILES)
@settings(max_examples=20)
@given(
    rows=st.dictionaries(
        st.text(st.characters(exclude_categories=["Cs"], exclude_characters="\0"), min_size=1),
        st.floats(0, 1e15),
        min_size=1,
    )
)
def test_any_name_comes_back(tmp_path_factory, name, rows):
    for values in [*rows.values()], [*rows.values()][::-1]:
        sums = zip(values[2:], [*itertools.accumulate(values)][1:], strict=False)
        assume(not any(value and math.isclose(value, total, abs_tol=0.02) for value, total in sums))
    path = tmp_path_factory.getbasetemp() / "any" / name
    write({"orders": Table(("project", "value"), list(rows.items()))}, path)
    assert read(SHOP, path).rows("orders") == list(rows.items())


def test_the_locale_plays_no_part(tmp_path):
    script = (
        "import sys; sys.modules['pandas'] = None; from factmip.facts import Table, write\n"
        "for path in sys.argv[1:]:\n"
        "    table = Table(('project', 'value'), [('\\u0141\\xf3d\\u017a', 1.5)])\n"
        "    write({'orders': table}, path, dialect='sqlite')"
    )
    paths = [tmp_path / name for name in [*FILES, "a.sql"]]
    plain = os.environ | {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    subprocess.run([sys.executable, "-c", script, *paths], env=plain, check=True)
    assert [read(SHOP, path).rows("orders") for path in paths] == [[("Łódź", 1.5)]] * len(paths)


def test_a_name_in_a_workbook_is_never_a_formula(tmp_path):
    openpyxl = pytest.importorskip("openpyxl")
    write(ORDERS, tmp_path / "a.xlsx")
    assert {cell.data_type for cell in openpyxl.load_workbook(tmp_path / "a.xlsx")["orders"]["A"]} == {"s"}


def test_a_long_relation_name_is_cut_to_fit_a_sheet_and_found_again(tmp_path):
    name = "resources_that_are_unavailable_on_sundays"
    write({name: Table(("resource",), [("m1",)])}, tmp_path / "a.xlsx")
    assert read(Schema([Relation(name, [Name("resource")])]), tmp_path / "a.xlsx").rows(name) == [("m1",)]


def test_clingo_reads_written_names_as_one_fact_each(tmp_path):
    rows = [(name,) for name in AWKWARD if "\r" not in name]  # clingo has no escape for it
    write({"item": Table(("name",), rows)}, tmp_path / "a.lp")
    control = clingo.Control()
    control.load(str(tmp_path / "a.lp"))
    control.ground()
    assert [atom.symbol.name for atom in control.symbolic_atoms] == ["item"] * len(rows)


def test_a_write_that_fails_leaves_the_old_file_and_no_litter(tmp_path):
    (tmp_path / "a.txt").write_text("old")
    with suppress(KeyboardInterrupt), whole_file(tmp_path / "a.txt") as draft:
        draft.write_text("half")
        raise KeyboardInterrupt
    with pytest.raises(DataError, match="cannot be the name of a file"):
        write(ORDERS | {"../escape": ORDERS["orders"]}, tmp_path / "folder")
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("a.txt", "old")]


def test_other_files_in_a_folder_stay(tmp_path):
    (tmp_path / "notes.txt").write_text("mine")
    write(ORDERS, tmp_path)
    assert sorted(path.name for path in tmp_path.iterdir()) == ["notes.txt", "orders.csv"]


@pytest.mark.parametrize(("name", "message"), [("a.pdf", "no writer for .pdf"), ("a.csv", "holds one table")])
def test_refusals(tmp_path, name, message):
    with pytest.raises(DataError, match=message):
        write(ORDERS | {"more": ORDERS["orders"]}, tmp_path / name)
    with pytest.raises(DataError, match=message):
        check_writable(tmp_path / name, ["orders", "more"])
