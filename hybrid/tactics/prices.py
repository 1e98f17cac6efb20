"""What an LP's duals prove about a 0/1 program. All of it holds for any duals, however inexact."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ...presolve.components import blocks_among
from ...presolve.program import Flags, Floats, Ints, Program


def free_blocks(program: Program) -> list[tuple[Ints, Ints]]:
    """The rows and columns of the independent parts, once the fixed columns are taken out."""
    return blocks_among(program, program.lower < program.upper)


class Prices:
    def __init__(self, program: Program, duals: Floats) -> None:
        self._program = program
        sides = np.where(duals > 0, program.row_lower, program.row_upper)
        self._duals = np.where(np.isfinite(sides), duals, 0.0)
        self._sides = np.where(np.isfinite(sides), sides, 0.0)
        self._reduced = program.cost - program.matrix.T @ self._duals
        self._corner = np.where(self._reduced > 0, program.lower, program.upper)
        self.bound = float(self._duals @ self._sides + self._reduced @ self._corner) + program.offset

    def narrowed(self, reached: float) -> Program:
        """The program with all columns fixed that no plan as good as `reached` can move."""
        return self._within(self._program, reached - self.bound + 1e-6 + 1e-9 * abs(reached))

    def narrowed_by_blocks(self, optimum: Floats) -> Program:
        """Less what no optimal plan can move: each block is at its optimum, so only its own gap counts."""
        program = self._program
        in_rows = self._duals * (program.matrix @ optimum - self._sides)
        in_columns = self._reduced * (optimum - self._corner)
        noise, free = 1e-6 + 1e-9 * abs(program.objective(optimum)), -1
        # What is fixed links nothing, so the blocks fall apart further.
        while free != (free := int((program.lower < program.upper).sum())):
            room = np.zeros(program.variables)
            for rows, columns in free_blocks(program):
                room[columns] = in_rows[rows].sum() + in_columns[columns].sum()
            program = self._within(program, room + noise)
        return program

    def _within(self, program: Program, room: float | Floats) -> Program:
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
