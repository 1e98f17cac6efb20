"""What a page says first: the answer, how sure it is, and the headline figures."""

from dataclasses import dataclass

from ..hybrid import Comparison, Result
from .illustration import leading, own_headline
from .wording import joined, number, printable

_BADGES = {
    "optimal": ("Optimal", "good"),
    "feasible": ("Not proven best", "open"),
    "infeasible": ("Infeasible", "bad"),
    "unbounded": ("Unbounded", "bad"),
    "unknown": ("No answer", "open"),
}


@dataclass(frozen=True)
class Answer:
    """`tone` is good, bad or open, as the styles name them."""

    subject: str
    question: str
    badge: str
    tone: str
    headline: str
    certainty: str
    figures: dict[str, object]
    warnings: list[str]
    faults: list[str]


def answer_of(shown: Result | Comparison) -> Answer:
    result = leading(shown)
    runs = shown.runs if isinstance(shown, Comparison) else [result]
    badge, tone = _BADGES[result.status]
    if result.status == "feasible" and not result.objectives:
        badge, tone = "Feasible", "good"
    warnings = ["The run was interrupted. This is what it had reached."] * any(
        run.interrupted for run in runs
    )
    figures = result.objectives | result.summary
    return Answer(
        f"{result.model} · {result.question}",
        result.declaration.ask(result.question).doc.replace("`", ""),
        *(("Sizes only", "open") if result.options.sizes_only else (badge, tone)),
        printable(own_headline(result) or _headline(result)),
        _certainty(result),
        {name: _brief(value) for name, value in figures.items() if not isinstance(value, dict)},
        list(dict.fromkeys([*warnings, *(warning for run in runs for warning in run.warnings)])),
        shown.disagreements if isinstance(shown, Comparison) else [],
    )


def _brief(value: object) -> object:
    """A long list is counted. Floats keep their cents, or six digits."""
    if isinstance(value, list) and len(value) > 2:
        return len(value)
    return (
        number(value, 6 if abs(value) < 1e4 else len(f"{abs(value):.0f}") + 2)
        if isinstance(value, float)
        else value
    )


def _headline(result: Result) -> str:
    if result.options.sizes_only and result.full_size and result.size:
        left, full = result.size["variables"], result.full_size["variables"]
        return f"The {result.form} form has {left:,} of {full:,} variables."
    figures = joined(f"{name.replace('_', ' ')} {number(value)}" for name, value in result.objectives.items())
    return {
        "optimal": f"The best plan has {figures}.",
        "feasible": f"The best plan found has {figures}." if figures else "Yes, there is a plan.",
        "infeasible": "No plan meets all the constraints.",
        "unbounded": "The objective has no limit.",
        "unknown": "The run stopped before it had an answer.",
    }[result.status]


def _certainty(result: Result) -> str:
    checked = "The plan has passed a check against the facts."
    bound = "" if result.bound is None else f"The proven bound is {number(result.bound, 7)}"
    if result.options.sizes_only:
        return "The forms were counted or built, and nothing was solved."
    if result.status == "feasible" and result.objectives:
        if result.gap == 0:
            return (
                f"{checked} Its first objective is proven best; the run stopped before the rest was settled."
            )
        gap = f"{bound}, a gap of {100 * result.gap:.3g} %." if result.gap else "No bound is known."
        return f"{checked} The run stopped before it proved that none is better. {gap}"
    return {
        "optimal": f"It is proven that no plan is better. {checked}",
        "feasible": checked,
        "infeasible": "This is proven: more time would not find one.",
        "unbounded": "Plans can be made ever better, so a constraint or a bound is missing from the model.",
        "unknown": f"It found no plan, and no proof that there is none. {bound and bound + '.'}".strip(),
    }[result.status]
