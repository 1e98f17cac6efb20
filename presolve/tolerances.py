"""Every tolerance that decides whether a plan is valid or a result is proven, with its reason."""

from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

Size = TypeVar("Size", float, NDArray[np.float64])

# The rounding error of a sum, as a share of its terms. numpy adds in pairs, so length hardly counts.
# A sum that is smaller than this has cancelled, and is zero.
NOISE = 4 * float(np.finfo(np.float64).eps)
# How far two numbers that were computed in different ways may differ, as a share of their size. It leaves
# room for some thousand roundings, and still tells apart two sums of 10^12 that differ by a unit.
ROUNDING = 5e-13
# What a solver's LP is exact to, as a share of the terms: a reduced cost that is smaller has cancelled.
CANCELLATION = 1e-9
# The share by which a solver's own plan may miss a row. Finer than the check's, so that no optimum is
# bought with it.
SOLVED = 1e-11
# The most that such a share may add to a row's tolerance, however large its terms: far below one unit.
LARGEST_MISS = 1e-3
# How far a plan may miss a row, in the row's own unit, or a bound. Solvers work to a tenth of this.
FEASIBILITY = 1e-6
# The same for the check, which also takes plans that were written down with fewer digits.
CHECK = 1e-5
# How far a reduction may take a row as met. Finer than the check, so that what it allows passes.
REDUCTION = 1e-7
# The presolve takes a continuous bound from a row only if its rounding error is below this share of it.
PRECISION = 1e-9
# Objective values this close are the same: solvers prune on smaller differences.
OPTIMALITY = 1e-7
# The share of the objective that may hang on the rounding of the data to 16 digits, and still be proven.
BLUR = 5e-7
# The ratio of largest to smallest coefficient up to which the solvers' proofs were found to hold.
TRUSTED_RANGE = 1e6
# The same for the objective, where a large coefficient does less harm than in a row.
TRUSTED_COST_RANGE = 1e9


def bound_slack(size: Size) -> Size:
    """How far a computed bound or limit of this size may cross another before they contradict."""
    return 1e-9 + ROUNDING * abs(size)


def objective_slack(value: float, unit: float | None = None) -> float:
    """How far a plan may be from a bound and count as optimal.

    `unit` is the smallest cost, or 1 if that is less. Where the costs are not known, the value stands in.
    """
    unit = min(1.0, max(abs(value), 1e-5)) if unit is None else unit
    return OPTIMALITY * unit + ROUNDING * abs(value)


def disagreement(value: float) -> float:
    """How far a checker's or another form's objective may stray from a solver's before one is at fault."""
    return CHECK + OPTIMALITY * abs(value)
