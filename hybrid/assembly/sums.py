"""Sums that keep their digits however long they are, and are exactly zero where their terms cancel."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from scipy.sparse import csr_array

from ...presolve.program import Floats, Ints
from ...presolve.tolerances import NOISE
from .tables import Table, distinct


def totals(groups: Ints, values: Floats, count: int) -> Floats:
    """The sum of the values in each of `count` groups."""
    plain = np.bincount(groups, values, count).astype(float)
    inexact = values != np.rint(values)
    if not inexact.any() or not np.isfinite(plain).all():
        return plain
    sizes = np.abs(values)
    # Rounded to a grid that suits the group's size, the values add up without error (Rump, Ogita and Oishi).
    grid = np.ldexp(2.0, np.minimum(np.frexp(np.bincount(groups, sizes, count))[1], 1021))[groups]
    coarse = (values + grid) - grid
    total = np.bincount(groups, coarse, count) + np.bincount(groups, values - coarse, count)
    doubt = NOISE * np.bincount(groups, sizes * inexact, count)
    cancelled = np.abs(total) <= doubt
    return np.where(cancelled, 0.0, total)


def added(parts: list[Floats], count: int) -> Floats:
    """The sum of arrays of one length."""
    if len(parts) < 2:
        return parts[0] if parts else np.zeros(count)
    return totals(np.tile(np.arange(count), len(parts)), np.concatenate(parts), count)


def summed_table(keys: Sequence[Ints], sizes: Sequence[int], values: Floats) -> Table:
    """The table of these rows, where those with one key add up."""
    first, group = distinct(keys, sizes, len(values))
    sums = totals(group, values, len(first)) if len(first) < len(values) else values[first]
    return Table(tuple(key[first[sums != 0]] for key in keys), sums[sums != 0])


def summed_matrix(rows: Ints, columns: Ints, values: Floats, shape: tuple[int, int]) -> csr_array:
    """The matrix of these entries, where those in one place add up."""
    matrix = csr_array((values, (rows, columns)), shape)
    if matrix.nnz < len(values):
        lengths = np.diff(matrix.indptr)
        crowded = lengths < np.bincount(rows, minlength=shape[0])
        again = np.flatnonzero(crowded[rows])
        if (values[again] != np.rint(values[again])).any():
            first, place = distinct([rows[again], columns[again]], shape, len(again))
            matrix.data[np.repeat(crowded, lengths)] = totals(place, values[again], len(first))
    matrix.eliminate_zeros()
    return matrix


def snapped(values: Floats, targets: Floats) -> Floats:
    """The targets, wherever only rounding keeps the values from them."""
    with np.errstate(invalid="ignore"):
        near = np.abs(values - targets) <= NOISE * np.minimum(np.abs(values), np.abs(targets))
    return np.where(near, targets, values)
