import json

import pytest

from factmip.facts import DataError
from factmip.hybrid import Model, solve, what_if
from factmip.models import load_model
from support.commands import run
from support.explanations import crew_model, crew_rows

CREW, PLANT = crew_model(), load_model("allocation").kit.example


def saved(objective, **solution):
    return {"model": "allocation", "status": "optimal", "objective": objective, "solution": solution}


def test_the_objective_the_settings_and_the_plan():
    rows = crew_rows(people=[("ann", 16), ("bob", 0)])
    before = solve(CREW, crew_rows())
    difference = what_if(
        before, solve(CREW, rows | {"shifts": [("early", 1, 8), ("late", 1, 7.5)]}, settings={"ill": "bob"})
    )
    assert (difference.objective.before, difference.objective.after, difference.objective.change) == (
        16,
        15.5,
        -0.5,
    )
    assert [each.name for each in difference.inputs] == ["facts", "ill"]
    (works,) = difference.plan
    assert (works.same, works.removed, works.added) == (
        1,
        [{"person": "bob", "shift": "late"}],
        [{"person": "ann", "shift": "late"}],
    )
    assert "  + person ann, shift late\n  - person bob, shift late" in str(difference)


def test_a_row_with_the_same_key_has_changed():
    def made(quantity):
        return saved(1, make=[{"product": "p", "machine": "m", "quantity": quantity}]) | {
            "model": "configuration"
        }

    model = load_model("configuration")
    assert "~ product p, machine m, quantity 3 → 4" in str(what_if(made(3), made(4), model))
    assert what_if(made(3), made(3.0000000000001), model).plan[0].same == 1


def test_a_side_without_a_plan_has_no_rows_to_compare():
    difference = what_if(solve(CREW, crew_rows()), solve(CREW, crew_rows(), settings={"ill": "ann"}))
    assert (difference.status.after, difference.objective.change, difference.plan) == ("infeasible", None, [])


@pytest.mark.parametrize(
    "text", ["", "[1]", "{", '{"model": "allocation", "status": "x", "solution": {"a": 1}}']
)
def test_a_file_that_is_no_result(tmp_path, text):
    (tmp_path / "odd.json").write_text(text)
    with pytest.raises(DataError, match="odd.json.*--json"):
        what_if(saved(1), tmp_path / "odd.json")


def test_results_of_two_models():
    with pytest.raises(DataError, match="different models"):
        what_if(saved(1), saved(1), Model("other", CREW.schema))


def test_the_command_takes_settings_sources_and_saved_results(tmp_path):
    changed = run("explain", "allocation", PLANT, "--what-if", "down=m4", "--json")
    assert changed.code == 0
    assert changed.json["objective"] == {
        "name": "objective",
        "before": 244520,
        "after": 243320,
        "change": -1200,
    }
    # As PowerShell's > writes it.
    (tmp_path / "old.json").write_text(json.dumps(saved(244000, accept=[])), encoding="utf-16")
    mixed = run("explain", "allocation", tmp_path / "old.json", "--versus", PLANT, "--json").json
    assert mixed["objective"]["change"] == 520 and len(mixed["plan"][0]["added"]) == 6
    refused = run("explain", "allocation", tmp_path / "old.json", "--what-if", "down=m4")
    assert refused.code == 2 and "saved result" in refused.err
