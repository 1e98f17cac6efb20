"""Each machine's magazine and load, with changeovers marked."""

import math
from collections import Counter, defaultdict
from typing import Any

from ....facts import Facts
from ....hybrid import Result
from ....report import (
    Colour,
    Picture,
    Scale,
    Swatch,
    block,
    counted,
    gutter,
    heading,
    joined,
    legend,
    number,
    text_width,
    wrap,
)

_KEPT, _NEW, _IDLE = Swatch(Colour.SERIES[0]), Swatch("#e69f00"), Swatch(Colour.GRID)
_CELL, _MAGAZINE, _FIGURES = 22, 400, 130
_HEADINGS_EVERY = 30


def plant_picture(facts: Facts, result: Result) -> Picture:
    return _Plant(facts, result).picture


def shortfalls(facts: Facts, result: Result) -> Counter[str]:
    short = Counter({product: demand for product, demand, _ in facts.rows("products")})
    for row in result.solution["make"]:
        short[row["product"]] -= row["quantity"]
    return +short


class _Plant:
    def __init__(self, facts: Facts, result: Result) -> None:
        self.facts, self.changing = facts, facts.has("installed")
        self.made = {(row["product"], row["machine"]): row["quantity"] for row in result.solution["make"]}
        self.times = {row[:2]: row[2] for row in facts.rows("can_make")}
        self.tools = _grouped([((product, machine), tool) for product, machine, tool in facts.rows("needs")])
        self.before = _grouped([(machine, product) for product, machine in facts.rows("installed")])
        self.after = _grouped([(row["machine"], row["product"]) for row in result.solution["setup"]])
        self.picture = Picture("Magazines and loads", self._caption(shortfalls(facts, result)))
        machines = facts.records("machines")
        self.names = gutter((row["machine"] for row in machines), 160, 50) + 16
        self.left = self.names + (92 if self.changing or facts.settings["down"] else 0)
        self.cell = min(
            _MAGAZINE / 3, max([38, *(text_width(row[0], 11) + 15 for row in facts.rows("tools"))])
        )
        self.across = max(
            1, min(int(_MAGAZINE // self.cell), max((row["slots"] for row in machines), default=1))
        )
        longest = max((row["max_time"] for row in machines), default=1) * max(1, facts.settings["capacity"])
        start = self.left + max(self.across * self.cell, 100) + 24
        self.scale = Scale(0, longest, start, self.picture.width - _FIGURES)
        top = legend(self.picture, 0, self._legend())
        for at, machine in enumerate(machines):
            top = self._row(machine, self._headings(top) if at % _HEADINGS_EVERY == 0 else top)

    def _caption(self, short: Counter[str]) -> str:
        caption = "Each slot names its tool, and each part of a load its product and pieces."
        caption += " An upright line is a minimum load." * any(
            row["min_time"] for row in self.facts.records("machines")
        )
        caption += " Nothing is installed yet, so every machine that is set up counts as changed." * (
            not self.changing
        )
        return caption + f" Short: {joined(f'{count:,} of {name}' for name, count in short.items())}." * bool(
            short
        )

    def _legend(self) -> dict[str, Swatch]:
        names = {
            _KEPT: "kept" if self.changing else "set up",
            _NEW: "+ newly set up",
            _IDLE: "set up, but not made",
        }
        used = {
            self._swatch(product, machine) for machine, products in self.after.items() for product in products
        }
        return {name: swatch for swatch, name in names.items() if swatch in used and used != {_KEPT}}

    def _is_new(self, product: str, machine: str) -> bool:
        return self.changing and product not in self.before.get(machine, ())

    def _swatch(self, product: str, machine: str) -> Swatch:
        return _NEW if self._is_new(product, machine) else _KEPT if (product, machine) in self.made else _IDLE

    def _headings(self, top: float) -> float:
        for x, title in ((0, "Machine"), (self.left, "Tool magazine"), (self.scale.start, "Load")):
            heading(self.picture, x, top + 14, title)
        self.picture.text(
            self.picture.width,
            top + 14,
            "of usable time",
            size=11,
            colour=Colour.MUTED,
            anchor="end",
            bold=True,
        )
        self.picture.line((0, top + 26), (self.picture.width, top + 26), colour=Colour.RULE)
        return top + 26

    def _row(self, machine: dict[str, Any], top: float) -> float:
        picture, name, top = self.picture, machine["machine"], top + 5
        after, before = self.after.get(name, []), self.before.get(name, [])
        down = name in self.facts.settings["down"]
        picture.text(
            0,
            top + _CELL / 2,
            name,
            bold=True,
            room=self.names - 16,
            colour=Colour.INK if after else Colour.MUTED,
        )
        marks = ["down"] * down + ["changeover"] * (self.changing and set(after) != set(before))
        for at, mark in enumerate(marks):
            picture.text(self.names, top + _CELL / 2 + 14 * at, mark, size=11, colour=Colour.BAD, bold=True)
        self._magazine(name, machine["slots"], top)
        self._load(machine, down, top)
        removed = [product for product in before if product not in after]
        for line in wrap(f"− removed: {joined(removed, 40)}" * bool(removed), picture.width - self.left, 11):
            picture.text(
                self.left,
                picture.height + 10,
                line,
                size=11,
                colour=Colour.BAD,
                room=picture.width - self.left,
            )
        bottom = picture.height + 5
        picture.line((0, bottom), (picture.width, bottom), colour=Colour.GRID)
        return bottom

    def _magazine(self, machine: str, slots: int, top: float) -> None:
        mounted = [
            (product, tool)
            for product in self.after.get(machine, [])
            for tool in self.tools.get((product, machine), [])
        ]
        # Free slots fill the last line, and those beyond it are only counted.
        cells = min(slots, max(1, math.ceil((len(mounted) + 1) / self.across)) * self.across)
        for at in range(cells):
            frame = (
                self.left + at % self.across * self.cell,
                top + at // self.across * (_CELL + 2),
                self.cell - 2,
                _CELL,
            )
            if at < len(mounted):
                product, tool = mounted[at]
                label = "+" * self._is_new(product, machine) + tool
                block(
                    self.picture,
                    *frame,
                    self._swatch(product, machine),
                    [label],
                    tip=f"{tool} for {product}",
                    key=product,
                )
            elif at == cells - 1 < slots - 1:
                block(
                    self.picture,
                    *frame,
                    Swatch(Colour.WASH),
                    [f"{slots - at:,} more", f"+{slots - at:,}"],
                    tip=counted(slots - at, "more free slot"),
                )
            else:
                self.picture.box(
                    frame[0] + 0.5, frame[1] + 0.5, frame[2] - 1, _CELL - 1, Colour.PAPER, stroke=Colour.RULE
                )

    def _load(self, machine: dict[str, Any], down: bool, top: float) -> None:
        picture, scale, name, load = self.picture, self.scale, machine["machine"], 0.0
        usable = 0 if down else self.facts.settings["capacity"] * machine["max_time"]
        picture.box(scale.start, top, scale(usable) - scale.start, _CELL, Colour.WASH)
        for product in self.after.get(name, []):
            if pieces := self.made.get((product, name)):
                time = pieces * self.times[product, name]
                tip = f"{counted(pieces, 'piece')} of {product}, taking {number(time)}"
                labels = [f"{product} × {pieces:,}", product]
                width = scale(load + time) - scale(load) - 1
                block(
                    picture,
                    scale(load),
                    top,
                    width,
                    _CELL,
                    self._swatch(product, name),
                    labels,
                    tip=tip,
                    key=product,
                )
                load += time
        if machine["min_time"] and not down:
            least = scale(machine["min_time"])
            picture.line((least, top - 3), (least, top + _CELL + 1), colour=Colour.INK)
        middle = top + _CELL / 2
        if load:
            picture.text(
                picture.width - 44,
                middle,
                f"{number(load, 5)} / {number(usable, 5)}",
                size=11,
                colour=Colour.MUTED,
                anchor="end",
            )
        share = f"{100 * load / usable:.0f} %" if load else "idle"
        picture.text(
            picture.width,
            middle,
            "" if down else share,
            colour=Colour.INK if load else Colour.MUTED,
            anchor="end",
            bold=bool(load),
        )


def _grouped(pairs: list[tuple[Any, str]]) -> dict[Any, list[str]]:
    groups = defaultdict(list)
    for key, value in pairs:
        groups[key].append(value)
    return dict(groups)
