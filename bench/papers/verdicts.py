"""A paper's figure beside ours, and the verdict on the pair."""

from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any, Literal

from ...hybrid import Result
from ...hybrid.kit import tidy

# A Decimal keeps the digits that the paper printed: 0.8250 is not 0.825.
Printed = int | Decimal | str
Better = Literal["lower", "higher"] | None

_STAND_IN = "Generated stand-in: the paper's data is not published."
_UNEXPECTED = "Not expected: no reason for this difference is known."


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
    return "better" if (ours < paper) == (better == "lower") else "differs"


@dataclass
class Table:
    model: str
    name: str
    title: str
    # The figures are reference values from another method, where the paper prints none.
    reference: bool = False
    rows: list[Row] = field(default_factory=list)

    def compare(
        self,
        case: object,
        measure: str,
        paper: Printed,
        ours: float | str | None,
        *,
        better: Better = None,
        why: str = "",
        note: str = "",
        stand_in: bool = False,
    ) -> None:
        """`note` is always shown, and `why` unless the figures agree. To differ with no `why` is a fault."""
        verdict = judge(paper, ours, better)
        unexpected = verdict == "differs" and not why
        reason = "" if verdict == "same" else _UNEXPECTED if unexpected else why
        notes = " ".join(filter(None, (reason, note, _STAND_IN if stand_in else "")))
        self.rows.append(Row(str(case), measure, paper, tidy(ours), verdict, notes, stand_in, unexpected))

    def answer(
        self, case: object, paper: Printed, result: Result, measure: str | None = None, **how: Any
    ) -> None:
        """Compare the objective or, where the paper says "yes" or "no", whether there is a plan."""
        yes_or_no = paper in ("yes", "no")
        ours: float | str | None = result.objective
        if result.status == "infeasible":
            ours = "no"
        elif yes_or_no:
            ours = "yes" if result.has_plan else None
        if result.status == "unknown":
            how["why"] = "No answer within the time limit."
        elif result.status == "feasible" and not yes_or_no:
            bound = "" if result.bound is None else f"; the bound is {result.bound:,.10g}"
            how["note"] = (
                f"A checked plan, not proven best in the time limit{bound}. {how.get('note', '')}".strip()
            )
            how["why"] = how.get("why") or "The run was cut short."
        self.compare(case, measure or ("answer" if yes_or_no else "objective"), paper, ours, **how)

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
        """Compare a ratio of times, since the paper's seconds come from another solver and machine."""
        printed = (
            Decimal(f"{paper:.0f}" if paper >= 10 else f"{paper:.1f}") if isinstance(paper, float) else paper
        )
        ratio = float(f"{slow.seconds['total'] / fast.seconds['total']:.3g}")
        why = "Another solver and machine."
        if not settled(fast):
            why = f"The {fast.form} form reached the time limit, so there is no ratio."
        elif not settled(slow):
            note = f"Ours is a lower bound: the {slow.form} form reached the time limit. {note}".strip()
            why = why if ratio > float(printed) else "A longer --time-limit may raise ours."
        ours = ratio if settled(fast) else None
        self.compare(case, measure, printed, ours, better="higher", why=why, note=note, stand_in=stand_in)


def settled(result: Result) -> bool:
    """Whether the question is answered with a proof."""
    return result.status in ("optimal", "infeasible", "unbounded") or (
        result.has_plan and not result.objectives
    )
