"""A program in clingo, which answers whether a plan reaches a target and keeps what it has learnt."""

from __future__ import annotations

import math
from collections.abc import Callable

import clingo
import numpy as np
from scipy.sparse import csr_array

from .....presolve.program import Flags, Floats, Ints, Program
from ....solvers.evidence import trivial_bound
from ...structure.differences import difference_unit
from ...structure.numbers import common_step, floored
from ...structure.rows import Rows
from .ladders import Ladders, Untranslatable
from .times import Times, time_scale

_FEW_LEVELS, _MOST_LEVELS, _MOST_ATOMS = 30, 2000, 1_000_000


def timed_columns(program: Program, rows: Rows) -> Flags:
    """The columns for the theory of differences. All others must be integers with a short range."""
    span = program.upper - program.lower
    short = program.integer & (span < _MOST_LEVELS) | (span == 0)
    timed = ~short | (span > _FEW_LEVELS)
    while True:
        misfits = (program.cost != 0) & (
            program.cost[~timed & (span > 0)].any() or not math.isfinite(trivial_bound(program))
        )
        misfits[rows.column[np.isnan(difference_unit(rows, timed))[rows.row]]] = True
        if not (misfits & timed & short).any():
            break
        timed &= ~(misfits & short)
    if (misfits & timed).any():
        name = program.column_labels.families[program.column_labels.family_of[np.argmax(misfits & timed)]]
        raise Untranslatable(f"{name} is neither a small integer nor a time that only keeps distances.")
    if span[~timed].sum() > _MOST_ATOMS:
        raise Untranslatable("The program is too large for clingo.")
    return np.asarray(timed)


def integer_rows(rows: Rows) -> Rows:
    """The same rows over integers, each with the smallest integer coefficients."""
    least = rows.total(np.abs(rows.value), np.minimum)
    factor, ratios = 1 / np.where(least > 0, least, 1), rows.value / least[rows.row]
    for row in np.flatnonzero(rows.total(np.abs(ratios - np.rint(ratios)) > 1e-15 * np.abs(ratios))):
        if not (step := common_step(rows.value[slice(*rows.matrix.indptr[row : row + 2])])):
            raise Untranslatable("The coefficients of a row are not multiples of one unit.")
        factor[row] = 1 / step
    values = np.rint(rows.value * factor[rows.row])
    if np.abs(values).max(initial=0) > 1e11:
        raise Untranslatable("The numbers of a row are too large for clingo's integers.")
    matrix = csr_array((values, rows.column, rows.matrix.indptr), rows.matrix.shape)
    return Rows(matrix, np.clip(floored(rows.limit * factor), -1e18, 1e18), rows.origin)


class Translation:
    def __init__(self, program: Program, choice_of: Ints, timed: Flags, seed: int) -> None:
        self.program, rows = program, Rows.of(program)
        options = ["--warn=none", f"--seed={seed % 2**31}"]
        self.control = clingo.Control(options)
        self.times = (
            Times(self.control, program, timed, time_scale(program, rows, timed)) if timed.any() else None
        )
        self._timed_cost = bool(program.cost[timed].any())
        # The objective, less its constant, is a multiple of this in some optimal plan.
        self._unit = common_step(program.cost) if program.cost.any() else 1.0
        self.step = self._unit / (self.times.scale if self.times and self._timed_cost else 1)
        if not self.step:
            raise Untranslatable("The costs are not multiples of one unit.")
        self._targets: dict[int, int] = {}
        with self.control.backend() as backend:
            self.ladders = Ladders(backend, program, choice_of, ~timed)
            with_times = rows.total(timed[rows.column]) > 0
            self.ladders.add_rows(integer_rows(rows.take(np.flatnonzero(~with_times))))
            if self.times:
                self.times.add_rows(self.ladders, rows.take(np.flatnonzero(with_times)))
                self.times.add_bounds(backend)

    def reach(self, target: float, conflicts: int, stop: Callable[[], bool]) -> Floats | bool:
        """A point whose objective is at most the target; True if there is none, and False if that is open."""
        found: list[Floats] = []

        def note(model: clingo.Model) -> None:
            found.append(self.ladders.values(model) + (self.times.values(model) if self.times else 0.0))

        assumed = [] if target == math.inf else [self._guard(target)]
        if self.times:
            self.times.theory.prepare(self.control)
        self.control.configuration.solve.solve_limit = f"{conflicts},umax"  # type: ignore[union-attr]
        with self.control.solve(assumed, on_model=note, async_=True) as handle:
            while not handle.wait(0.02):
                if stop():
                    handle.cancel()
            refuted = handle.get().unsatisfiable
        return found[0] if found else bool(refuted)

    def steps_within(self, target: float) -> int:
        return math.floor((target - self.program.offset) / self.step + 1e-9)

    def _guard(self, target: float) -> int:
        if (steps := self.steps_within(target)) not in self._targets:
            with self.control.backend() as backend:
                self.ladders.backend, guard = backend, backend.add_atom()
                backend.add_rule([guard], choice=True)
                row = csr_array(np.rint(self.program.cost / self._unit)[None])
                if self.times and self._timed_cost:
                    self.times.require(
                        backend, [guard], dict(zip(row.indices, map(int, row.data), strict=True)), steps
                    )
                else:
                    self.ladders.add_rows(Rows(row, np.array([float(steps)]), np.zeros(1, np.int64)), [guard])
            self._targets[steps] = guard
        return self._targets[steps]
