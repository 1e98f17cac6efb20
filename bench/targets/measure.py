"""What the benchmarks of the speed targets share."""

from collections.abc import Iterable, Sequence
from statistics import geometric_mean
from typing import Any

from ...facts import Facts
from ...hybrid import Model, Result, SolveError, solve

__all__ = ["Markdown", "geometric_mean", "require_same", "seconds_of", "timed"]


def timed(model: Model, facts: Facts, question: str | None = None, **options: Any) -> Result:
    """One run on a fresh copy of the facts, so that nothing derived from them is remembered."""
    return solve(model, facts.with_settings({}), question, **options)


def seconds_of(result: Result | dict[str, Any], limit: float) -> float:
    """Our run's or a peer's time. One that hits the limit counts at the limit."""
    return min(limit, result.seconds["total"] if isinstance(result, Result) else result["seconds"])


def require_same(result: Result, peer: dict[str, Any], tolerance: float = 1e-6) -> None:
    """A ratio of times means nothing unless both sides that finished have the same answer."""
    if {result.status, peer["status"]} <= {"optimal", "infeasible"}:
        ours, theirs = result.objective or 0, peer["objective"] or 0
        if result.status != peer["status"] or abs(ours - theirs) > tolerance * max(1, abs(ours)):
            raise SolveError(f"{result} differs from the peer's {peer}.")


class Markdown:
    """A table that is printed row by row, so that a long benchmark shows its progress."""

    def __init__(self, title: str, headers: Sequence[str]) -> None:
        print(f"\n### {title}\n")
        self.row(headers)
        self.row(["---"] * len(headers))

    def row(self, values: Iterable[object]) -> None:
        print(f"| {' | '.join(map(_figure, values))} |", flush=True)


def _figure(value: object) -> str:
    if isinstance(value, float):
        return f"{value:,.0f}" if abs(value) >= 100 else f"{value:.3g}"
    return f"{value:,}" if isinstance(value, int) else "" if value is None else str(value)
