"""How a search went: what each method gave, and plan and bound over time."""

from ..hybrid import Result
from ..hybrid.explain.methods import contributions
from .drawing.palette import BAD, GOOD, GRID, MUTED
from .drawing.parts import Scale
from .drawing.picture import Picture
from .markup import Listing
from .wording import number

_LEFT, _RIGHT, _TOP, _BOTTOM = 80, 120, 10, 220


def methods_listing(result: Result) -> Listing | None:
    rows = [
        (each.method, "yes" if each.applies else "no", each.why, each.objective, each.bound)
        for each in contributions(result.notes, result.history)
    ]
    return Listing("", ["method", "applies", "why", "its plan", "its bound"], rows) if rows else None


def progress_pictures(result: Result) -> list[Picture]:
    """Early figures that lie far out are drawn at the edge, so that the end can be read."""
    lines = {kind: [entry for entry in result.history if kind in entry] for kind in ("objective", "bound")}
    if len(result.history) < 2 or not (last := [line[-1][kind] for kind, line in lines.items() if line]):
        return []
    reach = 3 * (max(last) - min(last)) + 0.25 * abs(last[0]) or 1
    values = [entry[kind] for kind, line in lines.items() for entry in line]
    y = Scale(max(min(values), min(last) - reach), min(max(values), max(last) + reach), _BOTTOM, _TOP)
    picture = Picture("Plan and bound over time", "Each mark is an improvement; its tip names the method.")
    x = Scale(0, 1.05 * result.history[-1]["seconds"], _LEFT, picture.width - _RIGHT)
    for tick in y.ticks(40):
        picture.line((x.start, y(tick)), (x.end, y(tick)), colour=GRID)
        picture.text(_LEFT - 8, y(tick), number(tick), colour=MUTED, anchor="end")
    for tick in x.ticks():
        picture.text(x(tick), _BOTTOM + 16, f"{number(tick)} s", colour=MUTED, anchor="middle")
    for (kind, line), name, colour in zip(lines.items(), ("plan", "bound"), (GOOD, BAD), strict=True):
        spots = [(x(entry["seconds"]), min(max(y(entry[kind]), _TOP), _BOTTOM)) for entry in line]
        for entry, (left, level), (right, then) in zip(
            line, spots, [*spots[1:], (x.end, None)], strict=False
        ):
            corner = [] if then is None else [(right, then)]
            picture.line(
                (left, level), (right, level), *corner, colour=colour, weight=2, dashed=kind == "bound"
            )
            picture.box(
                left - 3, level - 3, 6, 6, colour, tip=f"{name} {number(entry[kind])}: {entry['method']}"
            )
        if spots:
            nudge = 7 if (kind == "bound") == (last[-1] <= last[0]) else -7
            picture.text(x.end + 6, spots[-1][1] + nudge, f"{name} {number(line[-1][kind])}", colour=colour)
    return [picture]
