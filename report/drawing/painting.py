"""Marks as PNG or PDF. One artist paints them all: an artist a mark would take several times as long."""

import math
import warnings
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import matplotlib
from matplotlib.artist import Artist
from matplotlib.colors import to_rgba
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties, fontManager
from matplotlib.patches import BoxStyle
from matplotlib.path import Path as Outline
from matplotlib.transforms import Affine2D

from ...facts import SIGNATURE
from .lettering import FONTS
from .marks import DASHES, Box, Layer, Line, Mark, Specks, Text
from .outlines import is_latin, lettered

_POINTS_AN_INCH = 72
_SHARPNESS = 2
_MOST_PIXELS, _LONGEST_SIDE = 50e6, 65_000
# matplotlib's own font is the last resort, and so much wider than the others that it is set smaller.
_LAST_RESORT_SCALE = 0.87
_BEFORE_ANCHOR = {"start": 0, "middle": 0.5, "end": 1}
_FOR_OTHER_SCRIPTS = ("Noto Sans CJK SC", "Noto Sans CJK JP", "Arial Unicode MS", "WenQuanYi Zen Hei")


def paint(layers: Sequence[Layer], width: float, height: float, path: Path, suffix: str) -> None:
    scale = min(_SHARPNESS, math.sqrt(_MOST_PIXELS / (width * height)), _LONGEST_SIDE / height)
    # The user's own matplotlib settings must not crop or recolour the picture.
    with matplotlib.rc_context(), warnings.catch_warnings():
        matplotlib.rcdefaults()
        matplotlib.rcParams["pdf.fonttype"] = 42
        warnings.filterwarnings("ignore", "Glyph .* missing")
        figure = Figure((width / _POINTS_AN_INCH, height / _POINTS_AN_INCH))
        figure.add_artist(_Painter(layers, height, as_outlines=suffix == ".png"))
        options: dict[str, Any] = (
            {"metadata": {"CreationDate": None, "Creator": SIGNATURE}}
            if suffix == ".pdf"
            else {"metadata": {"Software": SIGNATURE}, "pil_kwargs": {"compress_level": 3}}
        )
        figure.savefig(path, format=suffix[1:], dpi=_POINTS_AN_INCH * scale, **options)


class _Painter(Artist):
    def __init__(self, layers: Sequence[Layer], height: float, as_outlines: bool) -> None:
        super().__init__()
        self._layers, self._height, self._as_outlines = layers, height, as_outlines
        installed = set(fontManager.get_font_names())
        self._families = [name for name in (*FONTS, *_FOR_OTHER_SCRIPTS) if name in installed]
        self._fonts: dict[tuple[float, bool], FontProperties] = {}

    def draw(self, renderer: Any) -> None:
        scale = renderer.points_to_pixels(1.0)
        for x, y, marks in self._layers:
            placing = Affine2D().translate(x, y - self._height).scale(scale, -scale)
            for mark in marks:
                pen = renderer.new_gc()
                if isinstance(mark, Text):
                    self._write(renderer, pen, placing, mark)
                else:
                    _draw(renderer, pen, placing, mark)
                pen.restore()

    def _write(self, renderer: Any, pen: Any, placing: Affine2D, mark: Text) -> None:
        font = self._font(mark.size, mark.bold)
        if self._as_outlines and is_latin(mark.text):
            outline, width = lettered(mark.text, font)
            start = mark.x - _BEFORE_ANCHOR[mark.anchor] * width
            pen.set_linewidth(0)
            pen.set_snap(False)
            upright = Affine2D.from_values(1, 0, 0, -1, start, mark.baseline) + placing
            renderer.draw_path(pen, outline, upright, to_rgba(mark.colour))
            return
        x, y = placing.transform((mark.x, mark.baseline))
        x -= _BEFORE_ANCHOR[mark.anchor] * renderer.get_text_width_height_descent(mark.text, font, False)[0]
        if renderer.flipy():
            y = renderer.get_canvas_width_height()[1] - y
        pen.set_foreground(mark.colour)
        renderer.draw_text(pen, x, y, mark.text, font, 0, ismath=False)

    def _font(self, size: float, bold: bool) -> FontProperties:
        if (size, bold) not in self._fonts:
            scale = _LAST_RESORT_SCALE if self._families[0] == FONTS[-1] else 1
            weight = "bold" if bold else "normal"
            self._fonts[size, bold] = FontProperties(family=self._families, weight=weight, size=size * scale)
        return self._fonts[size, bold]


def _draw(renderer: Any, pen: Any, placing: Affine2D, mark: Mark) -> None:
    pen.set_linewidth(0)
    match mark:
        case Box(x, y, width, height, fill, stroke, radius):
            if stroke:
                pen.set_linewidth(1)
                pen.set_foreground(stroke)
            rounded = BoxStyle.Round(pad=0, rounding_size=radius)
            renderer.draw_path(pen, rounded(x, y, width, height, 1), placing, to_rgba(fill) if fill else None)
        case Line(points, colour, weight, dashed):
            pen.set_linewidth(weight)
            pen.set_foreground(colour)
            pen.set_dashes(0, DASHES if dashed else None)
            renderer.draw_path(pen, Outline(points), placing)
        case Specks(rectangles, colour):
            for x, y, width, height in rectangles:
                corners = [(x, y), (x + width, y), (x + width, y + height), (x, y + height), (x, y)]
                renderer.draw_path(pen, Outline(corners, closed=True), placing, to_rgba(colour))
