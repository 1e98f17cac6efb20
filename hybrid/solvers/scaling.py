"""One call of a solver, in units that suit its tolerances. What comes back is only the solver's word."""

from __future__ import annotations

import math
import time
from dataclasses import replace

import numpy as np
from scipy.sparse import csr_array

from ...presolve import tolerances
from ...presolve.arrays import finite_size
from ...presolve.program import Floats, Ints, Program
from .protocol import Controls, Outcome, Solver

# Rows whose smallest coefficient lies here are left as they are, so that a solver still sees whole numbers.
_FAIR_ROW = (0.1, 1000.0)
# CBC overlooks gains of 1e-6. So unless the objective moves in clear steps, its smallest cost is scaled up to
# the first of these, as far as the largest stays below the second.
_SMALLEST_COST, _LARGEST_COST = 128.0, 1e7
# CBC prunes plans that come within its tolerances of the cutoff.
_CUTOFF_MARGIN = 1e-4
# Rows are widened by so many times their rounding error: first a short sum's, then a long one's.
_ROUNDINGS = (1, 30)


def ask(program: Program, controls: Controls, solver: Solver) -> Outcome:
    """Takes any program, including one with empty rows, crossed bounds or no variables."""
    settled = _with_settled_bounds(program)
    if settled is None:
        return Outcome("infeasible")
    program, corner = settled, best_corner(settled)
    # CBC calls a program optimal although a column in no row improves it without end.
    loose = np.bincount(program.matrix.indices, minlength=program.variables) == 0
    if not np.isfinite(corner[loose]).all():
        return Outcome("unbounded")
    lower, upper = np.where(loose, corner, program.lower), np.where(loose, corner, program.upper)
    program, duals = (
        _without_fixed_terms(replace(program, lower=lower, upper=upper)),
        np.zeros(program.constraints),
    )
    filled = np.diff(program.matrix.indptr) > 0
    if not filled.all() and not filled[settled.broken_rows(np.where(lower == upper, lower, 0.0))].all():
        return Outcome("infeasible")
    rows = np.flatnonzero(filled & (np.isfinite(program.row_lower) | np.isfinite(program.row_upper)))
    if len(rows) < program.constraints:
        return _with_rows(program, rows, controls, solver, duals)
    if not len(rows):
        return Outcome("optimal", lower, program.objective(lower), program.objective(lower), duals)
    return _centred(program, controls, solver)


def best_corner(program: Program) -> Floats:
    idle = np.clip(0.0, program.lower, program.upper)
    return np.where(program.cost > 0, program.lower, np.where(program.cost < 0, program.upper, idle))


def row_noise(program: Program) -> Floats:
    """The rounding error of each row that has a continuous variable, where a solver would notice it."""
    sizes = abs(program.matrix)
    limits = np.maximum(finite_size(program.row_lower), finite_size(program.row_upper))
    noise = tolerances.NOISE * (limits + sizes @ np.abs(np.clip(0.0, program.lower, program.upper)))
    return np.where((sizes @ ~program.integer > 0) & (noise > tolerances.CANCELLATION), noise, 0.0)


def _with_rows(program: Program, rows: Ints, controls: Controls, solver: Solver, duals: Floats) -> Outcome:
    outcome = ask(program.take(rows, np.arange(program.variables), program.offset), controls, solver)
    if outcome.duals is None:
        return outcome
    duals[rows] = outcome.duals
    return replace(outcome, duals=duals)


def _with_settled_bounds(program: Program) -> Program | None:
    """Integers' bounds made whole, and bounds that cross by rounding alone made equal; None if by more."""
    lower, upper, whole = program.lower, program.upper, program.integer
    lower = np.where(whole, np.ceil(lower - tolerances.REDUCTION), lower)
    upper = np.where(whole, np.floor(upper + tolerances.REDUCTION), upper)
    for low, high in (lower, upper), (program.row_lower, program.row_upper):
        crossed = low > high
        if crossed.any() and not (low[crossed] - high[crossed] < tolerances.bound_slack(high[crossed])).all():
            return None
    row_lower = np.minimum(program.row_lower, program.row_upper)
    return replace(program, lower=np.minimum(lower, upper), upper=upper, row_lower=row_lower)


