"""What a search may spend: counted in terms read, so that the result does not depend on the machine."""

from dataclasses import dataclass

import numpy as np

from .program import Ints
from .whole import Whole

# The fixed cost of a step on arrays, however short they are.
OVERHEAD = 2000
# A search starts with so many readings of the program, and earns more for each row or column that it removes.
FIRST_READINGS, MOST_AT_FIRST = 12, 2_000_000
REWARD, MOST_SAVED = 4000, 10_000_000
# After a vain attempt, a search waits until the program has shrunk by this share.
SHRINKAGE = 0.02


@dataclass
class Budget:
    left: float
    reward: float
    _seen: int = -1
    _most_lines: float = np.inf

    @classmethod
    def for_size(cls, terms: int, effort: float) -> "Budget":
        return cls(effort * min(FIRST_READINGS * (terms + OVERHEAD), MOST_AT_FIRST), effort * REWARD)

    def is_due(self, view: Whole) -> bool:
        changed = view.number != self._seen and view.lines <= self._most_lines
        return changed and self.left > 0 and len(view.terms) > 0

    def settle(self, before: Whole, after: Whole) -> None:
        """Charge for the reading of the program, and reward what has gone since."""
        self.left = (
            max(self.left, 0) + self.reward * (before.lines - after.lines) - len(before.terms) - OVERHEAD
        )
        self.left = min(self.left, self.reward / REWARD * MOST_SAVED)  # which bounds the memory, too
        self._seen = before.number
        self._most_lines = before.lines * (1 - SHRINKAGE) if after is before else np.inf

    def spend(self, terms: float) -> bool:
        self.left -= terms
        return self.left >= 0

    def afford(self, costs: Ints) -> Ints:
        """Pay for the cheapest jobs and name them. Half of what is left is kept for what they lead to."""
        chosen = np.arange(len(costs))
        if costs.sum() > self.left / 2:
            order = costs.argsort(kind="stable")
            chosen = np.sort(order[costs[order].cumsum() <= self.left / 2])
        self.left -= int(costs[chosen].sum())
        return chosen
