"""Reasoning on choices: sets of binaries of which exactly one, or at most one, is 1."""

from collections.abc import Iterator

import numpy as np

from ..arrays import Runs, finite_size, run_starts
from ..budget import Budget
from ..program import Flags, Floats, Ints
from ..proposals import DropRows, Fix, Proposal, Stop
from ..tolerances import NOISE
from ..views import Rows
from ..whole import Whole


def time_windows(view: Whole, budget: Budget) -> Iterator[Proposal]:
    """A row gets only one term from each choice, which narrows Σ t·x[job, t] as if it were one variable."""
    state = view.state
    choice_of, exact, defining = _choices(view)
    if not defining.any():
        return
    rows = view.rows[~defining & (view.runs.total((choice_of[view.column] >= 0).astype(np.int64)) > 1)]
    while len(rows) and budget.left > 0:
        part = Rows(state, rows)
        budget.spend(len(part.terms))
        groups = _Groups(part, choice_of, exact)
        before, holds = state.live_column.sum(), np.ones(len(rows), bool)
        for sign, limit in (1.0, part.row_upper), (-1.0, -part.row_lower):
            if not np.isfinite(limit).any():
                continue
            least, rise, noise = groups.least(sign)
            room = limit - least + part.tolerance + noise + NOISE * finite_size(limit)
            for row in rows[room < 0][:1]:
                yield Stop("infeasible", "{row} cannot hold, whichever variables are chosen", row)
            barred = rise > room[part.owner]
            reason = "{column} = 0, as {row} cannot hold with it, whichever others are chosen"
            yield Fix(part.column[barred], np.zeros(barred.sum()), reason, rows[part.owner[barred]])
            most, _, noise = groups.least(-sign)
            holds &= (limit == np.inf) | (
                (-most - limit <= part.tolerance * 1e-2) & (noise <= part.tolerance)
            )
        yield DropRows(rows[holds], "{row} holds, whichever variables are chosen")
        if state.live_column.sum() == before:
            return
        # Only a row that holds a whole choice can pass a narrower window on.
        rows = rows[groups.spanning & ~holds]


def _choices(view: Whole) -> tuple[Ints, Flags, Flags]:
    """Each column's choice or -1, which choices are whole and exact, and the rows that state them."""
    runs = view.runs
    weight = runs.total(view.coefficient, np.maximum)
    even = (weight == runs.total(view.coefficient, np.minimum)) & (runs.count > 1)
    even &= np.where(weight > 0, view.row_upper, view.row_lower) == weight
    even &= runs.total(view.binary[view.column], np.logical_and)
    terms = even[view.owner].nonzero()[0]
    terms = terms[np.lexsort((runs.count[view.owner[terms]], view.equation[view.owner[terms]]))]
    choice_of = np.full(view.width, -1)
    choice_of[view.column[terms]] = view.owner[terms]  # the longest equation is written last
    members = np.bincount(choice_of[choice_of >= 0], minlength=len(view.rows))
    return choice_of, view.equation & (members == runs.count), members > 0


class _Groups:
    """The terms of some rows, grouped by row and choice."""

    def __init__(self, part: Rows, choice_of: Ints, exact: Flags) -> None:
        self._part, choice = part, choice_of[part.column]
        terms = (choice >= 0).nonzero()[0]
        keys = part.owner[terms] * len(exact) + choice[terms]
        order = keys.argsort(kind="stable")
        self._terms, self._first, self._loose = terms[order], run_starts(keys[order]), choice < 0
        self._count = np.diff(self._first, append=len(terms))
        heads = self._terms[self._first]
        sizes = np.bincount(choice_of[(choice_of >= 0) & part.state.live_column], minlength=len(exact))
        missing = sizes[choice[heads]] - self._count
        self._whole = exact[choice[heads]] & (missing == 0)
        self._runs = Runs(part.owner[heads], len(part.rows))
        self.spanning = self._runs.total(exact[choice[heads]] & (missing <= 1), np.logical_or)

    def least(self, sign: float) -> tuple[Floats, Floats, Floats]:
        """Each row's least activity, what choosing each term adds to it, and its rounding error."""
        part, state = self._part, self._part.state
        weight = sign * part.coefficient
        cheapest = np.minimum.reduceat(weight[self._terms], self._first)
        cheapest = np.where(self._whole, cheapest, np.minimum(cheapest, 0.0))
        bound = np.where(self._loose, np.where(weight > 0, part.lower, part.upper), 0.0)
        rise = np.full(len(weight), -np.inf)
        rise[self._terms] = weight[self._terms] - cheapest.repeat(self._count)
        doubt = NOISE * np.where(self._loose, finite_size(bound), 1.0) + state.column_doubt[part.column]
        noise = state.row_doubt[part.rows] + part.runs.total(state.size[part.terms] * doubt)
        return self._runs.total(cheapest) + part.runs.total(weight * bound), rise, noise
