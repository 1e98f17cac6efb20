"""A paper's figure beside ours, and the verdict on the pair."""

from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any, Literal

from ...hybrid import Result
from ...hybrid.kit import tidy

# A Decimal keeps the digits that the paper printed: 0.8250 is not 0.825.
Printed = int | Decimal | str
Better = Literal["lower", "higher"] | None

VERDICTS = ("same", "better", "worse", "differs", "not comparable")
ELSEWHERE = "The paper's times come from another solver and machine."

_STAND_IN = "Generated stand-in: the paper's data is not published."
_UNEXPECTED = "Not expected: no reason for this difference is known."
_CUT_SHORT = "No answer within the time limit."


@dataclass(frozen=True)
class Row:
    case: str
    measure: str
    paper: Printed
    ours: float | str | None
    verdict: str
    note: str
    stand_in: bool = False
    unexpected: bool = False
    # The value that a known difference is pinned to.
    expected: Printed | None = None

    @property
    def remark(self) -> str:
        """The note, for a page that marks stand-ins in its own way."""
        return self.note.removesuffix(_STAND_IN).strip()


def agree(paper: Printed, ours: float | str | None) -> bool:
    """Whether ours rounds to the paper's figure. A tie may have been rounded either way."""
    if isinstance(paper, str) or isinstance(ours, str) or ours is None:
        return paper == ours
    last_digit = Decimal(1).scaleb(int(Decimal(paper).as_tuple().exponent))
    return abs(Decimal(str(tidy(ours))) - paper) <= last_digit / 2


def judge(paper: Printed, ours: float | str | None, better: Better) -> str:
    if agree(paper, ours):
        return "same"
    if better is None or isinstance(paper, str) or isinstance(ours, str) or ours is None:
        return "differs"
    return "better" if (ours < paper) == (better == "lower") else "worse"


@dataclass
class Table:
    model: str
    name: str
    title: str
    # The figures are reference values from another method, where the paper prints none.
    reference: bool = False
    rows: list[Row] = field(default_factory=list)
    conclusion: str = ""

    def compare(
        self,
        case: object,
        measure: str,
        paper: Printed,
        ours: float | str | None,
        *,
        better: Better = None,
        expected: Printed | None = None,
        why: str = "",
        comparable: bool = True,
        unsettled: bool = False,
        note: str = "",
        stand_in: bool = False,
    ) -> None:
        """Ours must be the paper's figure or, for a known difference, the `expected` one that `why` explains.

        Any value passes only where nothing is expected of a figure that is not `comparable`, or where it is
        `unsettled`: a time, or the outcome of a run that was cut short. `note` is always shown.
        """
        verdict = judge(paper, ours, better)
        if verdict != "same" and not comparable or verdict == "better" and stand_in:
            verdict = "not comparable"
        free = unsettled or expected is None and not comparable
        unexpected = not free and not agree(paper if expected is None else expected, ours)
        reason = "" if verdict == "same" else why
        if unexpected:
            reason = _UNEXPECTED if expected is None else f"Not expected: ours should be {expected}."
        notes = " ".join(filter(None, (reason, note, _STAND_IN if stand_in else "")))
        self.rows.append(
            Row(str(case), measure, paper, tidy(ours), verdict, notes, stand_in, unexpected, expected)
        )

    def answer(
        self, case: object, paper: Printed, result: Result, measure: str | None = None, **how: Any
    ) -> None:
        """Compare the objective or, where the paper says "yes" or "no", whether there is a plan."""
        yes_or_no = paper in ("yes", "no")
        measure = measure or ("answer" if yes_or_no else "objective")
        ours: float | str | None = result.objective
        if result.status == "infeasible":
            ours = "no"
        elif yes_or_no:
            ours = "yes" if result.has_plan else None
        if result.status == "unknown":
            note = f"{_CUT_SHORT} {how.get('note', '')}".strip()
            self.rows.append(Row(str(case), measure, paper, None, "worse", note))
            return
        if result.status == "feasible" and not yes_or_no:
            bound = "" if result.bound is None else f"; the bound is {result.bound:,.10g}"
            how["note"] = (
                f"A checked plan, not proven best in the time limit{bound}. {how.get('note', '')}".strip()
            )
            # A limit excuses a plan that falls short, but neither a plan nor a bound past the optimum.
            optimum, sense = paper if how.get("expected") is None else how["expected"], how.get("better")
            possible = (
                judge(optimum, ours, sense) != "better" and judge(optimum, result.bound, sense) != "worse"
            )
            how |= {"unsettled": possible} | ({} if agree(optimum, ours) else {"why": ""})
        self.compare(case, measure, paper, ours, **how)

    def speedup(
        self,
        case: object,
        paper: Printed | float,
        slow: Result,
        fast: Result,
        measure: str = "time, full / reduced",
        *,
        note: str = "",
        stand_in: bool = False,
    ) -> None:
        """Compare a ratio of times. One below the paper's is `worse`; one above it is not claimed."""
        printed = (
            Decimal(f"{paper:.0f}" if paper >= 10 else f"{paper:.1f}") if isinstance(paper, float) else paper
        )
        ratio = float(f"{slow.seconds['total'] / fast.seconds['total']:.3g}") if settled(fast) else None
        if ratio is None:
            note = f"The {fast.form} form reached the time limit, so there is no ratio. {note}"
        elif not settled(slow):
            note = f"Ours is a lower bound: the {slow.form} form reached the time limit. {note}"
        below = ratio is not None and ratio < float(printed)
        how: dict[str, Any] = {"why": ELSEWHERE, "note": note.strip(), "stand_in": stand_in}
        self.compare(case, measure, printed, ratio, better="higher", comparable=below, unsettled=True, **how)


def settled(result: Result) -> bool:
    """Whether the question is answered with a proof."""
    return result.status in ("optimal", "infeasible", "unbounded") or (
        result.has_plan and not result.objectives
    )
