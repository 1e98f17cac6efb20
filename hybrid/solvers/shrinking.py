"""Makes big constants smaller from what is known: the rows, and the objective of a plan."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from scipy.sparse import csr_array

from ...presolve import presolve, tolerances
from ...presolve.program import Floats, Ints, Program


@dataclass(frozen=True)
class Shrunk:
    program: Program
    columns: Ints
    restore: Callable[[Floats], Floats] = np.asarray

    @classmethod
    def whole(cls, program: Program) -> Shrunk:
        return cls(program, np.arange(program.variables))


def shrunk(program: Program, ceiling: float) -> Shrunk | None:
    """A program with the same optimum if that is at most the ceiling; None if no plan is so good."""
    capped = program
    if math.isfinite(ceiling) and program.cost.any():
        # The row only serves to bound variables, so it can be generous.
        room = ceiling - program.offset + 1e-3 * np.abs(program.cost[program.cost != 0]).min()
        limit = np.array([room + tolerances.CANCELLATION * (abs(ceiling) + abs(room))])
        capped = program.with_rows("ceiling", csr_array(program.cost[None]), np.array([-np.inf]), limit)
    presolved = presolve(capped, effort=0)  # a search could lean on the ceiling's row, which is dropped
    if presolved.status != "reduced":
        return None if presolved.status == "infeasible" else Shrunk.whole(program)
    left, rows = presolved.program, np.flatnonzero(presolved.rows < program.constraints)
    # The ceiling's row may have taken over from one that is parallel to it.
    if len(rows) < left.constraints and not any(
        presolved.removed().get("duplicate_rows", {}).get("constraints", {}).values()
    ):
        left = left.take(rows, np.arange(left.variables), left.offset)
    return Shrunk(left, presolved.columns, presolved.restore)


def boxed(program: Program) -> Program:
    """A restriction to moderate values, where big-M is small. Its plans are plans; its bounds are nothing."""
    centre, reach = np.clip(0.0, program.lower, program.upper), tolerances.TRUSTED_RANGE / 10
    return replace(
        program,
        lower=np.maximum(program.lower, centre - reach),
        upper=np.minimum(program.upper, centre + reach),
    )
