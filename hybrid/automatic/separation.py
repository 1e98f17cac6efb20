"""Rows that a big-M or an aggregated row implies, found where a point breaks them."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
from scipy.sparse import csr_array, vstack

from ...presolve.program import Floats, Ints, Program
from ..solvers.simplex import Simplex
from .board import Board
from .structure.flows import Network, find_networks
from .structure.rows import Rows, first_where
from .structure.switches import find_switched
from .tree import Cuts

_VIOLATED, _MOST_CUTS = 1e-4, 600


class ImpliedRows:
    """`program` has the bounds that some optimal flow keeps, on which the rows rest."""

    def __init__(self, program: Program) -> None:
        rows = Rows.of(program)
        self.networks, upper = find_networks(program), program.upper.copy()
        for network in self.networks:
            # Flow round a cycle can be taken away, unless it earns something or another row needs it.
            outside = ~np.isin(rows.origin, network.rows)[rows.row]
            needed = np.isin(rows.column[outside & (rows.value < 0)], network.columns).any()
            integer = program.integer[network.columns]
            if not needed and (program.cost[network.columns] >= 0).all() and integer.all() == integer.any():
                useful = program.lower[network.columns] + network.most_useful()
                upper[network.columns] = np.minimum(upper[network.columns], useful)
        self.program = replace(program, upper=np.where(program.integer, np.floor(upper + 1e-9), upper))
        found = find_switched(program, rows)
        span = (self.program.upper - program.lower)[found.column]
        tighter = span < found.reach * (1 - 1e-3)
        self.column, self.switch, self.row = found.column[tighter], found.switch[tighter], found.row[tighter]
        self.span = span[tighter]
        # A switch decides more than the columns behind it.
        self.priority = np.sign(np.bincount(found.switch, minlength=program.variables))
        self.priority[found.column] = 0
        switch_of = first_where(found.column, found.switch, program.variables)
        self.paths = _paths(self.networks, switch_of)

    def tightened(self, board: Board) -> Simplex:
        """The LP, solved with every row that it broke."""
        lp = Simplex(self.program)
        while lp.solve() and (cuts := self(lp.values, False)) is not None and not board.over:
            lp.add_rows(cuts[0], np.full(len(cuts[1]), -np.inf), cuts[1])
        return lp

    def __call__(self, values: Floats, integral: bool) -> Cuts | None:
        lower, width = self.program.lower, self.program.variables
        excess = (values - lower)[self.column] / np.maximum(self.span, 1e-9) - values[self.switch]
        broken = np.argsort(-excess, kind="stable")[: min(_MOST_CUTS, np.count_nonzero(excess > _VIOLATED))]
        terms = np.column_stack([np.ones(len(broken)), -self.span[broken]]).ravel()
        columns = np.column_stack([self.column[broken], self.switch[broken]]).ravel()
        parts, limits = [], []
        if len(broken):
            parts.append(csr_array((terms, columns, 2 * np.arange(len(broken) + 1)), (len(broken), width)))
            limits.append(lower[self.column[broken]])
        if self.paths:
            cut, column, switch, reach, demand = self.paths
            flow, opened = (values - lower)[column], np.where(switch >= 0, reach * values[switch], np.inf)
            brought = np.bincount(cut, np.minimum(flow, opened), len(demand))
            if (short := brought < demand * (1 - _VIOLATED) - 1e-6).any():
                by_flow, used = flow <= opened, short[cut]
                places = (np.cumsum(short) - 1)[cut[used]], np.where(by_flow, column, switch)[used]
                parts.append(
                    csr_array((-np.where(by_flow, 1.0, reach)[used], places), (int(short.sum()), width))
                )
                limits.append(-(demand + np.bincount(cut, lower[column] * by_flow, len(demand)))[short])
        return (vstack(parts, format="csr"), np.concatenate(limits)) if parts else None


def _paths(networks: list[Network], switch_of: Ints) -> tuple[Ints, Ints, Ints, Floats, Floats] | None:
    """A node and those before it get their demand through arcs from outside, of which each brings only what
    is needed after it, and only if switched on: the (l, S) rows of Barany, Van Roy and Wolsey (1984)."""
    cuts, columns, reaches, demands = [], [], [], list[float]()
    for network in networks:
        entering = np.flatnonzero((network.tail < 0) & (network.head >= 0))
        if (switch_of[network.columns[entering]] < 0).all():
            continue
        for before in np.unique(network.reaches.T, axis=0):
            arcs = entering[before[network.head[entering]]]
            if (demand := network.demand[before].sum()) > 0:
                cuts.append(np.full(len(arcs), len(demands)))
                columns.append(network.columns[arcs])
                reaches.append(network.reaches[network.head[arcs]] @ (np.maximum(network.demand, 0) * before))
                demands.append(demand)
    if not demands:
        return None
    column = np.concatenate(columns)
    return np.concatenate(cuts), column, switch_of[column], np.concatenate(reaches), np.array(demands)
