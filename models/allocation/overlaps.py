"""The checker's own reading of "at the same time"."""

from collections import defaultdict
from functools import cached_property

from ...facts import Facts


class Overlaps:
    def __init__(self, facts: Facts) -> None:
        durations = {row[0]: row[2] for row in facts.rows("operations")}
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
            return self._clique([], operations, most + 1)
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

    def _clique(self, chosen: list[str], candidates: list[str], size: int) -> list[str]:
        if len(chosen) == size:
            return chosen
        for at in range(len(candidates) - (size - len(chosen)) + 1):
            adjacent = self._adjacent[candidates[at]]
            rest = [other for other in candidates[at + 1 :] if other in adjacent]
            if found := self._clique([*chosen, candidates[at]], rest, size):
                return found
        return []

    @cached_property
    def _adjacent(self) -> dict[str, set[str]]:
        adjacent: dict[str, set[str]] = defaultdict(set)
        for first, second in self.listed:
            adjacent[first].add(second)
            adjacent[second].add(first)
        return adjacent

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
