"""Round trips: each stop is left once and entered once, and positions rise along the arcs in use."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ....presolve.program import Flags, Floats, Ints, Program
from .choices import one_rows
from .differences import Arcs
from .rows import first_where
from .shape import Shape


@dataclass(frozen=True)
class Circuit:
    """The stops are 0 to nodes − 1. Node `nodes` is the depot, through which every cycle must pass."""

    nodes: int
    arcs: Ints
    tail: Ints
    head: Ints
    # Whether the depot is left once, and there is at most one arc from one node to another.
    single: bool
    position_rows: Ints
    other_rows: Ints
    rises: Arcs
    decided: Flags

    @property
    def column(self) -> Ints:
        found = np.full((self.nodes + 1,) * 2, -1)
        found[self.tail, self.head] = self.arcs
        return found

    def costs(self, program: Program) -> Floats:
        return np.where(self.column >= 0, program.cost[self.column], np.inf)

    def loads(self, program: Program) -> Floats:
        """The least share of the positions' range that each stop takes. One trip has room for 1."""
        stops = np.unique(np.r_[self.rises.tail, self.rises.head])
        rise = np.full(self.nodes, np.inf)
        np.minimum.at(rise, stops.searchsorted(self.rises.head), self.rises.length)
        rise[np.isinf(rise)] = 0
        room = program.upper[stops].max() - (program.lower[stops] - rise).min()
        return np.asarray(np.minimum(rise / max(room, 1e-9), 1))

    def with_positions(self, program: Program, values: Floats) -> Floats:
        """The point with each position as low as the arcs in use allow."""
        values = np.where(self.decided, values, np.where(np.isfinite(program.lower), program.lower, 0.0))
        used = self.rises.take(values[self.rises.switch] > 0.5)
        for _ in range(self.nodes):
            np.maximum.at(values, used.head, values[used.tail] + used.length)
        return values


def find_circuit(shape: Shape) -> Circuit | None:
    program, found = shape.program, shape.arcs
    rises = found.take((found.switch >= 0) & (found.on == 1) & (found.length > 1e-3))
    rises = rises.take(np.unique(rises.switch, return_index=True)[1])
    stops = np.unique(np.r_[rises.tail, rises.head])
    if not 3 <= len(stops) <= 1500:
        return None
    count, degree_rows = len(stops), np.flatnonzero(np.logical_and(*one_rows(program)))
    degrees, ends = program.matrix[degree_rows].astype(bool).astype(float), []
    for end in rises.tail, rises.head:
        node = np.full(program.variables, -1)
        node[rises.switch] = np.searchsorted(stops, end)
        # A stop's row holds all of its arcs to other stops and no other such arc. The rest lead to the depot.
        held, first, second = (degrees @ np.where(node >= 0, node**power, 0) for power in range(3))
        mean = (first / np.maximum(held, 1)).astype(np.int64)
        own = (held > 0) & (second == held * mean**2) & (first == held * mean)
        own &= held == np.bincount(node[node >= 0], minlength=count)[mean]
        row_of = first_where(mean[own], np.flatnonzero(own), count)
        if row_of.min() < 0 or len(np.unique((terms := degrees[row_of].tocoo()).col)) < terms.nnz:
            return None
        ends.append(first_where(terms.col, terms.row.astype(np.int64), program.variables, count))
    decided = (ends[0] < count) | (ends[1] < count)
    # An arc from a stop to itself, which often only a high cost forbids, takes the stop out of the trips.
    arcs = np.flatnonzero(decided & (ends[0] != ends[1]))
    tail, head = ends[0][arcs], ends[1][arcs]
    # An arc between stops along which nothing rises could close a cycle.
    if np.count_nonzero((tail < count) & (head < count)) != len(rises):
        return None
    leaving = (decided & (ends[0] == count)).astype(float)
    single = bool(((degrees @ leaving == leaving.sum()) & (degrees.sum(axis=1) == leaving.sum())).any())
    single &= len(np.unique(tail * (count + 1) + head)) == decided.sum()
    others = np.setdiff1d(np.arange(program.constraints), rises.row)
    return Circuit(count, arcs, tail, head, single, np.unique(rises.row), others, rises, decided)
