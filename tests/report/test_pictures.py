"""The other models' pictures, and what holds for all: legible text, the formats and the colours."""

from itertools import combinations
from xml.etree import ElementTree

import numpy as np
import pytest
from PIL import Image

from factmip.facts import Facts
from factmip.hybrid import solve
from factmip.models import NAMES, generate, load_model
from factmip.report import Picture, pictures, write_picture
from factmip.report.answer import answer_of
from factmip.report.drawing import palette
from factmip.report.drawing.lettering import shorten
from factmip.report.wording import number
from support.reports import boxes, flaws, renamed, solved, words

LARGER = {
    "allocation": ("q1", {"operations": 120, "resources": 40, "workstations": 18, "projects": 30}),
    "configuration": ("q1", {"products": 60, "machines": 32}),
    "flowline": (None, {"operations": 40, "parts": 4}),
    "modules": (None, {"tasks": 14, "products": 3}),
    "loading": (None, {"jobs": 12, "machines": 5}),
}


@pytest.mark.parametrize("name", NAMES)
def test_no_text_collides_in_the_examples(name):
    drawn = pictures(solved(name))
    assert drawn
    assert [flaw for picture in drawn for flaw in flaws(picture)] == []


@pytest.mark.parametrize("name", NAMES)
def test_no_text_collides_with_more_and_longer_names(name):
    question, size = LARGER[name]
    facts = renamed(name, "Łódź WERK-0815 / Montagehalle Süd / 組立 ", generate(name, size))
    drawn = pictures(solve(load_model(name), facts, question, threads=1))
    assert drawn
    assert [flaw for picture in drawn for flaw in flaws(picture)] == []


def test_collisions_are_noticed():
    picture = Picture("")
    for x in (0, 10, picture.width - 5):
        picture.text(x, 10, "word")
    assert flaws(picture) == ["word is outside", "word runs into word"]


def test_a_changeover_shows_what_is_added_and_removed():
    model = load_model("configuration")
    rows = {
        "products": [("old", 0, None), ("new", 10, None), ("same", 5, None)],
        "machines": [("a", 1, 40, 0, 0), ("b", 10**6, 40, 0, 0)],
        "tools": [("t1", 1), ("t2", 1), ("t3", 1)],
        "can_make": [("old", "a", 1, 0), ("new", "a", 3, 0), ("same", "b", 2, 0)],
        "needs": [("old", "a", "t1"), ("new", "a", "t2"), ("same", "b", "t3")],
        "installed": [("old", "a"), ("same", "b")],
    }
    result = solve(model, Facts.from_rows(model.schema, rows), "q3")
    [picture] = pictures(result)
    assert answer_of(result).headline == "The demand can be met with changeovers on 1 machine."
    assert words(picture).count("changeover") == 1
    assert {"+t2", "t3", "− removed: old", "new × 10", "30 / 40", "75 %", "25 %"} <= set(words(picture))
    assert len(picture.marks) < 100
    assert boxes(picture, "10 pieces")[0].width == pytest.approx(
        3 * boxes(picture, "5 pieces")[0].width, abs=3
    )


def test_the_flow_line_shows_every_operation_turret_and_turn():
    result = solved("flowline")
    line, times = pictures(result)
    assert sorted(box.tip.split()[1] for box in boxes(line, "Operation")) == sorted(
        f"{n}," for n in range(1, 71)
    )
    assert sum(word.startswith("turret of") for word in words(line)) == 4
    assert len(boxes(line, "Module")) == result.summary["modules"]
    assert words(line).count("turned") == result.summary["reorientations"]
    assert len(boxes(times, "Part")) == 3 * 2


def test_a_module_has_one_colour_in_every_line_and_a_height_by_its_time():
    result = solved("modules")
    lines, catalogue = pictures(result)
    placed = boxes(lines, "Module")
    assert len(placed) == len(result.solution["place"])
    assert {(box.key, box.fill) for box in placed} == {(box.key, box.fill) for box in boxes(catalogue)}
    assert len({box.fill for box in placed}) == 4
    assert len({round((box.height + 1) / float(box.tip.split()[-1]), 6) for box in placed}) == 1


