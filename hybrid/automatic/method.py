"""The protocol of an automatic method."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Protocol

from .board import Board
from .structure.shape import Shape

# A method works in steps. Before each it yields what the step will cost, in rough seconds that are worked
# out from sizes and never measured, so that a run on one thread can be repeated.
Steps = Iterator[float]


@dataclass(frozen=True)
class Work:
    """What a method has recognised, and how it will use that. `steps` is told whether its core is its own."""

    why: str
    steps: Callable[[Board, bool], Steps]
    # Its claim on time beside the others. The greatest claim of a method that proves gets a core to itself.
    share: float = 1.0
    proves: bool = False
    # Quick work, such as a first plan or a bound, that is done before any other method starts.
    opening: Callable[[Board], None] | None = None


class Method(Protocol):
    def __call__(self, shape: Shape) -> Work | str:
        """Its work on this program, or a sentence on why it stands down."""
