"""The tables that compare methods: in sum, instance by instance, and over repeats."""

from collections import Counter
from collections.abc import Iterator
from statistics import fmean, median, stdev

from ...report.markup import Figure
from ..store import Row, gist
from .sheets import Sheet, amount, count, percent, ratio
from .statistics import Arm, Cell, Experiment, charged

_FAILED = {"out_of_memory": "memory", "crash": "crash", "refused": "refused"}


def summary(experiment: Experiment) -> Sheet:
    arms, rows = experiment.methods, []
    by_all = [
        name for name in experiment.shared(arms) if all(experiment.cells[arm][name].solved for arm in arms)
    ]
    for arm in arms:
        cells = experiment.cells[arm]
        outcomes = Counter(cell.outcome for cell in cells.values())
        solved, timeouts, memory = (outcomes[each] for each in ("answered", "timeout", "out_of_memory"))
        rows.append(
            [
                experiment.label(arm),
                *map(count, (len(cells), solved, timeouts, memory, len(cells) - solved - timeouts - memory)),
                amount(experiment.mean(arm, cells), "≥ " if solved < len(cells) else ""),
                amount(experiment.mean(arm, by_all)),
                mean_ratio(experiment, arms[0], arm) if arm != arms[0] else None,
            ]
        )
    note = (
        "An instance is solved if more than half of its runs prove an answer; its time is their median. "
        f"Means are geometric, shifted by {experiment.shift:g} s. In 'all', an unsolved instance counts "
        f"at its time limit, so a mean marked ≥ is a lower bound. 'common' takes the {len(by_all)} of "
        f"{len(experiment.instances)} instances that every method solved. The speed-up is the mean of "
        f"{experiment.label(arms[0])} over the method's, on the instances that both ran; "
        "≈ means that both have unsolved ones, so the true ratio may lie on either side."
    )
    unsolved = ["timed out", "out of memory", "failed"]
    means = [("mean seconds", "all"), ("mean seconds", "common")]
    return Sheet(
        "summary",
        "Solved instances and mean times",
        note,
        ["method", "instances", "solved", *unsolved, *means, "speed-up"],
        rows,
    )


def mean_ratio(experiment: Experiment, above: Arm, below: Arm) -> Figure | None:
    names = experiment.shared((above, below))
    above_open, below_open = (
        not all(experiment.cells[arm][name].solved for name in names) for arm in (above, below)
    )
    return ratio(experiment.mean(above, names), experiment.mean(below, names), above_open, below_open)


def side_by_side(experiment: Experiment) -> Iterator[Sheet]:
    """The papers' table, once for each solver. A peer stands in each."""
    note = (
        "Sizes are what the solver received. Times are medians in seconds, from "
        "the facts to the checked result. > marks a time limit reached, and * a plan not proven best. "
        "Where only some runs answered, their number follows the time."
    )
    for solver in experiment.solvers or [""]:
        arms = [
            arm for arm in experiment.methods if arm.solver == solver or arm.solver not in experiment.solvers
        ]
        columns: list[str | tuple[str, str]] = ["instance", "answer"]
        for arm in arms:
            columns += [
                (experiment.label(arm._replace(solver="")).rstrip(", "), each) for each in _measures(arm)
            ]
        forms = {arm.form: arm for arm in arms}
        pair = [experiment.cells[forms[form]] for form in ("full", "reduced") if form in forms]
        if len(pair) == 2:
            columns += [("full / reduced", "variables"), ("full / reduced", "time")]
        rows = []
        for name in experiment.instances:
            cells = [experiment.cells[arm].get(name) for arm in arms]
            if any(cells):
                row = [name, _answer([each for cell in cells if cell for each in cell.rows])]
                row += [
                    _measured(cell, each)
                    for arm, cell in zip(arms, cells, strict=True)
                    for each in _measures(arm)
                ]
                row += _gains(pair[0].get(name), pair[1].get(name)) if len(pair) == 2 else []
                rows.append(row)
        several = len(experiment.solvers) > 1
        name = "instances" if solver == (experiment.solvers or [""])[0] else f"instances-{solver}"
        yield Sheet(name, f"Instance by instance{f', with {solver}' if several else ''}", note, columns, rows)


