"""Variables that stay at their lower bound until a binary is switched on."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ....presolve.program import Floats, Ints, Program
from .rows import Rows, binaries


@dataclass(frozen=True)
class Switched:
    """column − lower ≤ reach · switch, by the program's `row`."""

    column: Ints
    switch: Ints
    reach: Floats
    row: Ints


def find_switched(program: Program, rows: Rows) -> Switched:
    opens = (rows.value < 0) & binaries(program)[rows.column]
    with np.errstate(invalid="ignore"):
        room = rows.limit - rows.total(np.where(opens, 0, rows.least_terms(program.lower, program.upper)))
    shut = (rows.total(opens) == 1) & (room <= 0)
    terms = np.flatnonzero(shut[rows.row] & (rows.value > 0))
    row, switch = rows.row[terms], rows.total(rows.column * opens).astype(np.int64)
    reach = (room - rows.total(rows.value * opens))[row] / rows.value[terms]
    return Switched(rows.column[terms].astype(np.int64), switch[row], np.maximum(reach, 0), rows.origin[row])
