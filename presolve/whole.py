"""The view of the passes that search the whole program."""

from functools import cached_property

import numpy as np
from scipy.sparse import csr_array

from .arrays import Runs, finite_size, starts_of
from .program import Flags, Floats, Ints
from .state import State
from .tolerances import NOISE, PRECISION
from .views import Rows


class Whole(Rows):
    """A snapshot of every row that is left. Each change of the program gets a new `number`."""

    def __init__(self, state: State, number: int = 0) -> None:
        super().__init__(state, state.live_row.nonzero()[0])
        self.number, self.width = number, len(state.cost)
        self.lines = len(self.rows) + int(state.live_column.sum())
        self.starts = np.append(self.runs.first, len(self.terms))
        self.size = state.size[self.terms]
        self.equation = (self.row_lower == self.row_upper) & (self.runs.count > 1)

    @cached_property
    def height(self) -> Ints:
        """The number of rows of each column."""
        return np.bincount(self.column, minlength=self.width)

    @cached_property
    def matrix(self) -> csr_array:
        return csr_array((self.coefficient, self.column, self.starts), (len(self.rows), self.width))

    @cached_property
    def binary(self) -> Flags:
        state = self.state
        binary: Flags = state.live_column & state.integer & (state.lower == 0) & (state.upper == 1)
        return binary

    @cached_property
    def inequalities(self) -> "Inequalities":
        return Inequalities(self)


class Inequalities:
    """Each finite limit as Σ weight·literal ≤ limit, with positive weights.

    Literal 2j is column j and literal 2j + 1 its negative, so an argument about raising serves lowering too.
    """

    def __init__(self, view: Whole) -> None:
        state, (above, below) = view.state, view.sides
        self.least = np.column_stack([state.lower, -state.upper]).ravel()
        self.most = np.column_stack([state.upper, -state.lower]).ravel()
        self.cost = np.column_stack([state.cost, -state.cost]).ravel()
        self.integer = state.integer.repeat(2)
        limited = [side.limit < np.inf for side in view.sides]
        places = [each.nonzero()[0] for each in limited]
        terms = [each[view.owner].nonzero()[0] for each in limited]

        def of_both(upper: Floats, lower: Floats) -> Floats:
            return np.append(upper[places[0]], lower[places[1]])

        # For each inequality; `place` is that of its row in the view.
        self.place = np.concatenate(places)
        self.sign = np.repeat([1.0, -1.0], [len(each) for each in places])
        self.row, self.tolerance = view.rows[self.place], view.tolerance[self.place]
        self.limit = of_both(above.limit, below.limit)
        self.slack, self.excess = of_both(above.slack, below.slack), of_both(above.excess, below.excess)
        self.noise = of_both(above.noise, below.noise)
        self.excess_noise = of_both(above.hardest.noise, below.hardest.noise) + NOISE * np.abs(self.limit)
        # For each term; `term` is its place in the view.
        self.term = np.concatenate(terms)
        self.owner = np.arange(len(self.place)).repeat(view.runs.count[self.place])
        signed = view.coefficient[self.term] * self.sign[self.owner]
        self.literal, self.weight = 2 * view.column[self.term] + (signed < 0), np.abs(signed)
        self.runs = Runs(self.owner, len(self.place))
        self.starts = starts_of(self.owner, len(self.place))

    @cached_property
    def locks(self) -> Ints:
        """For each literal, how many inequalities resist its rise."""
        return np.bincount(self.literal, minlength=len(self.least))

    @cached_property
    def by_literal(self) -> csr_array:
        shape = len(self.place), len(self.least)
        return csr_array((self.weight, self.literal, self.starts), shape).T.tocsr()

    @cached_property
    def overshoot(self) -> Floats:
        """For each term, how far its inequality alone would let the literal pass its upper bound."""
        least, most = self.least[self.literal], self.most[self.literal]
        endless = np.isinf(least)
        own = self.weight * np.where(endless, 0.0, least)
        room = (self.limit - self.runs.total(own))[self.owner] + own
        over = room / self.weight - most
        doubt = self.noise[self.owner] / self.weight + NOISE * finite_size(most)
        sure = self.runs.total(endless.astype(np.int64))[self.owner] == endless
        sure &= doubt <= PRECISION * np.maximum(finite_size(most), 1.0)
        return np.where(sure, np.where(np.abs(over) <= 2 * doubt, 0.0, over), np.inf)

    @cached_property
    def witness(self) -> Ints:
        """For each literal with a finite upper bound, the place of a row that implies it, or -1."""
        terms = ((self.overshoot <= 0) & (self.most[self.literal] < np.inf)).nonzero()[0]
        terms = terms[np.argsort(-self.runs.count[self.owner[terms]], kind="stable")]
        witness = np.full(len(self.least), -1)
        witness[self.literal[terms]] = self.place[self.owner[terms]]  # the shortest is written last
        return witness

    @cached_property
    def needless(self) -> Floats:
        """For each literal, the value from which all the inequalities that it relieves hold in any case."""
        relieving, excess = self.literal ^ 1, self.excess[self.owner]
        doubt = self.excess_noise[self.owner]
        # Rounding must not push an integer's threshold past a whole number.
        forgiven = self.integer[relieving] & (doubt <= self.tolerance[self.owner] / 2)
        excess = excess + np.where(forgiven, -self.tolerance[self.owner] / 2, doubt)
        enough = np.nan_to_num(self.least[relieving] + excess / self.weight, nan=np.inf, posinf=np.inf)
        needless = self.least.copy()
        np.maximum.at(needless, relieving, enough)
        return np.where(self.integer, np.ceil(needless), needless)
