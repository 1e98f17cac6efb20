"""What became of a variable, and what the reduction did."""

from collections import Counter

import pytest

from factmip.facts import DataError
from factmip.hybrid import explain, read_facts, solve
from factmip.hybrid.assembly.instance import Instance
from factmip.hybrid.explain.reduction import reduce, tally, total
from factmip.hybrid.explain.variables.fate import fate_of
from factmip.hybrid.run.options import RunOptions
from factmip.models import NAMES, example, load_model
from support.declarations import RandomDeclaration
from support.explanations import FullForm, crew_model, crew_rows

ALLOCATION, PLANT, CREW = load_model("allocation"), example("allocation"), crew_model()


def fate(name, model=ALLOCATION, facts=PLANT, **options):
    return fate_of(Instance(model, read_facts(model, facts), model.ask(None)), name, RunOptions(**options))


def texts(found):
    return [step.text for step in found.steps]


def test_a_written_rule_leads_to_the_missing_fact():
    found = fate("X[u1,m5,o1,f1]")
    assert (found.kept, found.by) == (False, "written rules")
    assert found.steps[0].text.startswith("keep_X(u1,m5,o1,f1) fails")
    assert ALLOCATION.kit.rules.read_text().splitlines()[found.steps[0].line - 1].startswith("keep_X(")
    assert "resource_properties.has is 0 or has no row for resource m5; property f1" in texts(found)


def test_a_derived_rule_leads_to_the_same_fact():
    found = fate("X[u1,m5,o1,f1]", rules="auto")
    assert found.by == "derived rules"
    assert texts(found)[-1] == "resource_properties.has is 0 or has no row for resource m5; property f1"


def test_a_family_that_is_never_wanted_names_the_row_that_holds_it_down():
    assert any(
        text.startswith("can_acquire is 0 for resource m1; property f2") for text in texts(fate("N[m1,f2]"))
    )


def test_the_presolve_names_its_pass_and_the_forcing_row():
    found = fate("works[ann,early]", CREW, crew_rows())
    assert found.by == "forcing_rows"
    assert texts(found)[1] == "staffed[early]: works[ann,early] ≥ 1"
    assert "shifts: shift early, heads 1" in texts(found)
    assert fate("works[ann,early]", CREW, crew_rows(), skip=["presolve"]).kept


def test_a_kept_variable_has_its_facts_with_their_lines():
    found = fate("Z[u1,w1,o1]")
    assert (found.kept, found.by) == (True, None)
    step = next(
        step
        for step in found.steps
        if step.text.startswith("possible_allocations: workstation w1, resource m1")
    )
    assert "possible_allocations(w1,m1" in ALLOCATION.kit.example.read_text().splitlines()[step.line - 1]


def test_a_variable_outside_its_declaration():
    found = fate("works[bob,early]", CREW, crew_rows())
    assert found.by == "declaration"
    assert texts(found)[1] == "can_work.willing is 0 or has no row for person bob; shift early"


@pytest.mark.parametrize(
    ("rules", "name", "last"),
    [
        (
            "drop_works(P,S) :- can(P,S), not fit(P;P+5).",
            "works[ann,late]",
            "fit is 0 for person 6 (from people)",
        ),
        ("keep_works(P,S) :- can(P,S), hours(P,H), H > 8.", "works[ann,late]", "at H > 8, where H is 8"),
        ("keep_works(P,S) :- can(P,S), #count { T : can(P,T) } < 2.", "works[ann,late]", "P is ann"),
        ("keep_works(1,S) :- shift(S).", "works[bob,late]", "no rule gives keep_works(bob,late)"),
        ("keep_works(P,S+1) :- can(P,S).", "works[bob,late]", "no row for person bob; shift early"),
        ("same_works(1,2,2,2).", "works[bob,late]", "same_works(ann,late,bob,late) holds"),
    ],
)
def test_rules_of_every_shape_are_traced(tmp_path, rules, name, last):
    (tmp_path / "rules.lp").write_text(f"% Łódź\n{rules}", encoding="utf-8")
    found = fate(name, crew_model().equip(rules=tmp_path / "rules.lp"), crew_rows())
    assert found.by == "written rules"
    assert texts(found)[-1].endswith(last)


def awkward(*people):
    shifts = [("b]", 0, 1), ("a,b]", 0, 1)]
    return crew_rows(people=[(each, 8) for each in people], shifts=shifts, can_work=[(people[0], "b]", 1)])


@pytest.mark.parametrize(
    ("given", "person"),
    [("works[x, [y],b]]", "x, [y]"), (" works[ '007' , b] ]", "007"), (("works", "Łódź 1", "b]"), "Łódź 1")],
)
def test_awkward_names(given, person):
    assert fate(given, CREW, awkward("x, [y]", "007", "7", "Łódź 1")).name == f"works[{person},b]]"


def test_a_name_that_reads_two_ways_needs_quotes():
    with pytest.raises(DataError, match="several ways"):
        fate("works[x,a,b]]", CREW, awkward("x,a", "x"))
    assert fate('works["x","a,b]"]', CREW, awkward("x,a", "x")).by == "declaration"
    assert fate('works["x,a","b]"]', CREW, awkward("x,a", "x")).by != "declaration"


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ("work[ann,late]", "Did you mean 'works'"),
        ("works[anne,late]", "no person 'anne'. Did you mean 'ann'"),
        ("works[ann]", "takes 2 indices and got 1"),
        ("works", "takes 2 indices and got 0"),
        ("works[ann,late", "closing bracket"),
        ("", "no variable family"),
    ],
)
def test_bad_names(given, message):
    with pytest.raises(DataError, match=message):
        explain(CREW, crew_rows(), variable=given)


def test_the_fates_of_all_variables_add_up_to_the_reduction():
    for seed in range(25):
        drawn = RandomDeclaration(seed)
        program = FullForm(drawn.model, drawn.facts).program
        instance = Instance(drawn.model, drawn.facts, drawn.model.ask(None))
        if len(instance.variables) != len(program.column_labels.families):
            continue
        fates = [
            fate(program.column_labels.name(at), drawn.model, drawn.facts) for at in range(program.variables)
        ]
        reduction = tally(*reduce(instance, RunOptions()))
        whole = total(reduction.variables, reduction.stages)
        counted = Counter("rules" if each.by == "derived rules" else each.by for each in fates)
        assert counted == +Counter({None: whole.left, **whole.removed}), seed
        assert all(each.steps for each in fates), seed


@pytest.mark.parametrize("name", NAMES)
def test_the_columns_add_up_to_the_sizes_of_a_run(name):
    model, facts = load_model(name), example(name)
    reduction = explain(model, facts, reduction=True).reduction
    run = solve(model, facts, form="reduced", sizes_only=True)
    for kind in ("variables", "constraints"):
        tallies = getattr(reduction, kind)
        assert all(each.full + each.added - sum(each.removed.values()) == each.left for each in tallies)
        whole = total(tallies, reduction.stages)
        assert (whole.full, whole.left) == (run.full_size[kind], run.size[kind])
