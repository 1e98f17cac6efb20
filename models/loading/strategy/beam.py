"""Beam search over the jobs, for plans that fill every machine almost exactly.

Give each way to do a job a chance that falls with its priced cost, at prices under which the expected use
of time, slots and profit meets the limits. What the remaining jobs use is then roughly normal. A partial plan
is ranked by its priced cost, and by how likely those jobs are to use just what it leaves.
"""

from dataclasses import dataclass

import numpy as np

from ....hybrid import Search
from ....presolve import Floats
from .shop import HAIR, Choice, Route, Shop

_MOST_WAYS = 200  # for one job; the dearest are left out
_NEWTON_STEPS = 25
_SLACK_LEVELS = 24
_FAR = 12  # in units of heat: a way that costs so much more than its job's cheapest is not tried


@dataclass(frozen=True)
class _Options:
    """The ways to do a job, or the amounts of a limit that stay unused."""

    uses: Floats  # by option: each machine's time, each one's slots, and the profit negated
    costs: Floats
    log_counts: Floats | float = 0.0  # how many amounts an option stands for

    def moments(self, prices: Floats, heat: float) -> tuple[float, Floats, Floats, float]:
        """The log of the total weight, the mean and covariance of the uses, and the entropy of the choice."""
        logs = self.log_counts - (self.costs + self.uses @ prices) / heat
        weights = np.exp(logs - logs.max())
        chances = weights / weights.sum()
        apart = self.uses - (mean := chances @ self.uses)
        total = float(logs.max() + np.log(weights.sum()))
        return total, mean, (apart.T * chances) @ apart, total - float(chances @ logs)


