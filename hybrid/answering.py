"""From sources to checked results: solve one form, compare several, or verify a plan made anywhere."""

from __future__ import annotations

import math
import time
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any, Unpack

from ..facts import DataError, Facts, Options, Problem, read
from .algebra.sources import Given, is_column
from .assembly.instance import Instance
from .contradictions import disagreements
from .display import DisplayedByReport
from .inputs import Sources, facts_for, read_facts
from .kit import Plan, Verdict
from .model import Model
from .plans import solution_schema
from .replanning.earlier import EarlierPlans, PlanSource
from .replanning.pricing import with_prices
from .replanning.running import turns_for
from .replanning.verifying import verify_plan
from .run.keywords import CompareKeywords, Keywords, takes
from .run.options import RunOptions
from .run.result import Interrupted, Result
from .run.supervisor import load_solver
from .run.sweep import answer


@dataclass(frozen=True)
class Comparison(DisplayedByReport):
    """The results of one question in several forms, and where one refutes another."""

    runs: list[Result]
    disagreements: list[str]

    @property
    def agree(self) -> bool:
        """Whether no form's proof is refuted by another's checked plan."""
        return not self.disagreements

    def to_dict(self) -> dict[str, Any]:
        return {
            "runs": [run.to_dict() for run in self.runs],
            "agree": self.agree,
            "disagreements": self.disagreements,
        }


def check_sources(model: Model, facts: Facts) -> list[Problem]:
    """The warnings about the facts, and about rows of them that match no member of the model's sets.

    A subscript that names no member, or a source of which no row matches, is a DataError.
    """
    instance, found = Instance(model, facts, model.ask()), list(facts.warnings)
    instance.warn = found.append
    instance.require_members(model._constraints.values())
    for parameter in model.parameters.values():
        if is_column(parameter.source) or isinstance(parameter.source, Given):
            instance.table(parameter)
    return found


@takes(Keywords)
def solve(
    model: Model,
    sources: Sources = (),
    question: str | None = None,
    *,
    settings: Mapping[str, object] | None = None,
    map: str | Path | None = None,
    reading: Options | None = None,
    explain: bool = False,
    start: PlanSource = None,
    keep: PlanSource = None,
    near: PlanSource = None,
    max_changes: int | None = None,
    **options: Unpack[Keywords],
) -> Result:
    """Answer a question, by default the model's first, with a checked plan.

    settings: Values that override the settings in the facts.
    map: A TOML file that maps your tables to the relations.
    reading: How to read what the files leave open, such as the decimal mark.
    explain: A result that is infeasible says why, in short.
    start: A plan to begin from, as a result, a path or relations. The answer is no worse, if it is valid.
    keep: A plan, or a part of one, whose rows must stay.
    near: Of the best plans, take one with the fewest rows changed from this.
    max_changes: The best plan within so many changed rows of `near`, or else of `start`.
    """
    run, earlier = RunOptions(**options), EarlierPlans.read(model, reading, start, keep, near, max_changes)
    result = _solve_forms(model, sources, question, settings, map, reading, [run], earlier)[0]
    if explain and result.status == "infeasible":
        from .explain.asking import with_short_explanation

        return with_short_explanation(result, run)
    return result


@takes(CompareKeywords)
def compare(
    model: Model,
    sources: Sources = (),
    question: str | None = None,
    *,
    forms: Sequence[str] = ("full", "reduced"),
    settings: Mapping[str, object] | None = None,
    map: str | Path | None = None,
    reading: Options | None = None,
    start: PlanSource = None,
    keep: PlanSource = None,
    near: PlanSource = None,
    max_changes: int | None = None,
    **options: Unpack[CompareKeywords],
) -> Comparison:
    """Answer one question in several forms, each under the whole time limit.

    forms: Some of "full", "reduced" and "hybrid".
    settings, map, reading, start, keep, near, max_changes: As for `solve`.
    """
    if not forms:
        raise DataError("There is no form to compare.", "Name some, such as full,reduced.")
    earlier = EarlierPlans.read(model, reading, start, keep, near, max_changes)
    runs = _solve_forms(
        model, sources, question, settings, map, reading, [RunOptions(f, **options) for f in forms], earlier
    )
    return Comparison(runs, disagreements(runs))


def verify(
    model: Model,
    sources: Sources,
    solution: Plan | str | Path,
    question: str | None = None,
    *,
    settings: Mapping[str, object] | None = None,
    map: str | Path | None = None,
    reading: Options | None = None,
) -> Verdict:
    """Judge a plan, given as relations or as a path in any format that can be read."""
    asked = model.ask(question)
    facts = facts_for(asked, read_facts(model, sources, settings, map, reading))
    schema = solution_schema(model)
    given = read(schema, solution, options=reading)
    return verify_plan(
        model, facts, asked, {each.name: given.records(each.name) for each in schema.relations}
    )


def _solve_forms(
    model: Model,
    sources: Sources,
    question: str | None,
    settings: Mapping[str, object] | None,
    map: str | Path | None,
    reading: Options | None,
    runs: Sequence[RunOptions],
    earlier: EarlierPlans,
) -> list[Result]:
    asked = model.ask(question)
    load_solver(runs[0].solver)
    started = time.monotonic()
    facts = read_facts(model, sources, settings, map, reading, runs[0].reading_progress(started))
    loading, results = time.monotonic() - started, []
    for options in runs:
        started = time.monotonic() - loading
        result = answer(
            model,
            facts,
            asked,
            options,
            started + (options.time_limit or math.inf),
            partial(turns_for, earlier),
        )
        if options.duals:
            result = with_prices(result, model, earlier, options, started + (options.time_limit or math.inf))
        seconds = result.seconds | {"load": loading, "total": time.monotonic() - started}
        warnings = [*(str(warning) for warning in facts.warnings), *result.warnings]
        results.append(
            replace(result, seconds={k: round(v, 6) for k, v in seconds.items()}, warnings=warnings)
        )
        if result.interrupted:
            raise Interrupted(results)
    return results
