"""What a model brings beside its algebra. Every part is optional."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

from ..facts import Facts, Schema, Setting

Plan = dict[str, list[dict[str, Any]]]
Values = Mapping[str, Mapping[tuple[Any, ...], float]]
Score = float | tuple[float, ...] | None


@dataclass
class Verdict:
    """A checker's judgement. `objective` is a tuple for ranked objectives and None for yes or no."""

    violations: list[str]
    objective: Score = None
    summary: dict[str, Any] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)

    @property
    def verified(self) -> bool:
        """Whether the plan has no violation."""
        return not self.violations

    def to_dict(self) -> dict[str, Any]:
        first = self.objective[0] if isinstance(self.objective, tuple) else self.objective
        return {
            "verified": self.verified,
            "objective": tidy(first),
            "violations": self.violations,
            "summary": tidy(self.summary),
            "warnings": self.warnings,
        }


def tidy(value: Any) -> Any:
    """Drop floating-point dust and show whole numbers as such, also inside lists and dictionaries."""
    if isinstance(value, dict):
        return {key: tidy(each) for key, each in value.items()}
    if isinstance(value, list | tuple):
        return [tidy(each) for each in value]
    if not isinstance(value, float):
        return value
    rounded = float(f"{value:.14g}")
    return int(rounded) if rounded.is_integer() and abs(rounded) < 2**53 else rounded


class Declared(NamedTuple):
    """The names in a declaration at one moment."""

    variables: frozenset[str]
    rows: frozenset[str]
    questions: frozenset[str]


@dataclass(frozen=True)
class Kit:
    rules: Path | None = None
    # The plan's relations, how to read a plan from the non-zero variables, and its checker: all or none.
    solution: Schema | None = None
    extract: Callable[[Facts, str, Values], Plan] | None = None
    check: Callable[[Facts, str, Plan], Verdict] | None = None
    # Is given a Search, which lies above a model and so is not named here.
    strategy: Callable[[Any], None] | None = None
    generate: Callable[..., Facts] | None = None
    parameters: tuple[Setting, ...] = ()
    example: Path | None = None
    # Name of a module that draws a plan; imported only for a report.
    picture: str | None = None
    # Scales the budgets of the presolve's searches: 0 where they cost more time than they save.
    presolve_effort: float = 1.0
    # Is handed a Restatement when rows are added to the model or a plan is given.
    restate: Callable[[Any], None] | None = None
