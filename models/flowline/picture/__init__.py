"""A design in a sentence and in pictures: the line, and each part's time on each machine."""

from collections.abc import Iterator

from ....facts import Facts
from ....hybrid import Result
from ....report import (
    Colour,
    Picture,
    Scale,
    Swatch,
    View,
    block,
    called,
    counted,
    gutter,
    in_order,
    number,
    swatches,
    value_grid,
)
from ..checker import Design
from .line import line_picture

_ROW, _GAP, _MACHINE = 22, 12, 90


def headline(facts: Facts, result: Result) -> str:
    machines, turrets = (counted(result.summary[f"{noun}s"], noun) for noun in ("machine", "turret"))
    time, available = number(result.summary["time"], 5), number(facts.settings["available_time"], 5)
    return (
        f"A line of {machines} with {turrets} costs {number(result.objective or 0)}. "
        f"All batches take {time} of the {available} available."
    )


def no_plan(facts: Facts, result: Result) -> str:
    machines, time = (
        counted(facts.settings["max_machines"], "machine"),
        number(facts.settings["available_time"]),
    )
    modules = counted(facts.settings["max_modules"], "module")
    return f"No line of up to {machines}, with up to {modules} a head, makes all batches in a time of {time}."


def draw(facts: Facts, result: Result, view: View) -> Iterator[Picture]:
    colours = swatches(in_order(row[1] for row in facts.rows("operations")))
    yield line_picture(facts, result.solution, colours)
    yield _times(
        {
            key: time + facts.settings["transfer_time"]
            for key, time in Design(facts, result.solution).slowest_heads().items()
        },
        colours,
        facts.settings["transfer_time"],
    )


def _times(times: dict[tuple[str, int], float], colours: dict[str, Swatch], transfer: float) -> Picture:
    picture = Picture(
        "Each part's time on each machine",
        f"The slowest head's time, plus {number(transfer)} for the transfer. "
        "A step of the line lasts as long as its slowest machine.",
    )
    machines = sorted({machine for _, machine in times})
    names = gutter(called("part", part) for part in colours)
    scale = Scale(0, max(times.values()) or 1, _MACHINE + names + 10, picture.width - 70)
    pitch = len(colours) * _ROW + _GAP
    value_grid(picture, scale, 18, 18 + len(machines) * pitch)
    for at, machine in enumerate(machines):
        top = 18 + _GAP / 2 + at * pitch
        picture.text(0, top + 9, f"Machine {machine}", bold=True)
        for row, (part, swatch) in enumerate(colours.items()):
            y, time = top + row * _ROW, times.get((part, machine), transfer)
            picture.text(_MACHINE, y + 9, called("part", part), colour=Colour.MUTED, room=names)
            tip = f"Part {part} on machine {machine}: {number(time, 6)}"
            block(picture, scale.start, y, scale(time) - scale.start, _ROW - 4, swatch, tip=tip, key=part)
            picture.text(scale(time) + 6, y + 9, number(time, 3))
    return picture