def test_the_front_has_every_point_and_the_loads_add_up_to_the_unbalance():
    result = solved("loading", "pareto")
    front, machines = pictures(result)
    dots = boxes(front, "Point")
    assert len(dots) == len(result.scenarios)
    assert all(a.x < b.x and a.y > b.y for a, b in zip(dots, dots[1:], strict=False))
    assert sum(float(word.split()[0]) for word in words(machines) if word.endswith((" over", " under"))) == 81
    assert flaws(front) == []


def test_a_front_with_large_figures_keeps_its_axis_inside():
    facts = generate("loading", {"jobs": 2, "machines": 1, "time": 5e9})
    assert flaws(pictures(solve(load_model("loading"), facts, "pareto", threads=1))[0]) == []


def test_svg_png_and_pdf_hold_the_same_picture(tmp_path):
    result = solved("modules")
    for suffix in ("svg", "png", "PDF"):
        write_picture(result, tmp_path / f"plan.{suffix}")
    svg, png = ElementTree.parse(tmp_path / "plan.svg").getroot(), Image.open(tmp_path / "plan.png")
    assert {"Each product's line", "The modules"} <= set(svg.itertext())
    assert png.width == 2 * int(svg.get("width"))
    colours = {"#{:02x}{:02x}{:02x}".format(*rgb) for _, rgb in png.convert("RGB").getcolors(10**6)}
    assert {box.fill for box in boxes(pictures(result)[0])} <= colours
    assert (tmp_path / "plan.PDF").read_bytes().startswith(b"%PDF")


@pytest.mark.filterwarnings("error")
def test_names_are_never_read_as_mathematics_or_markup(tmp_path):
    picture = Picture("$\\broken{$ <b>\x00")
    picture.text(0, 10, "$x_1$ ]]> \x1b 組立")
    picture.save(tmp_path / "names.png")
    picture.save(tmp_path / "names.svg")
    texts = set(ElementTree.parse(tmp_path / "names.svg").getroot().itertext())
    assert {"$\\broken{$ <b>\\x00", "$x_1$ ]]> \\x1b 組立"} <= texts


def test_a_shortened_name_keeps_both_ends():
    assert shorten("PRODUCTION-ORDER-000017", 70).startswith("PRO")
    assert shorten("PRODUCTION-ORDER-000017", 70).endswith("017")


@pytest.mark.parametrize(
    "value, digits, text",
    [
        (1234567.891, 3, "1,234,568"),
        (999.96, 3, "1,000"),
        (0.1 + 0.2, 9, "0.3"),
        (-0.0, 9, "0"),
        (2.5e-7, 3, "2.5e-07"),
    ],
)
def test_numbers_keep_their_whole_part(value, digits, text):
    assert number(value, digits) == text


# Machado, Oliveira and Fernandes (2009), at full severity, on linear RGB.
VISION = {
    "protanopia": [[0.152, 1.053, -0.205], [0.115, 0.786, 0.099], [-0.004, -0.048, 1.052]],
    "deuteranopia": [[0.367, 0.861, -0.228], [0.280, 0.673, 0.047], [-0.012, 0.043, 0.969]],
    "tritanopia": [[1.256, -0.077, -0.179], [-0.078, 0.931, 0.148], [0.005, 0.691, 0.304]],
}


def least_distance(colours, vision):
    """Between any two of the colours, in CIELAB."""
    linear = (np.array([list(bytes.fromhex(colour[1:])) for colour in colours]) / 255) ** 2.2
    to_xyz = np.array([[0.434, 0.376, 0.190], [0.213, 0.715, 0.072], [0.018, 0.109, 0.873]])
    x, y, z = np.cbrt(to_xyz @ np.clip(np.array(VISION[vision]) @ linear.T, 0, 1))
    lab = np.transpose([116 * y, 500 * (x - y), 200 * (y - z)])
    return min(np.linalg.norm(a - b) for a, b in combinations(lab, 2))


@pytest.mark.parametrize("vision", VISION)
def test_the_colours_stay_apart_for_colour_blind_readers(vision):
    assert least_distance(palette.SERIES, vision) > 10
    assert least_distance([palette.GOOD, palette.BAD], vision) > 40
    assert least_distance(["#d62728", "#2ca02c"], "deuteranopia") < 10
