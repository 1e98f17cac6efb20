"""Reasoning on choices: sets of binaries of which exactly one, or at most one, is 1."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ..arrays import Runs, finite_size, run_starts, spans
from ..budget import OVERHEAD, Budget
from ..program import Floats, Ints
from ..proposals import DropRows, Fix, Proposal, Stop
from ..tolerances import NOISE
from ..views import Rows
from ..whole import Whole


def time_windows(view: Whole, budget: Budget) -> Iterator[Proposal]:
    """A row gets only one term from each choice, which narrows Σ t·x[job, t] as if it were one variable."""
    if not view.binary.any() or not (choices := _Choices(view)).stating.any():
        return
    state = view.state
    places = ~choices.stating & (view.runs.total((choices.of[view.column] >= 0).astype(np.int64)) > 1)
    rows = view.rows[places]
    while len(rows) and budget.left > 0:
        part = Rows(state, rows)
        budget.spend(OVERHEAD + len(part.terms))
        groups = _Groups(part, choices)
        if not groups.telling:
            return
        before, holds = state.live_column.sum(), np.ones(len(rows), bool)
        low, high = groups.least(1.0), groups.least(-1.0)
        for limit, mine, opposite in (part.row_upper, low, high), (-part.row_lower, high, low):
            room = limit - mine.activity + part.tolerance + mine.noise + NOISE * finite_size(limit)
            for row in rows[room < 0][:1]:
                yield Stop("infeasible", "{row} cannot hold, whichever variables are chosen", row)
            columns, owner = groups.barred(mine, room, budget)
            reason = "{column} = 0, as {row} cannot hold with it, whichever others are chosen"
            yield Fix(columns, np.zeros(len(columns)), reason, rows[owner])
            kept = (-opposite.activity - limit <= part.tolerance * 1e-2) & (opposite.noise <= part.tolerance)
            holds &= (limit == np.inf) | kept
        yield DropRows(rows[holds], "{row} holds, whichever variables are chosen")
        if state.live_column.sum() == before:
            return
        # Only a row that holds a whole choice can pass a narrower window on.
        rows = rows[groups.spanning & ~holds]


class _Choices:
    """A choice goes by the place of the row that states it. Each column is given to one choice at most."""

    def __init__(self, view: Whole) -> None:
        self.view, runs = view, view.runs
        weight = runs.total(view.coefficient, np.maximum)
        even = (weight == runs.total(view.coefficient, np.minimum)) & (runs.count > 1)
        even &= np.where(weight > 0, view.row_upper, view.row_lower) == weight
        even &= runs.total(view.binary[view.column], np.logical_and)
        places = even.nonzero()[0]
        terms, _ = spans(view.starts, places[np.lexsort((runs.count[places], view.equation[places]))])
        self.of = np.full(view.width, -1)
        self.of[view.column[terms]] = view.owner[terms]  # the longest equation is written last
        sizes = self.sizes()
        self.exact, self.stating = view.equation & (sizes == runs.count), sizes > 0

    def sizes(self) -> Ints:
        return np.bincount(
            self.of[(self.of >= 0) & self.view.state.live_column], minlength=len(self.view.rows)
        )


@dataclass
class _Least:
    """Each row's least activity with its rounding error, and the weights behind it."""

    activity: Floats
    noise: Floats
    weight: Floats  # of each term in a group
    cheapest: Floats  # of each group


class _Groups:
    """The terms of some rows, grouped by row and choice."""

    def __init__(self, part: Rows, choices: _Choices) -> None:
        self._part, self._view, choice = part, choices.view, choices.of[part.column]
        terms = (choice >= 0).nonzero()[0]
        keys = part.owner[terms] * len(choices.exact) + choice[terms]
        order = keys.argsort(kind="stable")
        self._terms, self._first, self._loose = terms[order], run_starts(keys[order]), choice < 0
        self._count = np.diff(self._first, append=len(terms))
        heads = self._terms[self._first]
        self._owner, self._choice = part.owner[heads], choice[heads]
        self._exact, self._missing = choices.exact[self._choice], choices.sizes()[self._choice] - self._count
        self._runs = Runs(self._owner, len(part.rows))
        self.spanning = self._runs.total(self._exact & (self._missing <= 1), np.logical_or)
        # With one term from each choice, the bounds alone say as much.
        self.telling = bool((self._count > 1).any())

    def least(self, sign: float) -> _Least:
        part, state = self._part, self._part.state
        weight = sign * part.coefficient
        cheapest = np.minimum.reduceat(weight[self._terms], self._first)
        cheapest = np.where(self._exact & (self._missing == 0), cheapest, np.minimum(cheapest, 0.0))
        bound = np.where(self._loose, np.where(weight > 0, part.lower, part.upper), 0.0)
        doubt = NOISE * np.where(self._loose, finite_size(bound), 1.0) + state.column_doubt[part.column]
        noise = state.row_doubt[part.rows] + part.runs.total(state.size[part.terms] * doubt)
        activity = self._runs.total(cheapest) + part.runs.total(weight * bound)
        return _Least(activity, noise, weight[self._terms], cheapest)

    def barred(self, least: _Least, room: Floats, budget: Budget) -> tuple[Ints, Ints]:
        """The members whose choice would take more than a row's room, with the place of that row."""
        part, view, heaviest = self._part, self._view, least.cheapest + room[self._owner]
        terms = self._terms[least.weight > heaviest.repeat(self._count)]
        # A member that is not in the row, as the start at time 0, weighs nothing.
        groups = (self._exact & (self._missing > 0) & (heaviest < 0)).nonzero()[0]
        groups = groups[budget.afford(view.runs.count[self._choice[groups]])]
        members, group = spans(view.starts, self._choice[groups])
        columns, owner = view.column[members], self._owner[groups][group]
        cells, wanted = part.owner * view.width + part.column, owner * view.width + columns
        absent = cells[cells.searchsorted(wanted).clip(max=len(cells) - 1)] != wanted
        return np.append(part.column[terms], columns[absent]), np.append(part.owner[terms], owner[absent])
