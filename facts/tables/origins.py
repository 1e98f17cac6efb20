"""The file and line of every row, kept a batch at a time so that it costs next to nothing."""

from array import array
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Sequence

from ..problems import Place


class Origins:
    def __init__(self) -> None:
        self._batches: dict[str, list[tuple[int, str, Sequence[int] | None]]] = defaultdict(list)
        self._counts: dict[str, int] = defaultdict(int)

    def add(self, relation: str, row_count: int, file: str, lines: Sequence[int] | None) -> None:
        """Record the rows that were just appended, whose rowids count on from 1."""
        if isinstance(lines, list):
            consecutive = range(lines[0], lines[0] + row_count)
            lines = consecutive if lines == list(consecutive) else array("I", lines)
        self._batches[relation].append((self._counts[relation] + 1, file, lines))
        self._counts[relation] += row_count

    def count(self, relation: str) -> int:
        return self._counts[relation]

    def place(self, relation: str, rowid: int) -> Place:
        batches = self._batches[relation]
        first, file, lines = batches[bisect_right(batches, rowid, key=lambda batch: batch[0]) - 1]
        return Place(file, lines[rowid - first] if lines else None)
