"""How figures look. A method keeps its colour, dashes and marker in all, so they also read in grey."""

import io
import math
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any

import matplotlib
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter

from ...facts import SIGNATURE
from ...report.drawing.palette import GRID, INK, MUTED, SERIES
from .statistics import Arm, Experiment

_WIDTH, _HEIGHT = 7.6, 3.6
# The darker colours of the palette first, because thin lines need contrast.
_COLOURS = [SERIES[at] for at in (4, 1, 5, 7, 6, 0, 3, 8, 2)]
_DASHES = ("-", (0, (5, 1.5)), (0, (1, 1.2)), (0, (5, 1.5, 1, 1.5)))
_MARKERS = "os^Dv<>Ph"
_LOOK: Any = {
    "font.size": 9,
    "axes.titlesize": 9,
    "axes.titleweight": "bold",
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "grid.color": GRID,
    "legend.frameon": False,
    "lines.linewidth": 1.7,
    # Publishers refuse the default, Type 3.
    "pdf.fonttype": 42,
    **dict.fromkeys(("text.color", "axes.labelcolor", "xtick.labelcolor", "ytick.labelcolor"), INK),
    **dict.fromkeys(("axes.edgecolor", "xtick.color", "ytick.color"), MUTED),
}


@contextmanager
def house_style() -> Iterator[None]:
    """In place of the user's own matplotlib settings."""
    with matplotlib.rc_context():
        matplotlib.rcdefaults()
        matplotlib.rcParams.update(_LOOK)
        yield


def rendered(figure: Figure, name: str, suffix: str) -> bytes:
    """The same runs give the same bytes. The name keeps the ids of the figures on one page apart."""
    content = io.BytesIO()
    metadata = {
        "svg": dict.fromkeys(("Date", "Creator", "Format", "Type")),
        "pdf": {"CreationDate": None, "Creator": SIGNATURE},
    }
    with matplotlib.rc_context({"svg.hashsalt": name}):
        figure.savefig(content, format=suffix, metadata=metadata[suffix])
    return content.getvalue() + f"<!-- {SIGNATURE} -->\n".encode() * (suffix == "svg")


def canvas(x_title: str, y_title: str) -> tuple[Figure, Axes]:
    figure = Figure((_WIDTH, _HEIGHT), layout="constrained")
    return figure, figure.add_subplot(xlabel=x_title, ylabel=y_title)


def with_legend(figure: Figure) -> Figure:
    figure.axes[0].legend(loc="upper left", bbox_to_anchor=(1.01, 1), handlelength=2.8)
    return figure


def style_of(experiment: Experiment, arm: Arm) -> dict[str, Any]:
    at = experiment.methods.index(arm)
    return {
        "color": _COLOURS[at % len(_COLOURS)],
        "linestyle": _DASHES[at % len(_DASHES)],
        "marker": _MARKERS[at % len(_MARKERS)],
    }


def steps(
    axes: Axes,
    experiment: Experiment,
    arm: Arm,
    at: Sequence[float],
    start: float,
    end: float,
    rise: float,
    remark: str = "",
) -> None:
    """A curve that rises at each of the sorted values."""
    later = [each for each in at if each > start]
    heights = [rise * solved for solved in (*range(len(at) - len(later), len(at) + 1), len(at))]
    style: dict[str, Any] = style_of(experiment, arm) | {
        "markevery": [0, len(later)] if len(later) < len(at) else [len(later)],
        "markersize": 5,
    }
    axes.step(
        [start, *later, end],
        heights,
        where="post",
        label=experiment.label(arm) + remark,
        clip_on=False,
        **style,
    )


def logarithmic(axes: Axes, name: str, low: float, high: float, unit: str = "") -> None:
    """A log axis with plain numbers, and enough of them where the range is short."""
    axes.set(**{f"{name}scale": "log"})
    axes.set(**{f"{name}lim": (low, high)})
    axis, decades = getattr(axes, f"{name}axis"), math.log10(high / low)
    multiples = (1,) if decades > 3 else (1, 2, 5) if decades > 1 else (1, 1.5, 2, 3, 5, 7)
    axis.set_major_locator(LogLocator(subs=multiples, numticks=12))
    axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:,.10g}{unit}"))
    axis.set_minor_formatter(NullFormatter())


def bar_panels(
    names: Sequence[str], panels: Mapping[str, Sequence[tuple[float, str]]], grey_last: bool = False
) -> Figure:
    """Panels side by side. Each bar has its figure at its end, so there is no axis to read."""
    figure = Figure((_WIDTH, 0.6 + 0.25 * len(names)), layout="constrained")
    colours = [SERIES[0]] * (len(names) - grey_last) + [MUTED] * grey_last
    for axes, (title, bars) in zip(figure.subplots(1, len(panels), sharey=True), panels.items(), strict=True):
        drawn = axes.barh(names, [value for value, _ in bars], height=0.68, color=colours)
        axes.bar_label(drawn, [text for _, text in bars], padding=4, bbox={"color": "white", "pad": 0.5})
        axes.set(
            xlim=(0, 1.7 * max(1, *(value for value, _ in bars))), ylim=(len(names) - 0.5, -0.5), xticks=[]
        )
        axes.set_title(title, loc="left")
        axes.grid(False)
        axes.spines["bottom"].set_visible(False)
        axes.tick_params(length=0)
    return figure
