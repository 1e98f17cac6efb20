"""q3: which losses of a resource are survived, what they cost, and what is missing after the others."""

import math

from ....facts import Facts
from ....hybrid import Result
from ....report import Colour, Picture, Swatch, block, counted, gutter, joined, number

_ROW, _GAP = 24, 32
_ONE_COLUMN_UP_TO = 20


def losses(facts: Facts, result: Result) -> Picture:
    picture = Picture(
        "The loss of each resource",
        "Whether all projects can still run without it. If they can, the bar is the profit lost; "
        "if not, the fewest properties that other resources would have to acquire.",
    )
    runs = {str((each.set or {})["down"]): each for each in result.scenarios or ()}
    names = [row[0] for row in facts.rows("multidimensional_resources")]
    lost = {
        name: max(0.0, result.summary["profit"] - run.summary["profit"])
        for name, run in runs.items()
        if run.has_plan
    }
    fatal = [name for name, run in runs.items() if run.status == "infeasible"]
    left = gutter(names) + 20
    columns = 1 if len(names) <= _ONE_COLUMN_UP_TO else 2 if left > 80 else 3
    width = (picture.width + _GAP) / columns - _GAP

    def section(title: str, members: list[str], colour: str, wash: str) -> list[tuple[str, float, float]]:
        if not members:
            return []
        top, length = picture.height and picture.height + 18, math.ceil(len(members) / columns)
        picture.text(
            0, top + 8, f"{title}: {counted(len(members), 'resource')}", size=13, colour=colour, bold=True
        )
        picture.line((0, top + 21), (picture.width, top + 21), colour=Colour.RULE)
        places = [
            (name, at // length * (width + _GAP), top + 26 + at % length * _ROW)
            for at, name in enumerate(members)
        ]
        for name, x, y in places:
            picture.box(x, y, width, _ROW - 2, wash)
            picture.text(x + 6, y + 11, name, bold=True, room=left - 20)
        return [(name, x + left, y + 11) for name, x, y in places]

    for name, x, y in section("Not survived", fatal, Colour.BAD, Colour.BAD_WASH):
        picture.text(x, y, _missing(runs[name]), room=width - left - 4)
    for name, x, y in section(
        "Survived", sorted(lost, key=lambda name: -lost[name]), Colour.GOOD, Colour.WASH
    ):
        length = (width - left - 120) * lost[name] / (max(lost.values()) or 1)
        amount = number(round(lost[name], 2))
        if amount != "0":
            block(picture, x, y - 7, length, 14, Swatch(Colour.GOOD))
            x += length + 6
        words = (
            "no profit lost"
            if amount == "0"
            else f"−{amount}"
            if runs[name].status == "optimal"
            else f"at most −{amount}"
        )
        picture.text(x, y, words, colour=Colour.MUTED if amount == "0" else Colour.INK)
    section(
        "Not answered in time",
        [name for name in names if name not in {*lost, *fatal}],
        Colour.MUTED,
        Colour.WASH,
    )
    return picture


def _missing(run: Result) -> str:
    mended = run.scenarios[0] if run.scenarios else None
    if mended is None or mended.status == "unknown":
        return "the run ended before it found what is missing"
    if not mended.has_plan:
        return "no acquisition would help"
    rows = mended.solution["acquire"]
    missing, takers = (joined(dict.fromkeys(row[key] for row in rows), 4) for key in ("property", "resource"))
    doubt = "" if mended.status == "optimal" else " (fewer may do)"
    return f"missing {missing}{doubt}; enough if acquired by {takers}"
