"""The checker rejects each kind of broken plan, and bad facts are refused by name."""

import pytest

from factmip.facts import DataError
from factmip.models.configuration.checker import check
from support.configuration import small_plant

MAKE = [("gear", "lathe", 4), ("shaft", "mill", 6)]
SETUP = [("gear", "lathe"), ("shaft", "mill")]


def judge(facts, question="q3", make=MAKE, setup=SETUP):
    columns = ("product", "machine", "quantity")
    plan = {"make": make, "setup": setup}
    return check(
        facts, question, {k: [dict(zip(columns, r, strict=False)) for r in v] for k, v in plan.items()}
    )


@pytest.mark.parametrize(("question", "objective"), [("q1", None), ("q2", 2), ("q3", 1), ("cost", 24)])
def test_a_good_plan_is_scored(question, objective):
    verdict = judge(small_plant(), question)
    assert (verdict.violations, verdict.objective) == ([], objective)
    assert verdict.summary == {"machines_used": 2, "machines_changed": 1}


@pytest.mark.parametrize(
    ("changes", "plan", "message"),
    [
        ({}, {"make": MAKE[:1]}, "makes 0 of product shaft; its demand is 6"),
        ({}, {"make": [("gear", "lathe", 5), MAKE[1]]}, "makes 5 of product gear"),
        ({}, {"make": [("gear", "lathe", 3.5), MAKE[1]]}, "not a count of whole pieces"),
        ({}, {"make": [*MAKE, ("shaft", "lathe", -1)]}, "not a count of whole pieces"),
        ({}, {"make": [*MAKE, MAKE[0]]}, "2 times"),
        ({}, {"make": [("gear", "mill", 4), MAKE[1]]}, "mill cannot make product gear"),
        ({}, {"setup": SETUP[:1]}, "is not set up for it"),
        ({}, {"setup": [*SETUP, ("bolt", "mill")]}, "unknown product bolt"),
        ({}, {"setup": [*SETUP, ("gear", "saw")]}, "unknown machine saw"),
        ({}, {"setup": [*SETUP, ("shaft", "lathe")]}, "mounts 3 tools in 2 slots"),
        ({"tools": [("hob", 1), ("cutter", 1)]}, {}, "cutter is mounted 2 times"),
        ({"settings": {"capacity": 0.5}}, {}, "above its usable time of 10"),
        ({"settings": {"down": "mill"}}, {}, "mill is down"),
        ({"machines": [("lathe", 2, 20, 13, 0), ("mill", 1, 20, 0, 0)]}, {}, "below its minimum of 13"),
        ({"settings": {"idle_setups": "forbidden"}}, {"setup": [*SETUP, ("gear", "mill")]}, "makes none"),
    ],
)
def test_a_broken_plan_is_rejected(changes, plan, message):
    assert message in " ".join(judge(small_plant(**changes), **plan).violations)


def test_only_a_product_with_a_penalty_may_fall_short():
    short = judge(small_plant(), "cost", make=MAKE[:1])
    assert (short.violations, short.objective) == ([], 8 + 10 + 6 * 7)
    assert judge(small_plant(), "cost", make=MAKE[1:]).violations


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"settings": {"down": "lath"}}, ["unknown machine 'lath'", "lathe"]),
        ({"machines": [("lathe", 2, 20, 30, 0), ("mill", 1, 20, 0, 0)]}, ["'lathe'", "min_time of 30"]),
        ({"can_make": [("gear", "saw", 1, 0)]}, ["saw", "machines"]),
        ({"needs": [("gear", "lathe", "drill")]}, ["drill", "tools"]),
        ({"products": [("gear", 1.5, None), ("shaft", 6, None)]}, ["demand", "1.5"]),
    ],
)
def test_bad_facts_are_refused_by_name(changes, words):
    with pytest.raises(DataError) as caught:
        small_plant(**changes)
    assert all(word in str(caught.value) for word in words)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"settings": {"capacity": 80}}, "not a percentage"),
        ({"can_make": [("gear", "lathe", 3, 2)]}, "No machine can make product 'shaft'"),
    ],
)
def test_doubtful_facts_get_a_warning(changes, words):
    assert words in " ".join(map(str, small_plant(**changes).warnings))