class BeamSearch:
    """`prices` are the LP's, in the order of the uses."""

    def __init__(self, shop: Shop, prices: Floats, seed: int) -> None:
        self.shop, self.prices, self.random = shop, prices, np.random.default_rng(seed)
        machines = shop.machines
        self.targets = np.array([m.time for m in machines] + [m.slots for m in machines] + [-shop.min_profit])
        self.limits = np.array([m.limit + HAIR for m in machines] + [m.slots for m in machines])
        self.ways: list[list[tuple[Route, ...]]] = []
        self.jobs = [self._job(job, operations) for job, operations in shop.alternatives.items()]
        self.slacks = [self._slack(row) for row in range(len(self.targets))]
        loads = np.concatenate([machine.loads for machine in machines])
        self.usual_cost = (
            float(shop.value.mean() + machines[0].minute_cost * loads.sum() / max(1, len(loads))) or 1.0
        )

    def run(self, width: int, heat: float, search: Search) -> Choice | None:
        """`heat` is the loss that is lightly taken, as a share of a usual job's cost."""
        heat *= self.usual_cost
        prices, count = self._balanced(heat), len(self.shop.machines)
        moments = [options.moments(prices, heat) for options in (*self.jobs, *self.slacks)]
        mean, spread = sum(each[1] for each in moments), sum(each[2] for each in moments)
        # Large jobs and those that leave little choice come first: the others fill the last gaps.
        doubts = [each[3] + self.random.uniform(0, 0.3) for each in moments[: len(self.jobs)]]
        sizes = [np.trace(each[2][:count, :count]) ** 0.5 + HAIR for each in moments[: len(self.jobs)]]
        order = np.argsort(np.divide(doubts, sizes))
        used, cost, trail = np.zeros((1, len(prices))), np.zeros(1), []
        on_offer = sum(job.uses[:, -1].min() for job in self.jobs)
        for at in order:
            job, (_, own_mean, own_spread, _) = self.jobs[at], moments[at]
            mean, spread, on_offer = mean - own_mean, spread - own_spread, on_offer - job.uses[:, -1].min()
            priced = (job.costs + job.uses @ prices) / heat
            ways = np.flatnonzero((priced < priced.min() + _FAR) | (np.arange(len(priced)) == 0))
            inverse = np.linalg.pinv(spread, hermitian=True)
            gap, uses = used + mean - self.targets, job.uses[ways]
            pull = gap @ inverse
            rank = pull @ uses.T + (priced[ways] + ((uses @ inverse) * uses).sum(axis=1) / 2)
            rank += ((cost + used @ prices) / heat + (pull * gap).sum(axis=1) / 2)[:, None]
            tried = np.argpartition(rank.ravel(), min(4 * width, rank.size - 1))[: 4 * width]
            parent, way = np.divmod(tried[np.argsort(rank.ravel()[tried])], len(ways))
            after = used[parent] + uses[way]
            fits = (after[:, :-1] <= self.limits).all(axis=1) & (
                after[:, -1] + on_offer <= self.targets[-1] + HAIR
            )
            if not len(kept := np.flatnonzero(fits)[:width]) or search.stopped:
                return None
            used, cost = after[kept], cost[parent[kept]] + job.costs[ways[way[kept]]]
            trail.append((at, parent[kept], ways[way[kept]]))
        unbalance = np.abs(used[:, :count] - self.targets[:count]).sum(axis=1)
        best = int((cost + self.shop.machines[0].minute_cost * unbalance).argmin())
        choice: Choice = [[] for _ in range(count)]
        for at, parent, way in reversed(trail):
            for machine, route in self.ways[at][way[best]]:
                choice[machine].append(route)
            best = parent[best]
        return choice

    def _balanced(self, heat: float) -> Floats:
        """Prices under which the expected uses meet the targets, by Newton's method."""

        def at(prices: Floats) -> tuple[float, Floats, Floats]:
            logs, means, spreads, _ = zip(
                *(each.moments(prices, heat) for each in (*self.jobs, *self.slacks)), strict=True
            )
            return (
                sum(logs) + float(prices @ self.targets) / heat,
                np.sum(means, 0) - self.targets,
                np.sum(spreads, 0),
            )

        prices, stride = self.prices, 1.0
        value, excess, spread = at(prices)
        for _ in range(_NEWTON_STEPS):
            step = np.linalg.pinv(spread, hermitian=True) @ excess
            if not step @ excess > 0.01:
                break
            stride = min(stride, 3 / float(step @ excess) ** 0.5)
            if (found := at(trial := prices + stride * heat * step))[0] < value:
                prices, (value, excess, spread), stride = trial, found, min(1.0, 2 * stride)
            else:
                stride /= 4
        return prices

    def _job(self, job: int, operations: list[list[Route]]) -> _Options:
        machines, count = self.shop.machines, len(self.shop.machines)
        ways: list[tuple[Route, ...]] = [()]
        uses = np.zeros((1, len(self.targets)))
        uses[0, -1] = -self.shop.worth[job]
        for routes in operations:
            own = np.zeros((len(routes), len(self.targets)))
            for at, (machine, route) in enumerate(routes):
                own[at, [machine, count + machine]] = (
                    machines[machine].loads[route],
                    machines[machine].needs[route],
                )
            uses = (uses[:, None] + own).reshape(-1, len(self.targets))
            kept = np.argsort(uses @ self.prices, kind="stable")[:_MOST_WAYS]
            ways, uses = (
                [(*ways[at // len(routes)], routes[at % len(routes)]) for at in kept.tolist()],
                uses[kept],
            )
        self.ways.append([(), *ways])
        return _Options(
            np.vstack([0 * uses[0], uses]), np.append(0, np.full(len(ways), -self.shop.value[job]))
        )

    def _slack(self, row: int) -> _Options:
        machines, cost = self.shop.machines, 0.0
        if row < len(machines):
            machine = machines[row]
            most = max(machine.time, float(machine.loads.sum()), HAIR)
            amounts, cost = np.append(0, np.geomspace(most / 5000, most, _SLACK_LEVELS)), machine.minute_cost
            amounts = np.union1d(amounts, -amounts) if machine.limit > machine.time else amounts
        else:
            step = 1.0 if row < 2 * len(machines) else self.shop.profit_step
            most = self.targets[row] if row < 2 * len(machines) else self.shop.worth.sum()
            amounts = step * np.union1d(0, np.geomspace(1, max(1, most / step), _SLACK_LEVELS).round())
        uses = np.outer(amounts, np.arange(len(self.targets)) == row)
        return _Options(uses, cost * np.abs(amounts), np.log(np.gradient(amounts)))
