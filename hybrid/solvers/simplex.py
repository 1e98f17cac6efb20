"""An LP that keeps its basis while it changes, on the Clp inside CBC. Its bounds are checked by duality."""

from __future__ import annotations

import functools
import math
import weakref
from typing import Any

import numpy as np
from scipy.sparse import csc_array, csr_array, hstack

from ...presolve import tolerances
from ...presolve.program import Flags, Floats, Ints, Program

_OPTIMAL, _INFEASIBLE, _BASIC = 0, 1, 1

# The names of the columns and rows, and the state of each.
Basis = tuple[Ints, bytes]


@functools.cache
def binding() -> Any:
    """Clp, loaded when it is first needed, or None where that fails."""
    try:
        from . import clp
    except (ImportError, OSError):
        return None
    return clp if clp.library is not None else None


class Simplex:
    """Minimises. Integrality is ignored."""

    def __init__(self, program: Program) -> None:
        self.matrix, self.cost, self.offset = program.matrix, program.cost, program.offset
        self.lower, self.upper = program.lower, program.upper
        self.row_lower, self.row_upper = program.row_lower, program.row_upper
        # The terms that the iterations so far have passed over: a measure of work that can be repeated.
        self.work = 0
        # Columns, then rows, by numbers that rise and that stay when others are dropped.
        self._names = np.r_[np.arange(program.variables), 2**32 + np.arange(program.constraints)]
        self._next_row = 2**32 + program.constraints
        self._transposed: tuple[Any, Any] = (None, None)
        self._c, self._clp = binding(), binding().library
        self._model = self._clp.Clp_newModel()
        weakref.finalize(self, self._clp.Clp_deleteModel, self._model)
        self._clp.Clp_setLogLevel(self._model, 0)
        self._clp.Clp_setDualTolerance(self._model, 1e-9)
        self._clp.Clp_setPrimalTolerance(self._model, 1e-8)
        figures = map(self._c.doubles, (self.lower, self.upper, self.cost, self.row_lower, self.row_upper))
        self._clp.Clp_loadProblem(
            self._model, *self.matrix.shape[::-1], *self._c.parts(self.matrix.tocsc()), *figures
        )

    def add_rows(self, matrix: csr_array, lower: Floats, upper: Floats) -> None:
        self._clp.Clp_addRows(
            self._model, len(lower), self._c.doubles(lower), self._c.doubles(upper), *self._c.parts(matrix)
        )
        old, self._next_row = self.matrix.tocsr(), self._next_row + len(lower)
        parts = np.r_[old.data, matrix.data], np.r_[old.indices, matrix.indices]
        starts = np.r_[old.indptr, old.nnz + matrix.indptr[1:]]
        self.matrix = csr_array((*parts, starts), (len(starts) - 1, old.shape[1]))
        self._names = np.r_[self._names, self._next_row - len(lower) : self._next_row]
        self.row_lower, self.row_upper = np.append(self.row_lower, lower), np.append(self.row_upper, upper)

    def add_columns(self, matrix: csc_array, cost: Floats) -> None:
        """Each from 0 upwards."""
        self._names = np.insert(
            self._names, len(self.cost), self._names[len(self.cost) - 1] + 1 + np.arange(len(cost))
        )
        lower, upper = np.zeros(len(cost)), np.full(len(cost), np.inf)
        self._clp.Clp_addColumns(
            self._model, len(cost), *map(self._c.doubles, (lower, upper, cost)), *self._c.parts(matrix)
        )
        self.matrix, self.cost = (
            hstack([self.matrix.tocsc(), matrix], format="csc"),
            np.append(self.cost, cost),
        )
        self.lower, self.upper = np.append(self.lower, lower), np.append(self.upper, upper)

    def drop_rows(self, dropped: Flags) -> None:
        self._clp.Clp_deleteRows(self._model, int(dropped.sum()), self._c.ints(np.flatnonzero(dropped)))
        self.matrix = self.matrix[np.flatnonzero(~dropped)]
        self._names = np.delete(self._names, len(self.cost) + np.flatnonzero(dropped))
        self.row_lower, self.row_upper = self.row_lower[~dropped], self.row_upper[~dropped]

    def drop_columns(self, dropped: Flags) -> None:
        """They are 0 from now on."""
        self._clp.Clp_deleteColumns(self._model, int(dropped.sum()), self._c.ints(np.flatnonzero(dropped)))
        self.matrix, self.cost = self.matrix[:, np.flatnonzero(~dropped)], self.cost[~dropped]
        self.lower, self.upper = self.lower[~dropped], self.upper[~dropped]
        self._names = np.delete(self._names, np.flatnonzero(dropped))

    def set_bounds(self, lower: Floats, upper: Floats) -> None:
        self.lower, self.upper = lower, upper
        self._clp.Clp_chgColumnLower(self._model, self._c.doubles(lower))
        self._clp.Clp_chgColumnUpper(self._model, self._c.doubles(upper))

    def set_limits(self, lower: Floats, upper: Floats) -> None:
        self.row_lower, self.row_upper = lower, upper
        self._clp.Clp_chgRowLower(self._model, self._c.doubles(lower))
        self._clp.Clp_chgRowUpper(self._model, self._c.doubles(upper))

    @property
    def basis(self) -> Basis:
        return self._names, bytes(
            self._c.ffi.buffer(self._clp.Clp_statusArray(self._model), len(self._names))
        )

    @basis.setter
    def basis(self, basis: Basis) -> None:
        """Rows that were added since it was taken start slack. Clp mends what dropped ones leave open."""
        names, states = basis
        if names is not self._names:
            at = np.minimum(names.searchsorted(self._names), len(names) - 1)
            known = np.frombuffer(states, np.uint8)[at]
            states = np.where(names[at] == self._names, known, _BASIC).astype(np.uint8).tobytes()
        self._clp.Clp_copyinStatus(self._model, states)

    def solve(self, cutoff: float = math.inf, iterations: int = 2**30, primal: bool = False) -> bool:
        """Whether the optimum was reached. The dual simplex gives up once it is past the cutoff."""
        self._clp.Clp_setDualObjectiveLimit(self._model, min(self._c.HUGE, cutoff - self.offset))
        self._clp.Clp_setMaximumIterations(self._model, iterations)
        (self._clp.Clp_primal if primal else self._clp.Clp_dual)(self._model, 0)
        self.work += 50_000 + (10 + self._clp.Clp_numberIterations(self._model)) * (1000 + self.matrix.nnz)
        return bool(self._clp.Clp_status(self._model) == _OPTIMAL)

    @property
    def estimate(self) -> float:
        """Clp's own word on the objective, which is good for choosing but not for proving."""
        hopeless = self._clp.Clp_status(self._model) == _INFEASIBLE
        return math.inf if hopeless else float(self._clp.Clp_objectiveValue(self._model)) + self.offset

    @property
    def values(self) -> Floats:
        return np.asarray(self._c.read(self._clp.Clp_getColSolution(self._model), len(self.cost)))

    @property
    def prices(self) -> Floats:
        return np.asarray(self._c.read(self._clp.Clp_getRowPrice(self._model), len(self.row_lower)))

    def bound(self, cutoff: float = math.inf) -> tuple[float, Floats]:
        """A proven bound, infinite if a ray shows that no point exists, and the reduced costs behind it."""
        bound, reduced = self._priced(self.prices, self.cost)
        bound += self.offset
        if (
            bound <= cutoff
            and self.estimate == math.inf
            and (found := self._clp.Clp_infeasibilityRay(self._model))
        ):
            ray = self._c.read(found, len(self.row_lower))
            self._clp.Clp_freeRay(self._model, found)
            ray /= np.abs(ray).max(initial=1e-300)
            if any(
                self._priced(side, 0 * self.cost)[0] > 10 * tolerances.FEASIBILITY for side in (ray, -ray)
            ):
                return math.inf, reduced
        return bound, reduced

    def _priced(self, prices: Floats, cost: Floats) -> tuple[float, Floats]:
        if self._transposed[0] is not self.matrix:
            self._transposed = (self.matrix, self.matrix.T)
        limits = np.where(prices > 0, self.row_lower, self.row_upper)
        endless = np.isinf(limits)
        prices[endless] = limits[endless] = 0.0
        reduced = cost - self._transposed[1] @ prices
        ends = np.where(reduced > 0, self.lower, self.upper)
        if (endless := np.isinf(ends)).any():
            size = abs(self._transposed[1]) @ np.abs(prices)
            if (np.abs(reduced) > tolerances.CANCELLATION * (size + 1e-3 * size.max()))[endless].any():
                return -math.inf, reduced
            ends[endless] = reduced[endless] = 0.0
        return float(reduced @ ends + prices @ limits), reduced
