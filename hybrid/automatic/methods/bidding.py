"""The blocks take turns to fill themselves, at prices that rise on loose items and fall on contested ones.

That is a descent on an augmented Lagrangian. Once few items are in dispute, the places that they had in the
last turns make a small program, which is searched for a plan.
"""

from __future__ import annotations

import functools
import itertools
from collections.abc import Generator
from dataclasses import replace

import numpy as np

from ....presolve.program import Flags, Floats, Ints, Program
from ..board import Board
from ..knapsacks import best_filling
from ..lagrangian import Lagrangian, item_prices
from ..method import Steps, Work
from ..parts import search_part
from ..separation import ImpliedRows
from ..structure.assignment import Assignment
from ..structure.propagation import propagate
from ..structure.shape import Shape
from .packing import offer_placing
from .prices import priced_assignment

_CALM_TURNS, _CORE, _FIRST_OPTIONS, _MOST_FILLINGS, _STEPS = 60, 12, 50, 300, 10


def bidding(shape: Shape) -> Work | str:
    if isinstance(found := priced_assignment(shape), str):
        return found
    why = f"The {len(found.switch)} knapsacks bid for the items, and those in dispute are solved for."
    return Work(why, functools.partial(_steps, shape, found), 2.0 if found.exact else 0.5)


def _bid(
    relaxation: Lagrangian, prices: Floats, fine: float, random: np.random.Generator
) -> Generator[float, None, tuple[list[Flags], Floats]]:
    """Who held each item after each turn, the outside last, and the mean prices of the early turns."""
    found, cost = relaxation.found, relaxation.cost
    held, holders = np.zeros((len(cost) + 1, len(prices)), bool), np.zeros(len(prices))
    turns, asked = [], []
    for turn in range(2 * _CALM_TURNS):
        for block in random.permutation(len(held)).tolist():
            holders -= held[block]
            offers = prices + np.where(holders, -fine, fine)
            if block == len(cost):
                held[block] = offers > found.outside_cost
            else:
                profits, (weights, capacity) = offers - cost[block], relaxation.knapsacks[block]
                taken = best_filling(profits, weights, capacity, _CORE)
                held[block] = False
                held[block, taken] = profits[taken].sum() > found.fixed_cost[block]
            holders += held[block]
        turns.append(held.copy())
        asked.append(prices)
        if (holders == 1).all():
            break
        prices = prices + 0.6 * fine * (1 - holders) * (0.5 + random.random(len(prices)))
        fine *= 1.04 if turn < _CALM_TURNS else 1.2
        yield 1e-4 * len(cost)
    return turns, np.mean(asked[: _CALM_TURNS // 2], axis=0)


def _places(turns: list[Flags], best: Flags, options: float) -> Flags:
    """Those of the last turns, and of the best plan if it is near, until there are so many to spare."""
    places = best & ((best & ~turns[-1]).sum() < options)
    for held in reversed(turns):
        places |= held
        if places.sum() - places.shape[1] > options and places.any(axis=0).all():
            break
    return np.asarray(places)


def _confined(shape: Shape, columns: Ints, places: Flags) -> Program | None:
    lower, upper, count = shape.program.lower.copy(), shape.program.upper.copy(), places.sum(axis=0)
    upper[columns[~places & (count > 0) & (columns >= 0)]] = 0
    lower[columns[places & (count == 1) & (columns >= 0)]] = 1
    return propagate(replace(shape.program, lower=lower, upper=upper), shape.choices)


def _steps(shape: Shape, found: Assignment, board: Board, alone: bool) -> Steps:
    yield 2e-6 * shape.program.nonzeros
    program, random = shape.program, np.random.default_rng(board.controls.seed)
    lp, relaxation = ImpliedRows(program).tightened(board), Lagrangian(found)
    prices, columns = item_prices(found, program, lp), np.c_[found.column, found.outside_column].T
    options, blocks = float(_FIRST_OPTIONS), len(found.switch)
    while np.isfinite(lp.estimate) and board.bound < np.inf:
        # What the knapsacks add to the LP's bound tells how fine the differences are that matter.
        gap = max(board.bound - lp.estimate, 0) + max(board.step, 1e-5 * abs(lp.estimate), 1e-9)
        gap *= 2 ** random.uniform(-1, 1)
        turns, prices = yield from _bid(relaxation, prices, 4 * gap / len(prices), random)
        if (turns[-1].sum(axis=0) == 1).all():
            offer_placing(board, found, np.where(turns[-1][-1], -1, turns[-1].argmax(axis=0)))
        best, finished = turns[-1], True
        if (point := board.point) is not None:
            best = (point[columns] > 0.5) & (columns >= 0)
            best[-1] = ~best[:-1].any(axis=0)
        if (core := _confined(shape, columns, _places(turns, best, options))) is not None:
            if (reach := max(gap, 2 * (board.best - board.bound) / blocks)) < np.inf:
                gains = np.maximum(relaxation.gains(prices), 0) - reach
                core = relaxation.with_fillings(core, prices, gains, _MOST_FILLINGS)
            steps = search_part(board, core)
            yield from (cost for cost, _ in itertools.islice(steps, _STEPS))
            finished = next(steps, None) is None
        options = min(options * (1.15 if finished else 0.75), len(prices))
        yield 0.01
