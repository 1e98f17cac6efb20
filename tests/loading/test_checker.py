"""The checker rejects each kind of broken plan, and bad facts are refused by name."""

import shutil

import pytest

from factmip.facts import DataError
from factmip.models.loading import DATA
from factmip.models.loading.checker import check
from support.commands import run
from support.loading import small_shift

ASSIGN = [("gear", "turn", "lathe"), ("gear", "cut", "mill")]


def judge(settings=None, select=("gear",), assign=ASSIGN):
    assigned = [dict(zip(("job", "operation", "machine"), row, strict=True)) for row in assign]
    return check(
        small_shift(settings), "load", {"select": [{"job": job} for job in select], "assign": assigned}
    )


def test_idle_time_and_overtime_both_count_as_unbalance():
    verdict = judge({"weight_profit": 2})
    assert (verdict.violations, verdict.objective) == ([], pytest.approx(2 * 20 / 25 - 30 / 150))
    assert verdict.summary == {"unbalance": 20 + 10, "throughput": 10, "profit": 20}


@pytest.mark.parametrize(
    ("plan", "message"),
    [
        ({"select": ["gear", "bolt"]}, "unknown job bolt"),
        ({"select": ["gear", "gear"]}, "2 times"),
        ({"select": []}, "the job is not chosen"),
        ({"assign": ASSIGN[:1]}, "cut of job gear is given to 0 machines"),
        ({"assign": [*ASSIGN, ("gear", "cut", "lathe")]}, "given to 2 machines"),
        ({"assign": [("gear", "turn", "mill"), ASSIGN[1]]}, "no route to machine mill"),
        ({"assign": [ASSIGN[0], ("gear", "cut", "lathe")]}, "needs 4 tool slots and has 3"),
        ({"settings": {"overtime": "forbidden"}}, "load of 60 in a time of 50"),
        ({"settings": {"min_profit": 21}}, "below min_profit"),
    ],
)
def test_a_broken_plan_is_rejected(plan, message):
    assert message in " ".join(judge(**plan).violations)


def test_a_route_to_an_unknown_machine_exits_2(tmp_path):
    folder = shutil.copytree(DATA / "problem_1", tmp_path / "shift")
    lines = (folder / "routes.csv").read_text().splitlines()
    job, operation, _, *rest = lines[1].split(",")
    (folder / "routes.csv").write_text("\n".join([*lines, ",".join([job, operation, "drill", *rest])]))
    ended = run("solve", "loading", folder)
    assert ended.code == 2
    assert all(word in ended.err for word in ("routes.csv", str(len(lines) + 1), "drill"))


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"jobs": [("gear", 1, 1), ("shaft", 1, 1), ("bolt", 1, 1)]}, "Job 'bolt' has no operations"),
        ({"machines": [("lathe", 0, 3), ("mill", 0, 2)]}, "No machine has any time"),
    ],
)
def test_bad_facts_are_refused_by_name(changes, words):
    with pytest.raises(DataError, match=words):
        small_shift(**changes)


def test_an_operation_that_fits_nowhere_gets_a_warning():
    (warning,) = small_shift(machines=[("lathe", 100, 1), ("mill", 50, 2)]).warnings
    assert "Operation 'turn' of job 'gear'" in str(warning)
