"""The three forms against brute force, and what the rules find."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from factmip.hybrid import solve
from factmip.hybrid.assembly.instance import Instance
from factmip.hybrid.assembly.matrix import build
from factmip.hybrid.rules.support import written_support
from factmip.models.flowline import model
from support.flowline import case, optimum, small


@pytest.mark.parametrize("seed", range(12))
@pytest.mark.parametrize("form", ["full", "reduced", "hybrid"])
def test_each_form_agrees_with_brute_force(form, seed):
    facts, designs = case(seed)
    result = solve(model, facts, form=form)
    assert result.status == ("optimal" if designs else "infeasible")
    assert result.objective == pytest.approx(optimum(designs), abs=1e-6)


def test_those_cases_hold_both_outcomes_and_several_lengths():
    lengths = [{verdict.summary["machines"] for verdict, _ in case(seed)[1]} for seed in range(12)]
    assert set() in lengths
    assert set.union(*lengths) == {1, 2, 3}


def names(facts, kind="column"):
    instance = Instance(model, facts, model.ask(None))
    program = build(instance, written_support(instance, "written")).program
    labels, count = (
        getattr(program, f"{kind}_labels"),
        program.variables if kind == "column" else program.constraints,
    )
    return {labels.name(at) for at in range(count)}


def places(facts, operation):
    prefix = f"X[{operation},"
    return {name.removeprefix(prefix)[:-1] for name in names(facts) if name.startswith(prefix)}


@settings(max_examples=25)
@given(st.integers(0, 99))
def test_the_rules_keep_the_variables_of_every_design(seed):
    facts, designs = case(seed)
    instance = Instance(model, facts, model.ask(None))
    kept = written_support(instance, "written").kept["X"]
    operations = instance.members(model._variables["X"].sets[0])
    kept = {(operations[p], k + 1, j + 1, l + 1) for p, k, j, l in zip(*kept.columns, strict=True)}
    assert {tuple(row.values()) for _, plan in designs for row in plan["place"]} <= kept


def test_operations_of_one_module_share_their_variables():
    facts = small(together=[("a", "b", "spindle"), ("c", "b", "module")])
    assert places(facts, "a")
    assert places(facts, "b") == places(facts, "c") == set()


def test_directions_that_no_orientation_reaches_are_dropped():
    assert places(small({"max_machines": 1, "max_modules": 1}), "a") == {"1,1,1", "1,2,1"}


def test_a_chain_rules_out_modules_and_an_exclusion_machines():
    facts = small(precedes=[("a", "b"), ("b", "d")])
    assert places(facts, "a") == {"1,1,1", "1,2,1"}
    assert places(facts, "b") == {"1,1,2", "1,2,2"}
    assert places(facts, "d") == {"2,1,1", "2,2,1", "2,1,2", "2,2,2"}


def test_a_clique_replaces_its_pairs_and_a_chain_its_shortcut():
    apart = [("a", "b", "module"), ("a", "c", "module"), ("b", "c", "module")]
    rows = names(small({"max_modules": 3}, apart=apart, precedes=[("a", "b"), ("b", "c"), ("a", "c")]), "row")
    assert {"module_clique[1,1,1,1]", "precedence[a,b,1,1,2]"} <= rows
    assert not [
        row for row in rows if row.startswith(("apart_module", "precedence[a,c", "joint_stroke_time"))
    ]


@pytest.mark.parametrize("form", ["full", "reduced", "hybrid"])
@pytest.mark.parametrize(
    ("changes", "cost"),
    [
        # No common feed rate: a turret, where the published rows would allow a box.
        ({"operations": [("a", "hub", "top", 10, 1, 2), ("b", "hub", "top", 10, 3, 4)]}, 29),
        # A box that is cheaper than a single spindle is not for one operation.
        ({"operations": [("a", "hub", "top", 10, 1, 2)], "settings": {"cost_spindle_box": 1}}, 23),
        # Ten pieces of 5 + 0.1 + 0.1 fit exactly: machines that are not built cost no transfers.
        ({"operations": [("a", "hub", "top", 10, 1, 2)], "settings": {"available_time": 52}}, 23),
    ],
)
def test_our_corrections_hold_in_every_form(form, changes, cost):
    directions = [(row[0], 1) for row in changes["operations"]]
    assert solve(model, small(**changes, directions=directions), form=form).objective == cost
