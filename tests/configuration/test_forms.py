"""The three forms against brute force, and what the rules and the presolve remove."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from factmip.hybrid import compare, solve
from factmip.hybrid.assembly.instance import Instance
from factmip.hybrid.assembly.matrix import build
from factmip.hybrid.rules.support import find_support
from factmip.models import generate
from factmip.models.configuration import model
from factmip.presolve import presolve
from support.configuration import QUESTIONS, brute_force, small_plant, tiny_plant


def reduced_program(facts, question):
    instance = Instance(model, facts, model.ask(question))
    return build(instance, find_support(instance, "all")).program


def variables(facts, question="q3"):
    program = reduced_program(facts, question)
    return {program.column_labels.name(column) for column in range(program.variables)}


@pytest.mark.parametrize("question", QUESTIONS)
@settings(max_examples=4)
@given(seed=st.integers(0, 10**6))
def test_forms_agree_with_brute_force(question, seed):
    facts = tiny_plant(seed)
    optimum = brute_force(facts, question)
    for run in compare(model, facts, question, forms=("full", "reduced", "hybrid")).runs:
        if optimum is None:
            assert run.status == "infeasible"
        elif question == "q1":
            assert run.status == "feasible"
        else:
            assert (run.status, run.objective) == ("optimal", pytest.approx(optimum))


def test_the_random_plants_are_both_feasible_and_not():
    assert 8 <= sum(brute_force(tiny_plant(seed), "q1") is None for seed in range(40)) <= 25


@pytest.mark.parametrize(
    ("changes", "gone"),
    [
        ({"tools": [("hob", 0), ("cutter", 2)]}, "gear,lathe"),
        ({"machines": [("lathe", 1, 20, 0, 0), ("mill", 1, 20, 0, 0)]}, "gear,lathe"),
        ({"machines": [("lathe", 2, 2.5, 0, 0), ("mill", 1, 20, 0, 0)]}, "gear,lathe"),
        ({"settings": {"down": "lathe"}}, "shaft,lathe"),
        ({"products": [("gear", 0, None), ("shaft", 6, None)]}, "gear,lathe"),
    ],
    ids=["no copy", "too few slots", "too slow", "down", "no demand"],
)
def test_rules_drop_a_pair_that_cannot_be_made(changes, gone):
    pair = {f"X[{gone}]", f"Y[{gone}]"}
    assert pair <= variables(small_plant())
    assert not (pair | {"X[gear,mill]"}) & variables(small_plant(**changes))


def test_quantities_are_bounded_by_demand_and_time():
    machines = [("lathe", 3, 20, 0, 0), ("mill", 1, 9, 0, 0)]
    program = presolve(reduced_program(small_plant(machines=machines, installed=[]), "cost")).program
    upper = {program.column_labels.name(column): bound for column, bound in enumerate(program.upper)}
    assert upper["X[shaft,lathe]"] == 6
    assert upper["X[shaft,mill]"] == 4


@pytest.mark.parametrize("form", ["full", "reduced", "hybrid"])
def test_an_installed_pair_that_cannot_stay_is_a_changeover(form):
    facts = small_plant(
        products=[("gear", 0, None), ("shaft", 6, None)],
        tools=[("hob", 0), ("cutter", 2)],
        installed=[("gear", "lathe"), ("shaft", "mill")],
    )
    assert solve(model, facts, "q3", form=form).objective == 1


@pytest.mark.parametrize("form", ["reduced", "hybrid"])
def test_a_machine_that_is_down_keeps_its_tools_until_it_is_changed(form):
    rows = {"products": [("gear", 0, None), ("shaft", 6, None)], "settings": {"down": "mill"}}
    assert solve(model, small_plant(**rows), "q3", form=form).objective == 1
    assert (
        solve(model, small_plant(tools=[("hob", 1), ("cutter", 1)], **rows), "q3", form=form).objective == 2
    )


def test_a_product_falls_short_when_that_is_cheaper():
    assert solve(model, small_plant(), "cost").objective == 4 * 2 + 10 + 6 * 1
    cheap = small_plant(products=[("gear", 4, 3), ("shaft", 6, 7)])
    assert solve(model, cheap, "cost").objective == 4 * 3 + 6 * 1


@pytest.mark.parametrize("seed", range(3))
def test_generated_plants_are_feasible_and_repeatable(seed):
    parameters = {"products": 12, "machines": 4, "machine_types": seed + 1, "slack": 0}
    facts = generate("configuration", parameters, seed)
    assert facts.digest() == generate("configuration", parameters, seed).digest()
    assert solve(model, facts, "q1").status == "feasible"
