"""What the rules and each presolve pass removed, family by family."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from ...presolve import Labels, Presolved
from ..assembly.count import count_families
from ..assembly.instance import Instance
from ..assembly.matrix import Built, build
from ..pipeline import presolve_for, require_buildable
from ..rules.support import find_support
from ..run.options import RunOptions


@dataclass(frozen=True)
class Tally:
    """full + added − all that was removed = left. Rules may add rows that every plan keeps anyway."""

    family: str
    full: int
    added: int
    removed: dict[str, int]
    left: int
    doc: str = ""


@dataclass(frozen=True)
class Reduction:
    """A tally's `removed` has a count for each stage: the rules, then the passes that did anything."""

    stages: list[str]
    variables: list[Tally]
    constraints: list[Tally]
    # Why the presolve stopped early, if it found that there is no optimum.
    stopped: str = ""


def reduce(instance: Instance, options: RunOptions) -> tuple[Built, Presolved | None]:
    """The reduced form as `solve` makes it, before and after the presolve."""
    if options.rules == "none":
        require_buildable(instance, options)
    built = build(instance, find_support(instance, options.rules))
    return built, presolve_as_asked(built, options)


def presolve_as_asked(built: Built, options: RunOptions) -> Presolved | None:
    if "presolve" in options.skip:
        return None
    # An explanation is of the reduced form, not of the lighter presolve before the automatic methods.
    return presolve_for(built.instance.model, built.program, replace(options, form="reduced"))


def tally(built: Built, presolved: Presolved | None) -> Reduction:
    full, passes = count_families(built.instance), presolved.removed() if presolved else {}
    before, after = built.program, presolved.program if presolved else built.program

    model = built.instance.model
    docs = {
        "variables": {name: each.doc for name, each in model.variables.items()},
        "constraints": {name: each.doc for name, each in (model._constraints | model._implied).items()},
    }

    def tallies(kind: str, made: Labels, left: Labels) -> list[Tally]:
        found = []
        for family, count, rest in zip(made.families, _counts(made), _counts(left), strict=True):
            declared, added = (full[kind][family], 0) if family in full[kind] else (0, count)
            by_pass = {name: counts[kind].get(family, 0) for name, counts in passes.items()}
            found.append(
                Tally(
                    family,
                    declared,
                    added,
                    {"rules": declared + added - count, **by_pass},
                    rest,
                    docs[kind].get(family, ""),
                )
            )
        return found

    return Reduction(
        ["rules", *passes],
        tallies("variables", before.column_labels, after.column_labels),
        tallies("constraints", before.row_labels, after.row_labels),
        presolved.reason if presolved else "",
    )


def total(tallies: list[Tally], stages: list[str]) -> Tally:
    return Tally(
        "total",
        sum(each.full for each in tallies),
        sum(each.added for each in tallies),
        {stage: sum(each.removed[stage] for each in tallies) for stage in stages},
        sum(each.left for each in tallies),
    )


def _counts(labels: Labels) -> list[int]:
    counts: list[int] = np.bincount(labels.family_of, minlength=len(labels.families)).tolist()
    return counts
