"""The tables on what the rules and each pass removed, and on what it costs to do without them."""

from collections import Counter, defaultdict
from dataclasses import dataclass

from ..store import Row
from .comparison import mean_ratio
from .sheets import Sheet, amount, count, percent, ratio
from .statistics import Arm, Experiment, shifted_geometric_mean

KINDS = {"variables": "variables", "constraints": "rows"}


@dataclass(frozen=True)
class Removal:
    """Sums over the instances. Each stage meets what the earlier ones left."""

    instances: int
    full: dict[str, int]
    stages: dict[str, Counter[str]]

    def left(self, kind: str) -> int:
        return self.full[kind] - sum(counts[kind] for counts in self.stages.values())


def _reduced_runs(experiment: Experiment) -> list[Row]:
    """One for each instance: the reduction is the same for every solver, seed and repeat."""
    runs = (
        row
        for row in experiment.rows
        if row["form"] == "reduced" and not row["ablation"] and row["reduction"]
    )
    return list({row["name"]: row for row in runs}.values())


def removal(experiment: Experiment) -> Removal:
    runs = _reduced_runs(experiment)
    stages: dict[str, Counter[str]] = defaultdict(Counter)
    for row in runs:
        for stage, counts in row["reduction"].items():
            stages[stage].update(counts)
    order = sorted(stages, key=lambda stage: (stage != "rules", *(-stages[stage][kind] for kind in KINDS)))
    return Removal(
        len(runs),
        {kind: sum(row[f"full_{kind}"] for row in runs) for kind in KINDS},
        {stage: stages[stage] for stage in order if stage == "rules" or any(stages[stage].values())},
    )


def removed(experiment: Experiment) -> Sheet:
    sums = removal(experiment)
    lines = [
        ("full form", sums.full),
        *((f"removed by {stage}", dict(counts)) for stage, counts in sums.stages.items()),
        ("left", {kind: sums.left(kind) for kind in KINDS}),
    ]
    rows = [
        [
            name,
            *(
                each
                for kind in KINDS
                for each in (count(counts[kind]), percent(counts[kind], sums.full[kind]))
            ),
        ]
        for name, counts in (lines if sums.instances else ())
    ]
    note = (
        f"Sums over the reduced form of {sums.instances} instances. The passes meet only what the rules "
        "left; one that removed nothing is not listed. A negative count means rows that the rules added."
    )
    columns = [(noun, each) for noun in KINDS.values() for each in ("count", "of full")]
    return Sheet("removed", "What the rules and each pass removed", note, ["stage", *columns], rows)


def families(experiment: Experiment) -> Sheet:
    sums: dict[tuple[str, str, str], list[int]] = {}
    for row in _reduced_runs(experiment):
        for kind, sizes in (row["families"] or {}).items():
            for family, counts in sizes.items():
                key = (row["model"], KINDS[kind], family)
                sums[key] = [each + more for each, more in zip(sums.get(key, [0, 0, 0]), counts, strict=True)]
    rows = [
        [*key, count(full), count(full - ruled), count(ruled - left), count(left), percent(left, full)]
        for key, (full, ruled, left) in sums.items()
        if full or ruled
    ]
    note = "The rules decide for each family what is built. Sums over each model's instances."
    by = [("removed by", "rules"), ("removed by", "presolve")]
    return Sheet(
        "families",
        "What was removed from each family",
        note,
        ["model", "kind", "family", "full", *by, "left", "of full"],
        rows,
    )


def ablations(experiment: Experiment) -> Sheet:
    rows = []
    for arm in experiment.ablations:
        whole = arm._replace(ablation="")
        names = experiment.shared((arm, whole))
        solved, before = (sum(experiment.cells[each][name].solved for name in names) for each in (arm, whole))
        rows.append(
            [
                experiment.label(arm),
                *map(count, (len(names), solved, solved - before)),
                amount(experiment.mean(arm, names), "≥ " if solved < len(names) else ""),
                *(ratio(growth(experiment, arm, kind), 1) for kind in KINDS),
                mean_ratio(experiment, arm, whole),
            ]
        )
    note = (
        "The reduced form with one part switched off, against the whole reduced form on the same "
        "instances. Sizes are geometric means of ratios; the time is a ratio of shifted geometric means. "
        "Parts can stand in for each other, so a ratio of 1 need not mean that a part is useless, and the "
        "ratios do not multiply."
    )
    against = [("against reduced", each) for each in (*KINDS.values(), "time")]
    return Sheet(
        "ablations", "Ablations", note, ["method", "instances", "solved", "change", "mean s", *against], rows
    )


def growth(experiment: Experiment, arm: Arm, kind: str) -> float | None:
    """How many times as large the program is without the part. An empty program counts as size 1."""
    whole = arm._replace(ablation="")
    pairs = [
        (experiment.cells[arm][name].typical(kind), experiment.cells[whole][name].typical(kind))
        for name in experiment.shared((arm, whole))
    ]
    ratios = [max(size, 1) / max(other, 1) for size, other in pairs if size is not None and other is not None]
    return shifted_geometric_mean(ratios, 0)
