"""Plans while the bound is far away: local search descends, and clingo searches around its best line."""

import math
from collections.abc import Sequence
from functools import cached_property
from random import Random

from ....hybrid import Search
from .layout import Rules
from .line_search import LineSearch, beats
from .local_search import LocalSearch
from .prices import Prices
from .skeleton import Design
from .strokes import Strokes
from .time_cuts import TimeCuts

_PATIENCE = 6  # steps of local search without a cheaper line, for each group
_CONFLICTS, _PROPOSALS = 1_000, 20  # in one neighbourhood
_TRIES_FOR_A_FIRST_LINE, _CLOSE = 6, 5
_MISSES = 8  # neighbourhoods in a row without a cheaper line


class Improver:
    def __init__(self, search: Search, strokes: Strokes, prices: Sequence[Prices], seed: int) -> None:
        self.search, self.strokes, self.random = search, strokes, Random(seed)
        self.prices = {each.machines: each for each in prices}
        self.walks: dict[int, LocalSearch] = {}
        self.around: dict[int, LineSearch] = {}
        self.design: Design | None = None  # the best that is known here
        self.held = 0.4  # the share of the groups that keep their heads

    @cached_property
    def rules(self) -> Rules:
        return Rules(self.strokes)

    def take_turn(self, lengths: Sequence[int], design: Design | None) -> None:
        """Works for as long as it succeeds. `lengths` are still open; `design` was found by other means."""
        if design is not None:
            self._note(design, "clingo")
        lengths = [each for each in lengths if each > max(map(int.__add__, self.rules.lead, self.rules.tail))]
        for machines in lengths:
            if self.design is None or machines < self.design.machines or machines not in self.walks:
                self._descend(machines)
            if self.design is not None and self.design.machines <= machines:
                break
        misses = 0
        while (
            self.design is not None and misses < _MISSES and not (self.search.stopped or self.search.settled)
        ):
            misses = 0 if self._search_around(self.design) else misses + 1

    def _descend(
        self, machines: int, start: Design | None = None, patience: int = _PATIENCE, once: bool = False
    ) -> None:
        if machines not in self.walks:
            self.walks[machines] = LocalSearch(self.rules, self.prices[machines], self.random)
        walk, steps = self.walks[machines], patience * len(self.rules.lead)
        if start is not None:
            walk.begin_at(start)
        # A length that has no line yet is given longer, if it is close to one.
        for _ in range(_TRIES_FOR_A_FIRST_LINE):
            while (design := walk.run(self.search, steps)) is not None:
                # Without its empty machines, a line has other parts in work at the same time.
                if (
                    design.machines == machines
                    or TimeCuts(self.strokes, design.machines).cut(design, 0) is None
                ):
                    self._note(design, "local search")
                if once:
                    return
            if walk.below < math.inf or walk.waiting.bit_count() > _CLOSE:
                break
            if self.design is None and machines + 1 in self.prices and machines + 1 not in self.walks:
                self._descend(machines + 1, patience=2, once=True)

    def _search_around(self, design: Design) -> bool:
        if (machines := design.machines) not in self.around:
            self.around[machines] = LineSearch(self.search, self.strokes, self.prices[machines], "frumpy")
        logic = self.around[machines]
        held = [
            ("under", group, *head)
            for head, modules in design.heads.items()
            for groups in modules.values()
            for group in groups
            if self.random.random() < self.held
        ]
        for _ in range(_PROPOSALS):
            if (status := logic.propose(_CONFLICTS, held)) != "satisfiable":
                self.held = min(0.9, self.held * 1.1 + 0.01 if status == "unknown" else self.held * 0.85)
                break
            if logic.best is not None and self._note(logic.best, "clingo"):
                self._descend(machines, logic.best, patience=1)
                return True
        return False

    def _note(self, design: Design, method: str) -> bool:
        if (
            design.machines not in self.prices
            or self.design is not None
            and self._cost(design) >= self._cost(self.design)
        ):
            return False
        self.design = design
        if beats(self.search, self._cost(design)):
            self.search.offer(design.plan(), self._cost(design), method)
        return True

    def _cost(self, design: Design) -> float:
        return float(self.prices[design.machines].total(design.bought()))
