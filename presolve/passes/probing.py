"""Probing: try both values of a binary, follow the bounds that each implies, and keep what both share."""

from collections.abc import Iterator

import numpy as np
from scipy.sparse import csr_array

from ..budget import Budget
from ..program import Floats, Ints
from ..proposals import Fix, Proposal, Remark, Stop, Substitute, Tighten
from ..whole import Whole
from .propagation import Probe

_CELLS_AT_ONCE = 400_000
_FIRST_BATCH = 32


def probing(view: Whole, budget: Budget) -> Iterator[Proposal]:
    state = view.state
    if not view.binary.any():
        return
    probe = Probe(view, budget)
    waiting = probe.promising()
    waiting = waiting[state.times_probed[probe.columns[waiting]].argsort(kind="stable")]
    most, count = max(1, _CELLS_AT_ONCE // (4 * len(probe.columns) + 2 * len(probe.slack))), _FIRST_BATCH
    equal: dict[int, tuple[int, float, float]] = {}
    leaders: set[int] = set()
    while len(waiting) and budget.left > 0:
        batch, waiting = waiting[: min(count, most)], waiting[min(count, most) :]
        batch, count = batch[state.live_column[probe.columns[batch]]], 2 * count
        tried = probe.columns[batch]
        state.times_probed[tried] += 1
        least, broken = probe.follow(np.append(2 * batch + 1, 2 * batch))
        ends = at_zero, at_one = least.reshape(2, len(batch), len(probe.least))
        yield from _failures(tried, broken.reshape(2, -1))
        ends[broken.reshape(2, -1) >= 0] = np.inf
        yield from _shared_bounds(probe, tried, ends.min(axis=0))
        pinned = (at_zero[:, ::2] == -at_zero[:, 1::2]) & (at_one[:, ::2] == -at_one[:, 1::2])
        pinned &= probe.integer[::2] & (at_zero[:, ::2] != at_one[:, ::2])
        for at, place in np.argwhere(pinned).tolist():
            leader, column = int(tried[at]), int(probe.columns[place])
            if column != leader and leader not in equal and column not in leaders:
                equal.setdefault(column, (leader, at_zero[at, 2 * place], at_one[at, 2 * place]))
                leaders.add(leader)
    yield from _substitutions(view, equal)


def _failures(tried: Ints, broken: Ints) -> Iterator[Proposal]:
    """`broken` has, for the values 0 and 1, the row that fails, or -1."""
    for at in np.flatnonzero(broken.min(axis=0) >= 0)[:1]:
        reason = "{column} at 0 leads to a breach of {row}, and at 1 to a breach of {other}"
        yield Stop("infeasible", reason, broken[0, at], tried[at], broken[1, at])
    settled = (broken >= 0).any(axis=0)
    columns, values, rows = (
        tried[settled],
        (broken[0] >= 0)[settled].astype(float),
        broken.max(axis=0)[settled],
    )
    yield Tighten(columns, values, values, np.zeros(len(columns)), rows)
    yield Fix(columns, values, "{column} = {value}, as its other value leads to a breach of {row}", rows)


def _shared_bounds(probe: Probe, tried: Ints, shared: Floats) -> Iterator[Proposal]:
    best = shared.max(axis=0, initial=-np.inf)
    literals = ((best > probe.least) & probe.integer).nonzero()[0]
    if not len(literals):
        return
    places, causes = literals >> 1, tried[shared[:, literals].argmax(axis=0)]
    columns, lower, upper = probe.columns[places], best[2 * places], -best[2 * places + 1]
    yield Tighten(columns, lower, upper, np.zeros(len(columns)), np.full(len(columns), -1))
    fixed, reason = lower == upper, "{column} = {value}, whichever value {other} takes"
    yield Fix(columns[fixed], lower[fixed], reason, twins=causes[fixed])
    reason = "{column} got a bound that holds whichever value {other} takes"
    yield Remark(False, columns[~fixed], reason, causes[~fixed])


def _substitutions(view: Whole, equal: dict[int, tuple[int, float, float]]) -> Iterator[Proposal]:
    if not equal:
        return
    state, columns = view.state, np.array(list(equal))
    leaders, at_zero, at_one = (np.array(each) for each in zip(*equal.values(), strict=True))
    ends = np.sort([at_zero, at_one], axis=0)
    # A later batch may have narrowed either column, and the formula would lose that.
    kept = state.live_column[columns] & state.live_column[leaders] & (ends[1] - ends[0] == 1)
    kept &= (state.lower[columns] <= ends[0]) & (ends[1] <= state.upper[columns])
    if count := int(kept.sum()):
        formulas = csr_array(
            ((at_one - at_zero)[kept], leaders[kept], np.arange(count + 1)), (count, view.width)
        )
        reason = "{column} follows from {other}: each value of that leaves it only one"
        sizes, doubts = np.ones(count), np.zeros(count)
        yield Substitute(columns[kept], formulas, sizes, at_zero[kept], doubts, None, reason, leaders[kept])
