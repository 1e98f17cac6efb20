"""A plan in a sentence and in pictures: each machine's load and slots, and the Pareto front."""

from collections.abc import Iterator, Sequence
from typing import Any

from ....facts import Facts
from ....hybrid import Result
from ....report import (
    Colour,
    Picture,
    Scale,
    Swatch,
    View,
    block,
    counted,
    gutter,
    heading,
    joined,
    legend,
    number,
    share_of,
    swatches,
    text_width,
    value_grid,
)

_ROW, _BAR, _SLOTS, _FIGURES = 34, 24, 200, 96
_PLOT = 300
# A page offers the plan of every point of the front for as long as they add no more marks than this.
_SPARE_MARKS = 8_000


def headline(facts: Facts, result: Result) -> str:
    profit, unbalance = number(result.summary["profit"]), number(result.summary["unbalance"])
    if len(front := result.scenarios or []) > 1:
        last = front[-1].summary
        return (
            f"{len(front):,} plans trade balance for profit: as profit rises from {profit} to "
            f"{number(last['profit'])}, unbalance rises from {unbalance} to {number(last['unbalance'])}."
        )
    jobs = share_of(len(result.solution["select"]), len(facts.rows("jobs")), "job")
    return f"Run {jobs}, for a profit of {profit} and an unbalance of {unbalance}."


def no_plan(facts: Facts, result: Result) -> str:
    return f"No choice of jobs earns a profit of {number(facts.settings['min_profit'])} on these machines."


def draw(facts: Facts, result: Result, view: View) -> Iterator[Picture]:
    if not result.scenarios:
        yield _machines(facts, result, "")
        return
    yield _front(result.scenarios)
    marks = 0
    for at, point in enumerate(result.scenarios, 1):
        if marks <= _SPARE_MARKS:
            yield (
                picture := _machines(facts, point, f"point {at}: profit {number(point.summary['profit'])}")
            )
            marks += len(picture.marks)


def _machines(facts: Facts, result: Result, variant: str) -> Picture:
    batches = {job: batch for job, batch, _ in facts.rows("jobs")}
    routes = {row[:3]: row[3:] for row in facts.rows("routes")}
    chosen = {row["job"] for row in result.solution["select"]}
    machines = facts.records("machines")
    work: dict[str, list[dict[str, Any]]] = {row["machine"]: [] for row in machines}
    for row in result.solution["assign"]:
        unit_time, slots = routes[row["job"], row["operation"], row["machine"]]
        work[row["machine"]].append(row | {"time": unit_time * batches[row["job"]], "slots": slots})
    refused = [job for job in batches if job not in chosen]
    picture = Picture(
        "Loads and tool slots",
        "The black mark is the machine's time; the gaps to it, over or under, add up to the unbalance."
        + f" Not chosen: {joined(refused, 10)}." * bool(refused),
        variant,
    )
    # On a front, a job keeps its colour from point to point.
    colours = swatches(job for job in batches if variant or job in chosen)
    top = legend(picture, 0, {job: swatch for job, swatch in colours.items() if job in chosen}, "Jobs") + 44
    left, slots_left = gutter(work, least=48) + 14, picture.width - _SLOTS - 52
    loads = {name: sum(each["time"] for each in own) for name, own in work.items()}
    scale = Scale(
        0, max(*loads.values(), *(row["time"] for row in machines)), left, slots_left - _FIGURES - 24
    )
    slot = min(40, _SLOTS / max(1, *(row["slots"] for row in machines)))
    for x, title in (
        (0, "Machine"),
        (left, "Load"),
        (scale.end + 24, "Unbalance"),
        (slots_left, "Tool slots"),
    ):
        heading(picture, x, top - 28, title)
    value_grid(picture, scale, top, top + len(machines) * _ROW)
    for at, machine in enumerate(machines):
        name, y = machine["machine"], top + at * _ROW + (_ROW - _BAR) / 2
        picture.text(0, y + _BAR / 2, name, bold=True, room=left - 14)
        picture.box(left, y, scale(machine["time"]) - left, _BAR, Colour.WASH)
        picture.line(
            (scale(machine["time"]), y - 5),
            (scale(machine["time"]), y + _BAR + 5),
            colour=Colour.INK,
            weight=2,
        )
        _stack(picture, work[name], "time", scale, y, colours)
        over = round(loads[name] - machine["time"], 6)
        words = f"{number(abs(over), 5)} {'over' if over > 0 else 'under'}" if over else "exact"
        picture.text(
            scale.end + 24,
            y + _BAR / 2,
            words,
            colour=Colour.BAD if over > 0 else Colour.INK if over else Colour.MUTED,
            bold=over > 0,
        )
        _slots(picture, work[name], machine["slots"], Scale(0, 1, slots_left, slots_left + slot), y, colours)
    return picture


