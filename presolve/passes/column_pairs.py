"""Passes that compare columns with each other."""

from collections.abc import Iterator

import numpy as np
from scipy.sparse import csr_array

from ..arrays import Runs, finite_size, is_whole, mixed, run_starts, spans, term_hashes
from ..budget import OVERHEAD, Budget
from ..program import Flags, Ints
from ..proposals import Fix, PoolColumns, Proposal, Remark
from ..tolerances import ROUNDING
from ..whole import Inequalities, Whole
from .duplicates import multiples
from .elimination import LARGEST_CONSTANT, LARGEST_FACTOR

# Comparing two hashes costs this share of reading a term.
_PAIR_COST = 0.25
_PAIRS_AT_ONCE = 200_000


def parallel_columns(view: Whole, budget: Budget) -> Iterator[Proposal]:
    """Columns whose terms and costs are multiples of each other act only through their sum."""
    state = view.state
    costly = ((state.cost != 0) & (view.height > 0)).nonzero()[0]
    rows = np.append(view.owner, np.full(len(costly), len(view.rows)))
    cells = np.append(view.coefficient, state.cost[costly]), (np.append(view.column, costly), rows)
    matrix = csr_array(cells, (view.width, len(view.rows) + 1))
    runs = Runs(np.arange(view.width).repeat(np.diff(matrix.indptr)), view.width)
    columns, twins, factors = multiples(runs, matrix.indices, matrix.data, state.integer)
    small = np.maximum(finite_size(state.lower), finite_size(state.upper)) <= LARGEST_CONSTANT
    heads = np.unique(twins)
    members, group = np.append(heads, columns), np.append(heads, twins)
    scale = np.append(np.ones(len(heads)), 1 / factors)
    order = np.lexsort((np.abs(scale), group))
    order = order[small[members[order]]]
    # Neighbours pair up, as in a tournament, so that a large group takes few batches.
    while len(order) and budget.spend(OVERHEAD + len(order)):
        stays, goes = order[:-1], order[1:]
        twins, factors = members[stays], scale[goes] / scale[stays]
        # The sums of two integers must leave no gap.
        gapless = is_whole(factors) & (np.abs(np.rint(factors)) <= (state.upper - state.lower)[twins] + 1)
        fit = (group[stays] == group[goes]) & (np.abs(factors) <= LARGEST_FACTOR)
        at = (fit & (gapless | ~state.integer[twins])).nonzero()[0]
        first = run_starts(at - np.arange(len(at)))
        at = at[(np.arange(len(at)) - first.repeat(np.diff(first, append=len(at)))) % 2 == 0]
        if not len(at):
            return
        factors = np.where(state.integer[twins], np.rint(factors), factors)
        reason = "{column} is a multiple of {other} in every row and in the objective, which stands for both"
        yield PoolColumns(members[goes[at]], twins[at], factors[at], reason)
        yield Remark(False, twins[at], "{column} also stands for {other}, its multiple", members[goes[at]])
        order = np.delete(order, at + 1)


def dominating_columns(view: Whole, budget: Budget) -> Iterator[Proposal]:
    """A column goes to its bound if another does its work as well and as cheaply, and has room for it."""
    table = view.inequalities
    roomy = (table.most == np.inf) | ((table.cost >= 0) & (table.needless <= table.most))
    roomy |= table.witness >= 0
    fixed: dict[int, tuple[int, int]] = {}
    for better, worse in _dominance(view, table, budget):
        better, worse = np.append(better, worse ^ 1), np.append(worse, better ^ 1)
        usable = (table.least[worse] > -np.inf) & (table.integer[worse] | ~table.integer[better])
        doubtful = (usable & ~roomy[better]).nonzero()[0]
        usable[doubtful] = _exclusive(table, better[doubtful], worse[doubtful])
        for stays, goes in zip(better[usable].tolist(), worse[usable].tolist(), strict=True):
            if stays >> 1 not in fixed:
                fixed.setdefault(goes >> 1, (goes, stays >> 1))
    if fixed:
        literals, twins = np.array(list(fixed.values())).T
        values = np.where(literals & 1, -1.0, 1.0) * table.least[literals]
        reason = "{column} = {value}, as {other} can do its work in every row at no more cost"
        yield Fix(literals >> 1, values, reason, twins=twins)


