"""Short round trips by local search, for costs that need not be the same both ways."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ....presolve.program import Floats, Ints

_LONGEST_MOVED = 3


def improving_tours(costs: Floats, seed: int) -> Iterator[Ints]:
    """The best tour so far, after the first descent and after each kick. A missing arc costs infinity."""
    finite = np.abs(costs[np.isfinite(costs)])
    costs = np.where(np.isfinite(costs), costs, (1 + finite.max()) * len(costs))
    tour, random, noise = [0], np.random.default_rng(seed), 1e-9 * (1 + finite.max())
    left = np.arange(len(costs)) > 0
    while left.any():
        tour.append(int(np.where(left, costs[tour[-1]], np.inf).argmin()))
        left[tour[-1]] = False
    best = _descend(costs, np.array(tour), noise)
    while True:
        yield best
        turned = np.roll(best, random.integers(len(best)))
        one, two, three = np.sort(random.choice(np.arange(1, min(len(best), 50)), 3, replace=False))
        trial = _descend(
            costs, np.r_[turned[:one], turned[two:three], turned[one:two], turned[three:]], noise
        )
        if costs[trial, np.roll(trial, -1)].sum() <= costs[best, np.roll(best, -1)].sum():
            best = trial


def _descend(costs: Floats, tour: Ints, noise: float) -> Ints:
    """Reverses a stretch, or else moves a short one, for as long as that gains."""
    count = len(tour)
    at = np.arange(count)
    while True:
        ring = np.r_[tour, tour[: _LONGEST_MOVED + 1]]
        between = costs[ring][:, ring]
        onward, back = between[at, at + 1], between[at + 1, at]
        turning = np.r_[0, np.cumsum(back - onward)]
        changes = between[:count, :count] + between[1 : count + 1, 1 : count + 1]
        changes += (turning[:-1] - onward) - (turning[1:] + onward)[:, None]
        first, last = divmod(int(np.triu(changes, 2).argmin()), count)
        if last > first + 1 and changes[first, last] < -noise:
            tour = np.r_[tour[: first + 1], tour[last:first:-1], tour[last + 1 :]]
            continue
        for length in range(1, min(_LONGEST_MOVED, count - 3) + 1):
            # The stretch after stop i goes after stop j.
            taken_out = between[at, at + length + 1] - onward - between[at + length, at + length + 1]
            changes = between[:count, 1 : count + 1].T + between[length : count + length, 1 : count + 1]
            changes += taken_out[:, None] - onward
            changes[at[:, None], (at[:, None] + np.arange(length + 1)) % count] = 0
            first, last = divmod(int(changes.argmin()), count)
            if changes[first, last] < -noise:
                turned, stop = np.roll(tour, -first - 1), (last - first) % count
                tour = np.r_[turned[length:stop], turned[:length], turned[stop:]]
                break
        else:
            return tour
