"""Several forms of one model, side by side."""

from collections.abc import Sequence

from ..hybrid import Comparison, Result
from .drawing.palette import swatches
from .drawing.parts import block, heading
from .drawing.picture import Picture
from .wording import number

_GUTTER, _LABEL, _ROW = 70, 130, 24


def agreement(comparison: Comparison) -> str:
    runs = comparison.runs
    if not all(run.size for run in runs):
        return "The run ended before every form was counted."
    if runs[0].options.sizes_only:
        return "The full form is counted; the others are built and presolved."
    if not comparison.agree:
        return "The forms disagree, so none of these answers can be trusted."
    if all(run.status == "unknown" for run in runs):
        return "No form reached an answer."
    if any(run.status == "unknown" or run.status == "feasible" and run.objectives for run in runs):
        return "The forms do not contradict each other, but not all of them finished."
    return "The forms agree." if len(runs) > 1 else "Only one form was run."


def forms_picture(runs: Sequence[Result]) -> Picture:
    picture = Picture(
        "What the solver received, and how long the run took", "Each set of bars has its own scale."
    )
    measures: dict[str, list[float]] = {
        kind.capitalize(): [run.size.get(kind, 0) for run in runs] for kind in ("variables", "constraints")
    }
    if not runs[0].options.sizes_only:
        measures["Seconds in all"] = [run.seconds["total"] for run in runs]
    colours, pitch = swatches(run.form for run in runs), (picture.width - _GUTTER) / len(measures)
    for at, run in enumerate(runs):
        picture.text(0, 28 + at * _ROW, run.form, bold=True)
    for column, (title, values) in enumerate(measures.items()):
        left = _GUTTER + column * pitch
        heading(picture, left, 6, title)
        for at, (run, value) in enumerate(zip(runs, values, strict=True)):
            length = (pitch - _LABEL) * value / (max(values) or 1)
            block(picture, left, 20 + at * _ROW, length, 16, colours[run.form])
            picture.text(left + length + 6, 28 + at * _ROW, number(value, 3) if run.size else "not counted")
    return picture
