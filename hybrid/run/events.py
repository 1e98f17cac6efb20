"""What a search tells its supervisor. Objectives and bounds are to be minimised; `at` is monotonic time."""

from __future__ import annotations

import time
from dataclasses import dataclass, field
from typing import Any

from ..kit import Plan, Verdict


@dataclass(frozen=True)
class PlanFound:
    plan: Plan
    ranks: tuple[float, ...]
    method: str
    # So many leading objectives are proven optimal in this plan. No tolerance then prefers another to it.
    proven_ranks: int = 0
    at: float = field(default_factory=time.monotonic)


@dataclass(frozen=True)
class BoundProven:
    rank: int
    bound: float
    method: str
    at: float = field(default_factory=time.monotonic)


@dataclass(frozen=True)
class Unbounded:
    method: str


@dataclass(frozen=True)
class StageBegan:
    stage: str
    at: float = field(default_factory=time.monotonic)


@dataclass(frozen=True)
class SolverGiven:
    """The variables, constraints and nonzeros that a solver received."""

    size: dict[str, int]


@dataclass(frozen=True)
class FullFormCounted:
    size: dict[str, int]


@dataclass(frozen=True)
class Reduced:
    """What the rules and each pass removed, and each family's size after each stage."""

    removed: dict[str, dict[str, int]]
    families: dict[str, dict[str, list[int]]]


@dataclass(frozen=True)
class MethodNoted:
    method: str
    applies: bool
    why: str


@dataclass(frozen=True)
class Warned:
    text: str


@dataclass(frozen=True)
class SearchEnded:
    """The strategy has returned, and its worker is free to check plans."""

    at: float = field(default_factory=time.monotonic)


@dataclass(frozen=True)
class Checked:
    verdict: Verdict
    seconds: float


@dataclass(frozen=True)
class Answered:
    """From a lane to the search that started it, and no further."""

    position: int
    answer: Any


Event = (
    PlanFound
    | BoundProven
    | Unbounded
    | StageBegan
    | SolverGiven
    | FullFormCounted
    | Reduced
    | MethodNoted
    | Warned
    | SearchEnded
    | Checked
    | Answered
)
