import pytest

from factmip.models.modules.checker import check
from support.modules import family_facts

MODULES = {"a": "12", "b": "3", "c": "4"}
FIRST = [("1", 1, 1, "a"), ("1", 1, 2, "b"), ("1", 2, 1, "c")]
SECOND = [("2", 1, 1, "c"), ("2", 1, 2, "b"), ("2", 2, 1, "a")]


def judge(modules=MODULES, places=FIRST + SECOND, **settings):
    facts = family_facts(
        [[0.1, 0.2, 0.3, 0.4], [0.3, 0.3, 0.2, 0.4]],
        [(1, 1, 2), (1, 2, 3), (2, 4, 3), (2, 3, 1)],
        **{"cycle_time": 0.6, **settings},
    )
    plan = {
        "module_task": [{"module": name, "task": task} for name, tasks in modules.items() for task in tasks],
        "place": [
            dict(zip(("product", "machine", "position", "module"), row, strict=True)) for row in places
        ],
    }
    return check(facts, "design", plan)


def test_accepts_a_design_whose_decimal_loads_fill_the_cycle():
    verdict = judge()
    assert (verdict.violations, verdict.objective) == ([], 3)
    assert verdict.summary == {
        "modules": 3,
        "shared_modules": 3,
        "machines_used": 2,
        "machines": 3,
        "max_modules": 3,
    }


def test_an_unused_module_counts_and_is_pointed_out():
    verdict = judge(MODULES | {"d": "1"})
    assert (verdict.violations, verdict.objective) == ([], 4)
    assert verdict.warnings == ["module d is built, but no line uses it"]


@pytest.mark.parametrize(
    ("broken", "fault"),
    [
        ({"max_tasks": 1}, "module a holds 2 tasks"),
        ({"modules": MODULES | {"d": "14"}}, "module d takes 0.7 for product 2"),
        ({"modules": MODULES | {"d": "9"}}, "unknown task 9"),
        ({"places": [*FIRST, *SECOND, ("3", 1, 1, "a")]}, "unknown product 3"),
        ({"places": [*FIRST, *SECOND, ("1", 3, 1, "z")]}, "module z is placed, but has no tasks"),
        ({"places": FIRST[:2] + SECOND}, "product 1: task 4 is done 0 times"),
        ({"places": FIRST}, "product 2: task 1 is done 0 times"),
        ({"places": [*FIRST, *SECOND, ("1", 3, 1, "c")]}, "product 1: task 4 is done 2 times"),
        ({"machines": 1}, "module c is on machine 2"),
        ({"places": [*FIRST[:2], ("1", 0, 1, "c"), *SECOND]}, "module c is on machine 0"),
        ({"places": [*FIRST[:2], ("1", 4, 1, "c"), *SECOND]}, "the machines are 1 to 3"),
        ({"max_modules": 1}, "module b is in position 2"),
        ({"places": [*FIRST[:2], ("1", 2, 4, "c"), *SECOND]}, "the positions are 1 to 3"),
        ({"places": [FIRST[0], ("1", 1, 1, "b"), FIRST[2], *SECOND]}, "both take position 1 of machine 1"),
        ({"places": [*FIRST[:2], ("1", 1, 3, "c"), *SECOND]}, "machine 1 has a load of 1,"),
        ({"places": [("1", 1, 2, "a"), ("1", 1, 1, "b"), FIRST[2], *SECOND]}, "task 2 must precede task 3"),
        ({"places": [("1", 3, 1, "a"), *FIRST[1:], *SECOND]}, "task 2 must precede task 3"),
    ],
)
def test_rejects(broken, fault):
    assert any(fault in violation for violation in judge(**broken).violations)
