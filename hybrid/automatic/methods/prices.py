"""Prices on the items split an assignment into a knapsack for each block.

That gives a bound above the LP's, and for each variable the least that it would add. Most cannot be in a
plan near the bound, so a small core is searched, for one target after another (Posta and others, 2012).
"""

from __future__ import annotations

import functools
import itertools
import math
from dataclasses import replace

import numpy as np

from ...solvers import simplex
from ..board import Board
from ..lagrangian import Lagrangian, item_prices
from ..method import Steps, Work
from ..parts import search_part
from ..separation import ImpliedRows
from ..structure.assignment import Assignment
from ..structure.propagation import propagate
from ..structure.shape import Shape
from .packing import NO_BLOCKS

_MOST_FILLINGS, _OPTIONS, _STEPS_FOR_A_PLAN = 1500, 2.2, 12


def priced_assignment(shape: Shape) -> Assignment | str:
    if (found := shape.assignment) is None or not len(found.weight):
        return NO_BLOCKS
    if 2 * len(found.alike_blocks()) <= len(found.switch) or not math.isfinite(found.rest):
        return "The blocks are alike, or the objective does not follow from them."
    if shape.wide or not simplex.binding() or not shape.program.cost[found.decided].any():
        return "The placing has no cost, or the numbers are too far apart."
    return found


def knapsack_prices(shape: Shape) -> Work | str:
    if isinstance(found := priced_assignment(shape), str):
        return found
    why = f"With prices on {shape.constraints(found.choices.rows)}, {len(found.switch)} knapsacks are left."
    return Work(why, functools.partial(_steps, shape, found), 4.0 if found.exact else 0.4, proves=True)


def _steps(shape: Shape, found: Assignment, board: Board, alone: bool) -> Steps:
    program, lp = shape.program, ImpliedRows(shape.program).tightened(board)
    relaxation = Lagrangian(found)
    prices = yield from relaxation.ascend(item_prices(found, program, lp), board)
    at_one, at_zero, gains = relaxation.penalties(prices, program.variables)
    bound = relaxation.evaluate(prices)[0]
    ranked = np.sort(at_one[found.decided])

    def search(reach: float, proving: bool) -> Steps:
        reach += 1e-9 * max(1.0, abs(bound))
        lower, upper = (
            np.where(at_zero > reach, 1.0, program.lower),
            np.where(at_one > reach, 0.0, program.upper),
        )
        core = propagate(replace(program, lower=lower, upper=upper), shape.choices)
        if core is not None:
            core = relaxation.with_fillings(core, prices, gains - reach, _MOST_FILLINGS) if proving else core
            for cost, least in search_part(board, core, bound + reach if proving else math.inf):
                if proving:
                    board.prove(least)
                yield cost
        elif proving:
            board.prove(bound + reach)

    # Where bids cannot find plans, the likeliest options are searched for one first.
    if not found.exact or len(found.weight) > 1 or found.conflicts is not None:
        yield from itertools.islice(
            search(ranked[: int(_OPTIONS * len(prices))][-1], False), _STEPS_FOR_A_PLAN
        )
    reach = ranked[: int(1.2 * len(prices))][-1]
    while True:
        reach = min(board.cutoff - bound, max(reach, board.bound + 1e-3 * board.step - bound))
        steps = 0
        for cost in search(reach, True):
            steps += 1
            yield cost
        if board.bound < bound + reach - 1e-6 * max(1.0, abs(bound)):
            return
        reach = max((1.3 if steps > 4 else 2.2) * reach, 1e-4 * abs(bound))
        yield 0.01
