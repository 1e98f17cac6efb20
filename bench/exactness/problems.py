"""Seeded small programs whose numbers are decimals, held as fractions."""

from __future__ import annotations

import random
from collections.abc import Callable
from dataclasses import dataclass, field
from fractions import Fraction

Terms = dict[int, Fraction]
KINDS = ("plain", "percent", "spread", "digits", "units", "wild", "implies", "close", "costly", "open")


@dataclass
class Column:
    whole: bool
    lower: Fraction | None
    upper: Fraction | None


@dataclass
class Row:
    """terms ≤ limit or terms = limit; with a switch, only where that binary is 1."""

    terms: Terms
    limit: Fraction
    equal: bool = False
    switch: int | None = None


@dataclass
class Problem:
    """The objectives are minimised, in order of rank."""

    kind: str
    columns: list[Column]
    rows: list[Row] = field(default_factory=list)
    objectives: list[Terms] = field(default_factory=list)

    def inequalities(self) -> list[tuple[Terms, Fraction]]:
        """Every row as terms ≤ limit, an implication with the least big-M that the bounds allow."""
        found = []
        for row in self.rows:
            for sign in (1, -1) if row.equal else (1,):
                terms, limit = {at: sign * value for at, value in row.terms.items()}, sign * row.limit
                if row.switch is not None:
                    excess = sum(self._largest(at, value) for at, value in terms.items()) - limit
                    terms[row.switch] = terms.get(row.switch, 0) + excess
                    limit += excess
                found.append((terms, limit))
        return found

    def spread(self) -> Fraction:
        """The largest coefficient over the smallest, costs and big-M included."""
        every = [*(terms for terms, _ in self.inequalities()), *self.objectives]
        sizes = [abs(value) for terms in every for value in terms.values() if value] or [Fraction(1)]
        return max(sizes) / min(sizes)

    def _largest(self, at: int, value: Fraction) -> Fraction:
        bound = self.columns[at].upper if value > 0 else self.columns[at].lower
        assert bound is not None
        return value * bound


def problem(seed: int) -> Problem:
    """Most rows are laid through or close by one point, so that the tolerances are what is tested."""
    draw, kind = random.Random(seed), KINDS[seed % len(KINDS)]
    columns = [_whole(draw, kind) for _ in range(draw.randint(0 if draw.random() < 0.2 else 2, 5))]
    wholes = len(columns)
    columns += [_continuous(draw, kind) for _ in range(draw.randint(0 if wholes else 2, 3))]
    made = Problem(kind, columns)
    point = [_inside(draw, column) for column in columns]
    for _ in range(draw.randint(1, 4)):
        number, unit = _numbers(draw, kind), Fraction(10) ** (draw.randint(-8, 7) if kind == "units" else 0)
        chosen = draw.sample(range(len(columns)), draw.randint(min(2, len(columns)), min(5, len(columns))))
        terms = {at: draw.choice((1, -1)) * number() * unit for at in chosen}
        equal = draw.random() < 0.2
        step = draw.choice((unit, min(map(abs, terms.values())), abs(terms[chosen[0]])))
        miss = draw.choice((0, 0, 0, 0, 1) if equal else (0, 0, 1, 2, 5, -1)) * step
        switch = draw.randrange(wholes) if kind == "implies" and wholes and draw.random() < 0.8 else None
        limit = sum(value * point[at] for at, value in terms.items()) + miss
        made.rows.append(Row(terms, limit, equal, switch))
    for _ in range(draw.choice((1, 1, 1, 2, 3))):
        cost = _costs(draw, kind)
        made.objectives.append(
            {at: draw.choice((1, -1)) * cost() for at in range(len(columns)) if not at or draw.random() < 0.8}
        )
    return made


def _whole(draw: random.Random, kind: str) -> Column:
    if kind == "implies" or draw.random() < 0.4:
        return Column(True, Fraction(0), Fraction(1))
    lower = draw.randint(-4, 2)
    return Column(True, Fraction(lower), Fraction(lower + draw.randint(1, 4)))


def _continuous(draw: random.Random, kind: str) -> Column:
    lower = Fraction(draw.choice((0, 0, 0, -5, 2)))
    upper = lower + (10 ** draw.randint(2, 9) if kind == "implies" else draw.choice((1, 5, 20, 1000, 10**6)))
    chance = {"open": 0.6, "implies": 0}.get(kind, 0.1)
    return Column(False, None if draw.random() < chance else lower, None if draw.random() < chance else upper)


def _inside(draw: random.Random, column: Column) -> Fraction:
    lower = -5 if column.lower is None else int(column.lower)
    upper = min(lower + 20, 20 if column.upper is None else int(column.upper))
    parts = 1 if column.whole else draw.choice((1, 1, 10))
    return Fraction(draw.randint(lower * parts, upper * parts), parts)


def _numbers(draw: random.Random, kind: str) -> Callable[[], Fraction]:
    ten, digits = Fraction(10), draw.randint(3, 9)
    return {
        "percent": lambda: Fraction(draw.randint(1, 100), 100),
        "spread": lambda: Fraction(draw.choice((draw.randint(1, 9), draw.randint(1, 10 ** min(digits, 6))))),
        "digits": lambda: Fraction(draw.randint(10 ** (digits - 1), 10**digits)),
        "wild": lambda: draw.randint(1, 9) * ten ** draw.randint(-8, 8),
    }.get(kind, lambda: Fraction(draw.randint(1, draw.choice((3, 9, 40)))))


def _costs(draw: random.Random, kind: str) -> Callable[[], Fraction]:
    ten = Fraction(10)
    unit = ten ** draw.randint(-8, 8)
    return {
        "close": lambda: 1 + Fraction(draw.randint(0, 9), 10**6),
        "costly": lambda: draw.randint(1, 9) * ten ** draw.choice((0, 0, draw.randint(-8, 8))),
        "units": lambda: draw.randint(1, 9) * unit,
    }.get(kind) or _numbers(draw, kind if draw.random() < 0.5 else "plain")
