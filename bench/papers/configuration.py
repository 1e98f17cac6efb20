"""Wikarek, Sitek and Nielsen: experiments N1 to N7, and the size of the published formulation."""

from typing import Any

from ...facts import Facts
from ...hybrid import Result, read_facts
from ...models import configuration
from .study import Study, figures

PAPER = figures("configuration")
OURS = PAPER["ours"]

_FULL_FORM_SECONDS = 12
_WHY_ANSWER = {
    "N3": "The paper starts from a set-up that it does not print; we start from our own plan for N2.",
    "N5": "14 is not minimal for the printed data: the checker accepts our plan.",
}
_WHY_VARIABLES = {
    "N3": "Counting changeovers takes the 20 variables F, as in N2; the paper gives N1's size.",
    "N4": "The printed model has 20 variables fewer than the paper counts.",
    "N5": "The printed model has 20 variables fewer than the paper counts.",
}
_WHY_ROWS = "Ours are the rows of the printed constraints; the paper does not say what it counts."
_SAME_AS_E5 = "e4 and e5 are identical, and the paper says yes for e5; the checker accepts our plan."


def _known(name: str) -> dict[str, Any]:
    """How an experiment's answer is judged. N3 starts from another set-up than the paper's."""
    reason = {"note" if name == "N3" else "why": _WHY_ANSWER.get(name, "")}
    return {"better": "lower", "expected": OURS["answer"].get(name), "comparable": name != "N3", **reason}


def demand(letter: str, installed: list[dict[str, Any]] | None = None) -> Facts:
    """The paper's demand a, b or c, optionally with a set-up in place."""
    sources = [configuration.DATA / f"demand_{letter}", *([{"installed": installed}] if installed else [])]
    return read_facts(configuration.model, sources)


def reproduce(study: Study) -> None:
    table = study.table("N1 to N5", "The questions on demands A, B and C")
    data: dict[str, Facts] = {}
    results: dict[str, Result] = {}
    for name, printed in PAPER["experiments"].items():
        data[name] = demand(printed["demand"], results["N2"].solution.get("setup") if name == "N3" else None)
        results[name] = study.solve(data[name], printed["question"])
        table.answer(name, printed["answer"], results[name], **_known(name))
    _what_if(study, data["N1"])
    _sizes(study, results)
    if study.quick:
        study.skip("full form", "--quick does not solve the published formulation.")
    else:
        _full_form(study, data)


def _what_if(study: Study, facts: Facts) -> None:
    table = study.table("N6", "Demand A with less capacity")
    for capacity, printed in PAPER["N6"].items():
        table.answer(
            f"capacity {capacity}", printed, study.solve(facts, "q4", settings={"capacity": capacity})
        )
    for capacity, printed in PAPER["N6_machines"].items():
        result = study.solve(facts, "q2", settings={"capacity": capacity})
        why = "The paper gives a plan that it found; ours is the fewest."
        how = {"better": "lower", "expected": OURS["N6_machines"].get(capacity), "why": why}
        table.answer(f"capacity {capacity}", printed, result, "machines", **how)
    table = study.table("N7", "Demand A with machines down")
    for down, printed in PAPER["N7"].items():
        result = study.solve(facts, "q5", settings={"down": down})
        table.answer(f"{down} down", printed, result, expected=OURS["N7"].get(down), why=_SAME_AS_E5)


def _sizes(study: Study, results: dict[str, Result]) -> None:
    table = study.table("table 7", "The size of the published formulation")
    for name, printed in PAPER["experiments"].items():
        size = results[name].full_size or {}
        for kind, why in (("variables", _WHY_VARIABLES.get(name, "")), ("constraints", _WHY_ROWS)):
            how = {"expected": OURS[kind].get(name), "why": why, "unsettled": not size}
            table.compare(name, kind, printed[kind], size.get(kind), **how)


def _full_form(study: Study, data: dict[str, Facts]) -> None:
    table = study.table("full form", "The published formulation on CBC")
    for name, printed in PAPER["experiments"].items():
        result = study.solve(data[name], printed["question"], form="full", limit=_FULL_FORM_SECONDS)
        lingo, scip, gurobi = printed["seconds"]
        note = f"{result.seconds['total']:.1f} s; the paper: LINGO {lingo}, SCIP {scip}, Gurobi {gurobi}."
        how = _known(name) | {"note": note}
        if name in OURS["answer"]:
            how |= {"comparable": False, "why": "The same finding as in the first table, and counted there."}
        table.answer(name, printed["answer"], result, **how)
