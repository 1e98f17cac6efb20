"""The search among lines of one length: clingo's skeleton, under a falling ceiling on cost."""

from collections import defaultdict
from collections.abc import Iterable
from fractions import Fraction
from functools import cached_property
from itertools import chain
from pathlib import Path

from ...hybrid import Search
from ...hybrid.tactics.logic import Logic
from .clock import Clock
from .prices import Prices
from .skeleton import Atom
from .strokes import Strokes

RULES = Path(__file__).with_name("skeleton.lp")
_BELOW = 1 - Fraction(1, 10**14)  # the incumbent's cost comes as a float


class Length:
    def __init__(self, search: Search, strokes: Strokes, machines: int) -> None:
        self.search, self.strokes, self.skeleton, self.machines = search, strokes, strokes.skeleton, machines
        self.prices = Prices(self.skeleton, machines)
        self.bound = self.prices.least()
        self._ceiling: int | None = None
        self._rounds = 0
        self._timed = False

    def open(self) -> bool:
        return self.bound is not None and (self.search.best is None or self.bound < self._to_beat())

    def _to_beat(self) -> Fraction:
        return Fraction(self.search.best) * _BELOW

    @cached_property
    def clock(self) -> Clock:
        return Clock(self.strokes, self.machines)

    @cached_property
    def logic(self) -> Logic:
        constants = {"m": self.machines, "b": self.skeleton.max_modules, "budget": self.clock.budget}
        facts = defaultdict(list)
        for name, *row in chain(self.skeleton.atoms(), self.prices.atoms()):
            facts[name].append(row)
        return Logic(self.search, RULES, facts, [*(f"-c{name}={value}" for name, value in constants.items())])

    def advance(self, conflicts: int) -> None:
        logic = self.logic
        if self.search.best is not None and (c := self.prices.ceiling(self._to_beat())) != self._ceiling:
            self._ceiling = c
            logic.ground("ceiling", c)
        answer = logic.solve(conflicts=conflicts)
        if answer.status == "unsatisfiable":
            self.bound = None
        if answer.status != "satisfiable":
            return
        design = self.skeleton.design(answer.atoms["at"], answer.atoms["orient"])
        self._rounds += 1
        if cut := self.clock.cut(design, self._rounds):
            if not self._timed:
                self._timed = True
                self._add("times", chain(self.strokes.atoms(), self.clock.atoms()))
                logic.ground("times")
            self._add(f"round{self._rounds}", cut[1])
            logic.ground(cut[0], self._rounds)
        else:
            self.search.offer(design.plan(), float(self.prices.total(design.bought())), "clingo")

    def _add(self, part: str, atoms: Iterable[Atom]) -> None:
        self.logic.control.add(
            part, [], "".join(f"{name}({','.join(map(str, row))})." for name, *row in atoms)
        )
        self.logic.ground(part)
