"""A small MIP that a strategy grows by columns and cuts. It is always minimised."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Mapping
from itertools import repeat

import numpy as np
from scipy.sparse import csr_array

from ...presolve.program import Floats, Labels, Program
from ..run.search import Search
from ..solvers.guarded import solve_program
from ..solvers.protocol import Outcome

# Positions with their coefficients, or positions alone for coefficients of 1.
Terms = Mapping[int, float] | Iterable[int]


class Master:
    """A MIP to minimise, which grows by columns and rows. Both are known by their positions.

    Terms are a mapping from positions to coefficients, or positions alone for coefficients of 1. The lists
    `cost`, `lower`, `upper`, `integer`, `row_lower` and `row_upper` may be changed between solves.
    """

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
        """The row lower ≤ terms ≤ upper."""
        self._add_terms(columns, self._columns, self._rows, len(self.row_lower))
        self.row_lower.append(lower)
        self.row_upper.append(upper)
        return len(self.row_lower) - 1

    def copy(self, search: Search | None = None) -> Master:
        """A copy to change freely. In a method of a race, pass that method's search."""
        other = Master(search or self.search, self.offset)
        vars(other).update({name: part[:] for name, part in vars(self).items() if isinstance(part, list)})
        return other

    def program(self, relax: bool = False) -> Program:
        """The matrix as it stands; with `relax`, without integers."""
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

    def solve(
        self,
        relax: bool = False,
        *,
        plain: bool = False,
        nodes: int | None = None,
        cutoff: float | None = None,
        start: Floats | None = None,
        on_values: Callable[[Floats], None] | None = None,
        on_bound: Callable[[float], None] = lambda bound: None,
    ) -> Outcome:
        """Solve within the search's limit. With `relax`, solves the LP and gives its duals.

        `plain` skips cuts and heuristics, and `nodes` limits the tree. Only points at or below `cutoff`
        count. `on_values` and `on_bound` hear of better points and bounds while the solver runs.
        """
        program = self.program(relax)
        self.search.report_size(program.variables, program.constraints, program.nonzeros)
        controls = self.search.controls(
            plain=plain, nodes=nodes, cutoff=cutoff, start=start, on_values=on_values, on_bound=on_bound
        )
        return solve_program(program, controls, self.search.solver)

    def _add_terms(self, terms: Terms, across: list[int], along: list[int], position: int) -> None:
        before = len(across)
        across.extend(terms)
        along.extend(repeat(position, len(across) - before))
        self._values.extend(
            terms.values() if isinstance(terms, Mapping) else repeat(1.0, len(across) - before)
        )
