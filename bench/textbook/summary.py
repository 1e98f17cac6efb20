"""The figures of the textbook benchmark. Every model minimises."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from ...hybrid import SolveError
from ..targets.measure import Markdown, geometric_mean

PEERS = ("highs", "scip", "cpsat")
OURS, ON_HIGHS = "ours on cbc", "ours on highs"
_SHIFT, _SOON = 0.1, 2.0


@dataclass(frozen=True)
class Run:
    proven: bool
    objective: float | None
    seconds: float
    # Seconds from the built program to the first plan.
    first_plan: float | None = None

    def __str__(self) -> str:
        return f"{'optimal' if self.proven else 'open'} {self.objective} in {self.seconds:.2f} s"

    def beats(self, value: float | None) -> bool:
        return self.objective is not None and (
            value is None or self.objective < value - 1e-6 * max(1, abs(value))
        )


def summarise(kept: dict[str, dict[str, Any]], limit: float) -> None:
    cases = {
        (family, name): {who: Run(**run) for who, run in entry["runs"].items()}
        for family, entries in kept.items()
        for name, entry in entries.items()
    }
    for (family, name), runs in cases.items():
        optimum = kept[family][name]["optimum"]
        for ours in (runs[who] for who in (OURS, ON_HIGHS) if who in runs and runs[who].proven):
            others = [*runs.values(), Run(True, optimum, 0)]
            if (
                any(run.beats(ours.objective) for run in others)
                or optimum is not None
                and ours.beats(optimum)
            ):
                raise SolveError(f"{family} {name}: {ours} contradicts {optimum} or {runs}.")
    if any({OURS, *PEERS} - runs.keys() for runs in cases.values()):
        return

    def proofs(chosen: list[dict[str, Run]], *whose: str) -> int:
        return sum(
            any(who in runs and runs[who].proven and runs[who].seconds <= limit for who in whose)
            for runs in chosen
        )

    def mean(chosen: list[dict[str, Run]], *whose: str) -> float:
        times = (
            min([limit, *(runs[who].seconds for who in whose if who in runs and runs[who].proven)])
            for runs in chosen
        )
        return geometric_mean(seconds + _SHIFT for seconds in times) - _SHIFT

    proven = ["ours", "on HiGHS", "HiGHS", "SCIP", "CP-SAT", "any peer"]
    table = Markdown(
        "Instances proven, and mean seconds",
        ["family", *proven, "ours s", "on HiGHS s", "best peer s", "speed-up"],
    )
    for family in [*kept, "all"]:
        chosen = [runs for (its, _), runs in cases.items() if family in (its, "all")]
        counts = [*(proofs(chosen, who) for who in (OURS, ON_HIGHS, *PEERS)), proofs(chosen, *PEERS)]
        times = mean(chosen, OURS), mean(chosen, ON_HIGHS), mean(chosen, *PEERS)
        table.row([family, *counts, *times, times[2] / times[0]])
    late = [
        name for (_, name), runs in cases.items() if (first := runs[OURS].first_plan) is None or first > _SOON
    ]
    worse = [
        name
        for (_, name), runs in cases.items()
        if any(runs[who].beats(runs[OURS].objective) for who in PEERS)
    ]
    print(f"\nNo plan within {_SOON:g} s of being built: {len(late)} of {len(cases)} ({', '.join(late)}).")
    print(f"A peer's plan is better at the limit: {len(worse)} of {len(cases)} ({', '.join(worse)}).")
