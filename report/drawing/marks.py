"""What a picture is made of. Lengths are in pixels, from the top left corner."""

from collections.abc import Sequence
from typing import Literal, NamedTuple

Anchor = Literal["start", "middle", "end"]
Point = tuple[float, float]

DASHES = (4, 3)


class Box(NamedTuple):
    x: float
    y: float
    width: float
    height: float
    fill: str | None
    stroke: str | None
    radius: float
    tip: str
    key: str


class Text(NamedTuple):
    x: float
    baseline: float
    text: str
    size: float
    colour: str
    anchor: Anchor
    bold: bool


class Line(NamedTuple):
    points: Sequence[Point]
    colour: str
    weight: float
    dashed: bool


class Specks(NamedTuple):
    """Many small rectangles of one colour, each as x, y, width and height."""

    rectangles: Sequence[tuple[float, float, float, float]]
    fill: str


Mark = Box | Text | Line | Specks
# Marks, and how far right and down they are moved.
Layer = tuple[float, float, Sequence[Mark]]
