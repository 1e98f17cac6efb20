"""What each method recognised in a model, and the plans and bounds that it gave."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

_MOST_MOMENTS = 12


@dataclass(frozen=True)
class Contribution:
    """`objective` and `bound` are the last improvements that were the method's own."""

    method: str
    applies: bool
    why: str
    objective: float | None
    bound: float | None


def contributions(notes: Sequence[dict[str, Any]], history: Sequence[dict[str, Any]]) -> list[Contribution]:
    """A method that is asked again, for a later objective, counts as applying if it ever did."""
    latest = {note["method"]: note for note in notes}
    latest |= {note["method"]: note for note in notes if note["applies"]}
    gave = {(entry["method"], kind): entry[kind] for entry in history for kind in entry}
    found = [
        Contribution(**note, objective=gave.get((name, "objective")), bound=gave.get((name, "bound")))
        for name, note in latest.items()
    ]
    return sorted(found, key=lambda each: not each.applies)


def methods_text(methods: Sequence[Contribution], history: Sequence[dict[str, Any]]) -> str:
    lines = ["What the methods recognised:"]
    for each in methods:
        gave = [
            f"{kind} {value:,.10g}"
            for kind, value in (("plan", each.objective), ("bound", each.bound))
            if value is not None
        ]
        lines += [
            f"  {each.method}: {each.why}" + f" It gave {' and '.join(gave)}." * bool(gave)
        ] * each.applies
    lines += (
        [f"  Not used: {', '.join(idle)}."]
        if (idle := [each.method for each in methods if not each.applies])
        else []
    )
    lines += ["", "Plan and bound over time:"] * bool(history)
    shown = {round(at * (len(history) - 1) / (_MOST_MOMENTS - 1)) for at in range(_MOST_MOMENTS)}
    for entry in (entry for at, entry in enumerate(history) if at in shown):
        kind, value = ("plan", entry["objective"]) if "objective" in entry else ("bound", entry["bound"])
        lines.append(f"  {entry['seconds']:7.2f} s  {kind:5} {value:,.10g}  ({entry['method']})")
    return "\n".join(lines)
