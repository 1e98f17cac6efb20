"""Prices on each resource and workstation in each group of overlapping operations.

At any prices the operations are independent, and what they then earn bounds the profit (a Lagrangian
relaxation). Good prices come from gradient steps on a smoothed copy of that bound, in a fraction of the time
that the LP takes.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import chain

import numpy as np
from scipy.sparse import csr_array

from ....hybrid import Search
from ....presolve import Floats, tolerances
from .ways import Ways

# The heat falls from a usual cost to this share of it.
_COOLING = 0.003
# In units of heat: the extra cost of a way that still takes part, the smoothing, and a step.
_NEAR, _SMOOTH, _STRIDE = 4.0, 0.4, 0.2
_REFRESH = 20  # steps between two looks at all ways


@dataclass(frozen=True)
class Prices:
    """A plan earns `bound` less its ways' `extras`, the gains it forgoes and the losses it takes."""

    rents: Floats  # by group and item
    bound: float
    extras: list[Floats]  # by operation and way: the priced cost above the operation's least
    gains: Floats  # by project: its value less the least priced costs


class Pricing:
    def __init__(self, ways: Ways, all_run: bool) -> None:
        listed = ways.listed
        self.all_run, self.items = all_run, len(ways.limits)
        self.values, self.project_of = np.array(ways.values, float), np.array(ways.project_of)
        self.limits = np.array(ways.limits, float)
        self.costs = np.outer(ways.durations, ways.rates)
        self.in_group = _incidence(ways.groups, len(listed))
        # Each operation also gets a way that is never worth taking, so that none is without.
        tables = {id(own): own for own in listed}
        uses = {key: _incidence([*(way.items for way in own), ()], self.items) for key, own in tables.items()}
        parts = [uses[id(own)] for own in listed]
        self.counts = np.array([len(own) + 1 for own in listed])
        self.starts = np.cumsum(self.counts) - self.counts
        columns = np.concatenate([part.indices + np.int64(at * self.items) for at, part in enumerate(parts)])
        ends = np.cumsum(np.concatenate([[0], *(np.diff(part.indptr) for part in parts)]))
        self.uses = csr_array((np.ones(len(columns)), columns, ends), (len(ends) - 1, self.costs.size))
        self.never = 2 * float(self.values.sum() + self.costs.sum()) + 1

    def improve(self, search: Search, lost: int, steps: int, start: Floats | None = None) -> Prices:
        """Prices for a state that lacks the `lost` items."""
        absent = np.array([lost >> item & 1 for item in range(self.items)], bool)
        costs = np.where(absent, self.never, self.costs)
        limits = np.where(absent, 0, np.minimum(self.limits, self.in_group.sum(axis=1)[:, None]))
        refusals = np.zeros(self.uses.shape[0])
        refusals[self.starts + self.counts - 1] = self.never
        rents = np.zeros(limits.shape) if start is None else start
        best, lowest = rents, np.inf
        scale = float(self.costs.mean() + self.values.sum() / len(self.counts) / 10) or 1.0
        scale /= 1 if start is None else 10
        drift, spread, to_operations = np.zeros(limits.shape), np.zeros(limits.shape), self.in_group.T.tocsr()
        for step in range(steps):
            if step % _REFRESH == 0:
                if search.stopped:
                    break
                # Only the ways that are nearly the cheapest take part until the next look at all of them.
                priced = self.uses @ (costs + to_operations @ rents).ravel() + refusals
                least = np.minimum.reduceat(priced, self.starts)
                if (bound := self._earned(least) + float((rents * limits).sum())) < lowest:
                    best, lowest = rents, bound
                heat = scale * _COOLING ** (step / steps)
                near = priced - np.repeat(least, self.counts) <= _NEAR * heat
                uses, refused = self.uses[np.flatnonzero(near)], refusals[near]
                counts = np.add.reduceat(near, self.starts, dtype=int)
                starts, used_by = np.cumsum(counts) - counts, uses.T
            priced = uses @ (costs + to_operations @ rents).ravel() + refused
            least = np.minimum.reduceat(priced, starts)
            weights = np.exp(np.maximum((np.repeat(least, counts) - priced) / (_SMOOTH * heat), -30))
            runs = (
                1.0 if self.all_run else (1 + np.tanh(self._gains(least) / (2 * heat)))[self.project_of] / 2
            )
            shares = weights * np.repeat(runs / np.add.reduceat(weights, starts), counts)
            excess = self.in_group @ (used_by @ shares).reshape(costs.shape) - limits
            drift, spread = 0.8 * drift + 0.2 * excess, 0.95 * spread + 0.05 * excess**2
            rents = np.maximum(rents + _STRIDE * heat * drift / (np.sqrt(spread) + 0.1), 0)
        return min(
            (self._at(each, costs, limits, refusals) for each in (best, rents)), key=lambda at: at.bound
        )

    def _at(self, rents: Floats, costs: Floats, limits: Floats, refusals: Floats) -> Prices:
        priced = self.uses @ (costs + self.in_group.T @ rents).ravel() + refusals
        least = np.minimum.reduceat(priced, self.starts)
        rent = float((rents * limits).sum())
        bound = self._earned(least) + rent + tolerances.NOISE * 8 * (rent + float(self.values.sum()))
        extras = np.split(priced - np.repeat(least, self.counts), self.starts[1:])
        return Prices(rents, bound, [each[:-1] for each in extras], self._gains(least))

    def _gains(self, least: Floats) -> Floats:
        gains: Floats = self.values - np.bincount(self.project_of, least, len(self.values))
        return gains

    def _earned(self, least: Floats) -> float:
        gains = self._gains(least)
        return float((gains if self.all_run else np.maximum(gains, 0)).sum())


def _incidence(rows: Sequence[Sequence[int]], width: int) -> csr_array:
    ends = np.cumsum([0, *map(len, rows)])
    return csr_array(
        (np.ones(ends[-1]), np.fromiter(chain.from_iterable(rows), int), ends), (len(rows), width)
    )
