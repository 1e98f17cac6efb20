"""Exact integers from decimal data."""

from __future__ import annotations

import numpy as np

from ....presolve import tolerances
from ....presolve.program import Floats

_SCALES = (1, 2, 4, 10, 60, 100, 1000, 3600, 10_000, 1_000_000)


def integral_scale(values: Floats) -> float:
    """A factor that makes integers of them all, or 0. Sevenths, say, are found by dividing by the least."""
    sizes = np.abs(values[values != 0])
    least = float(sizes.min()) if len(sizes) else 1.0
    for unit in (1.0, least):
        for scale in _SCALES:
            scaled = sizes * (scale / unit)
            if (np.abs(scaled - np.rint(scaled)) <= tolerances.ROUNDING * scaled).all():
                return scale / unit if scaled.max(initial=0) < 1e10 else 0.0
    return 0.0


def common_step(values: Floats) -> float:
    """The greatest number of which all are multiples, or 0 if none is found."""
    scale = integral_scale(values)
    return scale and float(np.gcd.reduce(np.rint(values * scale).astype(np.int64), initial=0)) / scale


def floored(values: Floats) -> Floats:
    """Rounded down, but not from just below an integer."""
    return np.floor(values + tolerances.FEASIBILITY + tolerances.ROUNDING * np.abs(values))
