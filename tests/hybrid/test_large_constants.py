"""A constant of 10^8 in a built-in model's objective leaves the rest of the optimum as it was.

The objective of modules is a count and that of loading a sum of shares, so their data can add no constant.
"""

import pytest

from factmip.facts import Facts
from factmip.hybrid import solve
from factmip.models import load_model
from support import allocation, configuration, flowline

BIG = 10**8


def with_rows(facts, **more):
    tables = {name: list(table.rows) for name, table in facts.tables().items()}
    return Facts.from_rows(facts.schema, tables | {name: tables.get(name, []) + more[name] for name in more})


def with_a_rich_project(seed, value):
    """Its one operation has a resource and a workstation to itself."""
    facts = allocation.random_plant(seed, states=0)
    return with_rows(
        facts,
        orders=[("rich", value)],
        operations=[("own", "rich", 1)],
        properties=[("rare",)],
        multidimensional_resources=[("expert", 1, 0)],
        workstations=[("desk", 1, 0)],
        properties_for_operations=[("own", "rare", 1)],
        resource_properties=[("expert", "rare", 1, 0)],
        possible_allocations=[("desk", "expert", 1)],
        schedule=[("own", 0)] * bool(facts.records("schedule")),
    )


def with_a_dear_product(seed, cost):
    return with_rows(
        configuration.tiny_plant(seed),
        products=[("dear", 1, None)],
        machines=[("own", 1, 10, 0, 0)],
        can_make=[("dear", "own", 1, cost)],
    )


def with_dear_machines(seed, cost):
    """The line has one machine, whatever the design."""
    return flowline.case(seed)[0].with_settings(
        {"max_machines": 1, "cost_machine": cost, "available_time": 1e9}
    )


@pytest.mark.parametrize("seed", [1, 4])
@pytest.mark.parametrize(
    ("name", "question", "made"),
    [
        ("allocation", "q4", with_a_rich_project),
        ("configuration", "cost", with_a_dear_product),
        ("flowline", "design", with_dear_machines),
    ],
)
def test_the_rest_of_the_optimum_stays(name, question, made, seed):
    model = load_model(name)
    small = solve(model, made(seed, 1), question, form="reduced")
    expected = None if small.objective is None else pytest.approx(small.objective - 1 + BIG, abs=1e-5, rel=0)
    for form in ("full", "reduced", "hybrid"):
        large = solve(model, made(seed, BIG), question, form=form)
        assert (large.status, large.objective) == (small.status, expected)
