"""The benchmark formats as they really come, and data that must be refused by name."""

import pytest

from factmip.facts import DataError, read
from factmip.models.modules.schema import SCHEMA
from support import public_data
from support.modules import family_facts

ALB = """<number of tasks>
3

<cycle time>
10

<order strength>
0,667


<task times>
1 4
2 2,5
3 6

<precedence relations>
1,2
1,3

<end>"""
IN2 = "3\n4\n2.5\n6\n1,2\n1,3\n-1,-1"
NOTES = "\n\nWärmetauscher (1972, S. 48)\n7,8\n<task times>\n"
SAVED_AS = {
    "plain": lambda text: text.encode(),
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "cr": lambda text: text.replace("\n", "\r").encode(),
    "bom": lambda text: text.encode("utf-8-sig"),
    "utf16": lambda text: text.encode("utf-16"),
    "dos notes": lambda text: (text + NOTES).encode("cp850"),
    "ctrl-z": lambda text: text.encode() + b"\x1a\xff junk",
    "padded": lambda text: text.upper().replace("\n", " \t\n ").replace("1,3", "1, 3").encode(),
}


def load(tmp_path, files, **settings):
    for name, content in files.items():
        (tmp_path / name).write_bytes(content if isinstance(content, bytes) else content.encode())
    return read(SCHEMA, [tmp_path / name for name in files], settings=settings)


@pytest.mark.parametrize("saved_as", SAVED_AS)
def test_each_file_is_a_product_in_the_order_given(tmp_path, saved_as):
    save = SAVED_AS[saved_as]
    facts = load(tmp_path, {"z.ALB": save(ALB), "a.IN2": save(IN2), "m.alb": save(ALB)})
    assert facts.rows("task_times") == [(p, *row) for p in "123" for row in (("1", 4), ("2", 2.5), ("3", 6))]
    assert facts.rows("precedes") == [(p, "1", after) for p in "123" for after in "23"]
    assert facts.settings["cycle_time"] == 10


def test_in2_needs_no_end_mark_but_a_cycle_time(tmp_path):
    assert len(load(tmp_path, {"a.in2": IN2.removesuffix("-1,-1")}, cycle_time=8).rows("precedes")) == 2
    with pytest.raises(DataError, match="cycle_time"):
        load(tmp_path, {"a.in2": IN2})


def test_files_with_different_cycle_times_need_a_choice(tmp_path):
    files = {"a.alb": ALB, "b.alb": ALB.replace("\n10\n", "\n12\n")}
    with pytest.raises(DataError, match="cycle_time"):
        load(tmp_path, files)
    assert load(tmp_path, files, cycle_time=11).settings["cycle_time"] == 11


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("a.alb", ALB.removesuffix("<end>"), "no <end> mark"),
        ("a.alb", "", "no <end> mark"),
        ("a.alb", "<end>", "no task times"),
        ("a.alb", IN2, r"a.alb:1: .*in no section"),
        ("a.alb", ALB.replace("3 6\n", ""), r"a.alb:2: .*announces 3 tasks and gives times for 2"),
        ("a.alb", ALB.replace("3 6", "3 six"), r"a.alb:14: cannot read '3 six'"),
        ("a.alb", ALB.replace("3 6", "3 -6"), r"a.alb:14: "),
        ("a.alb", ALB.replace("3 6", "2 6"), r"a.alb:14: "),
        ("a.alb", ALB.replace("1,3", "1,9"), r"a.alb:18: .*9"),
        ("a.alb", ALB.replace("<end>", "<linked tasks>\n1,2\n<end>"), "<linked tasks> is not supported"),
        (
            "a.alb",
            ALB.replace("3 6", "3 11"),
            r"a.alb:14: task 3 of product 1 takes 11, longer than the cycle",
        ),
        ("a.alb", ALB.replace("1,3", "2,1"), "precedence cycle: 1 -> 2 -> 1"),
        ("a.in2", "", "no tasks"),
        ("a.in2", "3\n4\n5", "announces 3 tasks and ends after 2"),
        ("a.in2", IN2.replace("6\n", ""), r"a.in2:4: cannot read '1,2'.*time of task 3"),
        ("a.in2", IN2.replace("6\n", "6\n7\n"), r"a.in2:5: cannot read '7'"),
    ],
)
def test_a_bad_file_is_refused_with_place_and_cause(tmp_path, name, content, message):
    with pytest.raises(DataError, match=message):
        load(tmp_path, {name: content}, cycle_time=10)


def test_every_fault_of_a_family_is_named_at_once():
    with pytest.raises(DataError) as refusal:
        family_facts([[1, 1, 1, 1], [1, 12]], [(1, 1, 2), (1, 2, 3), (1, 3, 1), (1, 4, 4)], cycle_time=10)
    assert sorted(problem.cause for problem in refusal.value.problems) == [
        "product 1 has a precedence cycle: 1 -> 2 -> 3 -> 1",
        "product 1 has a precedence cycle: 4 -> 4",
        "product 2 lacks tasks 3, 4 of the other products",
        "task 2 of product 2 takes 12, longer than the cycle time of 10",
    ]


def test_reads_all_of_scholls_graphs():
    files = sorted(public_data("scholl").glob("*.IN2"))
    assert len(files) == 25
    for path in files:
        facts = read(SCHEMA, [path], settings={"cycle_time": 10**6})
        assert len(facts.rows("task_times")) == int(path.read_bytes().split()[0])
        assert facts.has("precedes")
