"""From values of the variables back to a point of a built program."""

from __future__ import annotations

import numpy as np

from ...presolve.program import Floats
from ..kit import Values
from .auxiliary import completed
from .matrix import Built
from .tables import find


def point_of(built: Built, values: Values) -> Floats:
    """Variables that the program lacks are left out, so the point may break rows."""
    point, instance = np.zeros(built.program.variables), built.instance
    for name, family in built.families.items():
        given, sets = values.get(name, {}), family.variable.sets
        places = [
            np.array([instance.set(over).find(key[at]) for key in given], np.int64)
            for at, over in enumerate(sets)
        ]
        inside = np.logical_and.reduce([np.ones(len(given), bool), *(each >= 0 for each in places)])
        wanted = [each[inside] for each in places]
        rows = find(wanted, family.table.columns, instance.sizes(sets), int(inside.sum()), len(family.table))
        point[family.column_of[rows[rows >= 0]]] = np.array(list(given.values()), float)[inside][rows >= 0]
    return completed(built, point)
