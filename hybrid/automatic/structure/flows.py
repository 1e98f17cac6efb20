"""Balance rows that form networks, as stock over periods and flow over arcs do."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from ....presolve.program import Flags, Floats, Ints, Program
from .rows import Rows, binaries, first_where

_MOST_NODES = 400


@dataclass(frozen=True)
class Network:
    """Inflow less outflow is `demand` at each node. Node -1 is the outside, and a flow is a column less its
    lower bound. `reaches[u, v]` says whether flow can get from u to v without going outside."""

    rows: Ints
    columns: Ints
    tail: Ints
    head: Ints
    demand: Floats
    reaches: Flags

    def most_useful(self) -> Floats:
        """The most that each arc carries in a flow without cycles."""
        gives, takes = np.maximum(-self.demand, 0), np.maximum(self.demand, 0)
        # The outside counts as one more node, which gives or takes the balance.
        ahead = np.r_[
            self.reaches @ takes + max(0.0, -self.demand.sum()), takes.sum() + max(0.0, -self.demand.sum())
        ]
        behind = np.r_[
            gives @ self.reaches + max(0.0, self.demand.sum()), gives.sum() + max(0.0, self.demand.sum())
        ]
        # A path passes through the outside only from a node that gives to one that takes.
        if gives.any() and takes.any() and (self.head < 0).any() and (self.tail < 0).any():
            return np.full(len(self.columns), ahead[-1])
        return np.asarray(np.minimum(ahead[self.head], behind[self.tail]))


def find_networks(program: Program) -> list[Network]:
    everything = Rows(program.matrix, program.row_upper, np.arange(program.constraints))
    size, fit = np.abs(everything.value), (~binaries(program) & np.isfinite(program.lower))[everything.column]
    unit = everything.total(size, np.maximum)
    balanced = (program.row_lower == program.row_upper) & (everything.total(~fit) == 0) & (unit > 0)
    balanced &= unit == everything.total(size, np.minimum)
    if not balanced.any():
        return []
    rows = np.flatnonzero(balanced)
    signs = program.matrix[rows].sign()
    demand = program.row_upper[rows] / unit[rows] - signs @ np.where(
        np.isfinite(program.lower), program.lower, 0
    )
    # Each row is joined to the first row of each of its columns.
    terms = signs.tocoo()
    firsts = first_where(terms.col, terms.row, program.variables)[terms.col]
    links = coo_array((np.ones(terms.nnz), (terms.row, firsts)), (len(rows),) * 2)
    count, part = connected_components(links, directed=False)
    order = np.argsort(part, kind="stable")
    parts = np.split(order, np.cumsum(np.bincount(part, minlength=count))[:-1])
    found = (
        _network(rows[each], signs[each].tocoo(), demand[each])
        for each in parts
        if 1 < len(each) <= _MOST_NODES
    )
    return [network for network in found if network is not None]


def _network(rows: Ints, signs: coo_array, demand: Floats) -> Network | None:
    order = np.argsort(signs.col, kind="stable")
    node, sign = signs.row[order], signs.data[order]
    columns, arc, uses = np.unique(signs.col[order], return_inverse=True, return_counts=True)
    if uses.max() > 2:
        return None
    # A row may be written either way round. Node n + k is row k turned; an arc leaves one and enters one.
    count, second = len(rows), np.flatnonzero(np.diff(arc, prepend=-1) == 0)
    turned = (sign[second] == sign[second - 1]) * count
    ends = (
        np.r_[node[second], node[second] + count],
        np.r_[node[second - 1] + turned, node[second - 1] + count - turned],
    )
    side = connected_components(coo_array((np.ones(len(ends[0])), ends), (2 * count,) * 2), directed=False)[1]
    if side[0] == side[count]:
        return None
    way = np.where(side[:count] == side[0], 1.0, -1.0)
    way *= -1 if (way * demand).sum() < 0 else 1
    tail, head = np.full((2, len(columns)), -1)
    enters = sign * way[node] > 0
    head[arc[enters]], tail[arc[~enters]] = node[enters], node[~enters]
    reaches, inner = np.eye(count, dtype=np.float32), (tail >= 0) & (head >= 0)
    reaches[tail[inner], head[inner]] = 1
    for _ in range(count.bit_length()):
        reaches = np.sign(reaches @ reaches)
    return Network(rows, columns.astype(np.int64), tail, head, way * demand, reaches > 0)
