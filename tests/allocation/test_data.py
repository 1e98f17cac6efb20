import pytest

from factmip.facts import DataError
from factmip.hybrid import read_facts, solve
from factmip.models import example, generate
from support import public_data
from support.allocation import MODEL
from support.commands import run

TEXT = MODEL.kit.example.read_text()
ROWS = {name: table.rows for name, table in example(MODEL).tables().items()}


@pytest.mark.parametrize(
    ("fact", "cause"),
    [
        ("operations(o21,p9,4).", "p9"),
        ("orders(p1,1).", "p1"),
        ("operations(o21,p1,-4).", "-4"),
        ("orders(p7,nan).", "nan"),
        ("orders(p7,lots).", "lots"),
        ("multidimensional_resources(m15,0,10).", "units"),
        ("operations(o21,p1,4).", "'o21' needs no property"),
        ("setting(down,m99).", "m99"),
        ("order(p7,5).", "Did you mean 'orders'"),
    ],
)
def test_bad_data_is_refused_with_its_line(tmp_path, fact, cause):
    path = tmp_path / "plant.lp"
    path.write_text(f"{TEXT}{fact}\n")
    ended = run("solve", "allocation", path, "--json")
    (problem,) = [each for each in ended.json["problems"] if not each["warning"]]
    assert (ended.code, problem["file"], problem["line"]) == (2, str(path), TEXT.count("\n") + 1)
    assert cause.lower() in problem["cause"].lower() and problem["remedy"]
    assert f"{path}:{problem['line']}" in ended.err and "Traceback" not in ended.err


def test_the_papers_own_printouts():
    papers = public_data("../papers/allocation")
    assert solve(MODEL, papers / "appendix_a.dat", settings={"overlap": "published"}).objective == 242920
    ended = run("check", "allocation", papers / "as_printed.lp")
    last_line = len((papers / "as_printed.lp").read_text().splitlines())
    assert ended.code == 2
    assert (
        "Did you mean 'unavailability_resources'" in ended.err and f"as_printed.lp:{last_line}" in ended.err
    )


def test_a_resource_in_no_state_is_warned_about():
    facts = read_facts(MODEL, ROWS | {"unavailability_resources": ROWS["unavailability_resources"][1:]})
    assert "'m1' is available in no state" in str(facts.warnings[0])


def test_without_states_everything_is_available():
    rows = {name: rows for name, rows in ROWS.items() if not name.startswith("unavailability")}
    assert solve(MODEL, rows).objective == 244520


def test_a_schedule_must_hold_every_operation():
    with pytest.raises(DataError, match="'o2' has no start"):
        read_facts(MODEL, ROWS | {"schedule": [("o1", 0)]})


def test_an_operation_that_ends_as_the_next_begins_does_not_overlap_it():
    rows = {
        "orders": [("p", 10)],
        "operations": [("a", "p", 0.2), ("b", "p", 1)],
        "properties": [("f",)],
        "multidimensional_resources": [("m", 1, 0)],
        "workstations": [("w", 1, 0)],
        "properties_for_operations": [("a", "f"), ("b", "f")],
        "resource_properties": [("m", "f")],
        "possible_allocations": [("w", "m")],
    }
    statuses = [
        solve(MODEL, rows | {"schedule": [("a", 0.1), ("b", start)]}, "q1").status for start in (0.3, 0.29)
    ]
    assert statuses == ["feasible", "infeasible"]


@pytest.mark.parametrize(
    "size", [{}, {"resources": 1, "properties": 1, "workstations": 1}, {"operations": 90, "resources": 40}]
)
def test_generated_plants_are_seeded_and_can_run_every_project(size):
    facts = generate(MODEL, size, seed=3)
    assert facts.digest() == generate(MODEL, size, seed=3).digest() != generate(MODEL, size, seed=4).digest()
    assert solve(MODEL, facts, "q1").status == "feasible"


def test_a_full_form_of_two_billion_variables_is_refused_with_the_way_out():
    facts = generate(MODEL, {"operations": 2000, "resources": 200, "properties": 100, "workstations": 50})
    with pytest.raises(DataError, match=r"2,040,5\d\d,\d\d\d variables.*--max-variables"):
        solve(MODEL, facts, form="full")
