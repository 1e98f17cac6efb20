"""What the facts imply whatever the settings: merged operations, their directions and their conflicts."""

import weakref
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations

import networkx as nx

from ...facts import Facts
from ...hybrid import per_facts
from .cliques import Conflicts, Pair

MODULE, HEAD, MACHINE = ("spindle", "module"), ("turret",), ("machine",)


@dataclass(frozen=True)
class Cut:
    """What one stroke of a module does to one part."""

    side: str
    stroke: float
    feed_min: float
    feed_max: float

    def joined(self, other: "Cut") -> "Cut":
        return Cut(
            self.side,
            max(self.stroke, other.stroke),
            max(self.feed_min, other.feed_min),
            min(self.feed_max, other.feed_max),
        )

    def fits(self, other: "Cut") -> bool:
        return max(self.feed_min, other.feed_min) <= min(self.feed_max, other.feed_max)

    @property
    def time(self) -> float:
        """Without the approach."""
        return self.stroke / self.feed_max


def classes(facts: Facts, levels: tuple[str, ...]) -> list[list[str]]:
    """The operations, split into the sets that `together` ties at these levels, in input order."""
    tied = nx.utils.UnionFind()
    for first, second, level in facts.rows("together"):
        if level in levels:
            tied.union(first, second)
    members = defaultdict(list)
    for operation, *_ in facts.rows("operations"):
        members[tied[operation]].append(operation)
    return list(members.values())


def usable_directions(facts: Facts) -> dict[str, set[int]]:
    """For each operation, the directions that it allows and some orientation turns its side to."""
    reached = {(part, side, direction) for part, _, side, direction in facts.rows("orientations")}
    allowed = set(facts.rows("directions"))
    return {
        operation: {j for j in range(1, 5) if (operation, j) in allowed and (part, side, j) in reached}
        for operation, part, side, *_ in facts.rows("operations")
    }


