"""Exclusions gathered into cliques: one row for many pairs, and a stronger one.

The search is greedy and on bit sets: networkx enumerates maximal cliques, and dense exclusions have too many.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator

Pair = tuple[int, int]
_STARTS = 8


class Conflicts:
    """Pairs of groups that exclude each other."""

    def __init__(self, pairs: Iterable[Pair]) -> None:
        self.pairs = set(pairs)
        self._rivals = _neighbours(self.pairs)

    def degree(self, node: int) -> int:
        return self._rivals[node].bit_count()

    def cover(self, needed: Iterable[Pair]) -> list[list[int]]:
        """Maximal cliques that between them hold every needed conflict."""
        uncovered, cliques = _neighbours(needed), []
        for start in sorted(uncovered, key=lambda node: (-uncovered[node].bit_count(), node)):
            while uncovered[start]:
                clique = self._grow(start, self._rivals[start], uncovered)
                cliques.append(sorted(_bits(clique)))
                for node in cliques[-1]:
                    uncovered[node] &= ~clique
        return cliques

    def large(self, among: Iterable[int]) -> list[int]:
        """A large clique of these groups, though not always the largest."""
        nodes = sum(1 << node for node in set(among))
        starts = sorted(_bits(nodes), key=lambda node: -(self._rivals[node] & nodes).bit_count())[:_STARTS]
        cliques = (self._grow(start, self._rivals[start] & nodes, defaultdict(int)) for start in starts)
        return sorted(_bits(max(cliques, key=int.bit_count, default=0)))

    def _grow(self, start: int, candidates: int, preferred: dict[int, int]) -> int:
        clique, rivals = 1 << start, self._rivals
        while candidates:
            *_, node = max(
                [
                    ((preferred[node] & clique).bit_count(), (rivals[node] & candidates).bit_count(), node)
                    for node in _bits(candidates)
                ]
            )
            clique |= 1 << node
            candidates &= rivals[node]
        return clique


def _neighbours(pairs: Iterable[Pair]) -> dict[int, int]:
    neighbours: dict[int, int] = defaultdict(int)
    for a, b in pairs:
        neighbours[a] |= 1 << b
        neighbours[b] |= 1 << a
    return neighbours


def _bits(nodes: int) -> Iterator[int]:
    while nodes:
        yield (node := nodes.bit_length() - 1)
        nodes ^= 1 << node
