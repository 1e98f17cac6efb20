"""What several pictures share: labelled blocks, legends, scales and gutters."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

from ..wording import number, printable
from .lettering import text_width
from .palette import GRID, MUTED, Swatch, ink_on
from .picture import Picture

_LEGEND_LINE = 22


@dataclass(frozen=True)
class Scale:
    """Maps the values from `low` to `high` onto the pixels from `start` to `end`."""

    low: float
    high: float
    start: float
    end: float

    def __call__(self, value: float) -> float:
        return self.start + (value - self.low) / (self.high - self.low or 1) * (self.end - self.start)

    def ticks(self, spacing: float = 90, least: float = 0) -> list[float]:
        """Round values, at least `spacing` pixels and `least` apart."""
        rough = max(least, (self.high - self.low or 1) * spacing / abs(self.end - self.start))
        power = 10.0 ** math.floor(math.log10(rough))
        step = next(power * factor for factor in (1, 2, 5, 10) if power * factor >= rough)
        first, last = math.ceil(self.low / step - 1e-9), math.floor(self.high / step + 1e-9)
        return [float(f"{at * step:.12g}") for at in range(first, last + 1)]


def block(
    picture: Picture,
    x: float,
    y: float,
    width: float,
    height: float,
    swatch: Swatch,
    labels: Sequence[str] = (),
    *,
    tip: str = "",
    key: str = "",
) -> None:
    """A coloured box with the first of `labels` that fits, or else with the last one shortened."""
    width, height = max(width, 1), max(height, 1)
    picture.box(x, y, width, height, swatch.fill, tip=tip, key=key)
    if swatch.stripe and min(width, height) >= 12:
        # Inset, so that it is not taken for a small block of its own.
        picture.box(x + 3, y + height - 5, width - 6, 3, swatch.stripe, radius=1.5, key=key)
        height -= 3
    if labels and height >= 11:
        label = next((each for each in labels if text_width(each, 11) <= width - 4), labels[-1])
        colour = ink_on(swatch.fill)
        picture.text(
            x + width / 2, y + height / 2, label, size=11, colour=colour, anchor="middle", room=width - 3
        )


def legend(
    picture: Picture, top: float, entries: Mapping[str, Swatch], lead: str = "", most: int = 81
) -> float:
    """Swatches with their names, which are also their keys. Returns where the legend ends."""
    if not entries:
        return top
    if len(entries) > most:
        picture.text(0, top + 7, f"{lead}: too many for a legend, and their colours repeat.", colour=MUTED)
        return top + _LEGEND_LINE
    picture.text(0, top + 7, lead, colour=MUTED)
    left = text_width(lead) + 14 if lead else 0.0
    widths = [min(text_width(printable(name)), 280) + 36 for name in entries]
    if left + sum(widths) > picture.width:
        widths = [max(widths)] * len(widths)
    x = left
    for (name, swatch), width in zip(entries.items(), widths, strict=True):
        if x + width - 16 > picture.width:
            x, top = left, top + _LEGEND_LINE
        block(picture, x, top, 14, 14, swatch, tip=name, key=name)
        picture.text(x + 20, top + 7, name, room=280)
        x += width
    return top + _LEGEND_LINE


def gutter(names: Iterable[str], most: float = 200, least: float = 0) -> float:
    """The width of a column of bold names."""
    return max(least, min(most, max((text_width(printable(name), bold=True) for name in names), default=0)))


def value_grid(picture: Picture, scale: Scale, top: float, bottom: float) -> None:
    """Upright grid lines, with their values above them."""
    for tick in scale.ticks(max(70, text_width(number(round(scale.high)), 11) + 30)):
        picture.line((scale(tick), top), (scale(tick), bottom), colour=GRID)
        picture.text(scale(tick), top - 9, number(tick), size=11, colour=MUTED, anchor="middle")


def heading(picture: Picture, x: float, y: float, text: str) -> None:
    """A small title over a column or a panel."""
    picture.text(x, y, text, size=11, colour=MUTED, bold=True)
