"""Drops rows from a conflict for as long as it stays one: whole families first, single rows last."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np

from ....presolve.program import Floats, Ints
from .oracle import Oracle
from .rotation import needed_rows
from .system import System


class Shrinking:
    def __init__(self, conflict: System, oracle: Oracle) -> None:
        self._oracle = oracle
        self._needed: set[int] = set()
        self._keep(conflict)

    def steps(self, groupings: Sequence[Ints]) -> Iterator[Ints]:
        """Ever fewer rows, and the last are minimal. A grouping numbers the rows' groups in the order to try
        them, and the last one has a group a row."""
        yield self._conflict.rows
        for groups in groupings:
            yield from self._drop_groups(groups, 1)
        effort = 1
        while len(self._needed) < len(self._conflict.rows):
            effort *= 4
            yield from self._drop_groups(groupings[-1], effort)

    def _drop_groups(self, groups: Ints, effort: int) -> Iterator[Ints]:
        tried, stride = np.zeros(0, np.int64), 1
        while True:
            rows = self._conflict.rows
            untried = np.setdiff1d(groups[rows], np.append(tried, groups[list(self._needed)]))
            if not len(untried):
                return
            dropped = np.isin(groups[rows], untried[:stride])
            rest = self._conflict.only(rows[~dropped])
            finding = self._oracle.decide(rest, effort)
            if finding is not None and finding.core is not None:
                # A method that names no rows makes headway only by dropping more at once.
                stride = 2 * stride if len(finding.core) == len(rest.rows) else 1
                self._keep(rest.only(finding.core))
                yield self._conflict.rows
                continue
            if finding is not None and finding.point is not None:
                self._needed |= set(rows[dropped].tolist()) if dropped.sum() == 1 else set()
                self._learn_from(rest, finding.point)
            tried = np.append(tried, untried[:1]) if stride == 1 else tried
            stride = max(1, stride // 4)

    def _keep(self, conflict: System) -> None:
        self._conflict = conflict.trimmed()
        self._oracle.narrow(self._conflict)

    def _learn_from(self, rest: System, point: Floats) -> None:
        whole = np.clip(0.0, self._conflict.lower, self._conflict.upper)
        whole[np.searchsorted(self._conflict.columns, rest.columns)] = point
        self._needed |= needed_rows(self._conflict, whole)
