"""Array helpers for runs of terms that belong to one row or one column."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from .program import Floats, Ints

# How far a row may be missed, in units of its smallest coefficient. Ten times finer than the solver's.
TOLERANCE = 1e-7
# The rounding error of a sum, as a share of its terms. numpy adds in pairs, so length hardly counts.
NOISE = 4 * float(np.finfo(np.float64).eps)


def spans(starts: Ints, chosen: Ints) -> tuple[Ints, Ints]:
    """Every position in the chosen runs, and for each the place of its run in `chosen`."""
    first = starts[chosen]
    lengths = starts[chosen + 1] - first
    owner = np.arange(len(chosen)).repeat(lengths)
    return np.arange(len(owner)) + (first - lengths.cumsum() + lengths)[owner], owner


def run_starts(keys: NDArray[Any]) -> Ints:
    """Where each run of equal keys begins."""
    changes = np.ones(len(keys), bool)
    changes[1:] = keys[1:] != keys[:-1]
    return changes.nonzero()[0]


def starts_of(owner: Ints, count: int) -> Ints:
    starts = np.zeros(count + 1, np.int64)
    np.bincount(owner, minlength=count).cumsum(out=starts[1:])
    return starts


def finite_size(values: Floats) -> Floats:
    return np.where(np.isfinite(values), np.abs(values), 0.0)


class Runs:
    """Totals over terms that are sorted by their owner; an owner may have none."""

    def __init__(self, owner: Ints, owners: int) -> None:
        self.count = np.bincount(owner, minlength=owners)
        self.first = self.count.cumsum() - self.count
        self._filled = self.count.nonzero()[0]
        self._starts = self.first[self._filled]

    def total(self, values: NDArray[Any], operation: np.ufunc = np.add) -> NDArray[Any]:
        totals = np.zeros(len(self.count), values.dtype)
        totals[self._filled] = operation.reduceat(values, self._starts)
        return totals
