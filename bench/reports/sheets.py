"""A table as every format takes it. Its numbers carry their text, so that CSV and sorting keep the value."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from ...report.markup import Figure


@dataclass(frozen=True)
class Sheet:
    """A column is a heading, or a group and a heading. `name` is what --table takes."""

    name: str
    title: str
    note: str
    columns: Sequence[str | tuple[str, str]]
    rows: Sequence[Sequence[Figure | str | None]]

    @property
    def groups(self) -> list[str]:
        return ["" if isinstance(column, str) else column[0] for column in self.columns]

    @property
    def headings(self) -> list[str]:
        return [column if isinstance(column, str) else column[1] for column in self.columns]

    @property
    def flat_headings(self) -> list[str]:
        return [column if isinstance(column, str) else ": ".join(column) for column in self.columns]

    @property
    def numeric(self) -> list[bool]:
        return [any(isinstance(row[at], Figure) for row in self.rows) for at in range(len(self.columns))]


def count(value: float | None) -> Figure | None:
    return None if value is None else Figure(value, f"{value:,.0f}")


def amount(value: float | None, sign: str = "", unit: str = "") -> Figure | None:
    """Three significant digits, and never an exponent."""
    if value is None:
        return None
    rounded = float(f"{value:.3g}")
    decimals = min(4, max(0, 2 - math.floor(math.log10(rounded)))) if rounded > 0 else 0
    return Figure(value, f"{sign}{value:,.{decimals}f}{unit}")


def percent(part: float, whole: float) -> Figure | None:
    """Only the whole is 100 % and only nothing is 0 %."""
    if not whole:
        return None
    share = 100 * part / whole
    text = "< 0.1" if 0 < share < 0.1 else "> 99.9" if 99.9 < share < 100 else f"{share:.1f}"
    return Figure(share, f"{text}%")


def ratio(
    above: float | None, below: float | None, above_open: bool = False, below_open: bool = False
) -> Figure | None:
    """An open time is only a lower bound."""
    sign = "≈ " if above_open and below_open else "≥ " if above_open else "≤ " if below_open else ""
    return amount(above / below, sign, "×") if above and below else None
