"""Exclusions gathered into cliques: one row for many pairs, and a stronger one."""

from collections.abc import Iterable, Iterator

Pair = tuple[int, int]


def cover(conflicts: Iterable[Pair], needed: Iterable[Pair]) -> Iterator[list[int]]:
    """Maximal cliques of `conflicts`, found greedily, that between them hold every `needed` conflict."""
    rivals, uncovered = _neighbours(conflicts), _neighbours(needed)
    for start in sorted(uncovered, key=lambda node: (-uncovered[node].bit_count(), node)):
        while uncovered[start]:
            members, clique, candidates = [start], 1 << start, rivals[start]
            while candidates:
                _, _, node = max(
                    ((uncovered.get(n, 0) & clique).bit_count(), (rivals[n] & candidates).bit_count(), n)
                    for n in _bits(candidates)
                )
                members.append(node)
                clique |= 1 << node
                candidates &= rivals[node]
            for node in uncovered.keys() & members:
                uncovered[node] &= ~clique
            yield sorted(members)


def _neighbours(pairs: Iterable[Pair]) -> dict[int, int]:
    """Bit sets: networkx enumerates maximal cliques, of which dense exclusions have too many."""
    neighbours: dict[int, int] = {}
    for a, b in pairs:
        neighbours[a] = neighbours.get(a, 0) | 1 << b
        neighbours[b] = neighbours.get(b, 0) | 1 << a
    return neighbours


def _bits(nodes: int) -> Iterator[int]:
    while nodes:
        yield (node := nodes.bit_length() - 1)
        nodes ^= 1 << node
