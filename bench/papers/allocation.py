"""Wikarek and Sitek: the worked example, the loss of each resource, and the reduction experiment."""

from typing import Any

from ...facts import Facts
from ...hybrid import SolveError
from ...hybrid.contradictions import disagreements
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
_SUM = "The paper's figure is the sum of its table, so this repeats the two findings above."
_ROW_COUNTS = "The paper's row counts do not follow from its printed model."
_PRESOLVED = "Ours is counted after our own rules and presolve, which are not the paper's."


def instance(row: int, seed: int = 0) -> Facts:
    """The data of a row of table 7. Only the first is published; the others are generated."""
    return example("allocation") if row == 1 else generate("allocation", DIMENSIONS[row - 1], seed)


def reproduce(study: Study) -> None:
    facts = example("allocation")
    table = study.table("example", "The questions on the published example")
    for question, printed in PAPER["example"].items():
        table.answer(
            question, printed, study.solve(facts, question), better="lower" if question == "q2" else "higher"
        )
    _losses(study, facts)
    _remedies(study, facts)
    table = study.table("table 7", "The full form beside the reduced")
    for row, printed in enumerate(PAPER["table_7"]["rows"], 1):
        _reduction(study, table, row, printed)
    conclude_speedups(table)
    if study.quick:
        study.skip("table 7", f"--quick counts every row, and times only row {_QUICK_TIMED_ROWS}.")


def conclude_speedups(table: Table) -> None:
    timed = [row for row in table.rows if row.measure.startswith("time")]
    below = [row for row in timed if row.verdict == "worse"]
    bounds = sum("Ours is a lower bound" in row.note for row in below)
    table.conclusion = (
        f"Our speed-up of reduced over full is below the paper's on {len(below)} of the {len(timed)} "
        "timed rows." + (f" On {bounds} of those, ours is a lower bound." if bounds else "")
    )


def _losses(study: Study, facts: Facts) -> None:
    table = study.table("losses", "The profit without each resource (q3)")
    for resource, printed in PAPER["losses"].items():
        result = study.solve(facts, "q3", settings={"down": resource})
        table.answer(f"{resource} down", printed, result, better="higher")


def _remedies(study: Study, facts: Facts) -> None:
    table = study.table("table 6", "What to acquire so that a loss is survived (q2)")
    for resource, printed in PAPER["remedies"].items():
        result = study.solve(facts, "q2", settings={"down": resource, "acquire": "any"})
        case, unsettled = f"{resource} down", result.status not in ("optimal", "infeasible")
        acquired = ", ".join(sorted({row["property"] for row in result.solution.get("acquire", [])}))
        table.compare(case, "property", printed["property"], acquired or None, unsettled=unsettled)
        how: dict[str, Any] = {"better": "lower", "expected": printed.get("ours"), "why": _NOT_MINIMAL}
        table.answer(case, printed["count"], result, "acquisitions", **how)
    every_loss = {"states": "single-failures", "acquire": "any"}
    result = study.solve(facts, "q2", settings=every_loss, limit=5 if study.quick else 20)
    total = sum(printed["count"] for printed in PAPER["remedies"].values())
    how = {"better": "lower", "expected": PAPER["ours"]["every_loss"], "why": _SUM}
    table.answer("any one down", total, result, "acquisitions", comparable=False, **how)


def _reduction(study: Study, table: Table, row: int, printed: dict[str, Any]) -> None:
    facts, case, stand_in = instance(row), f"row {row}", row > 1
    timed = not study.quick or row <= _QUICK_TIMED_ROWS
    reduced = study.solve(facts, "q4", form="reduced", sizes_only=not timed)
    whole = reduced.full_size or {}
    how: dict[str, Any] = {"stand_in": stand_in, "unsettled": not whole}
    table.compare(case, "full variables", printed["full"][0], whole.get("variables"), **how)
    # The variables follow from the dimensions alone, but the rows also from the data.
    how |= {"comparable": False} if stand_in else {"expected": PAPER["ours"]["full_rows"]}
    table.compare(case, "full rows", printed["full"][1], whole.get("constraints"), why=_ROW_COUNTS, **how)
    for measure, figure, kind in zip(
        ("variables", "rows"), printed["reduced"], ("variables", "constraints"), strict=False
    ):
        # A run that stops before the solver starts has no size, which must not pass for a small one.
        ours = reduced.size[kind] if reduced.reduction else None
        table.compare(
            case, f"reduced {measure}", figure, ours, comparable=False, why=_PRESOLVED, stand_in=stand_in
        )
    if not timed:
        return
    full = study.solve(facts, "q4", form="full", limit=_FULL_FORM_SECONDS)
    if found := disagreements([full, reduced]):
        raise SolveError(f"In row {row} of table 7, {found[0]}")
    unproven = printed["full"][2] == PAPER["table_7"]["time_limit"]
    note = "The paper's is a lower bound: its full form reached the time limit." if unproven else ""
    table.speedup(
        case, printed["full"][2] / printed["reduced"][2], full, reduced, note=note, stand_in=stand_in
    )
