import pytest

from factmip.bench.contradictions import contradictions


def claim(status, objective=None, bound=None, sense="min", second=None):
    objectives = {} if second is None else {"first": objective, "second": second}
    return {
        "status": status,
        "objective": objective,
        "bound": bound,
        "sense": sense,
        "objectives": objectives,
    }


def found(*claims, instances="aa"):
    same = {"name": "case", "form": "full", "solver": "cbc", "ablation": "", "seed": 0, "scenarios": None}
    rows = [
        same | {"key": str(at), "repeat": at, "instance_hash": instances[at]} | each
        for at, each in enumerate(claims)
    ]
    return contradictions(rows)


@pytest.mark.parametrize(
    ("first", "second", "clash"),
    [
        (claim("optimal", 5), claim("optimal", 6), True),
        (claim("optimal", 5), claim("optimal", 5 + 1e-7), False),
        (claim("optimal", 5), claim("feasible", 4), True),
        (claim("optimal", 5), claim("feasible", 6, 4), False),
        (claim("unknown", bound=7), claim("feasible", 6), True),
        (claim("unknown", bound=7, sense="max"), claim("feasible", 6, sense="max"), False),
        (claim("unknown", bound=5, sense="max"), claim("feasible", 6, sense="max"), True),
        (claim("infeasible"), claim("feasible", 6), True),
        (claim("infeasible", sense=""), claim("feasible", sense=""), True),
        (claim("feasible", sense=""), claim("feasible", sense=""), False),
        (claim("infeasible"), claim("unknown", bound=3), False),
        (claim("infeasible"), claim("crash", sense=None), False),
        (claim("unbounded"), claim("optimal", 1), True),
        (claim("unbounded"), claim("feasible", 1), False),
        (claim("optimal", 9, 9, "max,min", 2), claim("optimal", 9, 9, "max,min", 3), True),
        (claim("optimal", 9, 9, "max,min", 2), claim("feasible", 8, 9, "max,min", 0), False),
        (claim("optimal", 9, 9, "max,min", 2), claim("feasible", 9, 9, "max,min", 3), False),
    ],
)
def test_pairs_in_either_order(first, second, clash):
    assert [len(found(first, second)), len(found(second, first))] == [clash, clash]


def test_other_instances_are_not_compared():
    assert not found(claim("optimal", 5), claim("optimal", 6), instances="ab")


def test_scenarios_are_compared_by_their_settings():
    def sweep(*scenarios):
        return claim("optimal", 5) | {"scenarios": [{"scenario": name} | each for name, each in scenarios]}

    one = sweep(("down=m1", claim("optimal", 6)), ("down=m2", claim("infeasible")))
    (only,) = found(one, sweep(("down=m2", claim("optimal", 7))))
    assert only.text.startswith(
        "case with down=m2: full (cbc, seed 0, repeat 0) proves that there is no plan"
    )
