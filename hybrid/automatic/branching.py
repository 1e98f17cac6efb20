"""Which column to split on: to close the search, or to dive for a plan."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator

import numpy as np

from ...presolve.program import Flags, Floats, Ints
from ..solvers.simplex import Simplex

_RELIABLE, _MOST_TRIALS, _TRIAL_ITERATIONS = 2, 8, 40
_INTEGRAL, _WORTH_RAISING = 1e-7, 0.2


def fractional_of(values: Floats, integer: Flags) -> Ints:
    return np.flatnonzero(integer & (np.abs(values - np.rint(values)) > _INTEGRAL))


class Brancher:
    """Reliability branching (Achterberg, Koch and Martin, 2005): try a branch until its effect is known."""

    def __init__(self, width: int) -> None:
        self._gains, self._counts = np.zeros((2, width)), np.zeros((2, width))
        self._typical = [1e-6, 1.0]

    def learn(self, column: int, up: int, moved: float, gain: float) -> None:
        if math.isfinite(gain):
            rate = max(0.0, gain) / max(moved, 1e-3)
            self._gains[up, column] += rate
            self._counts[up, column] += 1
            self._typical = [self._typical[0] + rate, self._typical[1] + 1]

    def choose(
        self, lp: Simplex, columns: Ints, values: Floats, fractional: Ints, bound: float, cutoff: float
    ) -> tuple[int, int]:
        """The LP's column to branch on, and 1 if the branch upwards comes first."""
        named, below = columns[fractional], values[fractional] % 1
        moves, counts = np.array([below, 1 - below]), self._counts[:, named]
        typical = self._typical[0] / self._typical[1]
        gains = moves * np.where(counts > 0, self._gains[:, named] / np.maximum(counts, 1), typical)
        ranked = np.argsort(-np.maximum(gains, 1e-4 * typical).prod(axis=0), kind="stable")[:_MOST_TRIALS]
        doubtful = ranked[counts[:, ranked].min(axis=0) < _RELIABLE] if len(ranked) > 1 else ranked[:0]
        lower, upper, basis = lp.lower, lp.upper, lp.basis
        for at in doubtful.tolist():
            for up in 0, 1:
                ends = [lower.copy(), upper.copy()]
                ends[1 - up][fractional[at]] = math.floor(values[fractional[at]]) + up
                lp.set_bounds(*ends)
                lp.solve(cutoff, _TRIAL_ITERATIONS)
                gains[up, at] = min(lp.estimate, cutoff) - bound
                self.learn(named[at], up, moves[up, at], gains[up, at])
                lp.basis = basis
            if gains[:, at].max() >= cutoff - bound:
                ranked = np.array([at])
                break
        if len(doubtful):
            lp.set_bounds(lower, upper)
        best = ranked[np.maximum(gains[:, ranked], 1e-4 * typical).prod(axis=0).argmax()]
        hopeless = gains[:, best] >= cutoff - bound
        return int(fractional[best]), int(hopeless[0] or not hopeless[1] and below[best] > 0.3)


def dive(
    lp: Simplex,
    values: Floats,
    integer: Flags,
    priority: Ints,
    meet: Callable[[Floats, bool], bool],
    cutoff: Callable[[], float],
) -> Iterator[None]:
    """Rounds up what is nearest to that, or else down, and solves again, with a pause after each turn.

    `meet` is shown each point and whether it is integral, and says whether it has added rows.
    """
    while cutoff() > -math.inf:
        fractional = fractional_of(values, integer)
        if meet(values, not len(fractional)):
            attempts = [(lp.lower, lp.upper)]
        elif len(fractional):
            at = fractional[np.argmax(values[fractional] % 1 + priority[fractional])]
            chosen = np.arange(len(values)) == at
            raised, lowered = (
                np.where(chosen, np.ceil(values), lp.lower),
                np.where(chosen, np.floor(values), lp.upper),
            )
            attempts = [(raised, lp.upper), (lp.lower, lowered)][
                :: 1 if values[at] % 1 > _WORTH_RAISING else -1
            ]
        else:
            return
        for bounds in attempts:
            lp.set_bounds(*bounds)
            if lp.solve(max(cutoff(), -1e300)) and lp.estimate <= cutoff():
                break
        else:
            return
        values = np.clip(lp.values, lp.lower, lp.upper)
        yield
