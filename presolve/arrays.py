"""Array helpers for runs of terms that belong to one row or one column."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from .program import Flags, Floats, Ints
from .tolerances import NOISE

Hashes = NDArray[np.uint64]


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


def distinct(keys: Ints) -> Ints:
    """In order. Many times as fast as np.unique, which hashes."""
    keys = np.sort(keys)
    return keys[run_starts(keys)]


def starts_of(owner: Ints, count: int) -> Ints:
    starts = np.zeros(count + 1, np.int64)
    np.bincount(owner, minlength=count).cumsum(out=starts[1:])
    return starts


def finite_size(values: Floats) -> Floats:
    return np.where(np.isfinite(values), np.abs(values), 0.0)


def is_whole(values: Floats) -> Flags:
    whole: Flags = np.abs(values - np.rint(values)) <= NOISE * np.minimum(np.abs(values), 1e6)
    return whole


def product_size(first: Floats, first_size: Floats, second: Floats, second_size: Floats) -> Floats:
    """The size whose NOISE covers the rounding error of a product, given those of its factors."""
    product = np.abs(first * second)
    inherited = np.maximum(first_size * np.abs(second), second_size * np.abs(first))
    size: Floats = inherited + np.where(product == np.rint(product), 0.0, product)
    return size


def mixed(hashes: Hashes) -> Hashes:
    for multiplier in 0x9E3779B97F4A7C15, 0xBF58476D1CE4E5B9, 0x94D049BB133111EB:
        hashes = hashes * np.uint64(multiplier)
        hashes ^= hashes >> np.uint64(31)
    return hashes


def term_hashes(positions: Ints, values: Floats) -> Hashes:
    """In single precision, so that 0.1 : 0.3 and 1 : 3 get one hash."""
    return mixed((positions.astype(np.uint64) << np.uint64(32)) | values.astype(np.float32).view(np.uint32))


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
