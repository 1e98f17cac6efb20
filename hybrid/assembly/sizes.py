"""What the rules and the presolve left of the full form."""

from __future__ import annotations

import numpy as np

from ...presolve import Program
from .count import count_families
from .matrix import Built


def family_sizes(built: Built, presolved: Program) -> dict[str, dict[str, list[int]]]:
    """Each family's size in the full form, after the rules and after the presolve."""
    full, sizes = count_families(built.instance), {}
    for kind, stages in (
        ("variables", (built.program.column_labels, presolved.column_labels)),
        ("constraints", (built.program.row_labels, presolved.row_labels)),
    ):
        names = stages[0].families
        counts = [np.bincount(each.family_of, minlength=len(names)).tolist() for each in stages]
        sizes[kind] = {
            name: [full[kind].get(name, 0), *left] for name, *left in zip(names, *counts, strict=True)
        }
    return sizes


def removed_by(built: Built, removed: dict[str, dict[str, dict[str, int]]]) -> dict[str, dict[str, int]]:
    """How many variables and rows the rules and each pass removed."""
    full = count_families(built.instance)
    left = {"variables": built.program.variables, "constraints": built.program.constraints}
    by_rules = {kind: sum(full[kind].values()) - left[kind] for kind in left}
    by_pass = {
        name: {kind: sum(counts.get(kind, {}).values()) for kind in left} for name, counts in removed.items()
    }
    return {"rules": by_rules, **by_pass}
