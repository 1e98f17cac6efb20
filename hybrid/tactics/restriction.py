"""Solves 0/1 programs in which most columns are fixed, and remembers the blocks that it has solved."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from ...presolve import blocks
from ...presolve.program import Flags, Floats, Ints, Program
from ..run.search import Search
from ..solvers.blockwise import solve_blockwise
from ..solvers.protocol import Outcome

_WHOLE = 1e-7
_PLAIN_NODES = 50


def is_fractional(point: Floats) -> Flags:
    flags: Flags = np.abs(point - np.clip(np.rint(point), 0, 1)) > _WHOLE
    return flags


class Restricted:
    def __init__(self, search: Search) -> None:
        self._search = search
        self._optima: dict[tuple[bytes, ...], Floats] = {}

    @staticmethod
    def holding(program: Program, values: Floats, held: Flags) -> Program:
        return replace(
            program, lower=np.where(held, values, program.lower), upper=np.where(held, values, program.upper)
        )

    def solve(
        self,
        program: Program,
        point: Floats | None,
        start: Floats | None = None,
        on_values: Callable[[Floats], None] | None = None,
        **controls: Any,
    ) -> Outcome:
        """`point` is an optimum of the program's LP, if known: a block where it is whole is solved."""
        values, free = program.lower.copy(), program.lower < program.upper
        if point is None or (np.abs(point - values)[~free] > _WHOLE).any():
            point = np.full(program.variables, 0.5)
        unknown = self._settle_known(program, point, values, free)
        rest, columns = _rest(program, values, free)

        def completed(part: Floats) -> Floats:
            whole = values.copy()
            whole[columns] = part
            return whole

        # Most blocks are closed at once by a bare search, which starts much faster.
        search = self._search
        outcome = (
            solve_blockwise(rest, search.controls(plain=True, nodes=_PLAIN_NODES), search.solver)
            if rest.variables < 5000
            else Outcome("unknown")
        )
        if outcome.status not in ("optimal", "infeasible"):
            controls["start"] = outcome.values if start is None else start[columns]
            controls["on_values"] = on_values and (lambda part: on_values(completed(part)))
            outcome = solve_blockwise(rest, search.controls(**controls), search.solver)
        if outcome.values is None:
            return outcome
        found = completed(outcome.values)
        if outcome.status == "optimal":
            self._optima |= {key: found[block] for key, block in unknown.items()}
        return replace(outcome, values=found)

    def _settle_known(
        self, program: Program, point: Floats, values: Floats, free: Flags
    ) -> dict[tuple[bytes, ...], Ints]:
        """Fix the blocks whose optimum is known, and return the others by their contents."""
        rest, columns = _rest(program, values, free)
        fractional, unknown = is_fractional(point)[columns], {}
        values[columns], free[columns] = np.rint(point[columns]), False
        for rows, block in blocks(rest) if fractional.any() else ():
            if fractional[block].any():
                matrix = rest.matrix[rows]
                arrays = (columns[block], rest.cost[block], rest.row_lower[rows], rest.row_upper[rows])
                key = tuple(
                    each.tobytes() for each in (*arrays, matrix.indptr, columns[matrix.indices], matrix.data)
                )
                if key in self._optima:
                    values[columns[block]] = self._optima[key]
                else:
                    unknown[key], free[columns[block]] = columns[block], True
        return unknown


def _rest(program: Program, values: Floats, free: Flags) -> tuple[Program, Ints]:
    """The program over the free columns, with the others at `values`, less the rows that cannot break."""
    fixed = np.where(free, 0.0, values)
    used, columns = program.matrix @ fixed, np.flatnonzero(free)
    lower, upper = program.row_lower - used, program.row_upper - used
    size, total = abs(program.matrix) @ free.astype(float), program.matrix @ free.astype(float)
    rows = np.flatnonzero(((total - size) / 2 < lower - _WHOLE) | ((total + size) / 2 > upper + _WHOLE))
    moved = replace(program, row_lower=lower, row_upper=upper)
    return moved.take(rows, columns, program.objective(fixed)), columns
