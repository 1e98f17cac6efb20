"""The search among lines of one length: clingo proposes, and the costs and the times answer."""

from collections import defaultdict
from collections.abc import Iterable
from fractions import Fraction
from functools import cached_property
from itertools import chain
from math import inf
from pathlib import Path
from typing import Any

from ....hybrid import Logic, Search
from .prices import Prices
from .skeleton import Atom, Design
from .strokes import Strokes
from .time_cuts import TimeCuts

_RULES = [Path(__file__).with_name(name) for name in ("skeleton.lp", "partition.lp")]
_JUST_BELOW = 1 - 1e-14  # costs pass between processes as floats, and may have been rounded


def beats(search: Search, cost: float) -> bool:
    best = search.best
    return cost < (inf if best is None else best * _JUST_BELOW)


class LineSearch:
    """Each move returns a bound for the lines that beat the incumbent; inf if there are none."""

    def __init__(self, search: Search, strokes: Strokes, prices: Prices, configuration: str) -> None:
        self.search, self.strokes, self.skeleton, self.prices = search, strokes, strokes.skeleton, prices
        self.configuration = configuration
        self.proposals = self.stalls = 0
        self.best: Design | None = None
        self._grounded: set[tuple[Any, ...]] = set()

    def descend(self, conflicts: int) -> float:
        """Look for any line that is cheaper than the incumbent."""
        return inf if self.propose(conflicts) == "unsatisfiable" else 0.0

    def ascend(self, conflicts: int) -> float:
        """Look for the cheapest line, raising the bound with each unsatisfiable core."""
        self.partition()
        if self.propose(conflicts, mode="opt") == "unsatisfiable":
            return inf
        lower = self._logic.control.statistics["summary"].get("lower") or [0]
        return float(self.prices.at_least(int(lower[0])))

    def partition(self) -> None:
        """Add the second view. It slows the search for lines, and shortens proofs."""
        self._ground("partition", facts=chain(self.skeleton.partition_atoms(), self.prices.layers()))

    @cached_property
    def _time_cuts(self) -> TimeCuts:
        return TimeCuts(self.strokes, self.prices.machines)

    @cached_property
    def _logic(self) -> Logic:
        facts = defaultdict(list)
        for name, *row in chain(self.skeleton.atoms(), self.prices.atoms()):
            facts[name].append(row)
        constants = {
            "m": self.prices.machines,
            "b": self.skeleton.max_modules,
            "budget": self._time_cuts.budget,
        }
        arguments = [f"--const={name}={value}" for name, value in constants.items()]
        return Logic(
            self.search,
            _RULES,
            facts,
            [*arguments, "--opt-strategy=usc", f"--configuration={self.configuration}"],
        )

    def propose(self, conflicts: int, held: Iterable[Atom] = (), mode: str = "ignore") -> str:
        """Judge one more line in which the `held` atoms are true, and return clingo's status."""
        if (best := self.search.best) is not None:
            ceiling = self.prices.ceiling(Fraction(best * _JUST_BELOW))
            self._ground("ceiling", ceiling)
            if ("partition",) in self._grounded:
                self._ground("partition_ceiling", ceiling)
        self._logic.control.configuration.solve.opt_mode = mode  # type: ignore[union-attr]
        answer = self._logic.solve(conflicts=conflicts, on_model=lambda _: False, assuming=held)
        self.stalls += answer.status == "unknown"
        if answer.status == "satisfiable":
            self._judge(self.skeleton.design(answer.atoms["at"], answer.atoms["orient"]))
        return answer.status

    def _judge(self, design: Design) -> None:
        self.proposals += 1
        n, bought = self.proposals, design.bought()
        if not beats(self.search, cost := float(self.prices.total(bought))):
            self._ground("no_cheaper", n, facts=[("bought", n, *(bought[item] for item in self.prices.each))])
        elif cut := self._time_cuts.cut(design, n):
            self._ground("times", facts=chain(self.strokes.atoms(), self._time_cuts.atoms()))
            self._ground(cut[0], n, facts=cut[1])
        else:
            self.best = design
            self.search.offer(design.plan(), cost, "clingo")

    def _ground(self, part: str, *arguments: int, facts: Iterable[Atom] = ()) -> None:
        """A part of the rules with its facts, unless it is already there."""
        if (part, *arguments) not in self._grounded:
            self._grounded.add((part, *arguments))
            if text := "".join(f"{name}({','.join(map(str, row))})." for name, *row in facts):
                self._logic.control.add(block := f"facts{len(self._grounded)}", [], text)
                self._logic.ground(block)
            self._logic.ground(part, *arguments)
