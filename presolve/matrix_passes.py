"""Passes that compare rows with each other, and so read the whole matrix."""

from collections.abc import Iterator

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components

from .arrays import NOISE, run_starts, spans
from .proposals import DropRows, DropTerms, MergeColumns, MergeRows, Proposal
from .views import Rows


def zero_coefficients(view: Rows) -> Iterator[Proposal]:
    zeros = (view.state.stored & (view.state.coefficient == 0)).nonzero()[0]
    if len(zeros):
        yield DropTerms(zeros)


def duplicate_rows(view: Rows) -> Iterator[Proposal]:
    """Rows that are multiples of each other: found by a hash, then compared term by term."""
    filled = (view.runs.count > 0).nonzero()[0]
    if len(filled) < 2:
        return
    first, count = view.runs.first, view.runs.count
    shape = view.coefficient / view.coefficient[first[view.owner]]
    # Single precision, so that 0.1 : 0.3 and 1 : 3 get one hash.
    hashes = (view.column.astype(np.uint64) << np.uint64(32)) | shape.astype(np.float32).view(np.uint32)
    for multiplier in 0x9E3779B97F4A7C15, 0xBF58476D1CE4E5B9, 0x94D049BB133111EB:
        hashes *= np.uint64(multiplier)
        hashes ^= hashes >> np.uint64(31)
    row_hashes = view.runs.total(hashes)
    order = filled[row_hashes[filled].argsort()]
    same = row_hashes[order[1:]] == row_hashes[order[:-1]]
    suspects = order[np.append(same, False) | np.append(False, same)]
    # The row with the largest coefficients stays: a solver's tolerance on it covers the others.
    scale = np.abs(view.coefficient[first[suspects]])
    suspects = suspects[np.lexsort((suspects, -scale, count[suspects], row_hashes[suspects]))]
    if not len(suspects):
        return
    heads = run_starts(row_hashes[suspects])
    twins = suspects[heads].repeat(np.diff(heads, append=len(suspects)))
    alike = (suspects != twins) & (count[suspects] == count[twins])
    rows, twins = suspects[alike], twins[alike]
    starts = np.append(first, len(shape))
    (mine, owner), (theirs, _) = spans(starts, rows), spans(starts, twins)
    differs = view.column[mine] != view.column[theirs]
    differs |= ~(np.abs(shape[mine] - shape[theirs]) <= NOISE * np.abs(shape[mine]))
    equal = np.bincount(owner[differs], minlength=len(rows)) == 0
    rows, twins = rows[equal], twins[equal]
    if len(rows):
        factors = view.coefficient[first[twins]] / view.coefficient[first[rows]]
        reason = "{row} is a multiple of {other}, which took over its limits"
        yield MergeRows(view.rows[rows], view.rows[twins], factors, reason)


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
