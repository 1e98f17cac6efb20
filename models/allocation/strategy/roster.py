"""Local search for one state: an operation takes a better way, and those in its way move on in a chain."""

import math
from collections.abc import Sequence
from functools import cached_property
from random import Random

import numpy as np

from .prices import Prices
from .ways import Way, Ways

Chosen = list[Way | None]  # by operation

_FAVOURITES = 60  # the ways of an operation that the search chooses among
_PUSHES_TO_ADD, _PUSHES_TO_SHIFT = 12, 1
_PUSH_PRICE = 0.6  # as a share of a usual cost
_DROP_CHANCE, _ADD_CHANCE = 0.04, 0.4


class Roster:
    """Always a valid plan, but that it may leave projects out although all must run."""

    def __init__(self, ways: Ways, lost: int, all_run: bool, random: Random) -> None:
        listed = ways.listed
        self.ways, self.listed, self.lost, self.random = ways, listed, lost, random
        self.parts: list[list[int]] = [[] for _ in ways.projects]
        self.groups_of: list[list[tuple[int, int]]] = [[] for _ in listed]  # each with its operations' bits
        for operation, project in enumerate(ways.project_of):
            self.parts[project].append(operation)
        for at, group in enumerate(ways.groups):
            entry = at, sum(1 << operation for operation in group)
            for operation in group:
                self.groups_of[operation].append(entry)
        # Where all must run, a project is worth more than any plan costs.
        bonus = sum(ways.durations) * sum(ways.rates) + 1 if all_run else 0
        self.values = [value + bonus for value in ways.values]
        self.gains, self.all_run = list(self.values), all_run
        self.usual_cost = sum(ways.durations) / len(listed) * sum(ways.rates) / len(ways.rates) or 1.0
        self.chosen: Chosen = [None] * len(listed)
        self.runs = [not own for own in self.parts]
        self.users = [0] * len(ways.limits)  # by item, the operations' bits
        self.full = [lost] * len(ways.groups)  # by group, the items' bits
        self.profit = sum(value for value, own in zip(self.values, self.parts, strict=True) if not own)
        self._moved: dict[int, Way | None] = {}
        self._switched: list[int] = []

    @cached_property
    def options(self) -> list[list[tuple[float, int, Way]]]:
        """Each operation's favourite ways, with their extra costs and masks."""
        return [
            [((way.rate - own[0].rate) * duration, way.mask, way) for way in own[:_FAVOURITES]]
            for own, duration in zip(self.listed, self.ways.durations, strict=True)
        ]

    def imitate(self, other: "Roster") -> None:
        self.options, self.gains = other.options, other.gains

    def follow(self, prices: Prices) -> None:
        """Prefer ways and projects by their priced costs, which count what others lose by them."""
        if not self.all_run:
            self.gains = prices.gains.tolist()
        self.options = []
        for own, extras in zip(self.listed, prices.extras, strict=True):
            order = np.argsort(extras, kind="stable")[:_FAVOURITES]
            self.options.append(
                [
                    (extra, own[way].mask, own[way])
                    for way, extra in zip(order.tolist(), extras[order].tolist(), strict=True)
                ]
            )

    def adopt(self, chosen: Sequence[Way | None]) -> None:
        """Take over a plan, and move the operations that use what this state lacks."""
        for project, own in enumerate(self.parts):
            if own and self.runs[project] != (chosen[own[0]] is not None):
                self._switch(project)
        for operation in range(len(chosen)):
            self._set(operation, None)
        for operation, way in enumerate(chosen):
            self._set(operation, None if way is None or way.mask & self.lost else way)
        for operation in [at for at, way in enumerate(chosen) if way is not self.chosen[at]]:
            self._begin()
            self._settle([operation] * (self.chosen[operation] is None), _PUSHES_TO_ADD)

    def fill(self) -> None:
        """Add each project that pays, the most promising first."""
        for project in sorted(
            range(len(self.parts)), key=lambda at: -self.gains[at] / (len(self.parts[at]) or 1)
        ):
            if not self.runs[project]:
                before = self._begin()
                self._add(project)
                if self.profit < before:
                    self._undo(before)

    def walk(self, steps: int, heat: float) -> Chosen:
        """The best plan on a walk that accepts losses of about `heat` times a usual cost."""
        random, chosen = self.random.random, self.chosen
        best = self.profit, list(chosen)
        heat *= self.usual_cost
        for _ in range(steps):
            before, operation = self._begin(), int(random() * len(chosen))
            project = self.ways.project_of[operation]
            if self.runs[project]:
                if random() < _DROP_CHANCE and self.gains[project] < self.usual_cost:
                    self._drop(project)
                else:
                    self._shift(operation)
            elif (
                self.gains[project] > 2 * self.usual_cost * math.log(1 - random()) and random() < _ADD_CHANCE
            ):
                self._add(project)
                self._polish()
            if self.profit < before + heat * math.log(1 - random()):
                self._undo(before)
            elif self.profit > best[0] + 1e-9:
                best = self.profit, list(chosen)
        return best[1]

    def _shift(self, operation: int) -> None:
        options, random = self.options[operation], self.random.random
        _, mask, way = options[int(random() ** 3 * min(len(options), 30))]
        if way is not self.chosen[operation] and not mask & self.lost:
            self._set(operation, None)
            self._settle(self._force(operation, way), _PUSHES_TO_SHIFT)

    def _polish(self) -> None:
        """Let the operations that were moved take any cheaper way that has come free."""
        for operation in list(self._moved):
            if (old := self.chosen[operation]) is not None:
                self._set(operation, None)
                blocked = self._blocked(operation)
                free = (
                    way
                    for _, mask, way in self.options[operation]
                    if way.rate < old.rate and not mask & blocked
                )
                self._set(operation, next(free, old))

    def _add(self, project: int) -> None:
        self._switch(project)
        self._settle(list(self.parts[project]), _PUSHES_TO_ADD)

    def _drop(self, project: int) -> None:
        self._switch(project)
        for operation in self.parts[project]:
            self._set(operation, None)

    def _settle(self, waiting: list[int], pushes: int) -> None:
        """Give each operation a way, pushing others out so many times. Without one, its project ends."""
        random, penalty = self.random.random, self.usual_cost * _PUSH_PRICE
        while waiting:
            operation = waiting.pop()
            project = self.ways.project_of[operation]
            if not self.runs[project]:
                continue
            blocked, old = self._blocked(operation), self._moved.get(operation)
            best, least = None, math.inf
            for extra, mask, way in self.options[operation]:
                if extra >= least:
                    break
                if not (clash := mask & blocked):
                    best, least = way, extra
                elif pushes and way is not old and not clash & self.lost:
                    extra += penalty * clash.bit_count() ** 2 * (0.1 + random())
                    if extra < least:
                        best, least = way, extra
            if best is None:
                best = next((way for way in self.listed[operation] if not way.mask & blocked), None)
            if best is None:
                self._drop(project)
            elif best.mask & blocked:
                pushes -= 1
                waiting += self._force(operation, best)
            else:
                self._set(operation, best)

    def _force(self, operation: int, way: Way) -> list[int]:
        """Take the way, and return the operations that had to leave."""
        pushed = []
        for group, members in self.groups_of[operation]:
            for item in way.items if self.full[group] & way.mask else ():
                if self.full[group] >> item & 1:
                    rivals = self.users[item] & members
                    for _ in range(int(self.random.random() * self.ways.limits[item])):
                        rivals &= rivals - 1
                    pushed.append((rivals & -rivals).bit_length() - 1)
                    self._set(pushed[-1], None)
        self._set(operation, way)
        return pushed

    def _blocked(self, operation: int) -> int:
        blocked, full = self.lost, self.full
        for group, _ in self.groups_of[operation]:
            blocked |= full[group]
        return blocked

    def _set(self, operation: int, way: Way | None) -> None:
        old, users, full, groups = self.chosen[operation], self.users, self.full, self.groups_of[operation]
        self._moved.setdefault(operation, old)
        self.chosen[operation] = way
        if old is not None:
            self.profit += old.rate * self.ways.durations[operation]
            for item in old.items:
                users[item] ^= 1 << operation
            for group, _ in groups:
                full[group] &= ~old.mask
        if way is not None:
            self.profit -= way.rate * self.ways.durations[operation]
            filled = 0
            for item in way.items:
                users[item] |= 1 << operation
                if (limit := self.ways.limits[item]) == 1:
                    filled |= 1 << item
                else:
                    for group, members in groups:
                        if (users[item] & members).bit_count() == limit:
                            full[group] |= 1 << item
            for group, _ in groups:
                full[group] |= filled

    def _switch(self, project: int) -> None:
        self.runs[project] ^= True
        self.profit += self.values[project] if self.runs[project] else -self.values[project]
        self._switched.append(project)

    def _begin(self) -> float:
        self._moved, self._switched = {}, []
        return self.profit

    def _undo(self, profit: float) -> None:
        moved = [
            (operation, way) for operation, way in self._moved.items() if way is not self.chosen[operation]
        ]
        for operation, _ in moved:
            self._set(operation, None)
        for operation, way in moved:
            self._set(operation, way)
        for project in self._switched:
            self.runs[project] ^= True
        self.profit = profit
