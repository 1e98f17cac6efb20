"""Marks as SVG. Text stays text, and there are no ids or styles that could clash inside a page."""

import math
from collections.abc import Iterable
from html import escape

from .lettering import FONTS
from .marks import DASHES, Box, Layer, Line, Mark, Specks, Text
from .palette import INK

_SIZE = 12


def as_svg(layers: Iterable[Layer], width: float, height: float, label: str) -> str:
    groups = (
        _element("g", "\n".join(map(_mark, marks)), transform=f"translate({_n(x)} {_n(y)})")
        for x, y, marks in layers
    )
    return _element(
        "svg",
        "\n".join(groups),
        xmlns="http://www.w3.org/2000/svg",
        width=math.ceil(width),
        height=math.ceil(height),
        viewBox=f"0 0 {math.ceil(width)} {math.ceil(height)}",
        role="img",
        aria_label=label,
        font_family=", ".join([*FONTS, "sans-serif"]),
        font_size=_SIZE,
        fill=INK,
    )


def _mark(mark: Mark) -> str:
    match mark:
        case Box(x, y, width, height, fill, stroke, radius, tip, key):
            return _element(
                "rect",
                tip and _element("title", escape(tip)),
                x=x,
                y=y,
                width=width,
                height=height,
                rx=radius or None,
                fill=fill or "none",
                stroke=stroke,
                data_key=key or None,
            )
        case Text(x, baseline, text, size, colour, anchor, bold):
            return _element(
                "text",
                escape(text),
                x=x,
                y=baseline,
                font_size=None if size == _SIZE else size,
                fill=None if colour == INK else colour,
                text_anchor=None if anchor == "start" else anchor,
                font_weight="bold" if bold else None,
            )
        case Line(points, colour, weight, dashed):
            return _element(
                "path",
                d="M" + "L".join(f"{_n(x)} {_n(y)}" for x, y in points),
                fill="none",
                stroke=colour,
                stroke_width=None if weight == 1 else weight,
                stroke_dasharray=" ".join(map(str, DASHES)) if dashed else None,
            )
        case Specks(rectangles, fill):
            outlines = (f"M{_n(x)} {_n(y)}h{_n(w)}v{_n(h)}h-{_n(w)}z" for x, y, w, h in rectangles)
            return _element("path", d="".join(outlines), fill=fill, shape_rendering="crispEdges")


def _element(tag: str, content: str = "", **attributes: str | float | None) -> str:
    listed = "".join(
        f' {name.replace("_", "-")}="{escape(value) if isinstance(value, str) else _n(value)}"'
        for name, value in attributes.items()
        if value is not None
    )
    return f"<{tag}{listed}>{content}</{tag}>" if content else f"<{tag}{listed}/>"


def _n(length: float) -> str:
    return f"{length:.1f}".removesuffix(".0")
