"""Files of Prolog and ASP facts."""

import pytest

from factmip.facts import read
from support.facts import SHOP, refused, save


@pytest.mark.parametrize(
    ("content", "rows"),
    [
        ("orders(a,1.5). orders( b , 2e3 ) . % orders(c,3).", [("a", 1.5), ("b", 2000)]),
        ("%* orders(a,1).\n*% /* x */ orders(b,\n  2).", [("b", 2)]),
        (
            'orders(\'it\'\'s\',1). orders("a\\"b\\\\",2). orders("50% (x).",3).',
            [("it's", 1), ('a"b\\', 2), ("50% (x).", 3)],
        ),
        ("orders(007,1).\norders(7,2).", [("007", 1), ("7", 2)]),
        ("orders(1..2,5). orders(a,1;b,2).", [("1", 5), ("2", 5), ("a", 1), ("b", 2)]),
        (":- dynamic orders/2.\n#show orders/2.\nOrders(P1,1).", [("P1", 1)]),
    ],
)
def test_syntax(tmp_path, content, rows):
    assert read(SHOP, save(tmp_path, "a.pl", content)).rows("orders") == rows


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ('#include "other.lp".', "is a directive"),
        ("#script (python) import os #end.", "is a directive"),
        ("orders(X,1) :- p(X).", "is a rule"),
        ("orders(b,2)\norders(c,3).", "breaks off"),
        ("orders(f(b),2).", "nested brackets"),
        ("orders(1..99999999999,2).", "limit of 1,000,000"),
        ("/* orders(b,2).", "never closed"),
    ],
)
def test_refusals(tmp_path, line, message):
    found = refused(save(tmp_path, "a.lp", f"orders(a,1).\n{line}"))
    assert "a.lp:2: " in found and message in found


@pytest.mark.parametrize(
    "start", ["\\ Problem name: x\n\nMinimize\n obj: x", "Maximize\n 3 x", "max: 3x + 2y;"]
)
def test_a_solvers_lp_file_is_recognised(tmp_path, start):
    assert "CPLEX LP file" in refused(save(tmp_path, "a.lp", f"{start}\nSubject To\n c1: x <= 4\nEnd\n"))