def _measures(arm: Arm) -> tuple[str, ...]:
    return ("variables", "rows", "s") if arm.form in ("full", "reduced") else ("s",)


def size_of(cell: Cell, kind: str) -> float | None:
    """The full form is counted even where it was never built."""
    size = cell.typical(kind)
    return cell.typical(f"full_{kind}") if size is None and cell.rows[0]["form"] == "full" else size


def _measured(cell: Cell | None, measure: str) -> Figure | None:
    if cell is None:
        return None
    if measure != "s":
        return count(size_of(cell, "constraints" if measure == "rows" else measure))
    some = f" ({cell.answered}/{len(cell.rows)})" if 0 < cell.answered < len(cell.rows) else ""
    if cell.solved:
        return amount(cell.seconds, unit=some)
    return Figure(cell.seconds, _FAILED.get(cell.outcome, f"> {cell.rows[0]['time_limit']:,.10g}") + some)


def _gains(full: Cell | None, reduced: Cell | None) -> list[Figure | None]:
    if full is None or reduced is None:
        return [None, None]
    failed = full.outcome in _FAILED or reduced.outcome in _FAILED or not (full.solved or reduced.solved)
    return [
        ratio(size_of(full, "variables"), size_of(reduced, "variables")),
        None if failed else ratio(full.seconds, reduced.seconds, not full.solved, not reduced.solved),
    ]


def _answer(rows: list[Row]) -> Figure | str | None:
    if any(row["contradiction"] for row in rows):
        return "disputed"
    statuses, plans = {row["status"] for row in rows}, [row for row in rows if row["objective"] is not None]
    if plans:
        best = (max if plans[0]["sense"].startswith("max") else min)(row["objective"] for row in plans)
        text = f"{best:,.0f}" if abs(best) >= 1e8 else f"{best:,.8g}"
        return Figure(best, text if "optimal" in statuses else f"{text}*")
    return next((status for status in ("feasible", "infeasible", "unbounded") if status in statuses), None)


def spread(experiment: Experiment) -> Sheet:
    rows = []
    for name in experiment.instances:
        for arm in experiment.methods:
            cell = experiment.cells[arm].get(name)
            if cell and len(cell.rows) > 1:
                times, whole = [charged(row) for row in cell.rows], cell.answered == len(cell.rows)
                rows.append(
                    [
                        name,
                        experiment.label(arm),
                        count(len(times)),
                        count(cell.answered),
                        amount(min(times), "" if cell.answered else "≥ "),
                        amount(median(times), "" if cell.solved else "≥ "),
                        amount(max(times), "" if whole else "≥ "),
                        percent(stdev(times), fmean(times)) if whole else None,
                    ]
                )
    note = "Over all seeds and repeats. The variation is the standard deviation over the mean."
    seconds = [("seconds", each) for each in ("least", "median", "most")]
    return Sheet(
        "spread",
        "Spread over repeats",
        note,
        ["instance", "method", "runs", "answered", *seconds, "variation"],
        rows,
    )


def stages(experiment: Experiment) -> Sheet:
    names, rows = ("load", "rules", "build", "presolve", "solve", "check"), []
    for arm in experiment.methods:
        runs = [row for cell in experiment.cells[arm].values() for row in cell.rows]
        if timed := [row for row in runs if row["solve_seconds"] is not None]:
            means = [amount(fmean(row[f"{name}_seconds"] for row in timed)) for name in names]
            rows.append([experiment.label(arm), *means, count(max(row["peak_megabytes"] for row in timed))])
    note = "Arithmetic means over the runs that ended with a result, and the largest process of any of them."
    seconds = [("seconds", name) for name in names]
    return Sheet("stages", "Time by stage, and memory", note, ["method", *seconds, "peak MB"], rows)


def failures(experiment: Experiment) -> Sheet:
    found = Counter(
        (row["name"], Arm(row["form"], row["solver"], row["ablation"]), row["outcome"], gist(row))
        for row in experiment.rows
        if row["message"]
    )
    rows = [
        [name, experiment.label(arm), outcome.replace("_", " "), count(runs), message]
        for (name, arm, outcome, message), runs in found.items()
    ]
    note = "The database holds each whole message."
    return Sheet(
        "failures", "Runs that failed", note, ["instance", "method", "outcome", "runs", "message"], rows
    )