def _slots(
    picture: Picture,
    work: list[dict[str, Any]],
    slots: int,
    scale: Scale,
    y: float,
    colours: dict[str, Swatch],
) -> None:
    used, width = sum(each["slots"] for each in work), scale(1) - scale(0)
    frames = [(at, 1) for at in range(used, slots)] if width >= 8 else [(used, slots - used)] * (slots > used)
    for first, count in frames:
        picture.box(
            scale(first) + 0.5, y + 0.5, max(1, count * width - 2), _BAR - 1, Colour.PAPER, stroke=Colour.RULE
        )
    _stack(picture, work, "slots", scale, y, colours)
    picture.text(
        picture.width,
        y + _BAR / 2,
        f"{used:,} of {slots:,}",
        size=11,
        colour=Colour.MUTED,
        anchor="end",
        room=52,
    )


def _stack(
    picture: Picture,
    work: list[dict[str, Any]],
    measure: str,
    scale: Scale,
    y: float,
    colours: dict[str, Swatch],
) -> None:
    before = 0.0
    for each in filter(lambda each: each[measure], work):
        job, width = each["job"], scale(before + each[measure]) - scale(before) - 1
        tip = f"Job {job}, operation {each['operation']}: time {number(each['time'])}, "
        tip += counted(each["slots"], "slot")
        labels = [f"{job} · op. {each['operation']}", job] if measure == "time" else [job]
        block(picture, scale(before), y, width, _BAR, colours[job], labels, tip=tip, key=job)
        before += each[measure]


def _front(points: Sequence[Result]) -> Picture:
    picture = Picture(
        "The Pareto front",
        "More profit than at a point costs more unbalance. Lower right is better.",
    )
    pairs = [(each.summary["profit"], each.summary["unbalance"]) for each in points]
    profits, unbalances = zip(*pairs, strict=True)
    margin = (max(profits) - min(profits) or 10) * 0.06
    up = Scale(0, (max(unbalances) or 1) * 1.12, 24 + _PLOT, 24)
    left = max(64, *(text_width(number(tick), 11) + 10 for tick in up.ticks(50)))
    across = Scale(min(profits) - margin, max(profits) + margin, left, picture.width - 40)
    heading(picture, 0, 6, "Unbalance")
    for tick in up.ticks(50):
        picture.line(
            (across.start, up(tick)), (across.end, up(tick)), colour=Colour.GRID if tick else Colour.RULE
        )
        picture.text(across.start - 8, up(tick), number(tick), size=11, colour=Colour.MUTED, anchor="end")
    for tick in across.ticks():
        picture.line((across(tick), up.start), (across(tick), up.start + 5), colour=Colour.RULE)
        picture.text(across(tick), up.start + 16, number(tick), size=11, colour=Colour.MUTED, anchor="middle")
    picture.text(across.end, up.start + 36, "Profit", size=11, colour=Colour.MUTED, anchor="end", bold=True)
    dots = [(across(profit), up(unbalance)) for profit, unbalance in pairs]
    corners = [
        corner
        for (x, y), (_, higher) in zip(dots, dots[1:], strict=False)
        for corner in ((x, y), (x, higher))
    ]
    picture.line(*corners, dots[-1], colour=Colour.GOOD)
    free_from = 0.0
    for at, ((x, y), (profit, unbalance), point) in enumerate(zip(dots, pairs, points, strict=True), 1):
        proven = point.status == "optimal"
        doubt = "" if proven else ", not proven"
        tip = f"Point {at}: profit {number(profit)}, unbalance {number(unbalance)}{doubt}"
        picture.box(
            x - 5,
            y - 5,
            10,
            10,
            Colour.GOOD if proven else Colour.PAPER,
            stroke=Colour.GOOD,
            radius=5,
            tip=tip,
        )
        if x >= free_from or not proven:
            picture.text(x - 5, y - 12, f"{at}{doubt}", size=11, anchor="end")
            free_from = x + text_width(f"{at}0", 11)
    return picture
