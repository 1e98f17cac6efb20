"""Solves a program's independent blocks apart, keeping one incumbent and one bound for the whole."""

from __future__ import annotations

import math
import time
from dataclasses import replace

import numpy as np

from ...presolve import blocks
from ...presolve.program import Floats, Ints, Program
from .evidence import meets, trivial_bound
from .guarded import solve_program
from .linked import solve_linked
from .protocol import Controls, Outcome

# Smaller blocks are solved together: starting a solver costs more than they do.
_SMALLEST_BATCH = 100
# Every block first gets a short search, so that a hard one cannot leave the others without a plan.
_FIRST_NODES = 200


def solve_blockwise(program: Program, controls: Controls, solver: str) -> Outcome:
    batches = _batches(program)
    if len(batches) < 2:
        return solve_linked(program, controls, solver)
    outcome = _Whole(program, batches, replace(controls, cutoff=None), solver).solve()
    # A cutoff is on the sum, and says nothing of a single block.
    if controls.cutoff is None or outcome.values is None or meets(program, outcome.values, controls.cutoff):
        return outcome
    if outcome.status == "optimal":
        return Outcome("infeasible")
    return Outcome("unknown", bound=outcome.bound, doubt=outcome.doubt)


def _batches(program: Program) -> list[tuple[Ints, Ints]]:
    batches: list[list[tuple[Ints, Ints]]] = []
    size = math.inf
    for rows, columns in sorted(blocks(program), key=lambda block: len(block[1])):
        if size >= _SMALLEST_BATCH:
            batches.append([])
            size = 0
        batches[-1].append((rows, columns))
        size += len(columns)
    return [
        (np.concatenate([b[0] for b in batch]), np.concatenate([b[1] for b in batch])) for batch in batches
    ]


class _Whole:
    def __init__(
        self, program: Program, batches: list[tuple[Ints, Ints]], controls: Controls, solver: str
    ) -> None:
        self.program, self.controls, self.solver = program, controls, solver
        self.deadline = time.monotonic() + controls.seconds
        self.columns = [columns for _, columns in batches]
        self.parts = [program.take(rows, columns) for rows, columns in batches]
        self.bounds = [trivial_bound(part) for part in self.parts]
        self.points: list[Floats | None] = [
            None if controls.start is None else controls.start[columns] for columns in self.columns
        ]
        self.statuses = ["unknown"] * len(batches)
        self.doubts: list[str | None] = [None] * len(batches)

    def solve(self) -> Outcome:
        for nodes in (self.controls.nodes,) if self.controls.nodes else (_FIRST_NODES, None):
            waiting = [
                at for at, status in enumerate(self.statuses) if status not in ("optimal", "unbounded")
            ]
            for done, at in enumerate(waiting):
                if self.controls.should_stop() or time.monotonic() >= self.deadline:
                    break
                self._solve_part(at, nodes, share=len(waiting) - done if nodes else 1)
                if self.statuses[at] == "infeasible":
                    return Outcome("infeasible")
        doubt = next(filter(None, self.doubts), None)
        if "unbounded" in self.statuses:
            return Outcome("unknown", doubt=doubt) if "unknown" in self.statuses else Outcome("unbounded")
        values, bound = self._values(), self._bound()
        if values is None:
            return Outcome("unknown", bound=bound, doubt=doubt)
        objective = self.program.objective(values)
        if all(status == "optimal" for status in self.statuses):
            return Outcome("optimal", values, objective, objective)
        return Outcome("feasible", values, objective, bound, doubt=doubt)

    def _solve_part(self, at: int, nodes: int | None, share: int) -> None:
        controls = replace(
            self.controls,
            seconds=(self.deadline - time.monotonic()) / min(share, 2),
            nodes=nodes,
            start=self.points[at],
            on_bound=lambda bound: self._note_bound(at, bound),
            on_values=(lambda values: self._note_point(at, values)) if self.controls.on_values else None,
        )
        outcome = solve_program(self.parts[at], controls, self.solver)
        self.statuses[at], self.doubts[at] = outcome.status, outcome.doubt
        if outcome.values is not None:
            self._note_point(at, outcome.values)
        if outcome.bound is not None:
            self._note_bound(at, outcome.bound)

    def _note_bound(self, at: int, bound: float) -> None:
        self.bounds[at] = max(self.bounds[at], bound)
        if (total := self._bound()) is not None:
            self.controls.on_bound(total)

    def _note_point(self, at: int, values: Floats) -> None:
        known = self.points[at]
        if known is None or self.parts[at].objective(values) < self.parts[at].objective(known):
            self.points[at] = values
            if self.controls.on_values is not None and (whole := self._values()) is not None:
                self.controls.on_values(whole)

    def _bound(self) -> float | None:
        total = sum(self.bounds) + self.program.offset
        return total if math.isfinite(total) else None

    def _values(self) -> Floats | None:
        if any(point is None for point in self.points):
            return None
        values = np.zeros(self.program.variables)
        for columns, point in zip(self.columns, self.points, strict=True):
            values[columns] = point
        return values
