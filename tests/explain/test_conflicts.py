"""A reported conflict has no point in the full form, and has one as soon as any of its rows is dropped."""

import pytest

from factmip.hybrid.assembly.instance import Instance
from factmip.hybrid.explain.conflict import oracle, search
from factmip.hybrid.explain.evidence import describe
from factmip.hybrid.explain.origins import Origins
from factmip.hybrid.explain.remedies.adjustments import adjustments_for
from factmip.hybrid.run.options import RunOptions
from factmip.models import example, load_model
from support.declarations import RandomDeclaration
from support.explanations import FullForm

SEEDS = range(120)


def conflict_of(model, facts, question=None):
    instance = Instance(model, facts, model.ask(question))
    *_, last = None, *search.conflicts(instance, RunOptions())
    if last is not None:
        assert all(adjustment.by(1).text for adjustment in adjustments_for(Origins(instance), last[0]))
    return last and describe(Origins(instance), *last, 10)


@pytest.fixture(params=["from the full form", "from the reduced form"])
def start(request, monkeypatch):
    if "reduced" in request.param:
        monkeypatch.setattr(search, "SMALL", 0)


def check_random(seeds):
    conflicts = 0
    for seed in seeds:
        drawn = RandomDeclaration(seed)
        full, conflict = FullForm(drawn.model, drawn.facts), conflict_of(drawn.model, drawn.facts)
        program = full.program
        if conflict and conflict.families[0].family.endswith(" bounds"):
            columns = {program.column_labels.name(at): at for at in range(program.variables)}
            at = columns[conflict.families[0].names[0].replace(" bounds", "")]
            assert program.lower[at] > (
                program.upper[at] // 1 if program.integer[at] else program.upper[at]
            ), seed
        elif conflict:
            conflicts += 1
            full.assert_minimal(conflict)
        else:
            assert full.has_point(full.rows), seed
    assert conflicts > len(seeds) / 10


def test_random_declarations(start):
    check_random(SEEDS)


@pytest.mark.parametrize("method", ["propagate", "_by_clauses", "_by_relaxation", None])
def test_each_method_is_right_without_the_others(monkeypatch, method):
    if method != "propagate":
        monkeypatch.setattr(oracle, "propagate", lambda system: None)
    for other in {"_by_clauses", "_by_relaxation"} - {method}:
        monkeypatch.setattr(oracle.Oracle, other, lambda *_: None)
    check_random(range(200, 250))


@pytest.mark.parametrize(
    ("name", "question", "settings"),
    [
        ("allocation", "q1", {"down": "m9"}),
        ("allocation", "q1", {"down": "w1,w2"}),
        ("modules", None, {"machines": 3}),
        ("loading", None, {"min_profit": 70}),
    ],
)
def test_built_in_models(start, name, question, settings):
    model, facts = load_model(name), example(name).with_settings(settings)
    FullForm(model, facts, question).assert_minimal(conflict_of(model, facts, question))


def test_five_large_machines_down_names_the_slots():
    model, facts = (
        load_model("configuration"),
        example("configuration").with_settings({"down": "e1,e4,e5,e7,e9"}),
    )
    conflict = conflict_of(model, facts, "q5")
    families = {clash.family: clash for clash in conflict.families}
    assert len(families["slots"].rows) == 15
    assert len(families["demand"].rows) == 66  # one more than the slots that are left
    first = families["slots"].facts[0]
    assert (first.text, first.file.endswith("machines.csv"), first.line) == (
        "machines: machine e2, slots 5",
        True,
        3,
    )
    FullForm(model, facts, "q5").assert_minimal(conflict, every=465)


def test_three_modules_name_a_chain_of_four_operations():
    model, facts = load_model("flowline"), example("flowline").with_settings({"max_modules": 3})
    conflict = conflict_of(model, facts)
    arcs = {row[:2] for clash in conflict.families if clash.family == "precedence" for row in clash.rows}
    assert any((b, c) in arcs and (c, d) in arcs for _, b in arcs for c, d in arcs)
    assert "setting max_modules is 3" in [fact.text for fact in conflict.limits]
    FullForm(model, facts).assert_minimal(conflict, every=5)
