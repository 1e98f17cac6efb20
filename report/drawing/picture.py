"""A picture: a title, a caption, and a canvas that grows downwards as marks are added."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path

from ...facts import SIGNATURE, whole_file
from ..paths import PICTURE_SUFFIXES, check_path
from ..wording import printable
from .lettering import shorten, wrap
from .marks import Anchor, Box, Layer, Line, Mark, Point, Text
from .palette import INK, MUTED, PAPER, RULE
from .svg import as_svg

WIDTH = 1040
_MARGIN = 24


class Picture:
    """Pictures with one title are variants of each other, and a page shows one of them at a time."""

    width = WIDTH

    def __init__(self, title: str, caption: str = "", variant: str = "") -> None:
        self.title, self.caption, self.variant = map(printable, (title, caption, variant))
        self.height = 0.0
        self.marks: list[Mark] = []

    def box(
        self,
        x: float,
        y: float,
        width: float,
        height: float,
        fill: str | None = None,
        *,
        stroke: str | None = None,
        radius: float = 3,
        tip: str = "",
        key: str = "",
    ) -> None:
        """`tip` shows under the pointer, which also picks out all boxes with the same `key`."""
        radius = min(radius, width / 2, height / 2)
        self.add(Box(x, y, width, height, fill, stroke, radius, printable(tip), printable(key)), y + height)

    def text(
        self,
        x: float,
        y: float,
        text: str,
        *,
        size: float = 12,
        colour: str = INK,
        anchor: Anchor = "start",
        bold: bool = False,
        room: float = WIDTH,
    ) -> None:
        """One line, centred on `y`, and shortened if it is wider than `room`."""
        if fitted := shorten(printable(text), room, size, bold):
            self.add(Text(x, y + 0.35 * size, fitted, size, colour, anchor, bold), y + 0.7 * size)

    def line(self, *points: Point, colour: str = RULE, weight: float = 1, dashed: bool = False) -> None:
        self.add(Line(points, colour, weight, dashed), max(y for _, y in points))

    def add(self, mark: Mark, bottom: float) -> None:
        self.marks.append(mark)
        self.height = max(self.height, bottom)

    def save(self, path: str | Path) -> None:
        """Write the picture, under its title and caption, as .svg, .png or .pdf."""
        save_pictures([self], path)

    def _repr_svg_(self) -> str:
        return as_svg(*_sheet([self]), self.title)

    def __repr__(self) -> str:
        return f"<Picture {self.title}{self.variant and f' ({self.variant})'}>"


def save_pictures(pictures: Sequence[Picture], path: str | Path) -> None:
    """One file with the pictures below each other."""
    suffix = check_path(path, PICTURE_SUFFIXES)
    with whole_file(path, keep="unsigned") as draft:
        if suffix == ".svg":
            svg = as_svg(*_sheet(pictures), pictures[0].title)
            draft.write_text(f"{svg}\n<!-- {SIGNATURE} -->\n", encoding="utf-8")
        else:
            from .painting import paint

            paint(*_sheet(pictures), draft, suffix)


def _sheet(pictures: Sequence[Picture]) -> tuple[list[Layer], float, float]:
    layers: list[Layer] = []
    top, width = float(_MARGIN), WIDTH + 2 * _MARGIN
    for picture in pictures:
        heading = Picture("")
        heading.text(0, 8, " · ".join(filter(None, [picture.title, picture.variant])), size=16, bold=True)
        for at, line in enumerate(wrap(picture.caption, WIDTH)):
            heading.text(0, 30 + 17 * at, line, colour=MUTED)
        layers += [(_MARGIN, top, heading.marks), (_MARGIN, top + heading.height + 14, picture.marks)]
        top += heading.height + 14 + picture.height + 2 * _MARGIN
    height = top - _MARGIN
    return [(0, 0, [Box(0, 0, width, height, PAPER, None, 0, "", "")]), *layers], width, height
