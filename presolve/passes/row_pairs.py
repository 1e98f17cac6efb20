"""Passes that subtract a multiple of one row from another that shares most of its columns."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array

from ..arrays import Runs, product_size, run_starts, spans
from ..budget import Budget
from ..program import Flags, Floats, Ints
from ..proposals import AddTerms, DropRows, DropSides, Proposal, Remark
from ..tolerances import NOISE, PRECISION
from ..whole import Whole
from .elimination import LARGEST_FACTOR

# A step of a sparse product costs this share of reading a term.
_PRODUCT_COST = 0.1


def cancellation(view: Whole, budget: Budget) -> Iterator[Proposal]:
    """An equation is subtracted from a row if that leaves the row with at most half of its terms."""
    if not view.equation.any():
        return
    count = view.runs.count
    sources, targets, shared = _overlaps(view, view.equation, budget)
    left = count[sources] + count[targets] - 2 * shared
    promising = (left <= np.maximum(count[targets] // 2, 2)) & (left < count[targets])
    promising |= shared == count[sources]
    pairs = _differences(view, sources[promising], targets[promising], budget)
    if pairs is None:
        return
    left = np.diff(pairs.matrix.indptr)
    good = (left < count[pairs.targets] - 1) | (left <= 2) & (left < count[pairs.targets])
    good &= (np.abs(np.log(np.abs(pairs.factors))) <= np.log(LARGEST_FACTOR)) & ~pairs.worn
    good &= view.state.row_doubt[view.rows[pairs.sources]] <= PRECISION
    chosen, changed, used = [], set[int](), set[int]()
    for at in good.nonzero()[0][left[good].argsort(kind="stable")].tolist():
        source, target = int(pairs.sources[at]), int(pairs.targets[at])
        if target not in changed and target not in used and source not in changed:
            chosen.append(at)
            changed.add(target)
            used.add(source)
    if not chosen:
        return
    sources, rows, factors = pairs.sources[chosen], view.rows[pairs.targets[chosen]], -pairs.factors[chosen]
    terms, owner = spans(view.starts, sources)
    coefficients, shifts = view.coefficient[terms], factors * view.row_upper[sources]
    sizes = product_size(coefficients, view.size[terms], factors[owner], np.abs(factors[owner]))
    doubts = np.abs(factors) * view.state.row_doubt[view.rows[sources]] + NOISE * np.abs(shifts)
    yield AddTerms(
        rows[owner], view.column[terms], factors[owner] * coefficients, sizes, rows, shifts, doubts
    )
    yield Remark(
        True, rows, "{row} lost the terms that it shared with the equation {other}", view.rows[sources]
    )


def dominated_rows(view: Whole, budget: Budget) -> Iterator[Proposal]:
    """A limit goes if a multiple of one other row implies it, within the bounds."""
    state, count = view.state, view.runs.count
    sources, targets, shared = _overlaps(view, count > 1, budget)
    promising = ((shared == count[targets]) | (shared == count[sources])) & ~view.equation[targets]
    pairs = _differences(view, sources[promising], targets[promising], budget)
    if pairs is None:
        return
    sources, targets, rest = pairs.sources, pairs.targets, pairs.matrix
    runs = Runs(np.arange(len(sources)).repeat(np.diff(rest.indptr)), len(sources))
    doubt = state.row_doubt[view.rows[targets]] + np.abs(pairs.factors) * state.row_doubt[view.rows[sources]]
    implied = []
    for sign, limits in (1, view.row_upper), (-1, -view.row_lower):
        weight, factors = sign * rest.data, sign * pairs.factors
        parts = weight * np.where(weight > 0, state.upper[rest.indices], state.lower[rest.indices])
        given = factors * np.where(factors > 0, view.row_upper[sources], view.row_lower[sources])
        noise = doubt + NOISE * (runs.total(np.abs(parts)) + np.abs(given))
        excess = runs.total(parts) + given - limits[targets]
        tolerance = view.tolerance[targets]
        implied.append((excess <= tolerance * 1e-2) & (noise <= tolerance) & (limits[targets] < np.inf))
    # A row that vouches for another stays, or two rows could vouch for each other.
    gone, vouching = dict[int, int](), set[int]()
    for at in ((implied[0] | implied[1]) & ~pairs.worn).nonzero()[0].tolist():
        if sources[at] not in gone and targets[at] not in vouching and targets[at] not in gone:
            gone[int(targets[at])] = at
            vouching.add(int(sources[at]))
    if gone:
        chosen = np.array(list(gone.values()))
        places, rows = targets[chosen], view.rows[targets[chosen]]
        upper = implied[0][chosen] | (view.row_upper[places] == np.inf)
        lower = implied[1][chosen] | (view.row_lower[places] == -np.inf)
        reason = "{row} follows from {other} and the bounds of its variables"
        yield DropRows(rows[upper & lower], reason, twins=view.rows[sources[chosen]][upper & lower])
        yield DropSides(rows[~upper], rows[~lower])
        reason = "{row} lost a limit that follows from {other}"
        yield Remark(True, rows[upper != lower], reason, view.rows[sources[chosen]][upper != lower])


@dataclass
class _Differences:
    """Row by row, `matrix` is target − factor·source. `worn` marks those in which digits cancelled."""

    sources: Ints
    targets: Ints
    factors: Floats
    matrix: csr_array
    worn: Flags


def _overlaps(view: Whole, among: Flags, budget: Budget) -> tuple[Ints, Ints, Ints]:
    """Pairs of rows that share two columns or more, the first from `among`, and how many they share."""
    sources = among.nonzero()[0]
    steps = view.runs.total(view.height[view.column])[sources]
    sources = sources[budget.afford((steps * _PRODUCT_COST).astype(np.int64))]
    pattern = csr_array((np.ones(len(view.terms), np.int32), view.column, view.starts), view.matrix.shape)
    shared = (pattern[sources] @ pattern.T).tocoo()
    pairs = ((shared.data > 1) & (sources[shared.row] != shared.col)).nonzero()[0]
    return sources[shared.row[pairs]], shared.col[pairs].astype(np.int64), shared.data[pairs]


def _differences(view: Whole, sources: Ints, targets: Ints, budget: Budget) -> _Differences | None:
    """The factor is the median ratio of the shared terms, so it cancels any majority of them."""
    paid = budget.afford(view.runs.count[sources] + view.runs.count[targets])
    if not len(paid):
        return None
    sources, targets = sources[paid], targets[paid]
    source, target = view.matrix[sources], view.matrix[targets]
    above, below = target.multiply(source != 0).tocsr(), source.multiply(target != 0).tocsr()
    ratios, owner = above.data / below.data, np.arange(len(paid)).repeat(np.diff(above.indptr))
    middle = run_starts(owner) + np.diff(above.indptr) // 2
    factors = ratios[np.lexsort((ratios, owner))][middle]
    source.data = source.data * factors.repeat(np.diff(source.indptr))
    rest = target - source
    share = np.abs(rest.data) / (abs(target) + abs(source)).multiply(rest != 0).tocsr().data
    worn = np.zeros(len(paid), bool)
    worn[np.arange(len(paid)).repeat(np.diff(rest.indptr))[(share > NOISE / 2) & (share < 1e-4)]] = True
    rest.data[share <= NOISE / 2] = 0.0
    rest.eliminate_zeros()
    return _Differences(sources, targets, factors, rest, worn)
