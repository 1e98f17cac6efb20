"""A small MIP that a strategy grows by columns and cuts. It is always minimised."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Mapping
from itertools import repeat
from typing import Any

import numpy as np
from scipy.sparse import csr_array

from ...presolve.program import Floats, Labels, Program
from ..run.search import Search
from ..solvers.guarded import solve_program
from ..solvers.protocol import Outcome

# Positions with their coefficients, or positions alone for coefficients of 1.
Terms = Mapping[int, float] | Iterable[int]


class Master:
    def __init__(self, search: Search, offset: float = 0.0) -> None:
        self.search, self.offset = search, offset
        self.cost: list[float] = []
        self.lower: list[float] = []
        self.upper: list[float] = []
        self.integer: list[bool] = []
        self.row_lower: list[float] = []
        self.row_upper: list[float] = []
        self._rows: list[int] = []
        self._columns: list[int] = []
        self._values: list[float] = []

    def add_column(
        self,
        cost: float = 0.0,
        lower: float = 0.0,
        upper: float = 1.0,
        integer: bool = True,
        rows: Terms = (),
    ) -> int:
        """A binary unless said otherwise, optionally with entries in rows that exist."""
        self._add_terms(rows, self._rows, self._columns, len(self.cost))
        self.cost.append(cost)
        self.lower.append(lower)
        self.upper.append(upper)
        self.integer.append(integer)
        return len(self.cost) - 1

    def add_row(self, columns: Terms = (), lower: float = -math.inf, upper: float = math.inf) -> int:
        self._add_terms(columns, self._columns, self._rows, len(self.row_lower))
        self.row_lower.append(lower)
        self.row_upper.append(upper)
        return len(self.row_lower) - 1

    def forbid(self, binaries: Iterable[int]) -> int:
        """A nogood: not all of these are 1."""
        chosen = list(binaries)
        return self.add_row(chosen, upper=len(chosen) - 1)

    def program(self, relax: bool = False) -> Program:
        shape = (len(self.row_lower), len(self.cost))
        matrix = csr_array(
            (np.array(self._values, float), (np.array(self._rows, int), np.array(self._columns, int))), shape
        )
        matrix.eliminate_zeros()
        return Program(
            matrix,
            np.array(self.row_lower, float),
            np.array(self.row_upper, float),
            np.array(self.cost, float),
            self.offset,
            np.array(self.lower, float),
            np.array(self.upper, float),
            np.array(self.integer, bool) & (not relax),
            Labels.numbered("column", shape[1]),
            Labels.numbered("row", shape[0]),
        )

    def solve(self, relax: bool = False, **controls: Any) -> Outcome:
        """Takes the fields of Controls. With `relax`, solves the LP and gives its duals."""
        program = self.program(relax)
        self.search.report_size(program.variables, program.constraints, program.nonzeros)
        return solve_program(program, self.search.controls(**controls), self.search.solver)

    def solve_with_cuts(
        self,
        accept: Callable[[Floats], bool],
        on_bound: Callable[[float], None] = lambda bound: None,
        **controls: Any,
    ) -> Outcome:
        """Solve repeatedly until `accept` takes the optimum. When it refuses, it must have added a cut."""
        while True:
            rows = len(self.row_lower)
            outcome = self.solve(on_bound=on_bound, **controls)
            if outcome.bound is not None:
                on_bound(outcome.bound)
            if outcome.values is None or accept(outcome.values):
                return outcome
            if outcome.status != "optimal" or len(self.row_lower) == rows:
                return Outcome("unknown", bound=outcome.bound)

    def _add_terms(self, terms: Terms, across: list[int], along: list[int], position: int) -> None:
        before = len(across)
        across.extend(terms)
        along.extend(repeat(position, len(across) - before))
        self._values.extend(
            terms.values() if isinstance(terms, Mapping) else repeat(1.0, len(across) - before)
        )
