"""Explanations as people read them."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from .findings import Clash, Explanation, Fact, Fate
from .methods import methods_text
from .phrases import counted, members_text, printable
from .reduction import Reduction, Tally, total

_MOST_FACTS, _MOST_BRIEF_FACTS = 8, 2
_MORE_TIME = "Allow more with --time-limit."
_UNFINISHED = {
    "solve": "before the solver had an answer",
    "rules": "before the variable was traced",
    "reduction": "before the reduction was counted",
}
_STATUSES = {
    "feasible": "there is a plan",
    "infeasible": "no plan exists (proven)",
    "unbounded": "the objective has no limit, so a constraint or a bound is missing",
    "unknown": "stopped with no plan and no proof that there is none",
}


def explanation_text(found: Explanation) -> str:
    parts = [f"{found.model} {found.question}: {_STATUSES[found.status]}"] if found.status else []
    if found.status == "infeasible":
        parts += [_conflict_text(found, False), _remedies_text(found)]
    parts += [_fate_text(found.variable)] if found.variable else []
    parts += [_reduction_text(found.reduction)] if found.reduction else []
    parts += [methods_text(found.methods, found.history)] if found.methods else []
    parts += [
        f"Time ran out {_UNFINISHED[each]}. {_MORE_TIME}" for each in found.out_of_time if each in _UNFINISHED
    ]
    return "\n\n".join(parts) or f"{found.model} {found.question}: stopped before there was an answer"


def brief_text(found: Explanation) -> str:
    parts = [
        _conflict_text(found, True),
        *([_remedies_text(found)] if found.remedies else []),
    ]
    return "\n\n".join([*parts, "`factmip explain` with the same arguments searches longer and says more."])


def scope(clash: Clash, most: int = 12) -> str:
    """The rows' real names, in one line."""
    return members_text(clash.indices, clash.rows, most)


def _unfinished(found: Explanation, part: str, what: str) -> str | None:
    if part in found.out_of_time:
        return f"Time ran out before {what} was found. {_MORE_TIME}"
    return f"The search was interrupted before {what} was found." if found.interrupted else None


def _conflict_text(found: Explanation, brief: bool) -> str:
    if (conflict := found.conflict) is None:
        what = "set of conflicting constraints"
        return _unfinished(found, "conflict", f"a {what}") or f"No {what} was found."
    if conflict.size == 1:
        lines = ["This constraint cannot hold:"]
    else:
        quality = (
            "Drop any one, and the others can" if conflict.minimal else "The set is not known to be minimal"
        )
        lines = [f"These {conflict.size:,} constraints cannot all hold. {quality}:"]
    told: set[Fact] = set()
    for clash in conflict.families:
        count = f" ({counted(len(clash.rows), 'row')})" if len(clash.rows) > 1 else ""
        lines.append(f"  {clash.family}{count}{': ' if clash.doc else ''}{clash.doc}")
        lines += [f"    for {scope(clash, 6 if brief else 12)}"] if clash.indices else []
        lines += _fact_lines(
            [fact for fact in clash.facts if fact not in told], clash.more_facts, brief, told
        )
    if conflict.limits:
        lines += ["  within these limits:", *_fact_lines(conflict.limits, 0, False, told)]
    return "\n".join(lines)


def _fact_lines(facts: Sequence[Fact], untraced: int, brief: bool, told: set[Fact]) -> Iterator[str]:
    most = _MOST_BRIEF_FACTS + sum(fact.missing for fact in facts) if brief else _MOST_FACTS
    told.update(facts[:most])
    yield from (f"    - {printable(str(fact))}" for fact in facts[:most])
    if not brief and (hidden := len(facts[most:]) + untraced):
        yield f"    - and {hidden:,} more"


def _remedies_text(found: Explanation) -> str:
    if not (remedies := found.remedies):
        return (
            _unfinished(found, "remedies", "a change that gives a plan")
            or "No small change to the facts or the settings was found that gives a plan."
        )
    lines = [
        f"{'Any one of these gives' if remedies[1:] else 'This gives'} a plan, confirmed by solving again:"
    ]
    lines += [f"  - {printable(str(each))}{'' if each.least else '; less may do'}" for each in remedies]
    return "\n".join(lines)


def _fate_text(fate: Fate) -> str:
    verdicts = {
        None: "is kept: the solver gets it",
        "declaration": "is not a variable of this question, even in the full form",
        "written rules": "is gone: the model's own rules removed it",
        "derived rules": "is gone: the rules derived from the algebra removed it",
    }
    verdict = verdicts.get(fate.by, f"is gone: the presolve pass {fate.by} removed it")
    doc = f" ({fate.doc.rstrip('.')})" if fate.doc else ""
    lines = [f"{fate.name}{doc} {verdict}.", *(f"{'  ' * (step.depth + 1)}{step}" for step in fate.steps)]
    return "\n".join(map(printable, lines))


def _reduction_text(reduction: Reduction) -> str:
    parts = [
        _tallies_text("variables", reduction.variables, reduction.stages),
        _tallies_text("constraints", reduction.constraints, reduction.stages),
    ]
    if reduction.stopped:
        parts.append(f"The presolve stopped early: {printable(reduction.stopped)}.")
    return "\n\n".join(parts)


def _tallies_text(kind: str, tallies: list[Tally], stages: list[str]) -> str:
    from tabulate import tabulate

    whole = total(tallies, stages)
    stages = [stage for stage in stages if stage == "rules" or whole.removed[stage]]
    rows = [
        [
            each.family,
            f"{each.full:,}",
            *([f"+{each.added:,}" if each.added else ""] if whole.added else []),
            *(f"-{each.removed[stage]:,}" if each.removed[stage] else "" for stage in stages),
            f"{each.left:,}",
        ]
        for each in [*tallies, whole]
    ]
    headers = [kind, "full", *(["added"] if whole.added else []), *stages, "left"]
    text: str = tabulate(
        rows, headers, disable_numparse=True, colalign=["left", *["right"] * len(headers[1:])]
    )
    return text
