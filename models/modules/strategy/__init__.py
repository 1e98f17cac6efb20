"""The hybrid form: greedy starts, a bound from CBC's duals, and clingo to close what is left."""

from collections.abc import Callable, Iterator
from itertools import count, islice
from math import ceil, inf
from random import Random

from ....hybrid import Search
from ..derived import family_of
from ..family import Line
from ..plan import as_plan, modules_of
from .balancing import balance
from .bounds import fewest_machines, fewest_modules
from .candidates import list_candidates
from .greedy import greedy_designs
from .logic import Designer
from .relaxation import weigh
from .reshuffle import reshuffled_designs

_RESHUFFLING = "local search"


def strategy(search: Search) -> None:
    _Run(search).solve()


class _Run:
    def __init__(self, search: Search) -> None:
        self.search = search
        self.family = family_of(search.facts)
        self.random = Random(search.seed)
        self.starts = greedy_designs(self.family, self.random)
        self.designer = Designer(search, self.family)
        self.fewest_if_shared = 0
        self.lines: list[Line] = []
        self.walk: Iterator[list[Line] | None] | None = None

    @property
    def best(self) -> float:
        return inf if self.search.best is None else self.search.best

    @property
    def bound(self) -> int:
        return ceil(self.search.bound or 0)

    @property
    def open(self) -> bool:
        return self.bound < self.best and not self.search.stopped

    def solve(self) -> None:
        family, search = self.family, self.search
        search.prove(fewest_modules(family), "counting")
        self.greedy(rounds=len(family.tasks) if family.max_tasks > 1 else 1)
        if search.best is None and not self.first_design():
            return
        # Each stage gets about as long for greedy rounds as the next stage would take.
        if self.open and (candidates := list_candidates(family)):
            self.greedy(rounds=len(candidates.shared) // 20)
            if self.open:
                weighing = weigh(search, family, candidates)
                search.prove(weighing.bound, "cover relaxation (CBC)")
                self.designer = Designer(search, family, weighing)
                self.greedy(rounds=len(candidates.shared) // 10)
        else:
            self.greedy(rounds=50 * len(family.tasks))
        if self.best > self.bound + 1:
            self.reshuffle(rounds=2 * len(family.tasks))
        self.from_below(conflicts=2_000)
        if self.open and search.threads > 1:
            search.race(self.keep_trying(self.from_below), self.keep_trying(self.from_above))
        else:
            self.keep_trying(self.from_above, self.from_below)(search)

    def offer(self, lines: list[Line] | None, method: str) -> None:
        if lines and (modules := len(modules_of(lines))) < self.best:
            self.search.offer(as_plan(self.family, lines), modules, method)
            self.lines = lines
            if method != _RESHUFFLING:
                self.walk = None

    def greedy(self, rounds: int) -> None:
        for _ in range(rounds):
            if not self.open:
                return
            self.offer(next(self.starts), "greedy")

    def reshuffle(self, rounds: int) -> None:
        """Where the best design has a machine to spare in every line, greedy rounds do better."""
        if not any(len(line) == self.family.machines for line in self.lines):
            return
        self.walk = self.walk or reshuffled_designs(self.family, self.lines, self.random)
        for lines in islice(self.walk, rounds):
            self.offer(lines, _RESHUFFLING)
            if not self.open:
                return

    def first_design(self) -> bool:
        """Give each product a line of its own, or prove that one has none."""
        family = self.family
        if any(fewest_machines(family, product) > family.machines for product in family.products):
            self.search.refute("counting")
            return False
        lines = []
        for p in range(len(family.products)):
            answer = balance(self.search, family, p, self.random)
            if answer.impossible:
                self.search.refute("line balancing")
            if not answer.lines:
                return False
            lines += answer.lines
        self.offer(lines, "line balancing")
        return True

    def from_below(self, conflicts: int) -> None:
        """Try to meet the bound, where few candidates are left; else raise it."""
        while self.open:
            target = self.bound
            if target >= self.fewest_if_shared:
                self.try_shared(target, conflicts)
            if target < self.fewest_if_shared and self.family.sharing_suffices:
                self.search.prove(target + 1, "clingo")
            elif not self.open or not self.try_any(target, conflicts):
                return

    def from_above(self, conflicts: int) -> None:
        """Improve the design while the bound is stuck."""
        self.reshuffle(rounds=conflicts // 20)
        self.greedy(rounds=conflicts // 20)
        for target in count(max(self.bound, self.fewest_if_shared)):
            if target >= min(self.best, len(self.family.tasks) + 1) or not self.open:
                break
            self.try_shared(target, conflicts // 4)
        while self.open and self.try_any(int(self.best) - 1, conflicts):
            pass

    def try_shared(self, target: int, conflicts: int) -> None:
        """Most best designs use the same modules in every line, and those are far easier to find."""
        answer = self.designer.design(target, conflicts, all_shared=True)
        self.offer(answer.lines, "clingo")
        if answer.impossible:
            self.fewest_if_shared = target + 1

    def try_any(self, target: int, conflicts: int) -> bool:
        """Whether it was settled if a design of at most `target` modules exists."""
        answer = self.designer.design(target, conflicts)
        self.offer(answer.lines, "clingo")
        if answer.impossible:
            self.search.prove(target + 1, "clingo")
        return answer.impossible or answer.lines is not None

    def keep_trying(self, *moves: Callable[[int], None]) -> Callable[[Search], None]:
        def method(search: Search) -> None:
            self.search, conflicts = search, 8_000
            while self.open:
                for move in moves:
                    move(conflicts)
                conflicts = min(4 * conflicts, 2**30)

        return method
