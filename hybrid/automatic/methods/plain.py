"""The program as the reduced form solves it. It stays in the race, for structure can mislead."""

from __future__ import annotations

import functools
import itertools
import math
from collections.abc import Callable, Collection
from dataclasses import replace

import numpy as np

from ....presolve import PASSES, presolve
from ....presolve.program import Floats, Program
from ...solvers.blockwise import solve_blockwise
from ...solvers.guarded import solve_program
from ..board import Board
from ..method import Steps, Work
from ..structure.shape import Shape

SHARE = 0.25
_FIRST_NODES, _FIRST_SECONDS, _GROWTH = 1000, 0.4, 4


def plain_mip(shape: Shape) -> Work:
    steps = functools.partial(mip_steps, lambda: shape.given, shape.skip)
    return Work("The solver takes the presolved program as it is.", steps, SHARE, proves=True)


def mip_steps(make: Callable[[], Program], skip: Collection[str], board: Board, alone: bool) -> Steps:
    """The solver cannot be paused, so on a shared core it starts anew with ever wider limits."""
    effort = 0.02 + 1e-5 * board.program.nonzeros
    yield effort
    program = make()
    small = presolve(program, skip=[name for name in skip if name in PASSES])
    if small.status == "infeasible":
        return board.prove(math.inf)
    restore: Callable[[Floats], Floats]
    project: Callable[[Floats], Floats]
    handed, restore, project = small.program, small.restore, small.project
    if small.status != "reduced":
        handed, restore, project = program, np.asarray, np.asarray

    def offer(values: Floats) -> None:
        board.offer(restore(values))

    for growth in (_GROWTH**turn for turn in itertools.count()):
        limit = {"nodes": _FIRST_NODES * growth} if board.lanes == 1 else {"seconds": _FIRST_SECONDS * growth}
        outcome = board.solve(
            handed,
            solve_program if "independent_blocks" in skip else solve_blockwise,
            start=None if (point := board.point) is None else project(point),
            on_values=offer,
            on_bound=board.prove_roughly,
            **({} if alone else limit),
        )
        whole = None if outcome.values is None else restore(outcome.values)
        board.conclude(replace(outcome, values=whole), math.inf)
        if outcome.status == "optimal" and not board.closed and handed is not program:
            # The presolve's tolerances have added up, so its optimum does not stand.
            handed, restore, project = program, np.asarray, np.asarray
        elif alone or outcome.doubt or outcome.status not in ("feasible", "unknown"):
            return None
        yield (effort + 0.25) * growth * _GROWTH
