"""The checker's own reading of "at the same time"."""

from collections import defaultdict
from functools import cached_property

from ...facts import Facts


class Overlaps:
    def __init__(self, facts: Facts) -> None:
        durations = {row[0]: row[2] for row in facts.rows("operations")}
        self.names = list(durations)
        self.spans = {
            operation: (round(start, 7), round(start + durations[operation], 7))
            for operation, start in facts.rows("schedule")
        }
        self.listed = (
            [row[:2] for row in facts.rows("sequence_constraints") if row[2]] if not self.spans else []
        )

    def crowd(self, operations: list[str], most: int) -> list[str]:
        """More than `most` of the operations that all overlap each other, if there are so many."""
        if not self.spans:
            return self._clique(operations, most + 1)
        running: list[str] = []
        for operation in sorted(operations, key=self.spans.__getitem__):
            start, end = self.spans[operation]
            running = [other for other in running if self.spans[other][1] > start] + [operation] * (
                start < end
            )
            if len(running) > most:
                return running
        return []

    def crowded_neighbours(self, operations: list[str], most: int) -> list[str]:
        """More than `most` of the operations that are all neighbours of one operation."""
        around: dict[str, list[str]] = defaultdict(list)
        for operation in operations:
            for centre in self._centres[operation]:
                around[centre].append(operation)
        return next((crowd for crowd in around.values() if len(crowd) > most), [])

    def _clique(self, operations: list[str], size: int) -> list[str]:
        among, seen = set(operations), 0
        order, adjacent = self._graph
        for at, name in order:
            if name in among:
                if found := _extended(1 << at, adjacent[at] & seen, size - 1, adjacent):
                    return [other for place, other in sorted(order) if found >> place & 1]
                seen |= 1 << at
        return []

    @cached_property
    def _graph(self) -> tuple[list[tuple[int, str]], list[int]]:
        """The operations with their numbers, and the bits of their neighbours.

        Next always comes the one with most earlier neighbours. Where the overlaps stem from a schedule, those
        are then a clique, and nothing is left to search.
        """
        number = {name: at for at, name in enumerate(self.names)}
        adjacent = [0] * len(number)
        for first, second in self.listed:
            if first != second:
                adjacent[number[first]] |= 1 << number[second]
                adjacent[number[second]] |= 1 << number[first]
        order, waiting = [], dict.fromkeys(range(len(number)), 0)
        while waiting:
            del waiting[at := max(waiting, key=waiting.__getitem__)]
            order.append((at, self.names[at]))
            rest = adjacent[at]
            while rest:
                rest ^= 1 << (other := rest.bit_length() - 1)
                if other in waiting:
                    waiting[other] += 1
        return order, adjacent

    @cached_property
    def _centres(self) -> dict[str, list[str]]:
        """For each operation, those that list it as a neighbour."""
        centres: dict[str, list[str]] = defaultdict(list)
        for first, second in self.listed:
            centres[second].append(first)
        running: list[str] = []
        for operation, (start, end) in sorted(self.spans.items(), key=lambda item: item[1]):
            if start < end:
                running = [other for other in running if self.spans[other][1] > start]
                for other in running:
                    centres[operation].append(other)
                    centres[other].append(operation)
                running.append(operation)
        return centres


def _extended(clique: int, candidates: int, missing: int, adjacent: list[int]) -> int:
    """The clique with so many more of the candidates, as bits; 0 if there is none."""
    trail = [(clique, candidates, missing)]
    while trail:
        clique, candidates, missing = trail.pop()
        if not missing:
            return clique
        if (
            candidates.bit_count() >= missing
            and (at := _past_colours(candidates, missing - 1, adjacent)) >= 0
        ):
            trail.append((clique, candidates ^ 1 << at, missing))
            trail.append((clique | 1 << at, candidates & adjacent[at], missing - 1))
    return 0


def _past_colours(candidates: int, colours: int, adjacent: list[int]) -> int:
    """One that is left over by a greedy colouring, or -1: no clique is larger than its number of colours."""
    for _ in range(colours):
        free = candidates
        while free:
            at = free.bit_length() - 1
            candidates ^= 1 << at
            free &= ~(adjacent[at] | 1 << at)
    return candidates.bit_length() - 1
