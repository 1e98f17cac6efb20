"""Battaïa, Dolgui and Guschinsky: the case study, its sizes, and stand-ins for the industrial cases."""

from decimal import Decimal
from typing import Any

from ...facts import Facts
from ...hybrid import verify
from ...models import example, generate
from ...models.flowline import PUBLISHED_DESIGN, model
from .study import Study, figures
from .verdicts import Table, settled

PAPER = figures("flowline")
# Not in the paper: optima of the case study under other settings, on which the CP-SAT peer agrees.
CHANGES: list[tuple[str, int, float | None]] = [
    *(("available_time", time, 104.5) for time in (374, 360, 330, 300)),
    ("available_time", 250, 105.5),
    ("available_time", 200, None),
    ("max_modules", 3, None),
    ("max_machines", 1, None),
]

_QUICK_CASES = 2
_REDUCED_SECONDS = 40
_FULL_SECONDS = 15
_UNREDUCED = "The paper has no reduced form: its figure is for its only model."
_WHY_SIZE = {
    "variables": "The printed model has 1,120 X for each machine, so the paper's count leaves some out.",
    "constraints": "We count a row for every choice of indices; the paper does not say how it counts.",
}


def industrial(case: int) -> Facts:
    """A stand-in for one of the industrial cases, counted from 0. Together they span the paper's ranges."""
    spans = PAPER["industrial"]
    fewest, most = spans["operations"]
    sizes = {"operations": fewest + round((most - fewest) * case / (spans["cases"] - 1))}
    for name in ("parts", "machines"):
        low, high = spans[name]
        sizes[name] = high - (spans["cases"] - 1 - case) % (high - low + 1)
    return generate("flowline", sizes, case)


def reproduce(study: Study) -> None:
    facts = example("flowline")
    _design(study, facts)
    table = study.table("table 10", "The case study with 2 to 5 machine positions")
    for printed in PAPER["table_10"]["rows"]:
        _positions(study, table, facts, printed)
    if study.quick:
        study.skip("table 10", "--quick solves only the hybrid form, and presolves only the first row.")
    else:
        _single_programs(study, table, facts)
    _changes(study, facts)
    _industrial(study)


def _design(study: Study, facts: Facts) -> None:
    table = study.table("design", "The paper's line, as the checker finds it")
    verdict = verify(model, facts, PUBLISHED_DESIGN)
    table.compare("published line", "valid", "yes", "no" if verdict.violations else "yes")
    found: dict[str, Any] = verdict.summary | {"cost": verdict.objective}
    why = "The paper rounds its times, and charges transfers for three machines that it does not build."
    for measure, printed in PAPER["design"].items():
        expected = PAPER["ours"].get(measure)
        table.compare("published line", measure, printed, found.get(measure), expected=expected, why=why)


def _positions(study: Study, table: Table, facts: Facts, printed: dict[str, Any]) -> None:
    settings, case = {"max_machines": printed["max_machines"]}, f"max_machines={printed['max_machines']}"
    hybrid = study.solve(facts, settings=settings)
    table.answer(case, PAPER["design"]["cost"], hybrid, better="lower")
    size = hybrid.full_size or {}
    for kind, why in _WHY_SIZE.items():
        table.compare(
            case,
            f"full {kind}",
            printed[kind],
            size.get(kind),
            expected=printed["ours"][kind],
            why=why,
            unsettled=not size,
        )
    if study.quick and printed is not PAPER["table_10"]["rows"][0]:
        return
    reduced = study.solve(facts, settings=settings, form="reduced", sizes_only=True)
    for kind in _WHY_SIZE:
        ours = reduced.size[kind] if reduced.reduction else None
        table.compare(case, f"reduced {kind}", printed[kind], ours, comparable=False, why=_UNREDUCED)


def _single_programs(study: Study, table: Table, facts: Facts) -> None:
    for form, limit in (("reduced", _REDUCED_SECONDS), ("full", _FULL_SECONDS)):
        result = study.solve(facts, settings={"max_machines": 2}, form=form, limit=limit)
        bound = (
            f"The proven bound is {result.bound:.4g}." if result.status == "unknown" and result.bound else ""
        )
        table.answer(
            "max_machines=2",
            PAPER["design"]["cost"],
            result,
            f"objective, {form} form",
            better="lower",
            note=bound,
        )


def _changes(study: Study, facts: Facts) -> None:
    table = study.table(
        "changes", "The case study under settings that the paper does not try", reference=True
    )
    for setting, value, cost in CHANGES:
        result = study.solve(facts, settings={setting: value})
        table.answer(
            f"{setting}={value}", "no" if cost is None else Decimal(str(cost)), result, better="lower"
        )


def _industrial(study: Study) -> None:
    table = study.table("industrial", "Lines with the figures of the industrial cases")
    cases = _QUICK_CASES if study.quick else PAPER["industrial"]["cases"]
    if study.quick:
        study.skip("industrial", f"--quick solves only the {cases} smallest.")
    proven = sum(settled(study.solve(industrial(case))) for case in range(cases))
    table.compare(
        f"{cases} lines", "proven optimal", cases, proven, better="higher", unsettled=True, stand_in=True
    )
