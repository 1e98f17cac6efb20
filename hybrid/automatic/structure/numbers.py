"""Exact integers from decimal data."""

from __future__ import annotations

from fractions import Fraction

import numpy as np

from ....presolve import tolerances
from ....presolve.program import Floats

_FINEST, _LARGEST = 1_000_000, 1e10


def integral_scale(values: Floats) -> float:
    """A factor that makes integers of them all, or 0: their common denominator, or that of their ratios."""
    sizes = np.abs(values[values != 0])
    for unit in (1.0, float(sizes.min()) if len(sizes) else 1.0):
        scale = 1
        while (scaled := sizes * (scale / unit)).max(initial=0) < _LARGEST:
            if not len(off := scaled[np.abs(scaled - np.rint(scaled)) > _allowed(scaled)]):
                return scale / unit
            if (factor := Fraction(off.min()).limit_denominator(_FINEST // scale).denominator) == 1:
                break
            scale *= factor
    return 0.0


def _allowed(sizes: Floats) -> Floats:
    """Less than the usual share for a big-M, which would hide the decimals that were added to it."""
    return np.minimum(tolerances.ROUNDING * sizes, np.maximum(1e-9, tolerances.NOISE * sizes))


def common_step(values: Floats) -> float:
    """The greatest number of which all are multiples, or 0 if none is found."""
    scale = integral_scale(values)
    return scale and float(np.gcd.reduce(np.rint(values * scale).astype(np.int64), initial=0)) / scale


def floored(values: Floats) -> Floats:
    """Rounded down, but not from just below an integer."""
    return np.floor(values + tolerances.FEASIBILITY + tolerances.ROUNDING * np.abs(values))


def shortened(values: Floats) -> Floats:
    """Without the last few bits, in which ratios that were computed in different ways differ."""
    return ((np.asarray(values, float).view(np.int64) + 32) & ~63).view(float)
