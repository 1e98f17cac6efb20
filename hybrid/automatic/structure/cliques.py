"""Large cliques of a graph, with vertex sets as Python integers."""

from __future__ import annotations

import numpy as np

from ....presolve.program import Flags

_MOST_NODES = 3000


def as_bits(flags: Flags) -> int:
    return int.from_bytes(np.packbits(flags, bitorder="little").tobytes(), "little")


def large_clique(adjacent: Flags) -> list[int]:
    """The best of a short branch and bound, which prunes by a greedy colouring."""
    order = np.argsort(-adjacent.sum(axis=1), kind="stable")
    neighbours = [as_bits(row) for row in adjacent[order][:, order]]
    best: list[int] = []
    clique: list[int] = []
    everything = (1 << len(order)) - 1
    stack = [(everything, _coloured(everything, neighbours))]
    nodes = 0
    while stack and (nodes < _MOST_NODES or not best):
        candidates, waiting = stack[-1]
        if not waiting or len(clique) + waiting[-1][1] <= len(best):
            best = clique.copy() if len(clique) > len(best) else best
            stack.pop()
            del clique[-1:]
            continue
        vertex, nodes = waiting.pop()[0], nodes + 1
        stack[-1] = (candidates & ~(1 << vertex), waiting)
        clique.append(vertex)
        stack.append(
            (candidates & neighbours[vertex], _coloured(candidates & neighbours[vertex], neighbours))
        )
    return [int(order[vertex]) for vertex in best]


def _coloured(vertices: int, neighbours: list[int]) -> list[tuple[int, int]]:
    found, colour = [], 0
    while vertices:
        colour, free = colour + 1, vertices
        while free:
            lowest = free & -free
            found.append((lowest.bit_length() - 1, colour))
            free &= ~(neighbours[found[-1][0]] | lowest)
            vertices ^= lowest
    return found
