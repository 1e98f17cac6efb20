import copy

import pytest

from factmip.hybrid import verify
from support.allocation import MODEL

PLANT = {
    "orders": [("p1", 100), ("p2", 50)],
    "operations": [("cut", "p1", 2), ("weld", "p1", 3), ("paint", "p2", 1)],
    "properties": [("saw",), ("torch",), ("brush",)],
    "multidimensional_resources": [("m1", 1, 5), ("m2", 1, 7), ("m3", 2, 1)],
    "workstations": [("w1", 1, 2), ("w2", 2, 3), ("w3", 1, 0)],
    "properties_for_operations": [("cut", "saw"), ("weld", "torch"), ("weld", "saw"), ("paint", "brush")],
    "resource_properties": [
        ("m1", "saw", 1, 0),
        ("m2", "saw", 1, 0),
        ("m2", "torch", 1, 0),
        ("m3", "brush", 0, 1),
    ],
    "possible_allocations": [(w, m) for w in ("w1", "w2") for m in ("m1", "m2", "m3")],
    "schedule": [("cut", 0), ("weld", 1), ("paint", 4)],
}
LISTED = {"schedule": [], "sequence_constraints": [("cut", "weld")]}
PLAN = {
    "accept": [("u1", "p1")],
    "place": [("u1", "cut", "w1"), ("u1", "weld", "w2")],
    "assign": [("u1", "cut", "m1", "saw"), ("u1", "weld", "m2", "torch"), ("u1", "weld", "m2", "saw")],
    "acquire": [],
}


def changed(relation, at, row):
    plan = copy.deepcopy(PLAN)
    plan[relation][at : at + 1] = [row] if row else []
    return plan


def test_a_resource_that_supplies_two_properties_is_paid_once():
    verdict = verify(MODEL, PLANT, PLAN)
    assert (verdict.violations, verdict.objective) == ([], 100 - 2 * (5 + 2) - 3 * (7 + 3))


@pytest.mark.parametrize(
    ("plan", "question", "settings", "complaint"),
    [
        (changed("accept", 0, None), "q4", {}, "is not accepted"),
        (changed("accept", 1, ("u1", "p2")), "q4", {}, "paint is in 0 workstations"),
        (changed("accept", 0, ("u9", "p1")), "q4", {}, "'u9', which does not exist"),
        (changed("place", 0, None), "q4", {}, "cut is in 0 workstations"),
        (changed("place", 2, ("u1", "cut", "w2")), "q4", {}, "cut is in 2 workstations"),
        (changed("place", 0, ("u1", "cut", "w3")), "q4", {}, "where it is not allowed"),
        (changed("assign", 0, None), "q4", {}, "gets saw from 0 resources"),
        (changed("assign", 3, ("u1", "weld", "m1", "saw")), "q4", {}, "gets saw from 2 resources"),
        (changed("assign", 3, ("u1", "cut", "m2", "torch")), "q4", {}, "does not need it"),
        (changed("assign", 0, ("u1", "cut", "m3", "saw")), "q4", {}, "neither has nor acquires"),
        (changed("acquire", 0, ("m1", "brush")), "q4", {}, "which it cannot"),
        (changed("acquire", 0, ("m3", "brush")), "q3", {}, "allows no acquisition"),
        (PLAN, "q1", {}, "project p2 does not run"),
        (PLAN, "q4", {"down": "m1"}, "m1 works on cut, though it is not available"),
        (PLAN, "q4", {"down": "w2"}, "w2, which is not available"),
    ],
)
def test_each_broken_plan_is_rejected(plan, question, settings, complaint):
    assert complaint in " ".join(verify(MODEL, PLANT, plan, question, settings=settings).violations)


@pytest.mark.parametrize("overlaps", [{}, LISTED], ids=["schedule", "listed"])
@pytest.mark.parametrize(
    ("plan", "complaint"),
    [
        (changed("place", 1, ("u1", "weld", "w1")), "w1 has cut, weld at once"),
        (changed("assign", 0, ("u1", "cut", "m2", "saw")), "m2 has cut, weld at once"),
    ],
)
def test_two_overlapping_operations_cannot_share_one_unit_except_as_published(overlaps, plan, complaint):
    assert complaint in " ".join(verify(MODEL, PLANT | overlaps, plan).violations)
    published = verify(MODEL, PLANT | overlaps, plan, settings={"overlap": "published"})
    assert published.verified and complaint in published.warnings[0]


def test_as_published_two_neighbours_of_a_third_cannot_share():
    plant = PLANT | LISTED | {"sequence_constraints": [("paint", "cut"), ("paint", "weld")]}
    plan = changed("place", 1, ("u1", "weld", "w1"))
    assert verify(MODEL, plant, plan).verified
    assert not verify(MODEL, plant, plan, settings={"overlap": "published"}).verified
