"""Two runs on one instance that cannot both be right."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from ..presolve.tolerances import disagreement
from .run.result import Result


@dataclass(frozen=True)
class Claim:
    """What a run says. `values` are its objectives by rank; a sign is 1 to minimise, −1 to maximise."""

    status: str
    bound: float | None
    values: Sequence[float]
    signs: Sequence[int]

    @property
    def has_plan(self) -> bool:
        return self.status in ("optimal", "feasible")

    def beats(self, others: Sequence[float]) -> bool:
        for sign, value, other in zip(self.signs, self.values, others, strict=False):
            if abs(value - other) > disagreement(other):
                return sign * value < sign * other
        return False

    def refuted_by(self, witness: Claim) -> tuple[str, str] | None:
        """If the witness refutes this run's proof: what each says, in words."""
        if self.status == "infeasible":
            proven, words = None, "proves that there is no plan"
        elif self.status == "optimal":
            proven, words = self.values, f"proves the optimum {_text(self.values)}"
        elif self.bound is not None:
            proven, words = [self.bound], f"proves the bound {_text([self.bound])}"
        else:
            return None
        if witness.status == "unbounded":
            return words, "proves that the objective is unbounded"
        if witness.has_plan and (proven is None or witness.beats(proven)):
            return words, f"has a plan worth {_text(witness.values)}" if witness.values else "has one"
        return None


def disagreements(runs: Sequence[Result]) -> list[str]:
    """Each proof of one form that another form refutes, also within a scenario."""
    pairs = [(first, second) for first in runs for second in runs if first is not second]
    found = [
        f"{first.form} {words[0]}, but {second.form} {words[1]}."
        for first, second in pairs
        if (words := _claim(first).refuted_by(_claim(second)))
    ]
    for first, second in pairs:
        for one, other in zip(first.scenarios or (), second.scenarios or (), strict=False):
            found += [
                f"With {one.set}: {each}" for each in disagreements([one, other]) if one.set == other.set
            ]
    return list(dict.fromkeys(found))


def _claim(run: Result) -> Claim:
    signs = [each.sign for each in run.declaration.ask(run.question).objectives]
    return Claim(run.status, run.bound, list(run.objectives.values()), signs)


def _text(values: Sequence[float]) -> str:
    return " then ".join(f"{value:.12g}" for value in values)
