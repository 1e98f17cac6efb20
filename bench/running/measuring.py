"""What happens inside a run's own process: the solve, and its result as columns."""

from typing import Any

from ...facts import Facts
from ...hybrid import Model, Result, SolveError, solve, verify
from ..peers import run_peer
from ..store import Row
from ..suites import Run
from ..suites.origins import labelled
from ..suites.runs import PEER_FORM


def measure(run: Run, rows: dict[str, Any]) -> Row:
    instance, method, model = run.instance, run.method, run.instance.model.load()
    if method.form == PEER_FORM:
        return _peer(run, model, Facts.from_rows(model.schema, rows, instance.given_settings))
    result = solve(
        model,
        [rows],
        instance.question,
        settings=instance.given_settings,
        form=method.form,
        solver=method.solver,
        time_limit=method.time_limit,
        threads=method.threads,
        seed=run.seed,
        rules=method.rules,
        skip=method.skip,
        max_variables=method.max_variables,
    )
    scenarios = result.scenarios or []
    seconds = result.seconds.pop("total")
    # A sweep returns the scenarios that it reached, each of which may be proven.
    cut_short = result.scenarios is not None and seconds >= method.time_limit
    answered = not cut_short and all(
        _answered(model, each.question, each.status) for each in (result, *scenarios)
    )
    received = answered or any(result.size.values())
    return {
        **_claim(model, result),
        **(result.size if received else {}),
        **{f"full_{kind}": count for kind, count in (result.full_size or {}).items()},
        **{f"{stage}_seconds": spent for stage, spent in result.seconds.items()},
        **{
            name: getattr(result, name)
            for name in ("gap", "verified", "peak_megabytes", "reduction", "methods", "summary", "warnings")
        },
        "outcome": "answered" if answered else "timeout",
        "seconds": seconds,
        "families": result.families,
        "scenarios": [
            {"scenario": labelled(each.set).strip(), **_claim(model, each)} for each in scenarios if each.set
        ],
    }


def _claim(model: Model, result: Result) -> Row:
    fields = {name: getattr(result, name) for name in ("status", "objective", "bound", "objectives")}
    return fields | {"sense": _senses(model, result.question)}


def _senses(model: Model, question: str) -> str:
    return ",".join("min" if each.sign > 0 else "max" for each in model.ask(question).objectives)


def _answered(model: Model, question: str, status: str) -> bool:
    return status != "unknown" and (status != "feasible" or not model.ask(question).objectives)


def _peer(run: Run, model: Model, facts: Facts) -> Row:
    question, method = run.instance.question, run.method
    answer = run_peer(model.name, facts, question, method.time_limit, method.threads)
    plan, senses = answer.get("plan"), _senses(model, question)
    if plan and (violations := verify(model, facts, plan, question).violations):
        raise SolveError(f"The plan from CP-SAT failed its check: {' '.join(violations[:3])}")
    status = "feasible" if answer["status"] == "optimal" and not senses else answer["status"]
    return {
        "status": status,
        "outcome": "answered" if _answered(model, question, status) else "timeout",
        "sense": senses,
        "objective": answer.get("objective") if senses else None,
        "bound": answer.get("bound") if senses else None,
        "verified": bool(plan),
        "seconds": answer["seconds"],
        "peak_megabytes": answer["peak_megabytes"],
    }
