import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from factmip.hybrid import solve
from factmip.models.allocation.strategy import crews
from support.allocation import MODEL, enumerated_optimum, random_plant, score_of

seeds = st.integers(0, 2**32)


def question_for(seed, facts):
    """q3 sweeps unless something is down."""
    question = f"q{seed % 5 + 1}"
    return "q4" if question == "q3" and not facts.settings["down"] else question


@given(seeds)
@settings(max_examples=20)
def test_every_form_finds_the_enumerated_optimum(seed):
    facts = random_plant(seed, operations=3, resources=2, properties=2, states=1)
    question = question_for(seed, facts)
    expected = enumerated_optimum(facts, question)
    for form in ("full", "reduced", "hybrid"):
        assert score_of(solve(MODEL, facts, question, form=form)) == pytest.approx(expected)


@given(seeds)
@settings(max_examples=25)
def test_the_forms_agree_on_several_states(seed):
    facts = random_plant(seed, operations=6, resources=4)
    question = question_for(seed, facts)
    full, *others = (
        score_of(solve(MODEL, facts, question, form=form)) for form in ("full", "reduced", "hybrid")
    )
    assert others == [pytest.approx(full)] * 2


@given(seeds)
@settings(max_examples=15)
def test_choosing_each_supplier_apart_gives_the_same_optimum_as_listing_crews(seed):
    facts = random_plant(seed, operations=8, resources=5, workstations=3)
    question = question_for(seed, facts)
    listed = score_of(solve(MODEL, facts, question))
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(crews, "MOST_CREWS", 1)
        assert score_of(solve(MODEL, facts, question)) == pytest.approx(listed)
