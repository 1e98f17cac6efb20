"""Branch and cut on a warm LP, for rows that a method separates itself.

The solver's own callbacks for that give false proofs, and a running solver cannot be told of another
method's plan. Here a node is closed only by a bound from duality, or by the guarded solver.
"""

from __future__ import annotations

import heapq
import itertools
import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field

import numpy as np
from scipy.sparse import csr_array

from ...presolve.program import Flags, Floats, Ints, Labels, Program
from ..solvers.simplex import Basis, Simplex
from .board import Board
from .branching import Brancher, dive, fractional_of

# Rows matrix·x ≤ limit that keep an optimal plan and that a point breaks, given whether it is integral.
Cuts = tuple[csr_array, Floats]
Separate = Callable[[Floats, bool], Cuts | None]

_SECONDS_A_TERM = 3e-9
_IDLE_NODES, _DIVING_SHARE = 15, 0.15
_ROOT_ROUNDS, _NODE_ROUNDS, _WORK_A_STEP, _MOST_WAITING_BYTES = 200, 1, 5_000_000, 400_000_000


@dataclass(order=True)
class _Node:
    bound: float
    number: int
    # The bounds that differ from the root's, by the program's columns.
    columns: Ints = field(compare=False)
    lower: Floats = field(compare=False)
    upper: Floats = field(compare=False)
    basis: Basis | None = field(compare=False, default=None)
    # The branch that made it: the column, the direction, and how far the parent's value was moved.
    branch: tuple[int, int, float] | None = field(compare=False, default=None)