class Line:
    """Operations that must share a module form a group. Groups are numbered so that precedence ascends."""

    def __init__(self, facts: Facts) -> None:
        self.facts = facts
        groups = classes(facts, MODULE)
        number = {operation: g for g, members in enumerate(groups) for operation in members}
        graph = nx.DiGraph()  # given the edges here, networkx would import pandas to rule out a data frame
        graph.add_edges_from((number[a], number[b]) for a, b in facts.rows("precedes"))
        graph.add_nodes_from(range(len(groups)))
        order = list(nx.lexicographical_topological_sort(graph))
        graph = nx.relabel_nodes(graph, {old: new for new, old in enumerate(order)})
        self.groups: list[list[str]] = [groups[g] for g in order]
        self.group_of = {operation: g for g, members in enumerate(self.groups) for operation in members}
        self.arcs: list[Pair] = sorted(nx.transitive_reduction(graph).edges)
        self.closure: set[Pair] = set(nx.transitive_closure_dag(graph).edges)
        self.same_head = self._leaders(MODULE + HEAD)
        self.same_machine = self._leaders(MODULE + HEAD + MACHINE)

    def _leaders(self, levels: tuple[str, ...]) -> list[int]:
        """For each group, the lowest group that it is tied to."""
        leader: dict[int, int] = {}
        for members in classes(self.facts, levels):
            groups = {self.group_of[operation] for operation in members}
            leader |= dict.fromkeys(groups, min(groups))
        return [leader[g] for g in range(len(self.groups))]

    @cached_property
    def cuts(self) -> list[dict[str, Cut]]:
        """For each group, what it does to each of its parts."""
        cuts: list[dict[str, Cut]] = [{} for _ in self.groups]
        for operation, part, *figures in self.facts.rows("operations"):
            cut, of_group = Cut(*figures), cuts[self.group_of[operation]]
            of_group[part] = cut.joined(of_group.get(part, cut))
        return cuts

    @cached_property
    def directions(self) -> list[set[int]]:
        """For each group, the directions that suit everything on its head."""
        common = {leader: {1, 2, 3, 4} for leader in self.same_head}
        for operation, usable in usable_directions(self.facts).items():
            common[self.same_head[self.group_of[operation]]] &= usable
        return [common[leader] for leader in self.same_head]

    @cached_property
    def orientations(self) -> dict[str, list[str]]:
        found: dict[str, dict[str, None]] = defaultdict(dict)
        for part, orientation, *_ in self.facts.rows("orientations"):
            found[part][orientation] = None
        return {part: list(names) for part, names in found.items()}

    @cached_property
    def apart(self) -> dict[str, set[Pair]]:
        """By level, pairs of groups with the lower first. By turret, a group can be paired with itself."""
        pairs = defaultdict(set)
        for first, second, level in self.facts.rows("apart"):
            pairs[level].add((self.group_of[first], self.group_of[second]))
        return {level: _ordered(pairs[level]) for level in ("module", "turret", "machine")}

    @cached_property
    def _shared_cuts(self) -> list[tuple[Pair, Cut, Cut]]:
        return [
            ((g, h), ours[part], theirs[part])
            for (g, ours), (h, theirs) in combinations(enumerate(self.cuts), 2)
            for part in ours
            if part in theirs
        ]

    @cached_property
    def _two_strokes(self) -> set[Pair]:
        no_feed = {pair for pair, ours, theirs in self._shared_cuts if not ours.fits(theirs)}
        return self.apart["module"] | self.closure | no_feed

    @cached_property
    def _out_of_reach(self) -> set[Pair]:
        """Pairs that no head can reach: on two sides of one part, or with no direction in common."""
        pairs = combinations(range(len(self.groups)), 2)
        elsewhere = {(g, h) for g, h in pairs if self.directions[g].isdisjoint(self.directions[h])}
        return elsewhere | {pair for pair, ours, theirs in self._shared_cuts if ours.side != theirs.side}

    @cached_property
    def conflicts(self) -> dict[str, Conflicts]:
        """The pairs of groups that never share a machine, a head and a module."""
        machine = _spread(self.apart["machine"], self.same_machine)
        head = (
            _spread(self._out_of_reach | self.apart["turret"] & self._two_strokes, self.same_head) | machine
        )
        module = self._two_strokes | head
        return {"machine": Conflicts(machine), "head": Conflicts(head), "module": Conflicts(module)}

    @cached_property
    def cliques(self) -> dict[str, list[list[int]]]:
        """By level, cliques that hold every conflict which ties, sides and directions do not imply."""
        machine, head, module = self.conflicts.values()
        reached = head.pairs - machine.pairs - self._out_of_reach
        return {
            "machine": _cover_leaders(machine.pairs, machine.pairs, self.same_machine),
            "head": _cover_leaders(head.pairs, reached, self.same_head),
            "module": module.cover(module.pairs - head.pairs),
        }


@per_facts
def line_of(facts: Facts) -> Line:
    # The cache is keyed by the facts, so a strong reference here would keep them for ever.
    return Line(weakref.proxy(facts))


def _cover_leaders(pairs: set[Pair], needed: set[Pair], leader: list[int]) -> list[list[int]]:
    leading = {(g, h) for g, h in pairs if leader[g] == g and leader[h] in (g, h)}
    return Conflicts(leading).cover(needed & leading)


def _ordered(pairs: Iterable[Pair]) -> set[Pair]:
    return {(g, h) if g < h else (h, g) for g, h in pairs}


def _spread(pairs: set[Pair], leader: list[int]) -> set[Pair]:
    """A conflict between two groups holds between everything that is tied to them."""
    between = _ordered((leader[g], leader[h]) for g, h in pairs)
    return {
        (g, h)
        for g, h in combinations(range(len(leader)), 2)
        if (leader[g], leader[h]) in between or (leader[h], leader[g]) in between
    }
