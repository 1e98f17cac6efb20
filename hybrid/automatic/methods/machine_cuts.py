"""Tasks that share a machine cannot all be early: the parallel inequalities of Queyranne (1993).

They give the LP a bound where the objective sums over the tasks, which the rows with a big M do not.
"""

from __future__ import annotations

import functools
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy.sparse import coo_array, csr_array
from scipy.sparse.csgraph import connected_components

from ....presolve.program import Floats, Ints
from ...solvers import simplex
from ..board import Board
from ..method import Steps, Work
from ..structure.differences import Arcs
from ..structure.shape import Shape
from ..tree import Cuts, Tree
from .sequencing import NO_PAIRS, exclusive_pairs

_MOST_RELEASES = 8


@dataclass(frozen=True)
class _Machine:
    """A task holds it from `lead` before its column's value, for `length`, and not before its `release`."""

    tasks: Ints
    lead: Floats
    length: Floats
    release: Floats

    def broken(self, values: Floats) -> Iterator[tuple[Ints, Floats, float]]:
        """For the tasks from some release on, the earliest few whose weighted midpoints fall most short."""
        shift, releases = self.length / 2 - self.lead, np.unique(self.release)
        order = np.argsort(values[self.tasks] + shift, kind="stable")
        for release in releases[:: 1 + len(releases) // _MOST_RELEASES]:
            later = order[self.release[order] >= release]
            length = self.length[later]
            load = length.cumsum()
            least = load * (release + load / 2) - (length * shift[later]).cumsum()
            short = (least - (length * values[self.tasks[later]]).cumsum()) / load
            if short[last := int(short.argmax())] > 1e-4 * load[last]:
                unit = length[: last + 1].max()
                limit = (1e-9 * abs(least[last]) - least[last]) / unit
                yield self.tasks[later[: last + 1]], -length[: last + 1] / unit, limit


def machine_cuts(shape: Shape) -> Work | str:
    if not len(pairs := exclusive_pairs(shape)):
        return NO_PAIRS
    if shape.wide or not simplex.binding() or np.count_nonzero(shape.program.cost) < 2:
        return "The objective is no sum, or the numbers are too far apart for a bound from an LP."
    if not (machines := list(_machines(shape, pairs))):
        return "The tasks do not fall into machines."
    why = f"On {len(machines)} machines, {shape.constraints(pairs.row)} keeps the tasks from all being early."
    return Work(why, functools.partial(_steps, machines, pairs), 3.0, proves=True)


def _machines(shape: Shape, pairs: Arcs) -> Iterator[_Machine]:
    program, fixed = shape.program, shape.arcs.take((shape.arcs.switch < 0) & (shape.arcs.length >= 0))
    links = coo_array((np.ones(len(pairs)), (pairs.tail, pairs.head)), (program.variables,) * 2)
    machine = connected_components(links, directed=False)[1]
    for each in np.unique(machine[pairs.tail]):
        if not 2 < len(tasks := np.flatnonzero(machine == each)) <= 3000:
            continue
        gap = np.full((len(tasks),) * 2, np.inf)
        for arcs in pairs, fixed:
            own = arcs.take((machine[arcs.tail] == each) & (machine[arcs.head] == each))
            np.minimum.at(gap, (tasks.searchsorted(own.tail), tasks.searchsorted(own.head)), own.length)
        if np.isfinite(np.minimum(gap, gap.T)).sum() < len(tasks) * (len(tasks) - 1):
            continue
        # The columns may be starts or ends.
        lag, lead = max(_split(gap), _split(gap.T)[::-1], key=lambda parts: np.sum(parts))
        kept = (lag + lead > 1e-6 * (lag + lead).max()) & np.isfinite(program.lower[tasks])
        yield _Machine(tasks[kept], lead[kept], (lag + lead)[kept], (program.lower[tasks] - lead)[kept])


def _split(gap: Floats) -> tuple[Floats, Floats]:
    """A part for each task that goes first and one for each that follows, which no gap falls short of."""
    first = np.nan_to_num(gap.min(axis=1), posinf=0)
    return first, np.nan_to_num((gap - first[:, None]).min(axis=0), posinf=0)


def _offer_nearest(board: Board, timing: simplex.Simplex, pairs: Arcs, values: Floats) -> None:
    """Each pair in the order that the point misses least, with the best times for that."""
    miss = pairs.misses(values)
    holds = miss[: len(pairs) // 2] <= miss[len(pairs) // 2 :]
    lower, upper = board.program.lower.copy(), board.program.upper.copy()
    lower[pairs.switch] = upper[pairs.switch] = np.where(np.r_[holds, ~holds], pairs.on, 1 - pairs.on)
    timing.set_bounds(lower, upper)
    if timing.solve() and timing.estimate <= board.cutoff:
        board.offer(timing.values)


def _steps(machines: list[_Machine], pairs: Arcs, board: Board, alone: bool) -> Steps:
    program = board.program
    latest, timing = np.zeros(program.variables), simplex.Simplex(program)

    def separate(values: Floats, integral: bool) -> Cuts | None:
        if not (cuts := [cut for machine in machines for cut in machine.broken(values)]):
            return None
        columns, terms, limits = zip(*cuts, strict=True)
        parts = np.concatenate(terms), np.concatenate(columns), np.cumsum([0, *map(len, terms)])
        return csr_array(parts, (len(cuts), len(values))), np.array(limits)

    def overlapping(values: Floats) -> Ints:
        """The switches of the tasks that overlap most. Tasks that are apart need no branch."""
        latest[:] = values
        miss = np.full(len(values), np.inf)
        np.minimum.at(miss, pairs.switch, pairs.misses(values))
        miss[np.isinf(miss)] = 0
        return np.asarray(miss > max(1e-6, 0.6 * miss.max()), np.int64)

    tree = Tree(board, program, board.offer, separate, priority=overlapping)
    for cost in tree.steps():
        board.prove(tree.bound)
        _offer_nearest(board, timing, pairs, latest)
        yield cost
    board.prove(tree.bound)
