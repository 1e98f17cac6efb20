"""Colours that stay apart for colour-blind readers. No picture relies on colour alone: marks carry labels."""

from collections.abc import Iterable
from dataclasses import dataclass

# Paul Tol's "muted" scheme, ordered so that neighbours also differ in lightness.
SERIES = ("#88ccee", "#332288", "#ddcc77", "#117733", "#cc6677", "#44aa99", "#882255", "#999933", "#aa4499")

INK, MUTED, RULE, GRID, WASH, PAPER = "#1c2430", "#5b6573", "#c5ccd6", "#e4e8ee", "#f4f6f9", "#ffffff"
# Blue against vermilion, from Okabe and Ito's scheme, in place of green against red.
GOOD, GOOD_WASH = "#0072b2", "#d5e8f5"
BAD, BAD_WASH = "#b84a00", "#fbe3d0"


class Colour:
    """The colours of every picture, as "#rrggbb"."""

    INK, MUTED = INK, MUTED  # text
    RULE, GRID = RULE, GRID  # lines
    WASH, PAPER = WASH, PAPER  # backgrounds
    GOOD, BAD, BAD_WASH = GOOD, BAD, BAD_WASH
    SERIES = SERIES


@dataclass(frozen=True)
class Swatch:
    """A fill and, once the fills have run out, a stripe of another colour along the bottom."""

    fill: str
    stripe: str | None = None


def swatches(names: Iterable[str]) -> dict[str, Swatch]:
    """A swatch for each name. The first 81 all differ."""
    count, found = len(SERIES), {}
    for at, name in enumerate(dict.fromkeys(names)):
        lap = at // count % count
        found[name] = Swatch(SERIES[at % count], SERIES[(at + lap) % count] if lap else None)
    return found


def ink_on(fill: str) -> str:
    """Dark or white text, whichever has more contrast."""
    channels = [int(fill[at : at + 2], 16) / 255 for at in (1, 3, 5)]
    red, green, blue = (channel**2.2 for channel in channels)
    return "#000000" if 0.2126 * red + 0.7152 * green + 0.0722 * blue > 0.18 else PAPER