def _without_fixed_terms(program: Program) -> Program:
    """A fixed variable's terms and cost become constants, so that they do not set the scale."""
    fixed = program.lower == program.upper
    gone = fixed[program.matrix.indices] | (program.matrix.data == 0)
    if not fixed.any() and not gone.any():
        return program
    values, matrix = np.where(fixed, program.lower, 0.0), program.matrix.copy()
    used = program.row_totals(matrix.data * values[matrix.indices])
    matrix.data[gone] = 0
    matrix.eliminate_zeros()
    return replace(
        program,
        matrix=matrix,
        row_lower=program.row_lower - used,
        row_upper=program.row_upper - used,
        cost=np.where(fixed, 0.0, program.cost),
        offset=program.objective(values),
    )


def _centred(program: Program, controls: Controls, solver: Solver) -> Outcome:
    """A solver loses the last digits of values near 10^9, so such a variable is counted from its bound."""
    origin = np.trunc(np.clip(0.0, program.lower, program.upper))
    origin[np.abs(origin) < tolerances.TRUSTED_RANGE] = 0
    if not origin.any() or not program.integer.any():
        return _scaled(program, controls, solver, program)
    used, hear = program.row_totals(program.matrix.data * origin[program.matrix.indices]), controls.on_values
    moved = replace(
        program,
        row_lower=program.row_lower - used,
        row_upper=program.row_upper - used,
        lower=program.lower - origin,
        upper=program.upper - origin,
        offset=program.objective(origin),
    )
    controls = replace(
        controls,
        start=None if controls.start is None else controls.start - origin,
        on_values=None if hear is None else lambda values: hear(values + origin),
    )
    outcome = _scaled(moved, controls, solver, program)
    return outcome if outcome.values is None else replace(outcome, values=outcome.values + origin)


def _cost_scale(program: Program) -> float:
    used = program.cost != 0
    if not len(sizes := np.abs(program.cost[used])):
        return 1.0
    stepped = program.integer[used].all() and (np.round(sizes, 2) == sizes).all()
    least = 1.0 if stepped else _SMALLEST_COST
    if sizes.min() >= least and sizes.max() <= _LARGEST_COST:
        return 1.0
    # Large costs come down only as far as the differences between them stay in sight.
    closest = max(np.diff(np.unique(sizes), prepend=0).min(), tolerances.ROUNDING * sizes.max())
    allowed = max(_LARGEST_COST / sizes.max(), 0.01 / sizes.min(), min(1.0, least / closest))
    wanted = min(max(1.0, least / sizes.min()), allowed)
    return float(2.0 ** math.ceil(math.log2(wanted)))


def _scaled(program: Program, controls: Controls, solver: Solver, stated: Program) -> Outcome:
    """Solvers take small differences for none. Powers of two scale without rounding."""
    matrix, scale = program.matrix, _cost_scale(program)
    smallest = program.row_totals(np.abs(matrix.data), np.minimum)
    fair = (smallest >= _FAIR_ROW[0]) & (smallest <= _FAIR_ROW[1])
    factors = np.where(fair, 1.0, np.exp2(-np.floor(np.log2(smallest))))
    if not fair.all():
        data = matrix.data * factors.repeat(np.diff(matrix.indptr))
        matrix = csr_array((data, matrix.indices, matrix.indptr), matrix.shape)
    handed = replace(
        program,
        matrix=matrix,
        row_lower=program.row_lower * factors,
        row_upper=program.row_upper * factors,
        cost=program.cost * scale,
        offset=0.0,
    )
    cutoff = controls.cutoff
    if cutoff is not None:
        cutoff = (cutoff - program.offset + tolerances.ROUNDING * abs(cutoff)) * scale + _CUTOFF_MARGIN
    scaled = replace(
        controls, cutoff=cutoff, on_bound=lambda bound: controls.on_bound(bound / scale + program.offset)
    )
    deadline, outcome = time.monotonic() + controls.seconds, solver(handed, scaled)
    # A solver's tolerance is absolute, so it takes the rounding in a sum of 10^10 for a broken row.
    for times in _ROUNDINGS if not program.integer.all() else ():
        if outcome.status == "infeasible" and (noise := times * factors * row_noise(stated)).any():
            wider = replace(handed, row_lower=handed.row_lower - noise, row_upper=handed.row_upper + noise)
            outcome = solver(wider, replace(scaled, seconds=deadline - time.monotonic()))
    objective = None if outcome.values is None else program.objective(outcome.values)
    bound = None if outcome.bound is None else outcome.bound / scale + program.offset
    return replace(
        outcome,
        objective=objective,
        bound=objective if outcome.status == "optimal" else bound,
        duals=None if outcome.duals is None else outcome.duals * factors / scale,
    )
