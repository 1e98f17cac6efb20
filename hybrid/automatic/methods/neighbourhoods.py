"""Improves the best plan by solving for a few members of one index, with the rest held."""

from __future__ import annotations

import functools
import itertools
from dataclasses import dataclass, replace

import numpy as np

from ....presolve.program import Flags, Floats, Ints
from ...solvers import simplex
from ..board import Board
from ..method import Steps, Work
from ..parts import search_part
from ..structure.propagation import propagate
from ..structure.shape import Shape

_NODES, _STEPS, _FIRST_FREE = 60, 6, 150


@dataclass
class _Neighbourhood:
    members: Ints
    size: int
    in_a_row: bool
    share: float
    promise: float = 1.0

    def free(self, random: np.random.Generator, point: Floats) -> Flags:
        count = min(self.size, max(2, round(self.share * self.size)))
        if self.in_a_row:
            first = int(np.clip(random.integers(self.size) - count // 2, 0, self.size - count))
            chosen = np.arange(first, first + count)
        else:
            # Mostly members that the plan uses: among the others there is little to rearrange.
            used = np.bincount(self.members[:, point != 0].ravel() + 1, minlength=self.size + 1)[1:] > 0
            chosen = np.argsort(random.random(self.size) / np.where(used, 1, 0.3))[:count]
        picked = np.zeros(self.size + 1, bool)
        picked[chosen] = True
        return np.asarray(picked[self.members].any(axis=0) | (self.members[0] < 0))


def neighbourhoods(shape: Shape) -> Work | str:
    program = shape.program
    if not program.cost.any() or not program.integer.any():
        return "There are no integers to hold, or there is no objective to improve."
    axes = [axis for axis in shape.axes if axis.size > 2 and (axis.members[0][program.integer] >= 0).any()]
    along = f"a few members of {' or '.join(axis.name for axis in axes)}" if axes else "a few variables"
    lines = [(axis.members, axis.size) for axis in axes] or [
        (np.arange(program.variables)[None], program.variables)
    ]
    return Work(
        f"The best plan is solved again for {along} at a time.", functools.partial(_steps, shape, lines), 0.6
    )


def _steps(shape: Shape, lines: list[tuple[Ints, int]], board: Board, alone: bool) -> Steps:
    program, random = shape.program, np.random.default_rng(board.controls.seed)
    share = float(np.clip(_FIRST_FREE / program.integer.sum(), 0.1, 0.3))
    kinds = [_Neighbourhood(*line, in_a_row, share) for line in lines for in_a_row in (False, True)]
    while True:
        yield 0.01 + 2e-7 * program.nonzeros
        if (point := board.point) is None:
            board.wait()
            continue
        promises = np.array([kind.promise for kind in kinds])
        kind, before = kinds[random.choice(len(kinds), p=promises / promises.sum())], board.best
        held = program.integer & ~kind.free(random, point)
        lower, upper = np.where(held, point, program.lower), np.where(held, point, program.upper)
        part, finished = propagate(replace(program, lower=lower, upper=upper), shape.choices), True
        if part is not None and simplex.binding() and not shape.wide:
            steps = search_part(board, part)
            yield from (cost for cost, _ in itertools.islice(steps, _STEPS))
            finished = next(steps, None) is None
        elif part is not None:
            outcome = board.solve_part(part, cutoff=board.cutoff, nodes=_NODES)
            board.offer(outcome.values)
            finished = outcome.status in ("optimal", "infeasible")
        improved = board.best < before
        kind.promise = 0.7 * kind.promise + (1.0 if improved else 0.05)
        kind.share = min(0.9, kind.share * (1.0 if improved else 1.2 if finished else 0.75))
