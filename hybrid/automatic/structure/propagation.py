"""Bound propagation that knows of choices, which turns precedences and a cutoff into time windows."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np
from scipy.sparse import csr_array

from ....presolve import tolerances
from ....presolve.program import Floats, Ints, Program
from .choices import Choices
from .numbers import floored
from .rows import Rows

_MOST_ROUNDS = 100


def with_cutoff(program: Program, cutoff: float) -> Program:
    if cutoff == math.inf or not program.cost.any():
        return program
    row = csr_array(program.cost.reshape(1, -1))
    return program.with_rows("cutoff", row, np.array([-np.inf]), np.array([cutoff - program.offset]))


def propagate(program: Program, choices: Choices, everywhere: bool = False) -> Program | None:
    """The program with tighter bounds and every one of its plans, or None if it has no plan.

    Unless `everywhere`, continuous columns keep their own bounds: the new ones allow for a tolerance.
    """
    rows, lower, upper = Rows.of(program), program.lower.copy(), program.upper.copy()
    by_column, due, keen = rows.matrix.tocsc(), np.ones(len(rows), bool), np.zeros(len(rows), bool)
    with np.errstate(invalid="ignore"):
        for _ in range(_MOST_ROUNDS):
            # Most rows never tighten anything, so those that have done so go first.
            taken = np.flatnonzero(due & keen if (due & keen).any() else due)
            old_lower, old_upper = lower.copy(), upper.copy()
            if (tightening := _tighten(rows.take(taken), program, choices.of, lower, upper)) is None:
                return None
            due[taken], keen[taken[tightening]] = False, True
            due[by_column[:, (lower != old_lower) | (upper != old_upper)].indices] = True
            if not due.any():
                break
    kept = ~program.integer & (not everywhere)
    return replace(
        program, lower=np.where(kept, program.lower, lower), upper=np.where(kept, program.upper, upper)
    )


def _tighten(rows: Rows, program: Program, choice_of: Ints, lower: Floats, upper: Floats) -> Ints | None:
    """The rows that have tightened a bound, or None if one cannot hold."""
    if not _settle_choices(choice_of, lower, upper):
        return None
    live = np.flatnonzero((upper != 0)[rows.column] | (lower != 0)[rows.column])
    row, column, value = rows.row[live], rows.column[live], rows.value[live]
    least, choice = value * np.where(value > 0, lower[column], upper[column]), choice_of[column]
    # The least of a choice's terms in a row counts once, in place of the sum of each term's least.
    chosen, options = np.flatnonzero(choice >= 0), np.bincount(choice_of[(choice_of >= 0) & (upper > 0)])
    chosen = chosen[np.argsort(row[chosen] * len(options) + choice[chosen], kind="stable")]
    starts = np.flatnonzero(np.diff(row[chosen] * len(options) + choice[chosen], prepend=-1))
    counts = np.diff(starts, append=len(chosen))
    cheapest = np.minimum.reduceat(value[chosen], starts) if len(starts) else np.zeros(0)
    cheapest = np.where(counts < options[choice[chosen[starts]]], np.minimum(cheapest, 0), cheapest)
    least[chosen] = 0
    least[chosen[starts]] = cheapest
    endless = np.isinf(least)
    least[endless] = 0
    open_ends = np.bincount(row, endless, len(rows))
    slack = rows.limit - np.bincount(row, least, len(rows))
    noise = tolerances.ROUNDING * (np.bincount(row, np.abs(least), len(rows)) + np.abs(rows.limit))
    slack += noise + tolerances.FEASIBILITY * np.minimum(1, rows.total(np.abs(rows.value), np.maximum))
    if ((slack < 0) & (open_ends == 0)).any():
        return None
    least[chosen] = cheapest.repeat(counts)
    room = np.where(open_ends[row] > endless, np.inf, slack[row] + least)
    tightening = [chosen[value[chosen] > room[chosen]]]
    upper[column[tightening[0]]] = 0
    # Where not even none of a choice's terms fits, the choice is among them.
    _confine(row, column, choice_of, chosen[(room[chosen] < 0)], upper)
    for sign, bounds in (1, upper), (-1, lower):
        terms = np.flatnonzero((choice < 0) & (value * sign > 0))
        at, reach = column[terms], room[terms] / np.abs(value[terms])
        reach = np.where(program.integer[at], floored(reach), reach)
        gains = reach < sign * bounds[at] - 1e-3 * (1 + np.minimum(np.abs(reach), 100))
        (np.minimum if sign > 0 else np.maximum).at(bounds, at[gains], sign * reach[gains])
        tightening.append(terms[gains])
    return row[np.concatenate(tightening)] if _settle_choices(choice_of, lower, upper) else None


def _settle_choices(choice_of: Ints, lower: Floats, upper: Floats) -> bool:
    """A choice that is made excludes the other options, and the last option is taken."""
    columns = np.flatnonzero(choice_of >= 0)
    choice = choice_of[columns]
    upper[columns[np.bincount(choice, lower[columns])[choice] > lower[columns]]] = 0
    left = np.bincount(choice, upper[columns])
    lower[columns[(left[choice] == 1) & (upper[columns] > 0)]] = 1
    return bool((lower <= upper).all() and left.all())


def _confine(row: Ints, column: Ints, choice_of: Ints, terms: Ints, upper: Floats) -> None:
    if len(terms):
        count = int(choice_of.max()) + 1
        demands = np.bincount(
            np.unique(row[terms] * count + choice_of[column[terms]]) % count, minlength=count
        )
        met = np.bincount(column[terms], minlength=len(upper))
        upper[(choice_of >= 0) & (met < demands[choice_of])] = 0


def without_fixed(program: Program) -> tuple[Program, Ints]:
    """The program over its free columns and the rows that can still be broken, and those columns."""
    free = program.lower < program.upper
    fixed, columns = np.where(free, 0.0, program.lower), np.flatnonzero(free)
    used = program.matrix @ fixed
    part = program.take(np.arange(program.constraints), columns, program.objective(fixed))
    part = replace(part, row_lower=part.row_lower - used, row_upper=part.row_upper - used)
    rows = Rows.of(part)
    most = rows.total(rows.least_terms(part.upper, part.lower))
    dust = np.where(rows.length, 0.0, tolerances.bound_slack(np.abs(used[rows.origin])))
    return part.take(
        np.unique(rows.origin[most > rows.limit + dust]), np.arange(len(columns)), part.offset
    ), columns
