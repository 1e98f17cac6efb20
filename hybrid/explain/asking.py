"""The ways in: explain an instance from its sources, or a result that is already there."""

from __future__ import annotations

import math
import time
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TypeVar, Unpack

from ...facts import DataError, Facts, Options
from ..algebra.sources import Member
from ..assembly.instance import Instance
from ..errors import SolveError
from ..inputs import Sources, facts_for, read_facts
from ..model import Model
from ..replanning.earlier import EarlierPlans, PlanSource
from ..replanning.stages import as_declared
from ..run.keywords import Keywords, takes
from ..run.options import RunOptions
from ..run.record import SearchRecord
from ..run.result import Interrupted, Result
from ..run.supervisor import load_solver
from ..run.sweep import searched
from .findings import Explanation
from .methods import contributions
from .reduction import reduce, tally
from .running import Runner, find_any_plan

Found = TypeVar("Found")

# With no time limit, the search for a conflict and for remedies still ends: it gets so many seconds, or so
# many times what the solve took if that is more.
_BRIEF_SECONDS, _BRIEF_SOLVES = 4.0, 1.0
_THOROUGH_SECONDS, _THOROUGH_SOLVES = 60.0, 20.0
# The part of a time limit that may go on whether there is a plan.
_STATUS_SHARE = 0.8
# With no time limit, how long the automatic methods are watched.
_WATCHING_SECONDS = 10.0


@takes(Keywords)
def explain(
    model: Model,
    sources: Sources = (),
    question: str | None = None,
    *,
    variable: str | Sequence[Member] | None = None,
    reduction: bool = False,
    settings: Mapping[str, object] | None = None,
    map: str | Path | None = None,
    reading: Options | None = None,
    start: PlanSource = None,
    keep: PlanSource = None,
    near: PlanSource = None,
    max_changes: int | None = None,
    **options: Unpack[Keywords],
) -> Explanation:
    """Why there is no plan or, if there is one, what the reduction and the automatic methods did.

    variable: Ask instead what became of this variable, given as "X[a,b]" or ("X", "a", "b").
    reduction: Tell what the reduction did, without a solve.
    settings, map, reading, start, keep, near, max_changes: As for `solve`.
    """
    run, asked = RunOptions(**options), model.ask(question)
    load_solver(run.solver)
    runner = Runner(run)
    facts = read_facts(model, sources, settings, map, reading, run.reading_progress(runner.started))
    facts = facts_for(asked, facts)
    model = as_declared(
        model, facts, asked, EarlierPlans.read(model, reading, start, keep, near, max_changes)
    )
    instance = _instance(model, facts, asked.name, runner.options)
    found = Explanation(model.name, asked.name, warnings=[str(warning) for warning in facts.warnings])
    if variable is not None or reduction:
        return _ended(_of_structure(found, instance, runner, variable, reduction), runner)
    began = time.monotonic()
    deadline = began + _STATUS_SHARE * (_deadline(runner) - began)
    status, runner.interrupted = find_any_plan(model, instance.facts, asked, run, deadline)
    if status == "unknown" and not runner.interrupted and time.monotonic() >= deadline:
        runner.out_of_time.append("solve")
    found = _of_status(replace(found, status=status), instance, runner, time.monotonic() - began)
    if status == "feasible" and run.automatic and not model.kit.strategy and not runner.interrupted:
        deadline = _deadline(runner) if run.time_limit else time.monotonic() + _WATCHING_SECONDS
        result = searched(SearchRecord(model, instance.facts, asked), run, deadline)
        found, runner.interrupted = _with_methods(found, result), result.interrupted
    return _ended(found, runner)


def explain_result(result: Result, time_limit: float | None) -> Explanation:
    runner = Runner(replace(result.options, time_limit=time_limit, progress=None, sizes_only=False))
    found = Explanation(result.model, result.question, "feasible" if result.has_plan else result.status)
    instance = _instance(result.declaration, result.facts, result.question, runner.options)
    return _ended(_with_methods(_of_status(found, instance, runner, result.seconds["total"]), result), runner)


def _with_methods(found: Explanation, result: Result) -> Explanation:
    return replace(found, methods=contributions(result.notes, result.history), history=result.history)


def with_short_explanation(result: Result, options: RunOptions) -> Result:
    """In what is left of the result's time limit. Whatever goes wrong here, the answer stands."""
    from .infeasible import BRIEF, why_no_plan

    runner, seconds = Runner(options), result.seconds["total"]
    deadline = min(_deadline(runner) - seconds, runner.started + max(_BRIEF_SECONDS, _BRIEF_SOLVES * seconds))
    instance = _instance(result.declaration, result.facts, result.question, runner.options)
    found = Explanation(result.model, result.question, result.status)
    try:
        conflict, remedies = why_no_plan(instance, runner, deadline, seconds, BRIEF)
    except DataError as error:
        conflict, remedies, runner.failure = None, [], SolveError(str(error))
    found = _stamped(replace(found, conflict=conflict, remedies=remedies), runner)
    warnings = [*result.warnings, *found.warnings]
    result = replace(result, explanation=found, warnings=warnings, interrupted=found.interrupted)
    if result.interrupted:
        raise Interrupted([result])
    return result


def _of_status(found: Explanation, instance: Instance, runner: Runner, solve_seconds: float) -> Explanation:
    from .infeasible import THOROUGH, why_no_plan

    if runner.interrupted:
        return found
    if found.status != "infeasible":
        return _of_structure(found, instance, runner, None, True)
    deadline = _deadline(runner)
    if deadline == math.inf:
        deadline = time.monotonic() + max(_THOROUGH_SECONDS, _THOROUGH_SOLVES * solve_seconds)
    conflict, remedies = why_no_plan(instance, runner, deadline, solve_seconds, THOROUGH)
    return replace(found, conflict=conflict, remedies=remedies)


def _of_structure(
    found: Explanation,
    instance: Instance,
    runner: Runner,
    variable: str | Sequence[Member] | None,
    counts: bool,
) -> Explanation:
    from .variables.fate import fate_of

    options = runner.options
    if variable is not None:
        found = replace(found, variable=_once(runner, "rules", lambda: fate_of(instance, variable, options)))
    if counts and not runner.interrupted:
        found = replace(
            found, reduction=_once(runner, "reduction", lambda: tally(*reduce(instance, options)))
        )
    return found


def _once(runner: Runner, stage: str, work: Callable[[], Found]) -> Found | None:
    found: list[Found] = []
    runner.run(stage, lambda: [work()], lambda: _deadline(runner), found.append)
    if runner.failure:
        raise runner.failure
    return found[0] if found else None


def _instance(model: Model, facts: Facts, question: str, options: RunOptions) -> Instance:
    return Instance(model, facts, model.ask(question), max(100_000_000, 20 * options.max_variables))


def _deadline(runner: Runner) -> float:
    return runner.started + (runner.options.time_limit or math.inf)


def _stamped(found: Explanation, runner: Runner) -> Explanation:
    failure = [f"The explanation stopped early: {runner.failure}"] if runner.failure else []
    return replace(
        found,
        seconds=round(time.monotonic() - runner.started, 6),
        warnings=[*found.warnings, *failure],
        interrupted=runner.interrupted,
        out_of_time=list(dict.fromkeys(runner.out_of_time)),
    )


def _ended(found: Explanation, runner: Runner) -> Explanation:
    if (found := _stamped(found, runner)).interrupted:
        raise Interrupted([], found)
    return found
