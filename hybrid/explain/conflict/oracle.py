"""Decides whether rows have a point, by whichever of four methods gets there."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

import numpy as np
from scipy.sparse import csr_array, diags_array, hstack

from ....presolve import presolve
from ....presolve.program import Floats
from ...solvers.guarded import solve_program
from ...solvers.protocol import Controls
from .clauses import Clauses
from .propagation import propagate
from .system import NOISE, TOLERANCE, Finding, System

# What one unit of effort buys.
_CONFLICTS, _SECONDS = 30_000, 1.0
_MOST_CLAUSE_ENTRIES = 2_000_000


class Oracle:
    """For one system and its subsets. The method that last found a core is asked first."""

    def __init__(self, whole: System, solver: str) -> None:
        self._whole, self._solver = whole, solver
        self._clauses: Clauses | None = None
        self._methods: list[Callable[[System, int], Finding | None]] = [
            lambda system, effort: propagate(system),
            self._by_clauses,
            self._by_relaxation,
        ]

    def narrow(self, system: System) -> None:
        """Only these rows will be asked about from now on."""
        self._whole = system
        if self._clauses is not None and 2 * len(system.rows) < self._clauses.size:
            self._clauses = None

    def decide(self, system: System, effort: int = 1) -> Finding | None:
        return self.screen(system, effort) or self._by_branching(system, effort)

    def screen(self, system: System, effort: int = 1) -> Finding | None:
        """By the quick methods alone."""
        idle = np.clip(0.0, system.lower, system.upper)
        if not system.broken(idle).any():
            return Finding(point=idle)
        for method in self._methods:
            if finding := method(system, effort):
                if finding.core is not None:
                    self._methods.sort(key=lambda each: each is not method)
                return finding
        return None

    def insist(self, system: System) -> Finding:
        effort = 1
        while (finding := self.decide(system, effort)) is None:
            effort *= 4
        return finding

    def _by_clauses(self, system: System, effort: int) -> Finding | None:
        if self._whole.matrix.nnz > _MOST_CLAUSE_ENTRIES * effort:
            return None
        self._clauses = self._clauses or Clauses(self._whole)
        return self._clauses.decide(system, _CONFLICTS * effort)

    def _by_relaxation(self, system: System, effort: int) -> Finding | None:
        """Let every side overshoot at a price. If some must, the prices are a proof of it (Farkas)."""
        height, width = system.matrix.shape
        elastic = replace(
            system,
            matrix=csr_array(hstack([system.matrix, diags_array(np.full(height, -1.0))])),
            lower=np.append(system.lower, np.zeros(height)),
            upper=np.append(system.upper, np.full(height, np.inf)),
            integer=np.zeros(width + height, bool),
        ).program()
        elastic = replace(elastic, cost=np.repeat([0.0, 1.0], [width, height]))
        outcome = solve_program(elastic, Controls(seconds=_SECONDS * effort), self._solver)
        if outcome.values is None:
            return None
        point = np.where(system.integer, np.rint(outcome.values[:width]), outcome.values[:width])
        if not system.broken(point).any():
            return Finding(point=point)
        prices = np.zeros(height) if outcome.duals is None else np.abs(outcome.duals)
        prices[prices < 1e-11] = 0.0
        return Finding(core=np.unique(system.owner[prices > 0])) if _refutes(system, prices) else None

    def _by_branching(self, system: System, effort: int) -> Finding | None:
        presolved = presolve(system.program(), effort=0)
        if presolved.status == "infeasible":
            return Finding(core=system.rows)
        outcome = solve_program(presolved.program, Controls(seconds=_SECONDS * effort), self._solver)
        if outcome.values is not None:
            return Finding(point=presolved.restore(outcome.values))
        return Finding(core=system.rows) if outcome.status == "infeasible" else None


def _refutes(system: System, prices: Floats) -> bool:
    """Whether the sides, added up at these prices, cannot hold within the bounds."""
    combined = system.matrix.T @ prices
    used = np.abs(combined) > 1e-9 * (abs(system.matrix).T @ prices)
    least = combined[used] * np.where(combined > 0, system.lower, system.upper)[used]
    margin = TOLERANCE * prices.max(initial=0) + NOISE * np.abs(least).sum()
    return bool(least.sum() > prices @ system.limit + margin)
