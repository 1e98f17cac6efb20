"""The figures of a report."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, PercentFormatter

from ...report.drawing.palette import MUTED
from .comparison import mean_ratio, size_of
from .drawing import bar_panels, canvas, logarithmic, steps, style_of, with_legend
from .reduction import KINDS, growth, removal
from .sheets import percent, ratio
from .statistics import Cell, Experiment, charged


@dataclass(frozen=True)
class Chart:
    name: str
    title: str
    caption: str
    figure: Figure


def charts(experiment: Experiment) -> Iterator[Chart]:
    """Those that the runs can fill."""
    for draw in (_profile, _solved_over_time, _sizes, _times, _removed, _ablations):
        if chart := draw(experiment):
            yield chart


def _profile(experiment: Experiment) -> Chart | None:
    arms = experiment.methods
    # A method that ran on few of the instances would shrink the comparison of the others to those.
    most = max(len(experiment.cells[arm]) for arm in arms)
    if len(wide := [arm for arm in arms if 2 * len(experiment.cells[arm]) > most]) > 1:
        arms = wide
    total, ratios = len(experiment.shared(arms)), experiment.profile(arms)
    if len(arms) < 2 or not any(ratios.values()):
        return None
    end = max(2.0, 1.3 * max(each[-1] for each in ratios.values() if each))
    figure, axes = canvas("time, as a multiple of the fastest method's", "instances solved")
    for arm in arms:
        steps(axes, experiment, arm, ratios[arm], 1, end, 1 / total)
    logarithmic(axes, "x", 1, end, "×")
    axes.set_ylim(-0.02, 1.03)
    axes.yaxis.set_major_formatter(PercentFormatter(1))
    left_out = [experiment.label(arm) for arm in experiment.methods if arm not in arms]
    caption = (
        f"On the {total} instances that all these methods ran. The left end is the share on which a "
        "method is fastest, and the right end the share that it solves."
    ) + (f" Left out for running on too few: {'; '.join(left_out)}." if left_out else "")
    return Chart("profile", "Performance profile", caption, with_legend(figure))


def _solved_over_time(experiment: Experiment) -> Chart | None:
    times = {
        arm: sorted(cell.seconds for cell in experiment.cells[arm].values() if cell.solved)
        for arm in experiment.methods
    }
    if not any(times.values()):
        return None
    start = min(each[0] for each in times.values() if each) / 1.5
    end = 1.3 * max(cell.seconds for arm in times for cell in experiment.cells[arm].values())
    figure, axes = canvas("seconds", "instances solved")
    for arm, solved in times.items():
        steps(
            axes, experiment, arm, solved, start, end, 1, f" ({len(solved)} of {len(experiment.cells[arm])})"
        )
    logarithmic(axes, "x", start, end)
    total = len(experiment.instances)
    axes.set_ylim(-0.02 * total, 1.03 * total)
    axes.yaxis.set_major_locator(MaxNLocator(integer=True, steps=[1, 2, 5, 10]))
    caption = "The instances solved within so many seconds each. Higher and further left is better."
    return Chart("solved", "Solved over time", caption, with_legend(figure))


def _sizes(experiment: Experiment) -> Chart | None:
    figure = _against_size(
        experiment, "variables given to the solver", lambda cell: size_of(cell, "variables"), False
    )
    caption = "A mark for each instance and method. A run that gave the solver nothing has none."
    return None if figure is None else Chart("size", "Size against instance size", caption, figure)


def _times(experiment: Experiment) -> Chart | None:
    figure = _against_size(experiment, "seconds", lambda cell: cell.seconds, True)
    caption = "Medians, with bars from the least to the most. A hollow mark is unsolved, at its time limit."
    return None if figure is None else Chart("time", "Time against instance size", caption, figure)


def _against_size(
    experiment: Experiment, title: str, measure: Callable[[Cell], float | None], timed: bool
) -> Figure | None:
    figure, axes = canvas("variables of the full form", title)
    every: list[tuple[float, float]] = []
    for arm in experiment.methods:
        points = [
            (size, value, cell)
            for name, cell in experiment.cells[arm].items()
            if (size := experiment.full_variables(name)) and (value := measure(cell))
        ]
        if not points:
            continue
        style = style_of(experiment, arm)
        marks = {
            "marker": style["marker"],
            "color": style["color"],
            "linestyle": "",
            "markersize": 5.5 if len(points) < 60 else 3.5,
        }
        for hollow in (False, True):
            chosen = [point[:2] for point in points if hollow == (timed and not point[2].solved)]
            look = {"markerfacecolor": "none"} if hollow else {"label": experiment.label(arm), "alpha": 0.85}
            axes.plot([x for x, _ in chosen], [y for _, y in chosen], **marks, **look)
        every += [point[:2] for point in points]
        if timed:
            bars = [
                (size, min(times), max(times))
                for size, _, cell in points
                for times in [[*map(charged, cell.rows)]]
            ]
            axes.vlines(*zip(*bars, strict=True), color=style["color"], linewidth=0.9)
            every += [(size, end) for size, *ends in bars for end in ends]
    if not every:
        return None
    for axis, values in zip("xy", zip(*every, strict=True), strict=True):
        logarithmic(axes, axis, min(values) / 1.5, max(values) * 1.5)
    return with_legend(figure)


def _removed(experiment: Experiment) -> Chart | None:
    sums = removal(experiment)
    if not sums.instances:
        return None
    panels = {}
    for kind, noun in KINDS.items():
        counts = [*(each[kind] for each in sums.stages.values()), sums.left(kind)]
        panels[f"{noun}, of {sums.full[kind]:,}"] = [
            (
                max(each, 0),
                f"{each:,}"
                + (f" ({percent(each, sums.full[kind])})" if each > 0 and sums.full[kind] else ""),
            )
            for each in counts
        ]
    figure = bar_panels([*sums.stages, "left for the solver"], panels, grey_last=True)
    caption = f"Sums over {sums.instances} instances. The passes meet only what the rules left."
    return Chart("removed", "What the rules and each pass removed", caption, figure)


def _ablations(experiment: Experiment) -> Chart | None:
    arms = experiment.ablations
    if not arms:
        return None
    ratios = {
        "variables": [ratio(growth(experiment, arm, "variables"), 1) for arm in arms],
        "time": [mean_ratio(experiment, arm, arm._replace(ablation="")) for arm in arms],
    }
    panels = {
        f"{name}, against reduced": [(each.value, each.text) if each else (0, "no ratio") for each in values]
        for name, values in ratios.items()
    }
    figure = bar_panels([experiment.label(arm) for arm in arms], panels)
    for axes in figure.axes:
        axes.axvline(1, color=MUTED, linewidth=0.8, linestyle=":")
    return Chart(
        "ablations", "Ablations", "The cost of switching one part off. The dotted line is no change.", figure
    )
