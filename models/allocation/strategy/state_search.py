"""The best plan and bound of one state, and the methods that improve them. States are independent."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from itertools import product
from random import Random

import numpy as np

from ....hybrid import LpGuidedSearch, Search
from ....presolve import Floats, tolerances
from .. import plant
from .crews import Crew
from .prices import Prices, Pricing
from .roster import Chosen, Roster
from .staffing import Shortlist, Staffing
from .ways import Ways

_HOT, _COLD = 0.05, 0.005
_STEPS_A_LOOK = 300


@dataclass
class Record:
    """What passes between processes."""

    chosen: Chosen | None = None
    profit: float = -math.inf
    bound: float = math.inf
    rents: Floats | None = None

    @property
    def proven(self) -> bool:
        slack = tolerances.objective_slack(self.profit) / 100 if self.chosen is not None else 0
        return self.bound <= self.profit + slack


class StateSearch:
    """`tell` hears of every change to the record, with the method that made it."""

    def __init__(
        self,
        search: Search,
        ways: Ways,
        lost: int,
        record: Record,
        tell: Callable[[Record, str], None] = lambda record, method: None,
    ) -> None:
        self.search, self.ways, self.listed, self.lost = search, ways, ways.listed, lost
        self.record, self.tell, self.all_run = record, tell, search.question in ("q1", "q2", "q3")
        self.roster = Roster(ways, lost, self.all_run, Random(search.seed))
        self.prices: Prices | None = None

    @property
    def open(self) -> bool:
        return not (self.record.proven or self.search.stopped or self.search.settled)

    def begin(self, start: Chosen | None = None) -> None:
        self.roster.adopt(start or [None] * len(self.listed))
        self.roster.fill()
        self._found(list(self.roster.chosen), "greedy")

    def price(self, pricing: Pricing, steps: int) -> None:
        self.prices = pricing.improve(self.search, self.lost, steps, self.record.rents)
        self.record.rents = self.prices.rents
        self.roster.follow(self.prices)
        if self.ways.complete:
            self._bounded(self.prices.bound, "prices on resources")

    def anneal(self, steps: int, until_plan: bool = False) -> None:
        """A walk from the best plan that slowly cools."""
        if self.record.chosen is not None:
            self.roster.adopt(self.record.chosen)
        for done in range(0, steps, _STEPS_A_LOOK):
            if not self.open or until_plan and self.record.chosen is not None:
                return
            heat = _HOT * (_COLD / _HOT) ** (done / steps)
            self._found(self.roster.walk(min(steps, _STEPS_A_LOOK), heat), "local search")

    def solve_among(self, state: str, count: int | None = None, nodes: int | None = None) -> None:
        """The MIP on the `count` best-priced ways; by default on all that a better plan could use."""
        if not self.open:
            return
        shortlist, outside = self._core(count)
        acquirable = () if self.all_run else plant.acquirable(self.search.facts)
        staffing = Staffing(self.search, acquirable, shortlists={state: shortlist})
        if self.all_run:
            staffing.accept_all()
        reached = self.record.profit

        def found(values: Floats) -> None:
            self._found(self.ways.chosen(staffing.plan(values), state), "crew MIP")

        def bounded(cost: float) -> None:
            self._bounded(max(-cost, outside, reached), "crew MIP")

        if nodes is None:
            program = staffing.master.program()
            outcome = LpGuidedSearch(
                self.search, program, list(staffing.accepts.values()), found, bounded
            ).solve()
        else:
            cutoff = -reached - 0.5 * self.ways.whole_profits if math.isfinite(reached) else None
            outcome = staffing.master.solve(nodes=nodes, cutoff=cutoff, on_values=found, on_bound=bounded)
        if outcome.values is not None:
            found(outcome.values)
        if outcome.status == "optimal":
            bounded(-self.record.profit)
        elif outcome.status == "infeasible" or outcome.bound is not None:
            bounded(math.inf if outcome.bound is None else outcome.bound)

    def _core(self, count: int | None) -> tuple[Shortlist | None, float]:
        """The ways to keep, and a bound on the plans that use another."""
        if self.prices is None or count is None and not self.ways.complete:
            return None, -math.inf
        room, extras = self.room(), np.sort(np.concatenate(self.prices.extras))
        if count is not None and count < len(extras):
            room = min(room, extras[count])
        least_left_out = np.append(extras[extras > room], math.inf)[0]
        return self.shortlist(room), self.prices.bound - least_left_out if self.ways.complete else math.inf

    def room(self) -> float:
        """No plan as good as the best one has a way with a greater extra."""
        assert self.prices is not None
        return self.prices.bound - self.record.profit + 1e3 * tolerances.objective_slack(self.prices.bound)

    def shortlist(self, room: float, variants: bool = False) -> Shortlist:
        """The ways within this extra; with `variants`, once for each choice of who acquires what."""
        assert self.prices is not None
        ways, found = self.ways, {}
        for at, (own, extras) in enumerate(zip(self.listed, self.prices.extras, strict=True)):
            # The project's loss at these prices is paid as well.
            loss = 0 if self.all_run else max(0.0, -self.prices.gains[ways.project_of[at]])
            near = [own[way] for way in np.flatnonzero(extras <= min(room, self.room() - loss)).tolist()]
            found[ways.operations[at]] = [
                (ways.names[way.items[0]], Crew(tuple(ways.names[m] for m in way.items[1:]), supplies))
                for way in near
                if not way.mask & self.lost
                for supplies in product(*(each if variants else each[:1] for each in ways.supplies(at, way)))
            ]
        return found

    def _found(self, chosen: Chosen, method: str) -> None:
        if (
            not (self.all_run and None in chosen)
            and (profit := self.ways.profit(chosen)) > self.record.profit
        ):
            self.record.chosen, self.record.profit = chosen, profit
            self.tell(self.record, method)

    def _bounded(self, bound: float, method: str) -> None:
        if self.ways.whole_profits and math.isfinite(bound):
            bound = math.floor(bound + 1e-4 + tolerances.objective_slack(bound))
        if bound < self.ways.least_profit:
            bound = -math.inf
        if bound < self.record.bound:
            self.record.bound = bound
            self.tell(self.record, method)
