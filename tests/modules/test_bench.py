"""The CP-SAT peer solves the same problem, and the paper's table is recomputed."""

from importlib.util import find_spec

import pytest

from factmip.bench.papers import reproduce
from factmip.bench.peers import run_peer
from factmip.hybrid import verify
from factmip.models import example
from factmip.models.modules import model
from support import public_data


@pytest.mark.skipif(not find_spec("ortools"), reason="needs the extra cpsat")
@pytest.mark.parametrize(("machines", "optimum"), [(4, 4), (3, None)])
def test_peer_reaches_the_optimum_with_a_valid_plan(machines, optimum):
    facts = example("modules").with_settings({"machines": machines})
    peer = run_peer("modules", facts, "design")
    assert (peer["status"], peer["objective"]) == ("optimal" if optimum else "infeasible", optimum)
    assert not optimum or verify(model, facts, peer["plan"]).violations == []


def test_reproduction_says_where_to_get_the_files():
    found = reproduce("modules", quick=True)
    assert not found.tables
    assert "assembly-line-balancing.de" in found.skipped[0].note


def test_reproduction_meets_the_optima_and_beats_the_paper():
    rows = reproduce("modules", quick=True, data=public_data("otto").parent).to_dict()["rows"]
    assert [row["verdict"] for row in rows if row["table"] == "optima"] == ["same"] * 20
    assert [(row["paper"], row["ours"]) for row in rows if row["measure"] == "proven, %"] == [
        (60, 100),
        (58, 100),
    ]
