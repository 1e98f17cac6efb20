"""Solves a large 0/1 program whose LP is integral but for a few regions.

The plan comes from a search around the fractional columns, with all else held. The proof comes from a
relaxation that keeps the rows near them and charges all other inequalities at their LP prices, so that it
falls into small blocks. The regions grow until the two meet; at worst they become the whole program.
"""

from __future__ import annotations

import itertools
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

import numpy as np

from ...presolve.program import Flags, Floats, Ints, Program
from ..run.search import Search
from ..solvers.guarded import rounded_bound, solve_program
from ..solvers.protocol import Outcome
from .prices import Prices, free_blocks
from .restriction import Restricted, is_fractional

_NODES = 500
# Beyond this share of the inequalities, regions no longer save anything.
_LARGEST_SHARE = 0.4


class LpGuidedSearch:
    """`linking` are the few columns that tie many parts together, such as the choice of a whole project."""

    def __init__(
        self,
        search: Search,
        program: Program,
        linking: Sequence[int] = (),
        on_values: Callable[[Floats], None] = lambda values: None,
        on_bound: Callable[[float], None] = lambda bound: None,
    ) -> None:
        self._search, self._program = search, program
        self._on_values, self._on_bound = on_values, on_bound
        self._linking = np.isin(np.arange(program.variables), linking)
        self._pattern = abs(program.matrix)
        self._restricted = Restricted(search)
        self._best: Floats | None = None
        self._prices: Prices | None = None

    def solve(self) -> Outcome:
        program = self._program
        self._search.report_size(program.variables, program.constraints, program.nonzeros)
        root = self._relax(program)
        if root.status == "infeasible":
            return root
        if root.status != "optimal" or root.values is None or root.duals is None:
            return self._solve_whole(None)
        self._prices = Prices(program, root.duals)
        if not self._proves(self._prices.bound):
            self._round(self._dive(root.values))
        if self._proves(self._prices.bound) or self._close(self._prices, root.values):
            assert self._best is not None
            return Outcome(
                "optimal", self._best, program.objective(self._best), program.objective(self._best)
            )
        return self._solve_whole(root.values)

    def among_optima(self, optimum: Floats) -> tuple[Program, list[Ints]]:
        """The program less what no optimal plan can use, and the columns of its independent parts."""
        program = self._program if self._prices is None else self._prices.narrowed_by_blocks(optimum)
        return program, [columns for _, columns in free_blocks(program)]

    def _narrowed(self) -> Program:
        """The program less what no plan as good as the best one can use."""
        if self._prices is None or self._best is None:
            return self._program
        return self._prices.narrowed(self._program.objective(self._best))

    def _relax(self, program: Program) -> Outcome:
        # Without the other columns' upper bounds, the value of a linking column shows in its own price.
        upper = np.where(~self._linking & (program.cost >= 0) & (program.upper > 0), np.inf, program.upper)
        relaxation = replace(program, upper=upper, integer=np.zeros(len(upper), bool))
        return solve_program(relaxation, self._search.controls(plain=True), self._search.solver)

    def _dive(self, point: Floats) -> Floats:
        """An LP solution in which the linking columns are whole, or as near to one as rounding gets."""
        program = self._program
        while len(open_ := np.flatnonzero(self._linking & is_fractional(point))) and not self._search.stopped:
            chosen = open_[np.argsort(-point[open_], kind="stable")[: 1 + len(open_) // 20]]
            for columns, value in (
                (chosen, 1),
                (chosen[:1], 1),
                (open_[point[open_] <= point[open_].mean()], 0),
            ):
                lower, upper = program.lower.copy(), program.upper.copy()
                lower[columns] = upper[columns] = value
                if (
                    found := self._relax(trial := replace(program, lower=lower, upper=upper)).values
                ) is not None:
                    program, point = trial, found
                    break
            else:
                break
        return point

    def _round(self, point: Floats) -> None:
        """Find a plan that differs from the point only near its fractional columns."""
        for free in self._neighbourhoods(is_fractional(point)):
            held = self._restricted.holding(self._program, np.rint(point), ~free)
            if (found := self._restricted.solve(held, point, nodes=_NODES).values) is not None:
                self._offer(found)
                return

    def _neighbourhoods(self, free: Flags) -> Iterator[Flags]:
        for _ in range(2):
            yield (free := free | self._columns_in(self._rows_of(free)) & ~self._linking)
        yield free | ~self._linking
        for _ in range(3):
            yield (free := free | self._columns_in(self._rows_of(free)))

    def _close(self, prices: Prices, point: Floats) -> bool:
        """Whether the regions prove the best plan before they grow too large."""
        program, seeds = self._program, is_fractional(point)
        equal = program.row_lower == program.row_upper
        kept = equal.copy()
        for step in itertools.count():
            narrowed = self._narrowed()
            movable = narrowed.lower < narrowed.upper
            for _ in range(1 + step // 2):
                near = self._rows_of(seeds | self._columns_in(self._rows_of(seeds) & equal) & movable)
                kept, seeds = kept | near, self._columns_in(near) & movable & (point > 0)
            if (
                self._best is None
                or self._search.stopped
                or kept[~equal].sum() > _LARGEST_SHARE * (~equal).sum()
            ):
                break
            relaxed = self._restricted.solve(prices.relaxed(narrowed, kept), point)
            if relaxed.status != "optimal" or relaxed.values is None or relaxed.objective is None:
                break
            unsettled = prices.unsettled(relaxed.values) & ~kept
            if not self._proves(relaxed.objective):
                self._blend(relaxed.values)
            if self._proves(relaxed.objective) or not unsettled.any():
                return self._proves(relaxed.objective)
            kept, seeds = (
                kept | unsettled,
                self._columns_in(unsettled) & (np.abs(relaxed.values - point) > 1e-6),
            )
        return False

    def _blend(self, values: Floats) -> None:
        """Search among the columns on which the best plan and this point differ."""
        assert self._best is not None
        held = self._restricted.holding(self._program, values, values == self._best)
        if (found := self._restricted.solve(held, None, nodes=_NODES).values) is not None:
            self._offer(found)

    def _solve_whole(self, point: Floats | None) -> Outcome:
        outcome = self._restricted.solve(
            self._narrowed(), point, self._best, self._offer, on_bound=self._proves
        )
        if outcome.values is not None:
            self._offer(outcome.values)
        return outcome

    def _offer(self, values: Floats) -> None:
        if self._best is None or self._program.objective(values) < self._program.objective(self._best):
            self._best = values
            self._on_values(values)

    def _proves(self, bound: float) -> bool:
        bound = rounded_bound(self._program, bound)
        self._on_bound(bound)
        return self._best is not None and bound >= self._program.objective(self._best) - 1e-9

    def _rows_of(self, columns: Flags) -> Flags:
        flags: Flags = self._pattern @ columns.astype(float) > 0
        return flags

    def _columns_in(self, rows: Flags) -> Flags:
        flags: Flags = self._pattern.T @ rows.astype(float) > 0
        return flags
