"""The plant in numbers and bit sets, with every way to run each operation: a workstation and a crew."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from typing import NamedTuple

from ....facts import Facts
from ....hybrid import Plan
from .. import plant
from ..plan import as_plan
from .crews import Supply

# Partial crews that are kept for one set of needs in one workstation.
MOST_CREWS = 400
_MOST_WAYS = 600_000
_MANY_WAYS, _BUSY, _CROWDED_SHARE = 25, 0.8, 0.1


class Way(NamedTuple):
    """Items are workstations and resources, numbered together. The workstation comes first."""

    rate: float  # the cost for each unit of time
    mask: int
    items: tuple[int, ...]


class Ways:
    """`complete` says that no way is left out but those with a resource to spare."""

    def __init__(self, facts: Facts, acquirable: Iterable[tuple[str, str]]) -> None:
        self.facts, self.complete = facts, True
        places, resources = facts.rows("workstations"), facts.rows("multidimensional_resources")
        self.names: list[str] = [row[0] for row in places + resources]
        self.limits: list[int] = [row[1] for row in places + resources]
        self.rates: list[float] = [row[2] for row in places + resources]
        place_number = {row[0]: at for at, row in enumerate(places)}
        resource_number = {row[0]: at for at, row in enumerate(resources, len(places))}
        self.lost = {
            name: sum(1 << at for each, at in place_number.items() if each not in state.workstations)
            + sum(1 << at for each, at in resource_number.items() if each not in state.resources)
            for name, state in plant.states(facts).items()
        }

        self.projects: list[str] = [row[0] for row in facts.rows("orders")]
        self.values: list[float] = [row[1] for row in facts.rows("orders")]
        project_number = {name: at for at, name in enumerate(self.projects)}
        self.operations: list[str] = [row[0] for row in facts.rows("operations")]
        self.project_of: list[int] = [project_number[row[1]] for row in facts.rows("operations")]
        self.durations: list[float] = [row[2] for row in facts.rows("operations")]
        number = {name: at for at, name in enumerate(self.operations)}
        self.groups = [[number[name] for name in group] for group in plant.overlap_groups(facts)]
        self.needs: list[tuple[str, ...]] = [()] * len(number)
        for operation, needed in facts.query(
            "SELECT operation, property FROM properties_for_operations WHERE needed ORDER BY property"
        ):
            self.needs[number[operation]] += (needed,)

        figures = (*self.values, *self.durations, *self.rates)
        self.whole_profits = all(figure % 1 == 0 and figure < 1e12 for figure in figures)
        self.least_profit = -sum(self.durations) * sum(self.rates) - 1  # no plan is as bad

        had = facts.query("SELECT resource, property FROM resource_properties WHERE has")
        # For each resource, its properties and whether they must be acquired.
        self.able: dict[int, dict[str, bool]] = defaultdict(dict)
        for (resource, name), new in (dict.fromkeys(acquirable, True) | dict.fromkeys(had, False)).items():
            self.able[resource_number[resource]][name] = new
        self.suppliers: dict[str, dict[int, list[int]]] = defaultdict(dict)  # by property and workstation
        for place, resource, allowed in facts.rows("possible_allocations"):
            for name in self.able[resource_number[resource]] if allowed else ():
                self.suppliers[name].setdefault(place_number[place], []).append(resource_number[resource])

    def are_many(self) -> bool:
        """Whether operations have so many ways that the LP over all of them would be slow."""
        count = sum(
            times * math.prod(len(self.suppliers[name].get(place, ())) for name in needs)
            for needs, times in Counter(self.needs).items()
            for place in self.suppliers[needs[0]]
        )
        return count > _MANY_WAYS * len(self.needs)

    def are_scarce(self) -> bool:
        """Whether overlapping operations often need nearly all the room, or all who have a property."""
        room = sum(self.limits[place] for place in {p for places in self.suppliers.values() for p in places})
        units = {
            name: sum(self.limits[each] for each in set().union(*places.values()))
            for name, places in self.suppliers.items()
        }
        crowded = sum(
            len(group) > _BUSY * room
            or any(
                n > units.get(name, 0) for name, n in Counter(f for o in group for f in self.needs[o]).items()
            )
            for group in self.groups
        )
        return crowded > _CROWDED_SHARE * len(self.groups)

    @cached_property
    def listed(self) -> list[list[Way]]:
        """For each operation, its ways, cheapest first."""
        known: dict[tuple[str, ...], list[Way]] = {}
        for needs in dict.fromkeys(self.needs):
            ways = sorted(way for place in self.suppliers[needs[0]] for way in self._ways_in(place, needs))
            known[needs] = ways[: max(100, _MOST_WAYS // len(self.needs))]
            self.complete &= len(known[needs]) == len(ways)
        return [known[needs] for needs in self.needs]

    def _ways_in(self, place: int, needs: tuple[str, ...]) -> Iterator[Way]:
        candidates = [self.suppliers[name].get(place, []) for name in needs]
        covers: dict[int, int] = defaultdict(int)
        for at, suppliers in enumerate(candidates):
            for resource in suppliers:
                covers[resource] |= 1 << at
        # Each crew by its mask, with its rate, its items, and the needs that it covers once and twice.
        crews: dict[int, tuple[float, tuple[int, ...], int, int]] = {
            1 << place: (self.rates[place], (place,), 0, 0)
        }
        for at, suppliers in enumerate(candidates):
            grown = {mask: crew for mask, crew in crews.items() if crew[2] >> at & 1}
            for mask, (rate, items, once, twice) in crews.items():
                for each in () if once >> at & 1 else suppliers:
                    doubled = twice | once & covers[each]
                    if doubled == twice or all(covers[other] & ~doubled for other in items[1:]):
                        crew = rate + self.rates[each], (*items, each), once | covers[each], doubled
                        grown[mask | 1 << each] = crew
            self.complete &= len(grown) <= MOST_CREWS
            crews = grown
            if len(grown) > MOST_CREWS:
                crews = dict(sorted(grown.items(), key=lambda item: item[1])[:MOST_CREWS])
        return (Way(rate, mask, items) for mask, (rate, items, _, _) in crews.items())

    def supplies(self, operation: int, way: Way) -> list[list[Supply]]:
        """For each need, who of the crew may supply it. Nothing is acquired that one of them has."""
        choices = []
        for name in self.needs[operation]:
            able = [
                Supply(self.names[m], name, self.able[m][name]) for m in way.items[1:] if name in self.able[m]
            ]
            choices.append([each for each in able if not each.acquired][:1] or able)
        return choices

    def objective(self, plan: Plan, question: str) -> float | None:
        """For the questions in which all projects run."""
        if question == "q3":
            return math.fsum(self.profit(self.chosen(plan, state)) for state in self.lost)
        return len(plan["acquire"]) if question == "q2" else None

    def chosen(self, plan: Plan, state: str) -> list[Way | None]:
        """Each operation's way in one state of the plan."""
        places = len(self.facts.rows("workstations"))
        place_at = {name: at for at, name in enumerate(self.names[:places])}
        resource_at = {name: at for at, name in enumerate(self.names[places:], places)}
        used = {
            row["operation"]: {place_at[row["workstation"]]: None}
            for row in plan["place"]
            if row["state"] == state
        }
        for row in plan["assign"]:
            if row["state"] == state:
                used[row["operation"]][resource_at[row["resource"]]] = None
        return [
            Way(sum(self.rates[at] for at in items), sum(1 << at for at in items), tuple(items))
            if items
            else None
            for items in map(used.get, self.operations)
        ]

    def profit(self, chosen: Sequence[Way | None]) -> float:
        left = {self.project_of[at] for at, way in enumerate(chosen) if way is None}
        earned = math.fsum(value for at, value in enumerate(self.values) if at not in left)
        return earned - math.fsum(
            way.rate * time for way, time in zip(chosen, self.durations, strict=True) if way
        )

    def plan(self, rosters: Mapping[str, Sequence[Way | None]]) -> Plan:
        """From each state's way for each operation. A project without operations always runs."""
        accepted, places, supplied = [], [], []
        acquired: set[Supply] = set()
        settled: dict[tuple[tuple[str, ...], int], list[Supply]] = {}
        for state, chosen in rosters.items():
            left = {self.project_of[at] for at, way in enumerate(chosen) if way is None}
            accepted += [(state, name) for at, name in enumerate(self.projects) if at not in left]
            for at, way in enumerate(chosen):
                if way is not None:
                    if (key := (self.needs[at], way.mask)) not in settled:
                        settled[key] = [
                            max(each, key=acquired.__contains__) for each in self.supplies(at, way)
                        ]
                    supplies = settled[key]
                    acquired.update(each for each in supplies if each.acquired)
                    places.append((state, self.operations[at], self.names[way.items[0]]))
                    supplied += [(state, self.operations[at], *each[:2]) for each in supplies]
        return as_plan(self.facts, accepted, places, supplied)
