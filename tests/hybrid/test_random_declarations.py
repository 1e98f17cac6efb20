"""The builder against plain loops, and the derived rules and the presolve against the full form."""

import itertools
import math
import random

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from factmip.hybrid import solve
from factmip.hybrid.assembly.columns import Support
from factmip.hybrid.assembly.count import count_families
from factmip.hybrid.assembly.instance import Instance
from factmip.hybrid.assembly.matrix import build
from factmip.hybrid.plans import check_against_rows, plain_plan
from factmip.hybrid.rules import support as rules
from factmip.hybrid.solvers.guarded import solve_program
from factmip.hybrid.solvers.protocol import Controls
from support.declarations import RandomDeclaration, label

seeds = st.integers(0, 2**32)


def instance_of(case):
    return Instance(case.model, case.facts, case.model.ask(None))


def names_of(program):
    return [program.column_labels.name(column) for column in range(program.variables)]


def derived_support(case, clingo_facts):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(rules, "CLINGO_FACTS", clingo_facts)
        return rules.find_support(instance_of(case), "auto")


@given(seeds)
@settings(max_examples=100)
def test_the_full_form_is_what_plain_loops_give(seed):
    case = RandomDeclaration(seed)
    program = build(instance_of(case)).program
    values = np.random.default_rng(seed).random(len(case.variables))
    plan = dict(zip(case.variables, values, strict=True))
    names = {label(*key): key for key in case.variables}
    columns = [names[name] for name in names_of(program)]
    assert [case.variables[key] for key in columns] == list(zip(program.lower, program.upper, strict=True))
    point = np.array([plan[key] for key in columns])
    sides = np.where(np.isfinite(program.row_upper), program.row_upper, program.row_lower)
    assert [program.row_labels.name(row) for row in range(program.constraints)] == [
        row[0] for row in case.rows
    ]
    assert program.matrix @ point - sides == pytest.approx([excess(plan) for _, excess, _ in case.rows])
    for sign, goal in case.goals[:1]:
        assert program.objective(point) == pytest.approx(sign * goal({"plan": plan}))
    assert str(case.model) and case.model.latex()
    counts = count_families(instance_of(case))
    assert [sum(each.values()) for each in counts.values()] == [program.variables, program.constraints]


@given(seeds)
@settings(max_examples=40)
def test_clingo_and_the_joins_derive_the_same_support(seed):
    case = RandomDeclaration(seed)
    by_clingo, by_joins = (build(instance_of(case), derived_support(case, limit)) for limit in (math.inf, -1))
    assert names_of(by_clingo.program) == names_of(by_joins.program)


@given(seeds)
@settings(max_examples=100)
def test_the_derived_rules_keep_the_optimum_and_every_full_row(seed):
    case = RandomDeclaration(seed)
    full, reduced = (
        build(instance_of(case)).program,
        build(instance_of(case), derived_support(case, -1)).program,
    )
    expected, found = solve_program(full, Controls(), "highs"), solve_program(reduced, Controls())
    assert (found.status, found.objective) == (expected.status, pytest.approx(expected.objective, abs=1e-5))
    if found.values is not None:
        values = dict(zip(names_of(reduced), found.values, strict=True))
        point = np.array([values.get(name, 0.0) for name in names_of(full)])
        assert not len(full.broken_rows(point))
        assert ((full.lower <= point) & (point <= full.upper)).all()


@given(seeds)
@settings(max_examples=25)
def test_leaving_out_rows_that_cannot_break_changes_nothing(seed):
    case = RandomDeclaration(seed)
    full, fewer = build(instance_of(case)).program, build(instance_of(case), Support()).program
    point = np.clip(np.random.default_rng(seed).integers(-3, 4, full.variables), full.lower, full.upper)
    if (full.lower <= full.upper).all():
        broken = [{each.row_labels.name(row) for row in each.broken_rows(point)} for each in (full, fewer)]
        assert broken[0] == broken[1]


@given(seeds)
@settings(max_examples=15)
def test_the_whole_pipeline_agrees_in_both_forms(seed):
    case = RandomDeclaration(seed)
    full, reduced = (solve(case.model, case.facts, form=form) for form in ("full", "reduced"))
    assert (reduced.status, reduced.objectives) == (full.status, pytest.approx(full.objectives, abs=1e-4))
    assert reduced.verified == (reduced.status in ("optimal", "feasible"))


@given(seeds)
@settings(max_examples=15)
def test_linearised_terms_have_the_optimum_and_the_plans_of_plain_loops(seed):
    case = RandomDeclaration(seed, curved=True)
    choices = [range(low, high + 1) for low, high in case.variables.values()]
    assume(math.prod(map(len, choices)) <= 150)
    plans = [dict(zip(case.variables, values, strict=True)) for values in itertools.product(*choices)]
    ((sign, goal),) = case.goals
    best = min((sign * goal({"plan": plan}) for plan in plans if case.allows(plan)), default=None)
    for support in (None, derived_support(case, -1)):
        found = solve_program(build(instance_of(case), support).program, Controls(), "highs")
        assert found.objective == pytest.approx(best, abs=1e-5)
    for plan in random.Random(seed).choices(plans, k=2):
        instance, values = instance_of(case), {name: {} for name in case.model.variables}
        for (name, members), value in plan.items():
            values[name] |= {members: value} if value else {}
        verdict = check_against_rows(instance, plain_plan(instance, values))
        assert verdict.verified == case.allows(plan)
        assert not verdict.verified or verdict.objective == pytest.approx(goal({"plan": plan}), abs=1e-6)
    assert str(case.model) and case.model.latex()