def _exclusive(table: Inequalities, better: Ints, worse: Ints) -> Flags:
    """Whether the first literal at its upper bound leaves no room for one step of the second."""
    first, second = table.by_literal[better], table.by_literal[worse]
    # The pair moves in whole steps, so a continuous literal can stall up to one step short of its bound.
    reach = np.maximum(table.most - table.least - ~table.integer, 0.0)
    first.data = first.data * reach[better].repeat(np.diff(first.indptr))
    both = first + second
    over = both.data > ((table.slack + table.noise) * (1 + ROUNDING) + table.tolerance)[both.indices]
    owner = np.arange(len(better)).repeat(np.diff(both.indptr))
    exclusive: Flags = (np.bincount(owner[over], minlength=len(better)) > 0) & table.integer[worse]
    return exclusive


def _dominance(view: Whole, table: Inequalities, budget: Budget) -> Iterator[tuple[Ints, Ints]]:
    """Pairs of literals of which the first costs no more, and weighs no more in any inequality."""
    count = len(table.least)
    # In rows with two limits the pair must agree, so only literals with one hash of those can pair.
    tied = np.isfinite(view.row_upper - view.row_lower)[view.owner].nonzero()[0]
    kind = np.zeros(count, np.uint64)
    for negative, sign in enumerate((1, -1)):
        hashes = term_hashes(view.owner[tied], sign * view.coefficient[tied])
        np.add.at(kind, 2 * view.column[tied] + negative, hashes)
    # The worse literal stands in every inequality of the better one: search the shortest.
    keys = kind[table.literal] + mixed(table.owner.astype(np.uint64))
    order = keys.argsort(kind="stable")
    starts = np.append(run_starts(keys[order]), len(order))
    lengths, sorted_literals = np.diff(starts), table.literal[order]
    group = np.arange(len(lengths)).repeat(lengths)
    shortest = np.full(count, np.iinfo(np.int64).max)
    np.minimum.at(shortest, sorted_literals, lengths[group] * len(lengths) + group)
    literals = ((table.locks > 0) & (shortest // max(len(lengths), 1) > 1)).nonzero()[0]
    if not len(literals):
        return
    groups = shortest[literals] % len(lengths)
    paid = budget.afford((lengths[groups] * _PAIR_COST).astype(np.int64))
    literals, groups = literals[paid], groups[paid]
    signature = np.zeros(count, np.uint64)
    np.bitwise_or.at(
        signature, table.literal, np.uint64(1) << (mixed(table.owner.astype(np.uint64)) >> np.uint64(58))
    )
    signed = table.by_literal - table.by_literal[np.arange(count) ^ 1]
    batches = run_starts(lengths[groups].cumsum() // _PAIRS_AT_ONCE)
    for batch in np.split(np.arange(len(literals)), batches[1:]):
        places, owner = spans(starts, groups[batch])
        better, worse = literals[batch][owner], sorted_literals[places]
        likely = (table.cost[better] <= table.cost[worse]) & (better >> 1 != worse >> 1)
        better, worse = better[likely], worse[likely]
        likely = (signature[better] & ~signature[worse] | signature[worse ^ 1] & ~signature[better ^ 1]) == 0
        better, worse = better[likely], worse[likely]
        paid = budget.afford(view.height[better >> 1] + view.height[worse >> 1])
        if len(paid):
            better, worse = better[paid], worse[paid]
            beyond = np.diff(((signed[better] - signed[worse]) > 0).indptr) > 0
            yield better[~beyond], worse[~beyond]
