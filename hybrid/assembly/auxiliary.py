"""The values of auxiliary variables, which follow from a plan and so are no part of it."""

from __future__ import annotations

import copy

import numpy as np

from ...presolve.program import Floats
from .frames import Frame, values_of
from .matrix import Built
from .tables import Table


def completed(built: Built, point: Floats) -> Floats:
    """The point with each abs, Max, Min and Piecewise at its true value, and each switch set to suit."""
    auxiliary = [family for family in built.families.values() if family.variable.source is not None]
    if not auxiliary:
        return point
    # What is worked out from this plan must not be remembered for the next.
    instance, point = copy.copy(built.instance), point.copy()
    instance.tables, instance.selections = dict(instance.tables), {}
    for variable in instance.model._variables.values():
        instance.tables[variable] = Table.of([np.zeros(0, np.int64) for _ in variable.sets], 0)
    for family in built.families.values():
        if family.variable.source is None:
            values = point[family.column_of]
            table = Table(family.table.columns, values)
            instance.tables[family.variable] = table.take(np.flatnonzero(values))
    for family in auxiliary:
        variable = family.variable
        frame = Frame(len(family.table), dict(zip(variable.indices, family.table.columns, strict=True)), {})
        point[family.column_of] = values_of(instance, frame, variable[variable.indices])
    return point
