"""How far the rows let each value of a plan go. A count of changes needs it for its big constants."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from scipy.sparse import vstack

from ...presolve import Program
from ...presolve.program import Floats
from ...presolve.tolerances import FEASIBILITY, ROUNDING
from ..algebra.functions import Sum
from ..algebra.sources import Member
from ..algebra.statements import maximize
from ..assembly.columns import members_at
from ..assembly.instance import Instance
from ..assembly.matrix import build
from ..rules.support import find_support
from .links import Link
from .restatement import Restatement

Ranges = dict[tuple[Member, ...], tuple[float, float]]

_ROUNDS = 200


def ranges_of(draft: Restatement, links: Sequence[Link]) -> dict[str, Ranges]:
    """By relation and members. A variable that is left out is 0 in every plan."""
    if not links:
        return {}
    model = draft.model._copy()
    model.kit = replace(model.kit, rules=draft.rules)
    # With every value wanted, the rules drop only those that cannot be positive.
    wanted = tuple(maximize(Sum(link.indices, link.expression)) for link in links)
    instance = Instance(model, draft.facts, replace(model.ask(draft.question), objectives=wanted))
    built = build(instance, find_support(instance, "all"))
    lower, upper = implied_bounds(built.program)
    ranges: dict[str, Ranges] = {}
    for link in links:
        variable = link.expression.terms()[0].variable
        assert variable is not None
        family = built.families[variable.symbol.name]
        order = [variable.arguments.index(index) for index in link.indices]
        ranges[link.relation] = {}
        for row, column in enumerate(family.column_of.tolist()):
            members = members_at(instance, family.variable.sets, family.table, row)
            ranges[link.relation][tuple(members[at] for at in order)] = (
                float(lower[column]),
                float(upper[column]),
            )
    return ranges


def implied_bounds(program: Program) -> tuple[Floats, Floats]:
    """Propagates bounds through the rows, for as long as that makes more of them finite."""
    limits = np.concatenate([program.row_upper, -program.row_lower])
    finite = np.flatnonzero(np.isfinite(limits))
    matrix = vstack([program.matrix, -program.matrix], format="csr")[finite].tocoo()
    rows, columns, weights, limits = matrix.row, matrix.col, matrix.data, limits[finite]
    lower, upper = program.lower.copy(), program.upper.copy()
    for done in range(_ROUNDS):
        endless = np.isinf(lower).sum() + np.isinf(upper).sum()
        least = weights * np.where(weights > 0, lower[columns], upper[columns])
        open_ = np.isinf(least)
        least[open_] = 0
        total, size, opens = (
            np.bincount(rows, each, len(limits))[rows] for each in (least, abs(least), open_)
        )
        room = limits[rows] - (total - least)
        exact = (limits == np.rint(limits))[rows] & (np.bincount(rows, least % 1, len(limits))[rows] == 0)
        bound = (room + np.where(exact, 0, ROUNDING * size)) / weights
        above, below = (opens == open_) & (weights > 0), (opens == open_) & (weights < 0)
        new_lower, new_upper = lower.copy(), upper.copy()
        np.minimum.at(new_upper, columns[above], bound[above])
        np.maximum.at(new_lower, columns[below], bound[below])
        new_lower = np.where(program.integer, np.ceil(new_lower - FEASIBILITY), new_lower)
        new_upper = np.where(program.integer, np.floor(new_upper + FEASIBILITY), new_upper)
        if (new_lower > new_upper + FEASIBILITY).any():
            break  # No plan exists, and the solve will say why.
        lower, upper = new_lower, new_upper
        if done > 2 and endless == np.isinf(lower).sum() + np.isinf(upper).sum():
            break
    return lower, upper
