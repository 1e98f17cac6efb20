"""Branch and cut with the rows that the declared ones imply, and with fixing by reduced costs."""

from __future__ import annotations

import functools

import numpy as np

from ...solvers import simplex
from ..board import Board
from ..method import Steps, Work
from ..separation import ImpliedRows
from ..structure.shape import Shape
from ..tree import Tree


def tighter_rows(shape: Shape) -> Work | str:
    program = shape.program
    if shape.wide or not simplex.binding():
        return "The numbers are too far apart for a bound from an LP."
    if not program.integer.any() or not program.cost.any():
        return "There are no integers, or there is no objective."
    found, why = ImpliedRows(program), "Each better plan fixes variables by their reduced costs."
    if len(found.column):
        why = f"{shape.constraints(found.row)} implies a bound on each {shape.variables(found.column)}. {why}"
    if found.paths:
        rows = np.concatenate([each.rows for each in found.networks])
        why = f"{shape.constraints(rows)} forms {len(found.networks)} paths of stock. {why}"
    # With few rows of ones over many costly columns the LP is close, and most columns are soon fixed.
    sparse_core = (
        np.abs(shape.rows.value) == shape.rows.total(np.abs(shape.rows.value), np.maximum)[shape.rows.row]
    ).all()
    sparse_core &= np.count_nonzero(program.cost) > program.constraints / 2
    share = 1.5 if (len(found.column) or found.paths or sparse_core) and shape.alike is None else 0.2
    return Work(why, functools.partial(_steps, found), share, proves=True)


def _steps(found: ImpliedRows, board: Board, alone: bool) -> Steps:
    program = found.program
    yield 1e-8 * program.nonzeros * min(program.constraints, program.variables) / 10
    tree = Tree(board, program, board.offer, found, priority=lambda _: found.priority)
    for at, cost in enumerate(tree.steps()):
        board.prove(tree.bound)
        if at == 0 and tree.root_point is not None:
            # Covers and switches are only ever helped by rounding up.
            board.complete(np.ceil(tree.root_point - 1e-6), program.integer)
        yield cost
    board.prove(tree.bound)
