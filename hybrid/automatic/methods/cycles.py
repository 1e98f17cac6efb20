"""Positions that only forbid cycles give way to cuts against the cycles themselves."""

from __future__ import annotations

import functools
import math
from dataclasses import replace

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import depth_first_order

from ....presolve.program import Floats, Labels, Program
from ...solvers import simplex
from ...solvers.evidence import trivial_bound
from ...solvers.ranges import is_wide
from ..board import Board
from ..method import Steps, Work
from ..structure.circuit import Circuit, find_circuit
from ..structure.rows import Rows, take_rows
from ..structure.shape import Shape
from ..subtours import load_cuts, subtour_cuts
from ..tree import Cuts, Tree
from .tours import NO_CIRCUIT, offer_arcs, offer_tour


def cycle_cuts(shape: Shape) -> Work | str:
    if (circuit := find_circuit(shape)) is None:
        return NO_CIRCUIT
    if not simplex.binding() or is_wide(take_rows(shape.program, circuit.other_rows)):
        return "The numbers are too far apart for a bound from an LP."
    why = f"{shape.constraints(circuit.position_rows)} only forbids cycles of {circuit.nodes} stops."
    return Work(why, functools.partial(_steps, circuit), 4.0, proves=True)


def _steps(circuit: Circuit, board: Board, alone: bool) -> Steps:
    costs = circuit.costs(board.program)
    if circuit.single and len(circuit.other_rows) == 2 * len(costs) and (costs == costs.T).all():
        yield from _undirected(circuit, board, costs)
    if not board.over:
        yield from _directed(circuit, board)


def _undirected(circuit: Circuit, board: Board, costs: Floats) -> Steps:
    """Where both ways cost the same, a variable an edge spares the search every tour's mirror image."""
    program, count = board.program, len(costs)
    tail, head = np.nonzero(np.triu(np.isfinite(costs), 1))
    edges = np.arange(len(tail))
    degrees = csr_array(
        (np.ones(2 * len(tail)), (np.r_[tail, head], np.r_[edges, edges])), (count, len(tail))
    )
    rest = trivial_bound(replace(program, cost=program.cost * ~circuit.decided))
    labels = Labels.numbered("edge", len(tail)), Labels.numbered("degree", count)
    twos, ones = np.full(count, 2.0), np.ones(len(tail))
    relaxation = Program(degrees, twos, twos, costs[tail, head], rest, 0 * ones, ones, ones > 0, *labels)
    faithful = True

    def accept(values: Floats) -> None:
        nonlocal faithful
        used = values > 0.5
        graph = csr_array((values[used], (tail[used], head[used])), (count, count))
        tour = depth_first_order(graph, count - 1, directed=False, return_predecessors=False)
        if len(tour) == count and not any(offer_tour(circuit, board, way) for way in (tour, tour[::-1])):
            faithful = False

    tree = Tree(board, relaxation, accept, lambda values, _: subtour_cuts(tail, head, values, count, True))
    if math.isfinite(rest) and not program.cost[~circuit.decided].any():
        for cost in tree.steps():
            board.prove(tree.bound)
            if not faithful:
                return
            yield cost
        board.prove(tree.bound)


def _directed(circuit: Circuit, board: Board) -> Steps:
    """The positions' own rows come back one by one, wherever they do more than forbid a cycle."""
    program = board.program
    loads = circuit.loads(program)
    positions = Rows.of(take_rows(program, circuit.position_rows))
    spread = csr_array(
        (np.ones(len(circuit.arcs)), (np.arange(len(circuit.arcs)), circuit.arcs)),
        (len(circuit.arcs), program.variables),
    )

    def cycles(values: Floats) -> Cuts | None:
        arcs = circuit.tail, circuit.head, values[circuit.arcs]
        cuts = load_cuts(*arcs, loads) if loads.sum() > 1.001 else None
        cuts = cuts or subtour_cuts(*arcs, circuit.nodes + 1, circuit.single)
        return None if cuts is None else (cuts[0] @ spread, cuts[1])

    def accept(values: Floats) -> None:
        if cycles(values) is None and not board.offer(values):
            offer_arcs(circuit, board, np.where(circuit.decided, np.rint(values), values))

    def separate(values: Floats, integral: bool) -> Cuts | None:
        if (cuts := cycles(values)) is not None or not integral:
            return cuts
        broken = np.flatnonzero(positions.matrix @ values > positions.limit + 1e-6)
        return (positions.matrix[broken], positions.limit[broken]) if len(broken) else None

    tree = Tree(board, take_rows(program, circuit.other_rows), accept, separate)
    for cost in tree.steps():
        board.prove(tree.bound)
        yield cost
    board.prove(tree.bound)
