"""Passes that compare rows with each other, and so read the whole matrix."""

from collections.abc import Iterator

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components

from ..arrays import Runs, run_starts, spans, term_hashes
from ..program import Flags, Floats, Ints
from ..proposals import DropRows, DropTerms, MergeColumns, MergeRows, Proposal
from ..tolerances import NOISE
from ..views import Rows


def zero_coefficients(view: Rows) -> Iterator[Proposal]:
    zeros = (view.state.stored & (view.state.coefficient == 0)).nonzero()[0]
    if len(zeros):
        yield DropTerms(zeros)


def duplicate_rows(view: Rows) -> Iterator[Proposal]:
    rows, twins, factors = multiples(view.runs, view.column, view.coefficient, np.zeros(len(view.rows), bool))
    if len(rows):
        reason = "{row} is a multiple of {other}, which took over its limits"
        yield MergeRows(view.rows[rows], view.rows[twins], factors, reason)


def multiples(runs: Runs, positions: Ints, values: Floats, kinds: Flags) -> tuple[Ints, Ints, Floats]:
    """Vectors of one kind that, times a factor, equal a twin: found by a hash, then compared term by term."""
    first, count = runs.first, runs.count
    filled = (count > 0).nonzero()[0]
    shape = values / values[first[filled]].repeat(count[filled])
    hashes = runs.total(term_hashes(positions, shape)) + kinds
    order = filled[hashes[filled].argsort()]
    same = hashes[order[1:]] == hashes[order[:-1]]
    if not same.any():
        return order[:0], order[:0], values[:0]
    suspects = order[np.append(same, False) | np.append(False, same)]
    # The one with the largest coefficients stays: a solver's tolerance on it covers the others.
    scale = np.abs(values[first[suspects]])
    suspects = suspects[np.lexsort((suspects, -scale, count[suspects], hashes[suspects]))]
    heads = run_starts(hashes[suspects])
    twins = suspects[heads].repeat(np.diff(heads, append=len(suspects)))
    alike = (suspects != twins) & (count[suspects] == count[twins])
    found, twins = suspects[alike], twins[alike]
    starts = np.append(first, len(shape))
    (mine, owner), (theirs, _) = spans(starts, found), spans(starts, twins)
    differs = positions[mine] != positions[theirs]
    differs |= ~(np.abs(shape[mine] - shape[theirs]) <= NOISE * np.abs(shape[mine]))
    equal = np.bincount(owner[differs], minlength=len(found)) == 0
    found, twins = found[equal], twins[equal]
    return found, twins, values[first[twins]] / values[first[found]]


def substitution(view: Rows) -> Iterator[Proposal]:
    """Columns joined by x = y, or by a circle x ≤ y ≤ … ≤ x, become the first of them."""
    pairs = (view.runs.count == 2).nonzero()[0]
    term = view.runs.first[pairs]
    # Not the snapshot's limits: a row may just have taken over those of its duplicates.
    lower, upper = view.state.row_lower[view.rows[pairs]], view.state.row_upper[view.rows[pairs]]
    compares = (view.coefficient[term] == -view.coefficient[term + 1]) & (lower <= 0) & (upper >= 0)
    compares &= view.state.row_doubt[view.rows[pairs]] <= view.tolerance[pairs]
    pairs, term = pairs[compares], term[compares]
    if not len(pairs):
        return
    falling = view.coefficient[term] < 0
    plus, minus = view.column[term + falling], view.column[term + ~falling]
    below, above = upper[compares] == 0, lower[compares] == 0
    smaller, larger = np.append(plus[below], minus[above]), np.append(minus[below], plus[above])
    count = len(view.state.cost)
    graph = csr_array((np.ones(len(smaller)), (smaller, larger)), shape=(count, count))
    groups, group = connected_components(graph, connection="strong")
    if groups == count:
        return
    leader = np.full(groups, count)
    np.minimum.at(leader, group, np.arange(count))
    columns = (leader[group] != np.arange(count)).nonzero()[0]
    inside = group[plus] == group[minus]
    rows = view.rows[pairs[inside]]
    evidence = np.zeros(count, np.int64)
    evidence[plus[inside]] = evidence[minus[inside]] = rows
    reason = "{column} always equals {other}, by way of {row}"
    yield MergeColumns(columns, leader[group[columns]], evidence[columns], reason)
    yield DropRows(rows, "{row} holds, as its two variables became {column}", leader[group[plus[inside]]])
