"""Results as people read them."""

from collections.abc import Iterator, Sequence

from ..hybrid import Comparison, Result
from ..hybrid.explain.difference import Rows, changes_headline
from ..hybrid.explain.wording import brief_text
from .output import FAULT, INTERRUPTED, NO_ANSWER, cell, table

_MOST_ROWS = 40


def exit_code(results: Sequence[Result], agree: bool = True) -> int:
    if any(result.interrupted for result in results):
        return INTERRUPTED
    if not agree:
        return FAULT
    return NO_ANSWER if all(result.status == "unknown" for result in results) else 0


def headline(result: Result) -> str:
    figures = ", ".join(f"{name} {cell(value)}" for name, value in result.objectives.items())
    bound = "no bound" if result.bound is None else f"bound {cell(result.bound)}"
    gap = "" if result.gap is None else f", gap {result.gap:.3%}"
    settled = "the objective" if result.changes and len(result.objectives) == 1 else "the first"
    unproven = f"only {settled} is proven best" if result.gap == 0 else f"not proven best; {bound}{gap}"
    return {
        "optimal": f"optimal: {figures} (proven, and the plan is checked)",
        "feasible": f"feasible: {figures} (checked, {unproven})"
        if figures
        else "feasible: yes, and the plan is checked",
        "infeasible": "infeasible: no plan exists (proven)",
        "unbounded": "unbounded: the objective has no limit, so a constraint or a bound is missing",
        "unknown": f"unknown: stopped with no plan and no proof that there is none ({bound})",
    }[result.status]


def result_text(result: Result) -> str:
    return "\n\n".join(_result_parts(result))


def _result_parts(result: Result) -> Iterator[str]:
    yield f"{result.model} {result.question}: {headline(result)}"
    if result.explanation:
        yield brief_text(result.explanation)
    facts: list[tuple[str, object]] = [
        (name.replace("_", " "), value)
        for name, value in result.summary.items()
        if name not in result.objectives
    ]
    facts += [("form", f"{result.form}, on {result.solver}")]
    facts += [(f"{what} from", method) for what, method in result.methods.items() if method]
    facts += [
        (kind, f"{result.size[kind]:,} of {full:,} in the full form")
        for kind, full in (result.full_size or {}).items()
    ]
    yield table([*facts, ("seconds", f"{result.seconds['total']:.3f}")], right=())
    if result.changes:
        yield "\n".join(
            [changes_headline(result.changes), *(str(Rows(**each)) for each in result.changes["plan"])]
        )
    if result.scenarios:
        yield _scenarios(result.scenarios)
        return
    for name, relation in (result.tables() | result.price_tables()).items() if result.has_plan else ():
        hidden = len(relation.rows) - _MOST_ROWS
        more = f"\n… and {hidden:,} more rows; --out or --json gives them all" if hidden > 0 else ""
        yield (
            f"{name}\n{table(relation.rows[:_MOST_ROWS], relation.columns)}{more}"
            if relation.rows
            else f"{name}: none"
        )


def _scenarios(scenarios: Sequence[Result]) -> str:
    names = list(dict.fromkeys(name for each in scenarios for name in [*each.objectives, *each.summary]))
    figures = [each.summary | each.objectives for each in scenarios]
    names = [name for name in names if not any(isinstance(each.get(name), dict) for each in figures)]
    rows = [
        (each.set, each.status, *map(found.get, names))
        for each, found in zip(scenarios, figures, strict=True)
    ]
    return table(rows, ["scenario", "status", *names])


def comparison_text(comparison: Comparison, sizes_only: bool = False) -> str:
    runs = comparison.runs
    rows: list[list[object]] = []
    if not sizes_only:
        rows.append(["status", *(run.status for run in runs)])
        names = dict.fromkeys(name for run in runs for name in run.objectives)
        rows += [[name, *(run.objectives.get(name) for run in runs)] for name in names]
        if any(run.bound != run.objective for run in runs):
            rows.append(["bound", *(run.bound for run in runs)])
        rows.append(["plan checked", *(run.verified or None for run in runs)])
    measures = {
        kind: [run.size.get(kind) for run in runs] for kind in ("variables", "constraints", "nonzeros")
    }
    rows = [row + [""] * (len(runs) - 1) for row in rows]
    rows += [
        [kind, *sizes, *(_ratio(sizes[0], size) for size in sizes[1:])] for kind, sizes in measures.items()
    ]
    for stage in [] if sizes_only else runs[0].seconds:
        times = [run.seconds[stage] for run in runs]
        ratios = [_ratio(times[0], each) if stage in ("solve", "total") else "" for each in times[1:]]
        rows.append([f"{stage} (s)", *(f"{each:.3f}" for each in times), *ratios])
    headers = [f"{runs[0].model} {runs[0].question}", *(run.form for run in runs)]
    headers += [f"{runs[0].form} / {run.form}" for run in runs[1:]]
    text = table(rows, headers, right=range(1, len(headers)))
    if not sizes_only:
        return f"{text}\n\n{_verdict(comparison)}"
    uncounted = " and ".join(run.form for run in runs if not run.size and not run.interrupted)
    return f"{text}\n\nTime ran out, so there is no size for {uncounted}." if uncounted else text


def _ratio(first: float | None, second: float | None) -> str:
    return f"{first / second:,.1f}" if first and second else ""


def _verdict(comparison: Comparison) -> str:
    if not comparison.agree:
        return "\n".join(["The forms disagree:", *comparison.disagreements])
    if (
        len({(run.status, run.gap in (0, None)) for run in comparison.runs}) == 1
        and not comparison.runs[0].gap
    ):
        return "The forms agree." if comparison.runs[0].status != "unknown" else "No form reached an answer."
    return "The forms do not contradict each other, but not all of them finished."
