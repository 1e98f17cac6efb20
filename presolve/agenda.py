"""The rows or columns that changed since a pass last saw them."""

import numpy as np

from .arrays import run_starts
from .program import Flags, Ints

# Reading this many terms costs about as much as the overhead of one round.
TERMS_A_ROUND = 1000


class Agenda:
    """Makes a round cost what it touches, not the size of the program."""

    def __init__(self, count: int) -> None:
        self._waiting = np.ones(count, bool)
        self._batches = [np.arange(count)]
        self._round = 0

    def __bool__(self) -> bool:
        return bool(self._batches)

    def add(self, positions: Ints) -> None:
        fresh = positions[~self._waiting[positions]]
        if len(fresh):
            self._waiting[fresh] = True
            self._batches.append(fresh)

    def take(self, live: Flags, starts: Ints, patient: bool) -> Ints:
        """What is due. If patient, a long row waits, or every link of a chain would read it whole."""
        if not self._batches:
            return np.zeros(0, np.int64)
        due = np.concatenate(self._batches)
        due.sort()
        due = due[run_starts(due)]
        due = due[live[due]]
        self._batches = []
        self._round += 1
        if patient:
            long = starts[due + 1] - starts[due] > TERMS_A_ROUND * (self._round & -self._round)
            if long.any():
                self._batches.append(due[long])
                due = due[~long]
        self._waiting[due] = False
        return due
