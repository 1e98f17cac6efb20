"""Adds prices to a result, whatever the shape of its plan and whatever it was held to."""

from __future__ import annotations

import time
from dataclasses import replace

from ..assembly.instance import Instance
from ..explain.running import Runner
from ..model import Model
from ..plans import plain_plan
from ..pricing import Prices, prices_of
from ..run.options import RunOptions
from ..run.record import SearchRecord
from ..run.result import Result
from ..run.supervisor import supervise
from .earlier import EarlierPlans
from .restated import WitnessedPlan
from .stages import Stages

# A search may use up the limit, and the prices that were asked for may then take so long past it.
_GRACE_SECONDS = 2.0


def with_prices(
    result: Result, model: Model, earlier: EarlierPlans, options: RunOptions, deadline: float
) -> Result:
    if not result.has_plan or result.interrupted:
        return result
    question = model.ask(result.question)
    if not question.objectives or result.scenarios:
        why = "sweeps over scenarios; solve one of them" if result.scenarios else "has no objective"
        return replace(result, warnings=[*result.warnings, f"There are no prices: {question.name} {why}."])
    deadline = max(deadline, time.monotonic() + _GRACE_SECONDS)
    stages, plan = Stages(model, result.facts, question, earlier), result.solution
    found = [Prices(warning="There are no prices: time ran out. Raise --time-limit.")]
    if model.kit.extract or not stages.is_plain:
        # A plan of the model's own shape shows only some variables; the others are solved for.
        stages.require_links()
        draft = stages.draft(plan) if stages.is_plain else stages.best()
        fixed, model = stages.completion(draft, plan), draft.model
        record = SearchRecord(fixed, result.facts, fixed.ask(question.name))
        supervise(record, RunOptions("reduced", options.solver), deadline)
        if not isinstance(record.plan, WitnessedPlan):
            return replace(
                result, warnings=[*result.warnings, found[0].warning], interrupted=record.interrupted
            )
        plan = plain_plan(Instance(model, result.facts, question), record.plan.values_by_family)
    runner, facts = Runner(options), result.facts
    asked, quiet = model.ask(question.name), runner.options
    runner.run(
        "prices",
        lambda: prices_of(Instance(model, facts, asked), plan, quiet),
        lambda: deadline,
        found.append,
    )
    warning = f"There are no prices. {runner.failure}" if runner.failure else found[-1].warning
    return replace(
        result,
        duals=found[-1].duals,
        reduced_costs=found[-1].reduced_costs,
        warnings=[*result.warnings, *([warning] if warning and not runner.interrupted else [])],
        interrupted=runner.interrupted,
    )
