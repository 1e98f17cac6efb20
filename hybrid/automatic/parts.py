"""Searches a part of the program, in which many columns are fixed."""

from __future__ import annotations

import math
from collections.abc import Iterator

import numpy as np

from ...presolve.program import Floats, Program
from .board import Board
from .separation import ImpliedRows
from .structure.propagation import without_fixed
from .tree import Tree


def search_part(board: Board, part: Program, ceiling: float = math.inf) -> Iterator[tuple[float, float]]:
    """Each step's cost, with the part's bound. The part may have columns of its own after the board's."""
    small, columns = without_fixed(part)

    def accept(values: Floats) -> None:
        point = part.lower.copy()
        point[columns] = values
        board.offer(point[: board.program.variables])

    if not small.nonzeros:
        outcome = board.solve(small)
        if outcome.values is not None:
            accept(outcome.values)
        bound = -math.inf if outcome.bound is None else outcome.bound
        yield (
            0.0,
            min(math.nextafter(ceiling, math.inf), math.inf if outcome.status == "infeasible" else bound),
        )
        return
    implied = ImpliedRows(small)
    priority = np.where(columns < board.program.variables, implied.priority, -1)
    tree = Tree(board, implied.program, accept, implied, ceiling, lambda _: priority)
    for cost in tree.steps():
        yield cost, tree.bound
    yield 0.0, tree.bound
