"""What a solver is asked and what it answers. Programs are always minimised."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal, Protocol

from ...presolve.program import Floats, Program

Status = Literal["optimal", "feasible", "infeasible", "unbounded", "unknown"]


def _ignore(_: object) -> None:
    pass


@dataclass(frozen=True)
class Controls:
    seconds: float = math.inf
    nodes: int | None = None
    threads: int = 1
    seed: int = 0
    start: Floats | None = None
    # Only points at or below the cutoff count, so "infeasible" then means that there is none.
    cutoff: float | None = None
    # Skip preprocessing, cuts and heuristics: faster on small programs with a tight relaxation.
    plain: bool = False
    # For a second opinion: plain, and with the finest tolerances.
    careful: bool = False
    should_stop: Callable[[], bool] = lambda: False
    on_bound: Callable[[float], None] = _ignore
    on_values: Callable[[Floats], None] | None = None
    # Getting a plan out of a running CBC takes a fork, which a short solve should not pay.
    first_values_after: float = 0.2
    # Without fork it takes a new start, which is made once, after so many seconds.
    restart_after: float = math.inf


@dataclass(frozen=True)
class Outcome:
    """`bound` is proven or None. `duals` are given for a program without integers."""

    status: Status
    values: Floats | None = None
    objective: float | None = None
    bound: float | None = None
    duals: Floats | None = None
    # Why the proof is withheld, where the numbers are the cause and no limit.
    doubt: str | None = None


class Solver(Protocol):
    def __call__(self, program: Program, controls: Controls) -> Outcome:
        """Solve a program that has columns, no empty row and no offset."""
