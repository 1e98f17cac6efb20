"""Improves a plan by deciding some of its jobs anew, by branch and bound, while the others stay."""

import copy
from dataclasses import replace

import numpy as np

from ....hybrid import Search
from ....presolve import Floats, Ints
from .branching import Branching
from .shop import Choice, Shop

_PARTIAL_PLANS = 150_000


class Neighbourhoods:
    """`prices` are the LP's for the operations. A job that is worth about its prices is freed most often."""

    def __init__(self, shop: Shop, prices: Floats, seed: int) -> None:
        self.shop, self.prices, self.random = shop, prices, np.random.default_rng(seed)
        self.margins = np.abs(shop.value - np.bincount(shop.job_of, prices, len(shop.value)))
        self.size = 14.0

    def improved(self, search: Search, choice: Choice) -> Choice:
        """A better plan, or the same."""
        shop = self.shop
        noise = self.random.random(len(self.margins)) * (2 * self.margins.mean() or 1)
        freed = np.isin(shop.job_of, np.argsort(self.margins + noise)[: round(self.size)])
        open_routes = [np.flatnonzero(freed[machine.operations]) for machine in shop.machines]
        kept = [
            [r for r in own if not freed[m.operations[r]]]
            for m, own in zip(shop.machines, choice, strict=True)
        ]
        part, best = self._rest(kept, open_routes), [choice]
        offset = float(shop.value[shop.chosen_jobs(kept)].sum())

        def note(found: Choice) -> None:
            whole = [
                own + routes[new].tolist() for own, routes, new in zip(kept, open_routes, found, strict=True)
            ]
            best[0], ceiling[0] = whole, shop.cost(whole) + offset - 1e-6

        ceiling, branching = [shop.cost(choice) + offset - 1e-6], Branching(part, self.prices)
        finished = branching.affordable and branching.run(search, lambda: ceiling[0], note, _PARTIAL_PLANS)
        self.size = min(max(self.size + (0.5 if finished else -1), 2), len(self.margins))
        return best[0]

    def _rest(self, kept: Choice, open_routes: list[Ints]) -> Shop:
        """The shop that the kept routes leave."""
        part = copy.copy(self.shop)
        vars(part).pop("alternatives", None)
        part.min_profit -= float(self.shop.worth[self.shop.chosen_jobs(kept)].sum())
        part.machines = []
        for machine, own, routes in zip(self.shop.machines, kept, open_routes, strict=True):
            load, slots = float(machine.loads[own].sum()), machine.slots - int(machine.needs[own].sum())
            left = replace(machine, time=machine.time - load, limit=machine.limit - load, slots=slots)
            part.machines.append(
                replace(
                    left,
                    operations=machine.operations[routes],
                    loads=machine.loads[routes],
                    needs=machine.needs[routes],
                )
            )
        return part
