"""Small results to draw, and what a reader would see of a picture or a page."""

import functools
import html
import re

from factmip.facts import Facts
from factmip.hybrid import solve
from factmip.models import example, load_model
from factmip.report.drawing.lettering import text_width
from factmip.report.drawing.marks import Box, Text

# A user's model with no picture, checker or example of its own.
SHIPPING = """
from factmip.facts import Name, Number, Relation, Schema
from factmip.hybrid import Model, Sum

model = Model("shipping", Schema([
    Relation("depots", [Name("depot"), Number("stock")]),
    Relation("shops", [Name("shop"), Number("demand")]),
    Relation("lanes", [Name("depot"), Name("shop"), Number("cost")]),
]))
d, s = model.index("d", "depots"), model.index("s", "shops")
stock = model.parameter("stock", d, source="depots.stock")
demand = model.parameter("demand", s, source="shops.demand")
cost = model.parameter("cost", d, s, source="lanes.cost")
ship, spare = model.continuous("ship", d, s, where=cost[d, s]), model.continuous("spare", d)
model.constraint("supply", Sum(s, ship[d, s]) + spare[d] == stock[d], each=d, doc="Stock is used or left.")
model.constraint("served", Sum(d, ship[d, s]) >= demand[s], each=s, doc="Demand is met.")
model.minimize(Sum((d, s), cost[d, s] * ship[d, s]), "cost")
"""
SHIPPING_FACTS = """
depots(north, 1500). depots(south, 40). shops(s2, 9). shops(s10, 1200). shops(s1, 30).
lanes(north, s2, 1). lanes(north, s10, 2). lanes(north, s1, 5). lanes(south, s1, 1).
"""


@functools.cache
def solved(model, question=None, **settings):
    return solve(load_model(model), example(model), question, settings=settings, threads=1)


def plant(operations, *, schedule=None, overlaps=(), units=9, question="q1", rows=(), **settings):
    """Solves a plant with one workstation and one resource. `operations` maps names to durations."""
    facts = {
        "orders": [("p", 1000)],
        "operations": [(name, "p", duration) for name, duration in operations.items()],
        "properties": [("f",)],
        "multidimensional_resources": [("m", units, 1)],
        "workstations": [("w", 99, 1)],
        "properties_for_operations": [(name, "f", 1) for name in operations],
        "resource_properties": [("m", "f", 1, 0)],
        "possible_allocations": [("w", "m", 1)],
        "sequence_constraints": [(*pair, 1) for pair in overlaps],
        "schedule": list((schedule or {}).items()),
    }
    model = load_model("allocation")
    return solve(model, Facts.from_rows(model.schema, facts | dict(rows), settings), question, threads=1)


def renamed(model, prefix, facts=None):
    """The example, with `prefix` before every name."""
    facts, schema = facts or example(model), load_model(model).schema
    rows = {}
    for relation in schema.relations:
        named = [type(column).__name__ == "Name" for column in relation.columns]
        rows[relation.name] = [
            tuple(prefix + value if name else value for name, value in zip(named, row, strict=True))
            for row in facts.rows(relation.name)
        ]
    return Facts.from_rows(schema, rows, facts.given_settings)


def words(picture):
    return [mark.text for mark in picture.marks if isinstance(mark, Text)]


def boxes(picture, tip=""):
    """The boxes that have a tooltip which starts so."""
    return [mark for mark in picture.marks if isinstance(mark, Box) and mark.tip and mark.tip.startswith(tip)]


def flaws(picture):
    """Text that runs off the picture or into other text."""
    frames = []
    for mark in picture.marks:
        if isinstance(mark, Text):
            width = text_width(mark.text, mark.size, mark.bold)
            left = mark.x - width * {"start": 0, "middle": 0.5, "end": 1}[mark.anchor]
            frames.append((mark.baseline - 0.75 * mark.size, mark.baseline, left, left + width, mark.text))
    frames.sort()
    found = [
        f"{text} is outside"
        for top, _, left, right, text in frames
        if min(left, top) < -1 or right > picture.width + 1
    ]
    for at, (_, bottom, left, right, text) in enumerate(frames):
        for later in range(at + 1, len(frames)):
            top, _, other_left, other_right, other = frames[later]
            if top >= bottom:
                break
            if min(right, other_right) - max(left, other_left) > 0.5:
                found.append(f"{text} runs into {other}")
    return found


def page_text(path):
    body = path.read_text(encoding="utf-8").partition("<main")[2].partition("</main>")[0]
    return " ".join(html.unescape(re.sub("<[^>]*>", " ", body)).split())
