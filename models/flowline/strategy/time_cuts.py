"""The times' answer to a line that is too slow: a cut that every line which is fast enough keeps.

A step's duration is a maximum of sums of real numbers, which clingo cannot hold. So each step has a ladder of
thresholds and is charged the highest that it reaches. Ladders start empty and get rungs only where a proposed
line shows the need. Everything is rounded down; a line that slips through is refused by its exact times.
"""

from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise

from ..timing import steps
from .skeleton import LARGEST_SUM, Atom, Design
from .strokes import Head, Strokes

TOLERANCE = 5e-10  # half the checker's, so that the order of a sum cannot make the two disagree


class TimeCuts:
    """Times lines of one length."""

    def __init__(self, strokes: Strokes, machines: int) -> None:
        self.strokes, self.parts = strokes, strokes.skeleton.parts
        facts = strokes.line.facts
        kinds = steps(facts, machines)
        self.loads, self.counts = list(kinds), list(kinds.values())
        transfers = facts.settings["transfer_time"] * kinds.total()
        self.allowed: float = facts.settings["available_time"] * (1 + TOLERANCE) - transfers
        self.budget = LARGEST_SUM // (len(kinds) + 1)
        self._ladders: list[set[int]] = [set() for _ in kinds]
        self._watched: dict[str, set[int]] = defaultdict(set)
        self._parts = [{part for part, _ in load} for load in self.loads]

    def atoms(self) -> Iterator[Atom]:
        for step, load in enumerate(self.loads):
            yield from (("loads", step, self.parts.index(part), machine) for part, machine in load)

    def cut(self, design: Design, n: int) -> tuple[str, list[Atom]] | None:
        """The part of skeleton.lp that refuses this design, with its facts. None if it is fast enough."""
        heads = self.strokes.slowest_heads(design)
        slowest = {}
        for step, load in enumerate(self.loads):
            if busy := [at for at in load if at in heads]:
                slowest[step] = max(busy, key=lambda at: self.strokes.time(heads[at]))
        if sum(self.counts[s] * self.strokes.time(heads[at]) for s, at in slowest.items()) <= self.allowed:
            return None
        reached = {step: self.strokes.rounded(heads[at]) for step, at in slowest.items()}
        if sum(self._charge(step, ticks) for step, ticks in reached.items()) > self.budget:
            return "thresholds", list(self._thresholds(n, self._refined(reached)))
        return "no_faster", list(self._profile(n, {at: heads[at] for at in slowest.values()}))

    def _charge(self, step: int, ticks: int) -> int:
        """In shares of the budget; one more than the budget already forbids the step."""
        time = self.counts[step] * ticks * self.strokes.tick
        if time > self.allowed:
            return self.budget + 1
        return int(time / self.allowed * self.budget) if time else 0

    def _refined(self, reached: dict[int, int]) -> list[set[int]]:
        """Ladders with the few more rungs that take these durations over the budget."""
        ladders = [set(ladder) for ladder in self._ladders]

        def charged(step: int) -> int:
            return self._charge(step, max((t for t in ladders[step] if t <= reached[step]), default=0))

        while sum(map(charged, reached)) <= self.budget:
            worst = max(reached, key=lambda step: self._charge(step, reached[step]) - charged(step))
            for ladder, parts in zip(ladders, self._parts, strict=True):
                if parts <= self._parts[worst]:
                    ladder.add(reached[worst])
        return ladders

    def _thresholds(self, n: int, ladders: list[set[int]]) -> Iterator[Atom]:
        watched: dict[str, set[int]] = defaultdict(set)
        for step, ladder in enumerate(ladders):
            yield from (("new_rung", n, step, t) for t in sorted(ladder - self._ladders[step]))
            for low, high in pairwise([0, *sorted(ladder)]):
                yield "charge", n, step, high, self._charge(step, high) - self._charge(step, low)
            for part, _ in self.loads[step]:
                watched[part] |= ladder
        for part, thresholds in watched.items():
            d, new = self.parts.index(part), thresholds - self._watched[part]
            yield from (("threshold", n, d, t) for t in sorted(new))
            yield from (("next", n, d, *pair) for pair in pairwise(sorted(thresholds)) if new & {*pair})
        self._ladders, self._watched = ladders, watched

    def _profile(self, n: int, heads: dict[tuple[str, int], Head]) -> Iterator[Atom]:
        for (part, machine), (times, modules) in heads.items():
            at = n, self.parts.index(part), machine
            yield "slowest", *at, modules
            yield from (("strokes", *at, count, self.strokes.rank[t]) for count, t in enumerate(times, 1))
