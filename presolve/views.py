"""What passes read: a batch of rows with their ranges of activity, or a batch of columns."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from .arrays import Runs, finite_size
from .program import Flags, Floats, Ints
from .state import State
from .tolerances import NOISE


class Rows:
    """A snapshot. What it implies stays true while proposals are applied, since bounds only ever shrink."""

    def __init__(self, state: State, rows: Ints) -> None:
        self.state, self.rows = state, rows
        self.terms, self.owner = state.terms_of_rows(rows)
        self.runs = Runs(self.owner, len(rows))
        self.column, self.coefficient = state.column[self.terms], state.coefficient[self.terms]
        self.lower, self.upper = state.lower[self.column], state.upper[self.column]
        self.row_lower, self.row_upper = state.row_lower[rows], state.row_upper[rows]
        self.tolerance = state.row_tolerance[rows]

    @cached_property
    def sides(self) -> tuple["Side", "Side"]:
        """The upper limits, and the lower limits with the signs turned."""
        state, rising = self.state, self.coefficient > 0
        inherited = np.abs(self.coefficient) * state.column_doubt[self.column]
        doubt = state.row_doubt[self.rows] + self.runs.total(inherited)
        low = self._extreme(np.where(rising, self.lower, self.upper), self.coefficient, doubt)
        high = self._extreme(np.where(rising, self.upper, self.lower), -self.coefficient, doubt)
        return (
            Side.of(1.0, self.coefficient, self.row_upper, low, high),
            Side.of(-1.0, -self.coefficient, -self.row_lower, high, low),
        )

    def _extreme(self, bounds: Floats, coefficients: Floats, doubt: Floats) -> "Extreme":
        endless = np.isinf(bounds)
        finite = np.where(endless, 0.0, bounds)
        total = self.runs.total(coefficients * finite)
        noise = doubt + NOISE * self.runs.total(self.state.size[self.terms] * np.abs(finite))
        endless_count = np.bincount(self.owner[endless], minlength=len(self.rows))
        activity = np.where(endless_count > 0, -np.inf, total)
        return Extreme(finite, endless, endless_count, total, activity, noise)


@dataclass
class Extreme:
    """The corner of the bounds at which each row's activity is least."""

    bound: Floats  # for each term; 0 where endless
    endless: Flags
    endless_count: Ints  # this and the rest: for each row
    finite_activity: Floats
    activity: Floats
    noise: Floats


@dataclass
class Side:
    """One limit of each row, read as coefficient·x ≤ limit."""

    sign: float
    coefficient: Floats
    limit: Floats
    easiest: Extreme
    hardest: Extreme
    slack: Floats  # the room left at the easiest corner
    excess: Floats  # by how much the hardest corner breaks the limit
    noise: Floats  # of the slack

    @classmethod
    def of(
        cls, sign: float, coefficient: Floats, limit: Floats, easiest: Extreme, hardest: Extreme
    ) -> "Side":
        excess = np.where(limit == np.inf, -np.inf, -hardest.activity - limit)
        noise = easiest.noise + NOISE * finite_size(limit)
        return cls(sign, coefficient, limit, easiest, hardest, limit - easiest.activity, excess, noise)


class Columns:
    def __init__(self, state: State, columns: Ints) -> None:
        self.state, self.columns = state, columns
        self.terms, self.owner = state.terms_of_columns(columns)
        self.lower, self.upper, self.cost = state.lower[columns], state.upper[columns], state.cost[columns]
        self.unused = np.bincount(self.owner, minlength=len(columns)) == 0
