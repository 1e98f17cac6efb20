"""What follows from the facts and settings: the states, what can be acquired, and who competes."""

from dataclasses import dataclass

import networkx as nx

from ...facts import Facts
from ...hybrid import per_facts

# Times are compared to this many decimals, so that 0.1 + 0.2 does not run past 0.3.
_DECIMALS = 7


@dataclass(frozen=True)
class State:
    resources: frozenset[str]
    workstations: frozenset[str]


@per_facts
def states(facts: Facts) -> dict[str, State]:
    resources = [row[0] for row in facts.rows("multidimensional_resources")]
    down = frozenset(facts.settings["down"])
    stated = {
        name: State(
            _available(facts, "unavailability_resources", name) - down,
            _available(facts, "unavailability_workstations", name) - down,
        )
        for (name,) in facts.rows("unavailability")
    } or {
        "u1": State(
            frozenset(resources) - down, frozenset(row[0] for row in facts.rows("workstations")) - down
        )
    }
    if facts.settings["states"] == "facts":
        return stated
    return {
        f"{name}_{lost}_down" if len(stated) > 1 else f"{lost}_down": State(
            state.resources - {lost}, state.workstations
        )
        for name, state in stated.items()
        for lost in resources
    }


def _available(facts: Facts, relation: str, state: str) -> frozenset[str]:
    return frozenset(
        row[1] for row in facts.query(f"SELECT * FROM {relation} WHERE state = ? AND available", [state])
    )


def acquirable(facts: Facts) -> list[tuple[str, str]]:
    if facts.settings["acquire"] == "any":
        return facts.query("SELECT resource, property FROM multidimensional_resources, properties")
    return facts.query("SELECT resource, property FROM resource_properties WHERE can_acquire")


@per_facts
def overlap_groups(facts: Facts) -> list[list[str]]:
    """The sets of operations that count together against units and capacities."""
    names = [row[0] for row in facts.rows("operations")]
    rank = {name: at for at, name in enumerate(names)}
    moments = _moments(facts, rank) if facts.has("schedule") else None
    if moments is not None and facts.settings["overlap"] == "exact":
        return [[names[at] for at in moment] for moment in moments]
    if moments is None:
        listed = facts.query("SELECT first, second FROM sequence_constraints WHERE overlap")
        pairs = {(rank[first], rank[second]) for first, second in listed}
    else:
        pairs = {
            (first, second) for moment in moments for first in moment for second in moment if first != second
        }
    if facts.settings["overlap"] == "published":
        neighbours: list[list[str]] = [[] for _ in names]
        for first, second in sorted(pairs):
            neighbours[first].append(names[second])
        return neighbours
    return [[names[at] for at in clique] for clique in sorted(map(sorted, _cliques(len(names), pairs)))]


def _cliques(count: int, pairs: set[tuple[int, int]]) -> list[list[int]]:
    """The maximal cliques. Overlaps that come from a schedule yield them in one pass."""
    around: list[set[int]] = [set() for _ in range(count)]
    for first, second in pairs:
        around[first].add(second)
        around[second].add(first)
    # Maximum cardinality search: in a chordal graph, the neighbours that come before a node form a clique.
    earlier: list[list[int]] = [[] for _ in range(count)]
    waiting, cliques = dict.fromkeys(range(count), 0), [list[int]()]
    while waiting:
        del waiting[node := max(waiting, key=waiting.__getitem__)]
        if (before := earlier[node]) and not around[before[-1]].issuperset(before[:-1]):
            graph = nx.empty_graph(count)
            graph.add_edges_from((first, second) for first, second in pairs if first != second)
            return list(nx.find_cliques(graph))
        if len(before) == len(cliques[-1]):
            cliques.pop()
        cliques.append([*before, node])
        for other in around[node] & waiting.keys():
            earlier[other].append(node)
            waiting[other] += 1
    return cliques if count else []


def _moments(facts: Facts, rank: dict[str, int]) -> list[list[int]]:
    """The maximal cliques of a schedule: what runs just before an end that follows a start."""
    events, moments = [], []
    for operation, start, duration in facts.query(
        "SELECT operation, start, duration FROM schedule JOIN operations USING (operation)"
    ):
        begins, ends = round(start, _DECIMALS), round(start + duration, _DECIMALS)
        if begins < ends:
            events += [(begins, True, rank[operation]), (ends, False, rank[operation])]
        else:
            moments.append([rank[operation]])
    running: set[int] = set()
    grown = False
    for _, starting, at in sorted(events):
        if grown and not starting:
            moments.append(sorted(running))
        running ^= {at}
        grown = starting
    return moments
