"""What an LP's duals prove about a 0/1 program. All of it holds for any duals, however inexact."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ...presolve.program import Flags, Floats, Program


class Prices:
    def __init__(self, program: Program, duals: Floats) -> None:
        self._program = program
        sides = np.where(duals > 0, program.row_lower, program.row_upper)
        self._duals = np.where(np.isfinite(sides), duals, 0.0)
        self._sides = np.where(np.isfinite(sides), sides, 0.0)
        self._reduced = program.cost - program.matrix.T @ self._duals
        corner = np.where(self._reduced > 0, program.lower, program.upper)
        self.bound = float(self._duals @ self._sides + self._reduced @ corner) + program.offset

    def narrowed(self, reached: float) -> Program:
        """The program with all columns fixed that no plan as good as `reached` can move."""
        program, room = self._program, reached - self.bound + 1e-6 + 1e-9 * abs(reached)
        return replace(
            program,
            lower=np.where(self._reduced < -room, program.upper, program.lower),
            upper=np.where(self._reduced > room, program.lower, program.upper),
        )

    def relaxed(self, program: Program, kept: Flags) -> Program:
        """The Lagrangian relaxation that keeps these rows, and charges the others at their prices."""
        duals = np.where(kept, 0.0, self._duals)
        charged = replace(program, cost=program.cost - program.matrix.T @ duals)
        offset = program.offset + float(duals @ self._sides)
        return charged.take(np.flatnonzero(kept), np.arange(program.variables), offset)

    def unsettled(self, values: Floats) -> Flags:
        """The rows that the point breaks, or leaves slack in although they have a price."""
        activity, program = self._program.matrix @ values, self._program
        broken = (activity < program.row_lower - 1e-7) | (activity > program.row_upper + 1e-7)
        flags: Flags = broken | (np.abs(self._duals * (activity - self._sides)) > 1e-7)
        return flags
