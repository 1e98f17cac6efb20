"""A constant of 10⁸ in the objective, put there through the data, leaves the rest of the optimum alone."""

import pytest

from factmip.facts import Facts
from factmip.models import generate, load_model
from support.searches import search_for

LARGE = 10**8
TIGHT_PLANT = {"planted": "no", "tightness": 0.8, "operations": 24, "resources": 8, "acquirable": 1}


def optimum(name, facts, question):
    model = load_model(name)
    model.kit.strategy(search := search_for(model, facts, question))
    assert search.settled
    return search.best


def with_row(facts, relation, row):
    rows = {name: list(table.rows) for name, table in facts.tables().items()}
    return Facts.from_rows(facts.schema, rows | {relation: [*rows[relation], row]})


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize(
    ("name", "parameters", "question", "relation", "row"),
    [
        ("allocation", {}, "q4", "orders", ("gift", LARGE)),
        ("allocation", TIGHT_PLANT, "q4", "orders", ("gift", LARGE)),
        ("configuration", {"products": 7, "machines": 4}, "cost", "products", ("unmade", 1, LARGE)),
        ("loading", {"jobs": 5}, "pareto", "machines", ("idle", LARGE, 1)),
        ("loading", {"jobs": 12}, "pareto", "machines", ("idle", LARGE, 1)),
        (
            "loading",
            {"jobs": 11, "slots": 14, "time": 1500, "machines": 2},
            "pareto",
            "machines",
            ("idle", LARGE, 1),
        ),
    ],
)
def test_a_row_that_only_adds_a_constant(name, parameters, question, relation, row, seed):
    facts = generate(name, parameters, seed)
    shifted = optimum(name, with_row(facts, relation, row), question)
    assert shifted - LARGE == pytest.approx(optimum(name, facts, question), abs=1e-4)


@pytest.mark.parametrize("seed", range(2))
def test_dear_machines_in_a_line_of_one_length(seed):
    facts = generate("flowline", {"operations": 12, "machines": 1}, seed).with_settings({"max_machines": 1})
    dear = facts.with_settings({"cost_machine": facts.settings["cost_machine"] + LARGE})
    assert optimum("flowline", dear, "design") - LARGE == optimum("flowline", facts, "design")
