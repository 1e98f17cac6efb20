"""The line: a row for each machine, with a sketch, the parts' orientations, and its heads."""

from collections import defaultdict

from ....facts import Facts
from ....hybrid import Plan
from ....report import Colour, Picture, Swatch, block, called, counted, legend, text_width

_DIRECTIONS = {1: "Above", 2: "Left", 3: "Behind", 4: "Right"}
# Where a head stands in the sketch, as seen from the front: one behind is drawn up and to the right.
_OUTWARDS = {1: (0, -1), 2: (-1, 0), 3: (0.85, -0.85), 4: (1, 0)}
_PANEL, _GAP, _CHIP, _LINK = 230, 10, 22, 26

Head = dict[int, list[str]]


def line_picture(facts: Facts, plan: Plan, colours: dict[str, Swatch]) -> Picture:
    return _Line(facts, plan, colours).picture


class _Line:
    def __init__(self, facts: Facts, plan: Plan, colours: dict[str, Swatch]) -> None:
        self.colours = colours
        self.operations = {row[0]: row[1:3] for row in facts.rows("operations")}
        self.turned = {(row["part"], row["machine"]): row["orientation"] for row in plan["orient"]}
        self.picture = Picture(
            "The line",
            "Parts go from the top down. A machine's heads work at the same time, and a turret's numbered "
            "modules in turn. In the sketches, a circle is a turret.",
        )
        parts = list(colours)
        rank = {name: (parts.index(part), at) for at, (name, (part, _)) in enumerate(self.operations.items())}
        machines: dict[int, dict[int, Head]] = defaultdict(lambda: defaultdict(lambda: defaultdict(list)))
        order = ("machine", "direction", "module")
        for row in sorted(plan["place"], key=lambda row: (*map(row.get, order), rank[row["operation"]])):
            machines[row["machine"]][row["direction"]][row["module"]].append(row["operation"])
        top = legend(self.picture, 0, colours, "Parts") + 6
        for machine, heads in machines.items():
            if machine > 1:
                self._arrow(top - _LINK)
            top = self._machine(machine, heads, top) + _LINK

    def _arrow(self, top: float) -> None:
        x, tip = _PANEL / 2, top + _LINK - 3
        self.picture.line((x, top), (x, tip), colour=Colour.MUTED, weight=1.5)
        self.picture.line((x - 6, tip - 7), (x, tip), (x + 6, tip - 7), colour=Colour.MUTED, weight=1.5)

    def _machine(self, machine: int, heads: dict[int, Head], top: float) -> float:
        picture, behind = self.picture, len(self.picture.marks)
        picture.text(14, top + 20, f"Machine {machine}", size=14, bold=True)
        self._sketch(heads, _PANEL / 2, top + 94)
        self._orientations(machine, top + 134)
        width = (picture.width - _PANEL) / len(heads)
        for at, (direction, head) in enumerate(heads.items()):
            self._head(direction, head, _PANEL + at * width, top, width - _GAP)
        bottom = picture.height + _GAP
        # The frame's height is known only now, and it must lie under the rest.
        picture.box(0, top, picture.width, bottom - top, Colour.WASH, stroke=Colour.RULE, radius=8)
        picture.marks.insert(behind, picture.marks.pop())
        return bottom

    def _sketch(self, heads: dict[int, Head], x: float, y: float) -> None:
        picture = self.picture
        for direction, head in heads.items():
            across, down = _OUTWARDS[direction]
            at = (x + 56 * across, y + 44 * down)
            picture.line((x, y), at, colour=Colour.MUTED, weight=2)
            tip = f"{_DIRECTIONS[direction]}: {_kind(head)}"
            picture.box(
                at[0] - 13, at[1] - 13, 26, 26, Colour.INK, radius=13 if len(head) > 1 else 3, tip=tip
            )
            picture.text(*at, str(len(head)), colour=Colour.PAPER, anchor="middle", bold=True)
        picture.box(x - 22, y - 14, 44, 28, Colour.PAPER, stroke=Colour.MUTED)
        picture.text(x, y, "part", size=11, colour=Colour.MUTED, anchor="middle")
        picture.line((x - 40, y + 15.5), (x + 40, y + 15.5), colour=Colour.MUTED, weight=2)

    def _orientations(self, machine: int, top: float) -> None:
        for at, (part, swatch) in enumerate(self.colours.items()):
            y, orientation = top + at * 19, self.turned[part, machine]
            turned = self.turned.get((part, machine - 1), orientation) != orientation
            words = f"{called('part', part)}: {called('orientation', orientation)}"
            block(self.picture, 14, y - 6, 12, 12, swatch, tip=words, key=part)
            self.picture.text(32, y, words, room=_PANEL - (92 if turned else 44))
            if turned:
                self.picture.text(
                    _PANEL - 14, y, "turned", size=11, colour=Colour.BAD, anchor="end", bold=True
                )

    def _head(self, direction: int, head: Head, left: float, top: float, width: float) -> None:
        picture, title = self.picture, _DIRECTIONS[direction]
        picture.text(left, top + 20, title, size=13, bold=True)
        picture.text(left + text_width(title, 13, True) + 8, top + 20, _kind(head), colour=Colour.MUTED)
        top += 36
        names = [name for operations in head.values() for name in operations]
        chip = min(width - 34, max(28, *(text_width(name, 11) + 12 for name in names)))
        across = max(1, int((width - 32) // chip))
        for module, operations in head.items():
            height = -(-len(operations) // across) * (_CHIP + 2) + 10
            picture.box(
                left, top, width, height, Colour.PAPER, stroke=Colour.GRID, radius=5, tip=f"Module {module}"
            )
            picture.text(left + 14, top + 17, str(module), colour=Colour.MUTED, anchor="middle", bold=True)
            for at, name in enumerate(operations):
                part, side = self.operations[name]
                x, y = left + 28 + at % across * chip, top + 6 + at // across * (_CHIP + 2)
                tip = f"Operation {name}, on side {side} of part {part}"
                block(picture, x, y, chip - 2, _CHIP, self.colours[part], [name], tip=tip, key=part)
            top += height + 5


def _kind(head: Head) -> str:
    if len(head) > 1:
        return f"turret of {counted(len(head), 'module')}"
    return "spindle box" if len(head[1]) > 1 else "single spindle"
