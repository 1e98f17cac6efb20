"""From rows to what is compared: each method's runs on each instance, and means over instances."""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from statistics import fmean, median, median_low
from typing import NamedTuple

from ...hybrid.run.options import FORMS
from ..store import Row

# Below this the clock says nothing, and a ratio would divide by zero.
_SHORTEST_SECONDS = 1e-4


class Arm(NamedTuple):
    """One of the things that are compared."""

    form: str
    solver: str
    ablation: str


def charged(row: Row) -> float:
    """A run that did not answer counts at its time limit, however soon it failed."""
    seconds = max(row["seconds"], _SHORTEST_SECONDS) if row["outcome"] == "answered" else math.inf
    return float(min(seconds, row["time_limit"]))


@dataclass
class Cell:
    """The runs of one arm on one instance, over all seeds and repeats."""

    rows: list[Row]

    @cached_property
    def answered(self) -> int:
        return sum(row["outcome"] == "answered" for row in self.rows)

    @property
    def solved(self) -> bool:
        """More than half answered, so the median is the time of an answer."""
        return 2 * self.answered > len(self.rows)

    @cached_property
    def seconds(self) -> float:
        return median(map(charged, self.rows)) if self.solved else max(map(charged, self.rows))

    @property
    def outcome(self) -> str:
        failures = [row["outcome"] for row in self.rows if row["outcome"] != "answered"]
        return "answered" if self.solved else max(failures, key=failures.count)

    def typical(self, column: str) -> float | None:
        values = [row[column] for row in self.rows if row[column] is not None]
        return median_low(values) if values else None


class Experiment:
    def __init__(self, rows: Sequence[Row], shift: float = 1.0) -> None:
        self.rows, self.shift = rows, shift
        self.instances: dict[str, list[Row]] = defaultdict(list)
        cells: dict[Arm, dict[str, Cell]] = defaultdict(dict)
        for row in rows:
            self.instances[row["name"]].append(row)
            arm = Arm(row["form"], row["solver"], row["ablation"])
            cells[arm].setdefault(row["name"], Cell([])).rows.append(row)
        self.solvers = list(dict.fromkeys(arm.solver for arm in cells if arm.form in FORMS))
        self.cells = {arm: cells[arm] for arm in sorted(cells, key=self._order)}
        self.methods = [arm for arm in self.cells if not arm.ablation]
        self.ablations = [arm for arm in self.cells if arm.ablation and arm._replace(ablation="") in cells]

    def label(self, arm: Arm) -> str:
        if arm.form not in FORMS:
            return "CP-SAT"
        name = f"without {arm.ablation}" if arm.ablation else arm.form
        return f"{name}, {arm.solver}" if len(self.solvers) > 1 else name

    def shared(self, arms: Iterable[Arm]) -> list[str]:
        """The instances that all these arms ran on."""
        ran = [self.cells[arm] for arm in arms]
        return [name for name in self.instances if all(name in cells for cells in ran)]

    def mean(self, arm: Arm, names: Iterable[str]) -> float | None:
        return shifted_geometric_mean([self.cells[arm][name].seconds for name in names], self.shift)

    def full_variables(self, name: str) -> int | None:
        return next((row["full_variables"] for row in self.instances[name] if row["full_variables"]), None)

    def profile(self, arms: Sequence[Arm]) -> dict[Arm, list[float]]:
        """Each arm's times as multiples of the fastest, on the shared instances that it solved."""
        ratios: dict[Arm, list[float]] = {arm: [] for arm in arms}
        for name in self.shared(arms):
            times = {arm: self.cells[arm][name].seconds for arm in arms if self.cells[arm][name].solved}
            for arm, seconds in times.items():
                ratios[arm].append(seconds / min(times.values()))
        return {arm: sorted(each) for arm, each in ratios.items()}

    def _order(self, arm: Arm) -> tuple[int, int]:
        if arm.form not in FORMS:
            return len(self.solvers), 0
        return self.solvers.index(arm.solver), FORMS.index(arm.form)


def shifted_geometric_mean(values: Sequence[float], shift: float) -> float | None:
    return math.exp(fmean(math.log(value + shift) for value in values)) - shift if values else None