class Tree:
    """`program` is a relaxation of the board's, at least below `ceiling`; `accept` makes plans of points.

    Of the fractional columns it branches on those with the highest `priority` at the LP's point.
    """

    def __init__(
        self,
        board: Board,
        program: Program,
        accept: Callable[[Floats], object],
        separate: Separate | None = None,
        ceiling: float = math.inf,
        priority: Callable[[Floats], Ints] = lambda values: np.zeros(len(values), np.int64),
    ) -> None:
        self.board, self.program, self.accept, self.separate = board, program, accept, separate
        self.ceiling, self.lp = ceiling, Simplex(program)
        self.priority = priority
        self.columns, self.integer = np.arange(program.variables), program.integer
        self.lower, self.upper = program.lower.copy(), program.upper.copy()
        self.brancher = Brancher(program.variables)
        self.nodes, self._numbers = 0, itertools.count(0, -1)
        # For each cut, the last node at which it had a price.
        self._used = np.zeros(0)
        self._waiting = [_Node(-math.inf, 0, np.zeros(0, np.int64), np.zeros(0), np.zeros(0))]
        # The nodes of the present plunge, and the dead ends that it may still meet.
        self._plunge: list[_Node] = []
        self._patience = self._diving_work = 0
        # The least bound of a node that could be neither closed nor split.
        self._stuck = math.inf
        self._root: tuple[float, Floats, Floats, Floats] | None = None
        self._fixed_at = math.inf
        self.root_point: Floats | None = None

    @property
    def cutoff(self) -> float:
        return min(self.ceiling, self.board.cutoff)

    @property
    def bound(self) -> float:
        nodes = [*self._waiting[:1], *self._plunge]
        return min([self._stuck, math.nextafter(self.cutoff, math.inf), *(node.bound for node in nodes)])

    def steps(self) -> Iterator[float]:
        """Ends when no node is left, or when so many wait that memory would run short."""
        done = 0
        for _ in self._search():
            if self.lp.work > done + _WORK_A_STEP or not done:
                yield _SECONDS_A_TERM * (self.lp.work - done)
                done = self.lp.work
                if len(self._waiting) * (500 + 8 * sum(self.lp.matrix.shape)) > _MOST_WAITING_BYTES:
                    return

    def _search(self) -> Iterator[None]:
        """Pauses only where every open node is on record."""
        lp = self.lp
        while self._plunge or self._waiting:
            node, depth, values = self._next_node(), len(self._plunge), None
            if node.bound <= self.cutoff:
                self._shrink()
                values = self._visit(node)
            self._patience -= len(self._plunge) == depth
            yield
            share = _DIVING_SHARE * (1 if self.board.best < math.inf else 3)
            if values is not None and self._diving_work <= share * (before := lp.work):
                priority = self.priority(self.whole(values))[self.columns]
                yield from dive(lp, values, self.integer, priority, self._meet, self._dive_cutoff)
                self._diving_work += lp.work - before

    def _next_node(self) -> _Node:
        if self._plunge and self._patience > 0:
            least = min(node.bound for node in (*self._waiting[:1], self._plunge[0]))
            if self._plunge[-1].bound <= least + 0.3 * (self.cutoff - least):
                return self._plunge.pop()
        while self._plunge:
            heapq.heappush(self._waiting, self._plunge.pop())
        self._patience = 2
        return heapq.heappop(self._waiting)

    def relaxation(self) -> Program:
        """The LP as it stands, over `columns`, with their integrality."""
        lp, labels = self.lp, self.program.column_labels.take(self.columns)
        rows = Labels.numbered("cut", len(lp.row_lower))
        figures = (lp.row_lower, lp.row_upper, lp.cost, lp.offset, lp.lower, lp.upper, self.integer)
        return Program(lp.matrix, *figures, labels, rows)

    def whole(self, values: Floats) -> Floats:
        """A point of the LP, over all of the program's columns."""
        return np.bincount(self.columns, values, self.program.variables).astype(float)

    def _visit(self, node: _Node) -> Floats | None:
        """The LP's point, if the node was split."""
        lower, upper = self.lower.copy(), self.upper.copy()
        lower[node.columns] = np.maximum(lower[node.columns], node.lower)
        upper[node.columns] = np.minimum(upper[node.columns], node.upper)
        if (lower > upper).any():
            return None
        lp, self.nodes = self.lp, self.nodes + 1
        lp.set_bounds(lower[self.columns], upper[self.columns])
        if node.basis is not None:
            lp.basis = node.basis
        rounds, stalled, bound = _ROOT_ROUNDS if self.nodes == 1 else _NODE_ROUNDS, 0, node.bound
        while True:
            cutoff = self.cutoff
            solved = lp.solve(cutoff + 1e-7 * abs(cutoff))
            proven, reduced = lp.bound(cutoff)
            if not solved and proven <= cutoff:
                solved, (proven, reduced) = lp.solve(), lp.bound(cutoff)
            if node.branch is not None:
                self.brancher.learn(*node.branch, min(proven, cutoff) - node.bound)
            stalled = stalled + 1 if proven < bound + 1e-6 * abs(proven) else 0
            node.branch, bound = None, max(bound, proven)
            if bound > cutoff or bound == math.inf:
                return None
            if not solved:
                self._hand_over(bound)
                return None
            values = np.clip(lp.values, lp.lower, lp.upper)
            fractional = fractional_of(values, self.integer)
            if not len(fractional):
                self.accept(self.whole(values))
                if bound > self.cutoff:
                    return None
            elif (rounds := rounds - 1) < 0 or stalled > 5:
                break
            if self.board.over or not self._cut(values, not len(fractional)):
                break
        if self.nodes == 1:
            self.root_point = self.whole(values)
            self._root = (proven, self.whole(reduced), self.lower.copy(), self.upper.copy())
        self._age_cuts(values)
        if not len(fractional):
            self._hand_over(bound)
            return None
        lp.set_bounds(*_within(cutoff - proven, reduced, lp.lower, lp.upper, self.integer))
        priority = self.priority(self.whole(values))[self.columns[fractional]]
        self._branch(bound, values, fractional[priority == priority.max()])
        return values

    def _dive_cutoff(self) -> float:
        return -math.inf if self.board.over else self.cutoff

    def _meet(self, values: Floats, integral: bool) -> bool:
        if integral:
            self.accept(self.whole(values))
        return self._cut(values, integral)

    def _cut(self, values: Floats, integral: bool) -> bool:
        if self.separate is None or (cuts := self.separate(self.whole(values), integral)) is None:
            return False
        matrix = cuts[0] if len(self.columns) == self.program.variables else cuts[0][:, self.columns]
        self.lp.add_rows(matrix, np.full(len(cuts[1]), -np.inf), cuts[1])
        self._used = np.r_[self._used, np.full(len(cuts[1]), self.nodes)]
        return True

    def _age_cuts(self, values: Floats) -> None:
        """Idle cuts only slow the LP, and come back if they are broken."""
        if not len(self._used):
            return
        lp, given = self.lp, self.program.constraints
        self._used[lp.prices[given:] != 0] = self.nodes
        if self.nodes % _IDLE_NODES == 1:
            slack = (lp.matrix @ values < lp.row_upper - 1e-6)[given:]
            if (idle := slack & ((self._used < self.nodes - _IDLE_NODES) | (self.nodes == 1))).any():
                lp.drop_rows(np.r_[np.zeros(given, bool), idle])
                self._used = self._used[~idle]

    def _branch(self, bound: float, values: Floats, fractional: Ints) -> None:
        lp, basis = self.lp, self.lp.basis
        at, first = self.brancher.choose(lp, self.columns, values, fractional, bound, self.cutoff)
        changed = (lp.lower != self.lower[self.columns]) | (lp.upper != self.upper[self.columns])
        changed[at] = True
        for up in 1 - first, first:
            ends = [lp.lower.copy(), lp.upper.copy()]
            ends[1 - up][at] = math.floor(values[at]) + up
            branch = (int(self.columns[at]), up, abs(ends[1 - up][at] - values[at]))
            columns, lower, upper = self.columns[changed], ends[0][changed], ends[1][changed]
            self._plunge.append(_Node(bound, next(self._numbers), columns, lower, upper, basis, branch))

    def _hand_over(self, bound: float) -> None:
        """The LP's numbers leave this node in doubt, so the guarded solver takes it."""
        cutoff = self.cutoff
        outcome = self.board.solve(self.relaxation(), cutoff=cutoff, nodes=1000)
        if outcome.values is not None:
            self.accept(self.whole(outcome.values))
        settled = (
            outcome.status == "optimal" and outcome.objective is not None and outcome.objective > self.cutoff
        )
        if outcome.status != "infeasible" and not settled:
            self._stuck = min(self._stuck, bound)

    def _shrink(self) -> None:
        """After a better plan, the root's reduced costs fix more columns, and those at 0 leave the LP."""
        if self._root is None or (cutoff := self.cutoff) >= self._fixed_at:
            return
        self._fixed_at, (bound, reduced, lower, upper) = cutoff, self._root
        self.lower, self.upper = _within(cutoff - bound, reduced, lower, upper, self.program.integer)
        gone = ((self.lower == 0) & (self.upper == 0))[self.columns]
        if 0.1 < gone.mean() < 1:
            self.lp.drop_columns(gone)
            self.columns, self.integer = self.columns[~gone], self.integer[~gone]


def _within(
    gap: float, reduced: Floats, lower: Floats, upper: Floats, integer: Flags
) -> tuple[Floats, Floats]:
    """The bounds of the integers outside which their reduced costs use up the gap."""
    if not 0 <= gap < math.inf:
        return lower, upper
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        reach = np.floor((gap + 1e-9) / np.abs(reduced) * (1 + 1e-9))
        return (
            np.where(integer & (reduced < 0), np.maximum(lower, upper - reach), lower),
            np.where(integer & (reduced > 0), np.minimum(upper, lower + reach), upper),
        )
