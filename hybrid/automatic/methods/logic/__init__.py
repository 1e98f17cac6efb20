"""Conflict-driven search in clingo, which does well where rows are logic and the LP says little."""

from __future__ import annotations

import functools
import math
from contextlib import suppress
from dataclasses import replace

import numpy as np

from .....presolve.program import Flags, Program
from ....solvers.evidence import trivial_bound
from ...board import Board
from ...method import Steps, Work
from ...structure.propagation import propagate, with_cutoff, without_fixed
from ...structure.rows import take_rows
from ...structure.shape import Shape
from .ladders import Untranslatable
from .translation import Translation, timed_columns

_FIRST_CONFLICTS, _SECONDS_A_CONFLICT, _SMALL = 500, 1e-4, 20_000


def logic(shape: Shape) -> Work | str:
    program = shape.program
    try:
        timed = timed_columns(program, shape.rows)
    except Untranslatable as reason:
        return str(reason)
    if not program.integer.any() or program.nonzeros > 6_000_000:
        return "There is nothing to choose, or too much for clingo."
    why = "Every variable is a small integer"
    why += (
        f", but for {shape.variables(np.flatnonzero(timed))}, which only keeps distances."
        if timed.any()
        else "."
    )
    if len(shape.choices):
        why += f" Each {shape.constraints(shape.choices.rows)} is one choice."
    return Work(why, functools.partial(_steps, shape, timed), _promise(shape), proves=True)


def _promise(shape: Shape) -> float:
    """Conflicts suit it, as does an objective that is one variable or one choice. Many costs suit an LP."""
    costly, found = shape.program.cost != 0, shape.assignment
    choices = shape.choices.of[costly]
    if len(choices) < 2 or choices.min() == choices.max() >= 0:
        return 3.5
    if found is not None and found.conflicts is not None and choices.max() < 0:
        return 3.5
    return 0.2 if len(np.unique(np.abs(shape.program.cost[costly]))) < 4 else 0.05


def _steps(shape: Shape, timed: Flags, board: Board, alone: bool) -> Steps:
    yield 4e-6 * shape.program.nonzeros
    with suppress(Untranslatable):
        if (program := propagate(shape.asymmetric, shape.choices, everywhere=True)) is None:
            return board.prove(math.inf)
        board.prove_roughly(least := trivial_bound(program))
        # With no plan yet, a guess near the bound makes the windows short.
        large = program.nonzeros > _SMALL and math.isfinite(least) and least != program.offset
        for margin in (0.25, 1.0) if large else ():
            if board.best == math.inf:
                guess = least + margin * abs(least - program.offset)
                yield from _search(shape, program, timed, board, guess, 4 * _FIRST_CONFLICTS)
        while not board.over:
            cutoff = board.cutoff
            yield from _search(shape, program, timed, board, cutoff, math.inf)
            if board.cutoff == cutoff:
                break
    return None


def _search(
    shape: Shape, program: Program, timed: Flags, board: Board, ceiling: float, patience: float
) -> Steps:
    """Bisects below the ceiling with ever more conflicts. Ends when a plan is worth a new translation."""
    above = math.nextafter(ceiling, math.inf)
    if (narrowed := propagate(with_cutoff(program, ceiling), shape.choices)) is None:
        return board.prove(above)
    # The times keep their declared bounds, for what the propagation gives them is not in whole ticks.
    lower = np.where(timed, shape.program.lower, narrowed.lower)
    upper = np.where(timed, shape.program.upper, narrowed.upper)
    others = np.setdiff1d(np.arange(program.constraints), shape.choices.rows)
    small, columns = without_fixed(take_rows(replace(program, lower=lower, upper=upper), others))
    translation = Translation(small, shape.choices.of[columns], timed[columns], board.controls.seed)
    step, conflicts, low = translation.step, _FIRST_CONFLICTS, -math.inf
    while (top := min(ceiling, board.cutoff)) >= board.bound and not board.over:
        low = max(low, board.bound)
        final = not math.isfinite(top - low) or top - low < step
        target, budget = (top, 3 * conflicts) if final else ((low + top) / 2, conflicts)
        yield _SECONDS_A_CONFLICT * budget
        answer = translation.reach(target, budget, lambda: board.over or target > board.cutoff)  # noqa: B023
        beyond = (
            target if target == math.inf else small.offset + step * (translation.steps_within(target) + 1)
        )
        if answer is True:
            board.prove(min(beyond, above))
        elif answer is not False:
            point = lower.copy()
            point[columns] = answer
            if not board.offer(point) or board.cutoff >= target < math.inf:
                raise Untranslatable("Its plan does not stand.")
            if ceiling == math.inf and program.nonzeros > _SMALL:
                return None
        elif not final:
            low = beyond
        elif target <= board.cutoff:
            low, conflicts = -math.inf, 2 * conflicts
            if conflicts > patience:
                return None
    return None
