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
_CONFLICTS, _PROPOSALS = 500, 20  # in one neighbourhood
_TRIES_FOR_A_FIRST_LINE, _CLOSE = 4, 12
_MISSES = 12  # neighbourhoods in a row without a cheaper line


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
            # A machine less saves more than any neighbourhood, so the next shorter length keeps its turn.
            shorter = self.walks.get(machines := self.design.machines - 1)
            if shorter and machines in lengths and shorter.waiting.bit_count() <= _CLOSE:
                self._descend(machines, patience=2, tries=1)
            misses = 0 if self._search_around(self.design.machines, self.design) else misses + 1

    def _descend(
        self,
        machines: int,
        start: Design | None = None,
        patience: int = _PATIENCE,
        tries: int = _TRIES_FOR_A_FIRST_LINE,
    ) -> None:
        if machines not in self.walks:
            self.walks[machines] = LocalSearch(self.rules, self.prices[machines], self.random)
        walk, steps = self.walks[machines], patience * len(self.rules.lead)
        if start is not None:
            walk.begin_at(start)
        # A length that has no line yet is given longer if it is close to one, and clingo has a try too.
        for _ in range(tries):
            while (design := walk.run(self.search, steps)) is not None:
                self._note_walked(design, machines)
            if walk.below < math.inf or walk.waiting.bit_count() > _CLOSE:
                break
            for longer in range(machines + 1, machines + 4):  # meanwhile, any line is better than none
                if self.design is None and longer in self.prices:
                    self._any_line(longer)
            if self._search_around(machines):
                return

    def _any_line(self, machines: int) -> None:
        walk = LocalSearch(self.rules, self.prices[machines], self.random)
        walk.dearness = walk.haste = 0  # a line comes soonest where equipment is bought freely
        if (design := walk.run(self.search, 3 * len(self.rules.lead))) is not None:
            self._note_walked(design, machines)

    def _note_walked(self, design: Design, machines: int) -> None:
        # Without its empty machines, a line has other parts in work at the same time.
        if design.machines == machines or TimeCuts(self.strokes, design.machines).cut(design, 0) is None:
            self._note(design, "local search")

    def _search_around(self, machines: int, design: Design | None = None) -> bool:
        """Whether clingo finds a cheaper line near the design; without one, anywhere at this length."""
        if machines not in self.around:
            self.around[machines] = LineSearch(self.search, self.strokes, self.prices[machines], "frumpy")
        logic = self.around[machines]
        held = [
            ("under", group, *head)
            for head, modules in (design.heads.items() if design else ())
            for groups in modules.values()
            for group in groups
            if self.random.random() < self.held
        ]
        for _ in range(_PROPOSALS):
            if self.search.stopped:
                break
            if (status := logic.propose(_CONFLICTS if design else 4 * _CONFLICTS, held)) != "satisfiable":
                if design:
                    self.held = min(0.9, self.held * 1.1 + 0.01 if status == "unknown" else self.held * 0.85)
                break
            if logic.best is not None and self._note(logic.best, "clingo"):
                self._descend(machines, logic.best, patience=1 if design else 3)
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
