"""--report, --picture, --at and --state."""

import re
import subprocess
import sys

import pytest

from factmip.models import load_model
from support.commands import run
from support.reports import page_text

EXAMPLE = ("allocation", load_model("allocation").kit.example)
OWN_PICTURE = """
def headline(facts, result):
    return f"Ship on {len(result.solution['ship'])} lanes."

def draw(facts, result, view):
    from factmip.report import Picture
    picture = Picture("Lanes")
    picture.text(0, 10, result.solution["ship"][0]["depot"])
    yield picture

model.equip(picture=__name__)
"""


def test_solve_writes_a_page_and_a_picture_and_keeps_json_clean(tmp_path):
    page, picture = tmp_path / "new" / "plan.html", tmp_path / "plan.svg"
    ended = run("solve", *EXAMPLE, "--report", page, "--picture", picture, "--at", "4", "--json")
    assert (ended.code, ended.json["objective"]) == (0, 244520)
    assert "244,520" in page_text(page)
    assert "The system at a moment · step 4" in picture.read_text()


def test_compare_writes_them_too(shipping, tmp_path):
    assert (
        run("compare", *shipping, "--report", tmp_path / "a.html", "--picture", tmp_path / "a.svg").code == 0
    )
    assert "The forms, side by side" in page_text(tmp_path / "a.html")
    assert "north" in (tmp_path / "a.svg").read_text()


@pytest.mark.parametrize("command", ["solve", "compare"])
@pytest.mark.parametrize(
    "options, message",
    [
        (["--report", "plan.pdf"], "End the name in .html or .htm"),
        (["--report", "."], "This is a folder"),
        (["--report", ""], "This is a folder"),
        (["--report", "file/plan.html"], "is a file, so nothing can be written inside it"),
        (["--picture", "plan.jpg"], "End the name in .svg, .png or .pdf"),
        (["--at", "2"], "Add --report or --picture"),
        (["--picture", "a.svg", "--at", "7"], "from 1 to 6"),
        (["--picture", "a.svg", "--at", "nan"], "'nan' is not a moment"),
        (["--picture", "a.svg", "-q", "q5", "--state", "m9down"], "Did you mean 'm9_down'?"),
    ],
)
def test_a_bad_choice_is_refused_before_the_solve(command, options, message, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(f"factmip.cli.{command}.{command}", lambda *_, **__: pytest.fail("it solved"))
    (tmp_path / "file").touch()
    ended = run(command, *EXAMPLE, *options)
    assert ended.code == 2
    assert message in ended.err
    assert [path.name for path in tmp_path.iterdir()] == ["file"]


def test_a_model_without_moments_refuses_one(shipping, tmp_path):
    ended = run("solve", *shipping, "--report", tmp_path / "a.html", "--at", "1")
    assert (ended.code, ended.out) == (2, "")
    assert "no moment or state" in ended.err


def test_no_plan_is_still_an_answer_and_leaves_an_old_picture_alone(tmp_path):
    (tmp_path / "a.png").write_text("old")
    ended = run(
        "solve", *EXAMPLE, "-q", "q1", "--set", "down=m9", "--no-explain", "--picture", tmp_path / "a.png"
    )
    assert (ended.code, (tmp_path / "a.png").read_text()) == (0, "old")
    assert "a.png was not written" in ended.err


def test_a_user_can_give_a_model_its_own_words_and_picture(shipping, tmp_path):
    shipping[0].write_text(shipping[0].read_text() + OWN_PICTURE)
    assert run("solve", *shipping, "--report", tmp_path / "a.html").code == 0
    assert "Ship on 3 lanes." in page_text(tmp_path / "a.html")
    assert "Lanes north" in page_text(tmp_path / "a.html")


def test_a_fault_in_a_users_picture_names_its_line(shipping, tmp_path):
    source = shipping[0].read_text() + OWN_PICTURE.replace('"depot"', '"dpot"')
    shipping[0].write_text(source)
    ended = run("solve", *shipping, "--report", tmp_path / "a.html")
    line = source[: source.index("dpot")].count("\n") + 1
    assert ended.code == 2
    assert f"shipping.py:{line}: The picture of shipping fails with KeyError" in ended.err


def test_drawing_is_imported_only_when_it_is_asked_for(shipping, tmp_path):
    script = (
        "import sys; from factmip.cli import main\n"
        "for extra in [], ['--report', sys.argv[3]]:\n"
        "    try: main(['solve', *sys.argv[1:3], *extra])\n"
        "    except SystemExit: print('imported', 'jinja2' in sys.modules, 'matplotlib' in sys.modules)"
    )
    done = subprocess.run(
        [sys.executable, "-c", script, *shipping, tmp_path / "a.html"], capture_output=True, text=True
    )
    assert re.findall("imported (.*)", done.stdout) == ["False False", "True False"]
