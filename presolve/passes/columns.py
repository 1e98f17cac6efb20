"""Passes that settle a column on the evidence of its bounds, its cost and the signs of its terms."""

from collections.abc import Iterator

import numpy as np

from ..proposals import Fix, Proposal, Stop
from ..views import Columns


def fixed_variables(view: Columns) -> Iterator[Proposal]:
    fixed = view.lower == view.upper
    if not fixed.any():
        return
    columns, values = view.columns[fixed], view.lower[fixed]
    rows = view.state.bounding_row[columns]
    given = rows < 0
    yield Fix(columns[given], values[given], "{column} = {value}, the only value within its bounds")
    yield Fix(
        columns[~given],
        values[~given],
        "{column} = {value}, the only value that {row} leaves it",
        rows[~given],
    )


def unused_columns(view: Columns) -> Iterator[Proposal]:
    if not view.unused.any():
        return
    columns, cost = view.columns[view.unused], view.cost[view.unused]
    wanted = np.where(cost == 0, 0.0, np.copysign(np.inf, -cost))
    values = wanted.clip(view.lower[view.unused], view.upper[view.unused])
    for column in columns[np.isinf(values)][:1]:
        reason = "{column} is in no row that limits it, and improves the objective without end"
        yield Stop("unbounded_or_infeasible", reason, column=column)
    yield Fix(columns, values, "{column} = {value}, its best value, as it is in no row that is left")


def dominated_columns(view: Columns) -> Iterator[Proposal]:
    """A column goes to a bound if moving that way harms neither a row nor the objective."""
    state = view.state
    rows, rising = state.row[view.terms], state.coefficient[view.terms] > 0
    has_lower, has_upper = state.row_lower[rows] > -np.inf, state.row_upper[rows] < np.inf
    for name, bound, gain, resisting in (
        ("lower", view.lower, view.cost, np.where(rising, has_lower, has_upper)),
        ("higher", view.upper, -view.cost, np.where(rising, has_upper, has_lower)),
    ):
        free = (gain >= 0) & ~view.unused
        free[view.owner[resisting]] = False
        if not free.any():
            continue
        for column in view.columns[free & np.isinf(bound) & (gain > 0)][:1]:
            reason = f"no row keeps {{column}} from going {name}, which improves the objective without end"
            yield Stop("unbounded_or_infeasible", reason, column=column)
        free &= np.isfinite(bound)
        reason = f"{{column}} = {{value}}, as a {name} value never harms a row or the objective"
        yield Fix(view.columns[free], bound[free], reason)
