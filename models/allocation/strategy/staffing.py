"""A tight program: a column for each way to run an operation, that is, a workstation with a crew."""

from collections import defaultdict
from collections.abc import Container, Iterable, Mapping, Sequence
from functools import partial

import numpy as np

from ....hybrid import Master, Plan, Search
from ....presolve import Floats
from .. import plant
from ..plan import as_plan
from .crews import Crew, Supply, crews

# The columns through which an operation uses each resource or workstation, by its kind and name.
Uses = dict[tuple[str, str], list[int]]
Shortlist = Mapping[str, list[tuple[str, Crew]]]


class Staffing:
    """The master's costs are the negated profit.

    `acquirable` are the pairs of resource and property that may be relied on. With `counting`, crews that
    differ only in their acquisitions are kept apart. `only` limits the program to some operations in each
    state, and each of these is then accepted by itself and not with its project. `shortlists` limits it to
    some states and, where one has a list, to the listed workstations and crews of each operation.
    """

    def __init__(
        self,
        search: Search,
        acquirable: Iterable[tuple[str, str]] = (),
        counting: bool = False,
        only: Mapping[str, Container[str]] | None = None,
        shortlists: Mapping[str, Shortlist | None] | None = None,
    ) -> None:
        self.facts, self.master, self._counting, self._only = search.facts, Master(search), counting, only
        self.accepts: dict[tuple[str, str], int] = {}
        self._places: dict[int, tuple[str, str, str]] = {}
        self._supplies: dict[int, tuple[str, str, tuple[Supply, ...]]] = {}
        self._limits = {
            (kind, name): (most, cost)
            for kind, relation in (
                ("resource", "multidimensional_resources"),
                ("workstation", "workstations"),
            )
            for name, most, cost in self.facts.rows(relation)
        }
        self._needs: dict[str, tuple[str, ...]] = defaultdict(tuple)
        for operation, needed in self.facts.query(
            "SELECT operation, property FROM properties_for_operations WHERE needed ORDER BY property"
        ):
            self._needs[operation] += (needed,)
        with search.stage("build"):
            abilities = self._abilities(acquirable)
            for name, state in plant.states(self.facts).items():
                if (only is None or name in only) and (shortlists is None or name in shortlists):
                    self._add_state(name, self._offers(state, abilities), (shortlists or {}).get(name))

    def accept_all(self) -> None:
        for column in self.accepts.values():
            self.master.lower[column] = 1

    def charge_only(self, columns: Iterable[int], cost: float = 1.0) -> None:
        self.master.cost = [0.0] * len(self.master.cost)
        for column in columns:
            self.master.cost[column] = cost

    def _abilities(self, acquirable: Iterable[tuple[str, str]]) -> dict[str, list[Supply]]:
        had = self.facts.query("SELECT resource, property FROM resource_properties WHERE has")
        abilities = defaultdict(list)
        for (resource, name), new in (dict.fromkeys(acquirable, True) | dict.fromkeys(had, False)).items():
            abilities[resource].append(Supply(resource, name, new))
        return abilities

    def _offers(
        self, state: plant.State, abilities: dict[str, list[Supply]]
    ) -> dict[str, dict[str, tuple[Supply, ...]]]:
        """For each property, the workstations where it can be supplied, and by whom."""
        offers: dict[str, dict[str, tuple[Supply, ...]]] = defaultdict(dict)
        for place, resource, allowed in self.facts.rows("possible_allocations"):
            if allowed and place in state.workstations and resource in state.resources:
                for supply in abilities[resource]:
                    offers[supply.property][place] = (*offers[supply.property].get(place, ()), supply)
        return offers

    def _add_state(
        self, state: str, offers: dict[str, dict[str, tuple[Supply, ...]]], shortlist: Shortlist | None
    ) -> None:
        operations = self.facts.rows("operations")
        if self._only is not None:
            operations = [
                (name, name, duration) for name, _, duration in operations if name in self._only[state]
            ]
        for project, value in (
            self.facts.rows("orders") if self._only is None else ((row[0], 0) for row in operations)
        ):
            self.accepts[state, project] = self.master.add_column(-value)
        uses: dict[str, Uses] = {}
        for operation, project, duration in operations:
            runs = self.master.add_row({self.accepts[state, project]: -1}, 0, 0)
            uses[operation] = defaultdict(list)
            needed = [offers[name] for name in self._needs[operation]]
            for place, crew in () if shortlist is None else shortlist[operation]:
                self._add_crew((state, operation, place), duration, crew, runs, uses[operation])
            for place in needed[0] if shortlist is None else ():
                candidates = tuple(places.get(place, ()) for places in needed)
                if all(candidates):
                    self._add_ways((state, operation, place), duration, candidates, runs, uses[operation])
        self._add_limits(uses)

    def _add_ways(
        self,
        where: tuple[str, str, str],
        duration: float,
        candidates: tuple[tuple[Supply, ...], ...],
        runs: int,
        uses: Uses,
    ) -> None:
        if (listed := crews(candidates, self._counting)) is not None:
            for crew in listed:
                self._add_crew(where, duration, crew, runs, uses)
            return
        column, place = partial(self._add_column, where, duration, uses), ("workstation", where[2])
        here = column([place], (), [runs])
        self._places[here] = where
        names = dict.fromkeys(supply.resource for suppliers in candidates for supply in suppliers)
        works = {name: column([("resource", name)], ()) for name in names}
        for suppliers in candidates:
            supplied = self.master.add_row({here: -1}, 0, 0)
            for supply in suppliers:
                self.master.add_row(
                    {column([], (supply,), [supplied]): 1, works[supply.resource]: -1}, upper=0
                )

    def _add_crew(
        self, where: tuple[str, str, str], duration: float, crew: Crew, runs: int, uses: Uses
    ) -> None:
        used = [("workstation", where[2]), *(("resource", name) for name in crew.resources)]
        self._places[self._add_column(where, duration, uses, used, crew.supplies, [runs])] = where

    def _add_column(
        self,
        where: tuple[str, str, str],
        duration: float,
        uses: Uses,
        used: Iterable[tuple[str, str]],
        supplies: tuple[Supply, ...],
        rows: Sequence[int] = (),
    ) -> int:
        cost, at = 0.0, len(self.master.cost)
        for each in used:
            cost += self._limits[each][1]
            uses[each].append(at)
        self._supplies[at] = (where[0], where[1], supplies)
        return self.master.add_column(duration * cost, rows=rows)

    def _add_limits(self, uses: dict[str, Uses]) -> None:
        """Only where more operations compete than there is room for."""
        contests: dict[tuple[tuple[str, str], tuple[str, ...]], None] = {}
        for group in plant.overlap_groups(self.facts):
            rivals = defaultdict(list)
            for operation in group:
                for used in uses.get(operation, ()):
                    rivals[used].append(operation)
            contests |= {
                (used, tuple(who)): None for used, who in rivals.items() if len(who) > self._limits[used][0]
            }
        for used, operations in contests:
            self.master.add_row(
                [at for each in operations for at in uses[each][used]], upper=self._limits[used][0]
            )

    def add_acquisitions(self) -> list[int]:
        """A column for each acquisition, without which no column that relies on it can be chosen."""
        relying: dict[Supply, dict[tuple[str, str], list[int]]] = defaultdict(lambda: defaultdict(list))
        for column, (state, operation, supplies) in self._supplies.items():
            for supply in supplies:
                if supply.acquired and self.master.upper[column]:
                    relying[supply][state, operation].append(column)
        acquisitions = [self.master.add_column() for _ in relying]
        for acquisition, by_operation in zip(acquisitions, relying.values(), strict=True):
            for columns in by_operation.values():
                self.master.add_row(dict.fromkeys(columns, 1) | {acquisition: -1}, upper=0)
        return acquisitions

    def plan(self, values: Floats) -> Plan:
        chosen = np.flatnonzero(values > 0.5).tolist()
        supplied = [self._supplies[column] for column in chosen if column in self._supplies]
        return as_plan(
            self.facts,
            [key for key, column in self.accepts.items() if values[column] > 0.5],
            [self._places[column] for column in chosen if column in self._places],
            [
                (state, operation, *supply[:2])
                for state, operation, supplies in supplied
                for supply in supplies
            ],
        )
