"""Wikarek and Sitek: the worked example, the loss of each resource, and the reduction experiment."""

from typing import Any

from ...facts import Facts
from ...hybrid import SolveError
from ...hybrid.answering import contradictions
from ...models import example, generate
from .study import Study, figures
from .verdicts import Table

PAPER = figures("allocation")
# The generator's parameters for rows 1 to 10 of table 7.
DIMENSIONS: list[dict[str, int]] = [
    dict(zip(PAPER["table_7"]["dimensions"], row["size"], strict=True)) for row in PAPER["table_7"]["rows"]
]

_QUICK_TIMED_ROWS = 1
_FULL_FORM_SECONDS = 12
_NOT_MINIMAL = "One acquisition is enough: the checker accepts the plan, so the paper's two are not minimal."


def instance(row: int, seed: int = 0) -> Facts:
    """The data of a row of table 7. Only the first is published; the others are generated."""
    return example("allocation") if row == 1 else generate("allocation", DIMENSIONS[row - 1], seed)


def reproduce(study: Study) -> None:
    facts = example("allocation")
    table = study.table("example", "The questions on the published example")
    for question, printed in PAPER["example"].items():
        table.answer(question, printed, study.solve(facts, question))
    _losses(study, facts)
    _remedies(study, facts)
    table = study.table("table 7", "The full form beside the reduced")
    for row, printed in enumerate(PAPER["table_7"]["rows"], 1):
        _reduction(study, table, row, printed)
    if study.quick:
        study.skip("table 7", f"--quick counts every row, and times only row {_QUICK_TIMED_ROWS}.")


def _losses(study: Study, facts: Facts) -> None:
    table = study.table("losses", "The profit without each resource (q3)")
    for resource, printed in PAPER["losses"].items():
        table.answer(f"{resource} down", printed, study.solve(facts, "q3", settings={"down": resource}))


def _remedies(study: Study, facts: Facts) -> None:
    table = study.table("table 6", "What to acquire so that a loss is survived (q2)")
    for resource, printed in PAPER["remedies"].items():
        result = study.solve(facts, "q2", settings={"down": resource, "acquire": "any"})
        case, cut_short = f"{resource} down", "" if result.status == "optimal" else "The run was cut short."
        acquired = ", ".join(sorted({row["property"] for row in result.solution.get("acquire", [])}))
        table.compare(case, "property", printed["property"], acquired or None, why=cut_short)
        why = _NOT_MINIMAL if result.objective == 1 else ""
        table.answer(case, printed["count"], result, "acquisitions", better="lower", why=why)
    every_loss = {"states": "single-failures", "acquire": "any"}
    result = study.solve(facts, "q2", settings=every_loss, limit=5 if study.quick else 20)
    total = sum(printed["count"] for printed in PAPER["remedies"].values())
    note = "The paper's figure is the sum of its table."
    table.answer("any one down", total, result, "acquisitions", better="lower", note=note)


def _reduction(study: Study, table: Table, row: int, printed: dict[str, Any]) -> None:
    facts, case, stand_in = instance(row), f"row {row}", row > 1
    timed = not study.quick or row <= _QUICK_TIMED_ROWS
    reduced = study.solve(facts, "q4", form="reduced", sizes_only=not timed)
    whole = reduced.full_size or {}
    cut_short = "" if whole else "The run was cut short."
    table.compare(
        case, "full variables", printed["full"][0], whole.get("variables"), why=cut_short, stand_in=stand_in
    )
    why = cut_short or "The paper's row counts do not follow from its printed model."
    table.compare(case, "full rows", printed["full"][1], whole.get("constraints"), why=why, stand_in=stand_in)
    # A run that stops before the solver gets its program has no size, which must not pass for a small one.
    sized = bool(reduced.reduction)
    why = "Our rules and presolve are not the paper's." if sized else "The run was cut short."
    for measure, figure, kind in zip(
        ("variables", "rows"), printed["reduced"], ("variables", "constraints"), strict=False
    ):
        ours = reduced.size[kind] if sized else None
        table.compare(case, f"reduced {measure}", figure, ours, better="lower", why=why, stand_in=stand_in)
    if not timed:
        return
    full = study.solve(facts, "q4", form="full", limit=_FULL_FORM_SECONDS)
    if found := [*contradictions(full, reduced), *contradictions(reduced, full)]:
        raise SolveError(f"In row {row} of table 7, {found[0]}")
    unproven = printed["full"][2] == PAPER["table_7"]["time_limit"]
    note = "The paper's is a lower bound: its full form reached the time limit." if unproven else ""
    table.speedup(
        case, printed["full"][2] / printed["reduced"][2], full, reduced, note=note, stand_in=stand_in
    )
