"""A design in a sentence and in pictures: each product's line against the cycle time, and the modules."""

import math
from collections import defaultdict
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
    counted,
    gutter,
    joined,
    number,
    swatches,
    text_width,
)

_AXIS, _CYCLE, _NARROWEST, _WIDEST = 70, 170, 44, 243
_ENTRY = 26


def headline(facts: Facts, result: Result) -> str:
    products = len({row["product"] for row in result.solution["place"]})
    modules, shared = result.summary["modules"], result.summary["shared_modules"]
    sharing = f"; every product uses {'all' if shared == modules else f'{shared:,}'} of them"
    built = f"Build {counted(modules, 'module')} for {counted(products, 'product')}"
    return f"{built}{sharing}." if products > 1 and modules > 1 and shared else f"{built}."


def no_plan(facts: Facts, result: Result) -> str:
    machines = facts.settings["machines"]
    line = "the line" if machines is None else counted(machines, "machine")
    return (
        f"No modules fit every product on {line} at a cycle time of {number(facts.settings['cycle_time'])}."
    )


def draw(facts: Facts, result: Result, view: View) -> Iterator[Picture]:
    tasks: dict[str, list[str]] = defaultdict(list)
    for row in result.solution["module_task"]:
        tasks[row["module"]].append(row["task"])
    lines: dict[str, dict[int, list[str]]] = {row[0]: defaultdict(list) for row in facts.rows("task_times")}
    for row in sorted(result.solution["place"], key=lambda row: (row["machine"], row["position"])):
        lines[row["product"]][row["machine"]].append(row["module"])
    colours = swatches(tasks)
    yield _Lines(facts, tasks, lines, colours).picture
    yield _catalogue(tasks, lines, colours)


class _Lines:
    def __init__(
        self,
        facts: Facts,
        tasks: dict[str, list[str]],
        lines: dict[str, dict[int, list[str]]],
        colours: dict[str, Swatch],
    ) -> None:
        self.tasks, self.colours, self.cycle = tasks, colours, facts.settings["cycle_time"]
        self.times = {(product, task): time for product, task, time in facts.rows("task_times")}
        self.picture = Picture(
            "Each product's line",
            "Machines from left to right, each with its modules from the bottom up. "
            f"The dashed line is the cycle time, {number(self.cycle)}.",
        )
        machines = max(machine for line in lines.values() for machine in line)
        room = self.picture.width - _AXIS
        across = math.ceil(machines / math.ceil(machines / (room // _NARROWEST)))
        self.pitch = min(_WIDEST, room / across)
        for product, line in lines.items():
            top = self.picture.height and self.picture.height + 20
            self.picture.text(0, top + 8, f"Product {product}", size=13, bold=True)
            for first in range(1, max(line) + 1, across):
                self._stretch(product, line, range(first, min(first + across, machines + 1)))

    def _stretch(self, product: str, line: dict[int, list[str]], machines: range) -> None:
        picture, top = self.picture, self.picture.height + 14
        up, right = Scale(0, self.cycle, top + _CYCLE, top), _AXIS + len(machines) * self.pitch - 6
        for y, label in ((top, number(self.cycle)), (up.start, "0")):
            picture.text(_AXIS - 8, y, label, size=11, colour=Colour.MUTED, anchor="end")
        for y, label in ((up.start + 14, "machine"), (up.start + 30, "load")):
            picture.text(_AXIS - 8, y, label, size=11, colour=Colour.MUTED, anchor="end")
        for at, machine in enumerate(machines):
            x, width, load = _AXIS + at * self.pitch, self.pitch - 6, 0.0
            picture.box(x, top, width, _CYCLE, Colour.WASH, radius=0)
            for module in line.get(machine, []):
                time = sum(self.times[product, task] for task in self.tasks[module])
                held = ", ".join(self.tasks[module])
                tip = f"Module {module}: tasks {held}, taking {number(time)}"
                height = up(load) - up(load + time) - 1
                block(
                    picture,
                    x,
                    up(load + time),
                    width,
                    height,
                    self.colours[module],
                    [f"{module}: {held}", module],
                    tip=tip,
                    key=module,
                )
                load += time
            picture.text(x + width / 2, up.start + 14, str(machine), anchor="middle", bold=True)
            picture.text(
                x + width / 2,
                up.start + 30,
                number(load, 4),
                size=11,
                colour=Colour.MUTED,
                anchor="middle",
                room=self.pitch,
            )
        picture.line((_AXIS - 4, up.start), (right, up.start), colour=Colour.RULE)
        picture.line((_AXIS - 4, top), (right, top), colour=Colour.INK, dashed=True)


def _catalogue(
    tasks: dict[str, list[str]], lines: dict[str, dict[int, list[str]]], colours: dict[str, Swatch]
) -> Picture:
    picture = Picture("The modules", "The tasks of each module, under the products that use it.")
    used = {product: {module for own in line.values() for module in own} for product, line in lines.items()}
    groups: dict[tuple[str, ...], list[str]] = defaultdict(list)
    for module in tasks:
        groups[tuple(product for product in lines if module in used[product])].append(module)
    chip = gutter(tasks, 120, 24) + 12
    widest = chip + 32 + max(text_width(", ".join(own)) for own in tasks.values())
    across = max(2, min(8, int(picture.width // widest)))
    pitch = picture.width / across
    for products, modules in sorted(groups.items(), key=lambda group: -len(group[0])):
        top = picture.height and picture.height + 14
        users = (
            "Every product"
            if len(products) == len(lines)
            else f"Only {joined(products, 10)}"
            if products
            else "Unused"
        )
        picture.text(
            0, top + 7, f"{users}: {counted(len(modules), 'module')}", colour=Colour.MUTED, bold=True
        )
        for at, module in enumerate(modules):
            x, y, held = at % across * pitch, top + 20 + at // across * _ENTRY, ", ".join(tasks[module])
            block(
                picture,
                x,
                y,
                chip,
                22,
                colours[module],
                [module],
                tip=f"Module {module}: tasks {held}",
                key=module,
            )
            picture.text(x + chip + 8, y + 11, held, room=pitch - chip - 16)
    return picture
