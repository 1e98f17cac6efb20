"""Which numbers are beyond what the solvers get right, and what can be made of a program that has some."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ...presolve import tolerances
from ...presolve.program import Flags, Floats, Program
from .scaling import best_corner

# Room for the rounding in a ratio that is exactly at the limit.
_LEEWAY = 1 + 1e-9
_DELICATE, _FEW_INTEGERS = 1e4, 40


def dwarfed(program: Program) -> tuple[Flags, Flags]:
    """The terms and the costs that are too small beside the largest of their row, fixed variables aside."""
    matrix, free = program.matrix, program.lower < program.upper
    sizes, costs = np.abs(matrix.data) * free[matrix.indices], np.abs(program.cost) * free
    largest = program.row_totals(sizes, np.maximum).repeat(np.diff(matrix.indptr))
    return (
        (sizes > 0) & (sizes * tolerances.TRUSTED_RANGE * _LEEWAY < largest),
        (costs > 0) & (costs * tolerances.TRUSTED_COST_RANGE * _LEEWAY < costs.max(initial=0)),
    )


def is_wide(program: Program) -> bool:
    return any(flags.any() for flags in dwarfed(program))


def is_delicate(program: Program) -> bool:
    """Whether cuts and reductions may err on numbers so large, in a program that is cheap to solve twice."""
    sizes = np.abs(program.matrix.data)
    large = sizes.max(initial=0) > _DELICATE * sizes[sizes > 0].min(initial=1.0)
    return bool(large) and program.integer.sum() <= _FEW_INTEGERS


def narrowed(program: Program) -> Program:
    """A relaxation that is not wide: each dwarfed term counts at the bound that helps most."""
    terms, costs = dwarfed(program)
    matrix = program.matrix.copy()
    ends = [
        np.where(terms, bound[matrix.indices], 0.0) * matrix.data for bound in (program.lower, program.upper)
    ]
    matrix.data[terms] = 0
    matrix.eliminate_zeros()
    return replace(
        program,
        matrix=matrix,
        row_lower=program.row_lower - program.row_totals(np.maximum(*ends)),
        row_upper=program.row_upper - program.row_totals(np.minimum(*ends)),
        cost=np.where(costs, 0.0, program.cost),
        offset=program.offset + float(program.cost[costs] @ best_corner(program)[costs]),
    )


def rounding_blur(program: Program, values: Floats) -> Floats:
    """For each row, about how far the rounding of its numbers to 16 digits can move a plan's objective.

    That matters where a continuous variable makes up the small difference of two large sums.
    """
    matrix, at = program.matrix, program.matrix.indices
    terms = matrix.data * values[at]
    activity = program.row_totals(terms)
    inexact = program.row_totals(np.where(terms == np.rint(terms), 0.0, np.abs(terms)))
    noise = tolerances.NOISE * program.row_totals(np.abs(terms))
    tight = np.minimum(activity - program.row_lower, program.row_upper - activity) <= noise
    worth = np.abs(program.cost) * (~program.integer & (program.lower < values) & (values < program.upper))
    leverage = program.row_totals(
        worth[at] / np.where(matrix.data == 0, np.inf, abs(matrix.data)), np.maximum
    )
    return np.where(tight & (inexact > 0), noise * leverage / 4, 0.0)


def doubt_about(program: Program) -> str:
    """Why a result is not proven: the row with the widest numbers, and the remedy."""
    matrix, free = program.matrix, program.lower < program.upper
    sizes: Floats = np.abs(matrix.data) * free[matrix.indices]
    smallest = program.row_totals(np.where(sizes > 0, sizes, np.inf), np.minimum)
    ratios = program.row_totals(sizes, np.maximum) / np.where(smallest > 0, smallest, np.inf)
    terms, costs = dwarfed(program)
    place, sizes = "the objective", np.abs(program.cost) * free
    if ratios.any() and (terms.any() or not costs.any()):
        row = int(ratios.argmax())
        place, sizes = f"row {program.row_labels.name(row)}", np.abs(matrix[[row]].toarray()[0]) * free
    used = np.flatnonzero(sizes)
    ends = [int(used[pick(sizes[used])]) for pick in (np.argmin, np.argmax) if len(used)]
    span = " to ".join(f"{sizes[at]:g} (on {program.column_labels.name(at)})" for at in ends)
    return (
        f"The result is not proven: the coefficients of {place} run from {span or 0}, and the solver's word "
        "cannot be relied on there. Give the variables tighter bounds, use a smaller big-M or penalty, "
        "or choose units that bring the numbers closer together."
    )
