"""AMPL data."""

import pytest

from factmip.facts import Name, Number, Relation, Schema, Setting, load, read
from support.facts import SHOP, refused, save

TRANSPORT = Schema(
    [
        Relation("plants", [Name("plant"), Number("supply", default=0), Number("fixed", default=0)]),
        Relation("markets", [Name("market")]),
        Relation(
            "lanes",
            [
                Name("plant", references="plants"),
                Name("market", references="markets"),
                Number("cost", default=0),
            ],
            optional=True,
        ),
    ],
    [Setting("rate", float, default=1), Setting("down", list, default=())],
    ampl={"I": "plants", "J": "markets"},
)
SETS = "data;\nset I := a 'b c';\nset J := x, y;\n"
ALL = {("a", "x", 1), ("a", "y", 2), ("b c", "x", 3), ("b c", "y", 4)}
PAIRS = {("a", "x", 0), ("b c", "y", 0)}


@pytest.mark.parametrize(
    ("statement", "lanes"),
    [
        ("param cost := a x 1 a y 2 'b c' x 3 \"b c\" y 4;", ALL),
        ("param cost : x y := a 1 2 # note\n 'b c' 3 /* ; */ 4; end; whatever", ALL),
        ("param cost (tr) : a 'b c' := x 1 3 y 2 4;", ALL),
        ("param cost : x := a 1 'b c' 3 : y := a 2 'b c' 4;", ALL),
        ("param cost := [a,*] x 1 y 2 [*,x] 'b c' 3 ['b c',y] 4;", ALL),
        ("param cost default 4 : x y := a 1 2 'b c' 3 .;", ALL),
        ("param : lanes : cost := a x 1 a y 2 'b c' x 3 'b c' y 4;", ALL),
        ("set lanes := (a,x) ('b c',y);", PAIRS),
        ("set lanes := a x 'b c' y;", PAIRS),
        ("set lanes := (a,*) x (*,y) 'b c';", PAIRS),
        ("set lanes : x y := a + - 'b c' - +;", PAIRS),
        ("set lanes[a] := x; set lanes['b c'] := y;", PAIRS),
    ],
)
def test_layouts(tmp_path, statement, lanes):
    assert set(read(TRANSPORT, save(tmp_path, "a.dat", SETS + statement)).rows("lanes")) == lanes


def test_parameters_are_joined_on_the_key_and_scalars_are_settings(tmp_path):
    text = SETS + "param : supply fixed := a 5 . 'b c' 6 7;\nparam rate := 0.25; set down := a;"
    facts = read(TRANSPORT, save(tmp_path, "a.dat", text))
    assert facts.rows("plants") == [("a", 5, 0), ("b c", 6, 7)]
    assert facts.settings == {"rate": 0.25, "down": ("a",)}


def test_a_matrix_of_ones_can_give_a_column(tmp_path):
    text = "param vt := p1 5 p2 6; param ct := o1 4 o2 8; param pt : o1 o2 := p1 0 1 p2 1 0; param lb := 9;"
    facts = read(SHOP, save(tmp_path, "a.dat", text))
    assert [row[:3] for row in facts.rows("operations")] == [("o1", "p2", 4), ("o2", "p1", 8)]
    assert facts.warnings == []
    assert "second value for o1" in refused(save(tmp_path, "a.dat", text.replace("p1 0 1", "p1 1 1")))


@pytest.mark.parametrize(
    ("statement", "message"),
    [
        (
            "param cost : x y :=\n a 1 2\n 'b c' 3;",
            "a.dat:6: The data of 'cost' does not come in records of 3",
        ),
        ("param supply := a 1", "a.dat:4: The statement that starts with 'param' is never closed"),
        ("param supply := a 1\nparam fixed := a 1;", "a.dat:5: A semicolon is missing"),
        ("param supply := a much;", "a.dat:4: In 'plants', 'supply' is 'much'"),
        ("param supply := a 1 z 2;", "a.dat:4: 'supply' names 'z', which is not in the set 'I'"),
        ("var x >= 0;", "a.dat:4: 'var' does not start"),
    ],
)
def test_faults(tmp_path, statement, message):
    assert message in refused(save(tmp_path, "a.dat", SETS + statement), TRANSPORT)


def test_an_unknown_symbol_is_not_dropped_in_silence(tmp_path):
    facts = read(TRANSPORT, save(tmp_path, "a.dat", SETS + "param suply := a 1;"))
    assert "Did you mean 'supply'?" in str(facts.warnings[0])


def test_without_a_model_each_symbol_is_a_table(tmp_path):
    source = save(
        tmp_path, "a.dat", SETS + "param cost : x y := a 1 2 b 3 4; param s := a 1 b 2; param r := 5;"
    )
    assert load(tmp_path / "a.db", source).tables == {"I": 2, "J": 2, "cost": 4, "s": 2, "r": 1}
