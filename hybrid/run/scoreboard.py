"""The incumbent's value and the bound, as every process of a search sees them at once."""

from __future__ import annotations

import math

from ..worker import SharedFloats
from .events import BoundProven, Event, PlanFound

_SLOTS, _SLOTS_A_THREAD = 32, 8


class Scoreboard:
    """Each process writes a slot of its own, so there is no lock for a killed one to leave held.

    A process owns the first of its `slots`, and shares the rest out among its lanes.
    """

    def __init__(self, threads: int, bound: float) -> None:
        self.slots = range(_SLOTS + _SLOTS_A_THREAD * threads)
        self._bests = SharedFloats(len(self.slots), math.inf)
        self._bounds = SharedFloats(len(self.slots), -math.inf)
        self._bounds[0] = bound

    @property
    def best(self) -> float:
        return min(self._bests)

    @property
    def bound(self) -> float:
        return max(self._bounds)

    def post(self, event: Event) -> None:
        own = self.slots[0]
        if isinstance(event, PlanFound):
            self._bests[own] = min(self._bests[own], event.ranks[0])
        elif isinstance(event, BoundProven) and not event.rank:
            self._bounds[own] = max(self._bounds[own], event.bound)

    def enter_lane(self, lane: int, lanes: int) -> None:
        self.slots = self.slots[1 + lane :: lanes]

    @property
    def heard_lanes(self) -> bool:
        """Whether all that the lanes have posted has also reached this process as events."""
        best, bound = self._bests[self.slots[0]], self._bounds[self.slots[0]]
        return all(best <= self._bests[at] and bound >= self._bounds[at] for at in self.slots[1:])

    def forget_lanes(self) -> None:
        """A plan that was killed with its lane must not keep the same plan from being offered again."""
        for at in self.slots[1:]:
            self._bests[at], self._bounds[at] = math.inf, -math.inf
