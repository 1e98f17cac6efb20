"""A tight plant: a greedy plan at once, prices for a bound, and then local search beside ever larger MIPs."""

import math
from dataclasses import replace
from functools import partial, reduce
from itertools import count
from operator import and_

from ....hybrid import Search
from . import roomy
from .prices import Pricing
from .state_search import Record, StateSearch
from .ways import Ways

_PRICING_STEPS = 300
_FIRST_NODES = 100
_STATES_A_BATCH = 5  # for each core, between two plans
_LONG, _FEW_WAYS = 200, 60
# Beyond this many columns, the proof of q5's fewest acquisitions would need gigabytes.
_MOST_COLUMNS = 200_000


def first_plan(search: Search, ways: Ways) -> None:
    """One in which all projects run, if local search soon finds it."""
    listed, rosters, start = ways.listed, {}, None
    for name, lost in ways.lost.items():
        state = StateSearch(search, ways, lost, Record())
        state.begin(start)
        state.anneal(3 * len(listed), until_plan=True)
        if state.record.chosen is None:
            return
        start = rosters[name] = state.record.chosen
    plan = ways.plan(rosters)
    search.offer(plan, ways.objective(plan, search.question), "local search")


def most_profit(search: Search, ways: Ways) -> None:
    plant = _Plant(search, ways)
    if len(ways.lost) == 1:
        plant.solve_one()
    else:
        plant.solve_each()
    if search.question == "q5" and search.settled and not search.stopped:
        plant.fewest_acquisitions()


class _Plant:
    def __init__(self, search: Search, ways: Ways) -> None:
        self.search, self.ways, self.listed = search, ways, ways.listed
        self.pricing = Pricing(ways, all_run=search.question == "q3")
        self.records = {name: Record() for name in ways.lost}
        self._offered = -math.inf

    def solve_one(self) -> None:
        [(name, record)], search, size = self.records.items(), self.search, len(self.listed)
        state = self._state(name, record)
        state.tell = lambda record, method: self._publish(method)
        state.begin()
        # A long schedule with few ways falls apart in the LP, which then need not wait for the prices.
        falls_apart = size > _LONG and sum(map(len, self.listed)) < _FEW_WAYS * size

        def warm_up() -> None:
            state.price(self.pricing, _PRICING_STEPS)
            state.begin()
            state.anneal(min(10 * size, 1500))

        def improve(search: Search) -> Record:
            if falls_apart:
                warm_up()
            for lap in range(0 if falls_apart else 2) if threads == 1 else count():
                if not state.open:
                    break
                state.anneal(30 * size * 2 ** min(lap, 6))
            return record

        def prove(search: Search) -> Record:
            if not falls_apart:
                state.solve_among(name, 6 * size, _FIRST_NODES)
            state.solve_among(name)
            return record

        threads = search.threads
        if not falls_apart:
            warm_up()
        if not state.open:
            return
        for found in search.map(lambda own, method: method(own), [improve, prove]):
            if found.profit > record.profit:
                record.chosen, record.profit = found.chosen, found.profit
            record.bound = min(record.bound, found.bound)

    def solve_each(self) -> None:
        """Every state starts from the plan and prices of a plant that lacks nothing, and gets equal turns."""
        search, lacks = self.search, self.ways.lost.values()
        whole = StateSearch(search, self.ways, reduce(and_, lacks), Record())
        whole.begin()
        self._derive(whole)
        whole.price(self.pricing, _PRICING_STEPS)
        whole.begin()
        whole.anneal(10 * len(self.listed))
        self._derive(whole)
        for lap in count():
            waiting = [name for name, record in self.records.items() if not record.proven]
            if not waiting or search.stopped or search.settled:
                return
            for first in range(0, len(waiting), batch := _STATES_A_BATCH * search.threads):
                if not search.stopped:
                    names = waiting[first : first + batch]
                    self.records.update(zip(names, search.map(partial(self._turn, lap), names), strict=True))
                    self._publish("local search and crew MIP")

    def fewest_acquisitions(self) -> None:
        """Among the ways that an optimal plan can use. A spare resource matters only if it costs nothing."""
        ways, shortlists, columns = self.ways, {}, 0
        self.search.prove(0, "counting", rank=1)
        if not (ways.complete and all(ways.durations) and all(ways.rates)):
            roomy.most_profit(self.search)
            return
        for name, record in self.records.items():
            state = self._state(name, record)
            state.price(self.pricing, 0)
            shortlists[name] = state.shortlist(state.room(), variants=True)
            if (columns := columns + sum(map(len, shortlists[name].values()))) > _MOST_COLUMNS:
                self.search.warn(
                    "The profit is proven. The plant is too large to prove the fewest acquisitions."
                )
                return
        roomy.most_profit(self.search, shortlists)

    def _state(self, name: str, record: Record) -> StateSearch:
        return StateSearch(self.search, self.ways, self.ways.lost[name], record)

    def _derive(self, whole: StateSearch) -> None:
        for name, record in self.records.items():
            if not self.search.stopped:
                record.bound, record.rents = min(record.bound, whole.record.bound), whole.record.rents
                state = self._state(name, record)
                state.roster.imitate(whole.roster)
                state.begin(whole.record.chosen)
        self._publish("greedy")

    def _turn(self, lap: int, search: Search, name: str) -> Record:
        state, size = self._state(name, replace(self.records[name])), len(self.listed)
        if not search.stopped:
            state.roster.random.seed(search.seed + lap)
            state.price(self.pricing, 60 if lap < 2 else 200)
            state.anneal(5 * size * 2 ** min(lap, 8))
            if lap:
                state.solve_among(
                    name, 2 * size * 2**lap if lap < 5 else None, _FIRST_NODES * 2 ** min(lap, 20)
                )
        return state.record

    def _publish(self, method: str) -> None:
        search, records = self.search, self.records
        rosters = {name: record.chosen for name, record in records.items() if record.chosen is not None}
        profit = math.fsum(record.profit for record in records.values())
        if len(rosters) == len(records) and profit > max(self._offered, search.best or -math.inf):
            plan, self._offered = self.ways.plan(rosters), profit
            search.offer(plan, (profit, len(plan["acquire"])) if search.question == "q5" else profit, method)
        bounds = [record.profit if record.proven else record.bound for record in records.values()]
        if -math.inf in bounds:
            search.refute(method)
        elif math.inf not in bounds:
            search.prove(math.fsum(bounds), method)
