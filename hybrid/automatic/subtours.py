"""Cuts for round trips: subtours by minimum cuts (Stoer and Wagner, 1997), simple blossoms, and loads."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
from scipy.sparse import csr_array

from ...presolve.program import Flags, Floats, Ints
from .tree import Cuts

_VIOLATED, _MOST_SEEDS = 1e-3, 60


def subtour_cuts(tail: Ints, head: Ints, values: Floats, count: int, single: bool) -> Cuts | None:
    """Over arcs or edges, of which two meet at each stop. The last node, the depot, is one if `single`."""
    used = np.flatnonzero(values > 1e-7)
    support = tail[used], head[used], values[used]
    rows, limits = [], []
    for inside in _loose_sets(*support, count):
        if inside.sum() > count / 2 if single else inside[-1]:
            inside = ~inside
        rows.append(np.flatnonzero(inside[tail] & inside[head]))
        limits.append(inside.sum() - 1.0)
    for handle, teeth in _blossoms(*support, count) if single and not rows else ():
        keys = np.minimum(tail, head) * count + np.maximum(tail, head)
        rows.append(np.flatnonzero(handle[tail] & handle[head] | np.isin(keys, teeth)))
        limits.append(handle.sum() + (len(teeth) - 1) / 2)
    return _broken(rows, limits, values)


def load_cuts(tail: Ints, head: Ints, values: Floats, loads: Floats) -> Cuts | None:
    """A set of stops is entered as often as its loads need trips. Sets grow along the arcs most in use."""
    count = len(loads)
    weights = np.bincount(tail * (count + 1) + head, values, (count + 1) ** 2).reshape(count + 1, -1)
    weights = (weights + weights.T)[:count, :count]
    added = np.arange(0, count, 1 + count // _MOST_SEEDS)
    seeds, inside = np.arange(len(added)), np.zeros((len(added), count + 1), bool)
    pull, best = np.zeros((len(added), count)), inside.copy()
    within, load, worst = np.zeros((3, len(added)))
    for size in range(1, count + 1):
        within, load = within + pull[seeds, added], load + loads[added]
        inside[seeds, added], pull[seeds, added] = True, -np.inf
        worse = (excess := within - size + _trips(load)) > worst
        best[worse], worst[worse] = inside[worse], excess[worse]
        pull += weights[added]
        added = (pull + 0.01 * loads).argmax(axis=1)
    sets = np.unique(best[worst > 10 * _VIOLATED], axis=0)
    rows = [np.flatnonzero(each[tail] & each[head]) for each in sets]
    return _broken(rows, (sets.sum(axis=1) - _trips(sets[:, :count] @ loads)).tolist(), values)


def _trips(load: Floats) -> Floats:
    return np.ceil(load - 1e-4)


def _broken(rows: list[Ints], limits: list[float], values: Floats) -> Cuts | None:
    broken = [at for at, row in enumerate(rows) if values[row].sum() > limits[at] + _VIOLATED / 4]
    if not broken:
        return None
    columns = np.concatenate([rows[at] for at in broken])
    starts = np.cumsum([0, *(len(rows[at]) for at in broken)])
    matrix = csr_array((np.ones(len(columns)), columns, starts), (len(broken), len(values)))
    return matrix, np.array(limits)[broken]


def _components(tail: Ints, head: Ints, count: int) -> Ints:
    leader = list(range(count))
    for one, other in zip(tail.tolist(), head.tolist(), strict=True):
        while leader[one] != one:
            one = leader[one]
        while leader[other] != other:
            other = leader[other]
        leader[max(one, other)] = min(one, other)
    for node in range(count):
        leader[node] = leader[leader[node]]
    return np.unique(leader, return_inverse=True)[1]


def _loose_sets(tail: Ints, head: Ints, values: Floats, count: int) -> Iterator[Flags]:
    """Sets of nodes that less than two arcs' worth joins to the others."""
    part = _components(tail, head, count)
    if part.max():
        yield from (part == each for each in range(part.max() + 1))
        return
    whole = (values > 1 - 1e-7) & (tail < count - 1) & (head < count - 1)
    part = _components(tail[whole], head[whole], count)
    size = int(part.max()) + 1
    weights = np.bincount(part[tail] * size + part[head], values, size * size).reshape(size, size)
    weights = weights + weights.T
    np.fill_diagonal(weights, 0)
    merged = np.zeros(size)
    for left in range(size, 1, -1):
        pull, last, before = merged.copy(), 0, 0
        for _ in range(left):
            before, last = last, int(pull.argmax())
            pull += weights[last]
            pull[last] = -np.inf
        if weights[last].sum() < 2 - _VIOLATED:
            yield part == last
        part[part == last], merged[last] = before, -np.inf
        weights[before] += weights[last]
        weights[:, before] += weights[:, last]
        weights[last] = weights[:, last] = weights[before, before] = 0


def _blossoms(tail: Ints, head: Ints, values: Floats, count: int) -> Iterator[tuple[Flags, Ints]]:
    """Parts of the fractional edges that an odd number of whole ones leave."""
    keys, edge = np.unique(np.minimum(tail, head) * count + np.maximum(tail, head), return_inverse=True)
    amounts, (low, high) = np.bincount(edge, values), np.divmod(keys, count)
    for margin in 1e-6, 0.3:
        whole = amounts > 1 - margin
        fractional = ~whole & (amounts > margin)
        part = _components(low[fractional], high[fractional], count)
        for each in np.flatnonzero(np.bincount(part) > 2):
            handle = part == each
            teeth = keys[whole & (handle[low] != handle[high])]
            if len(teeth) % 2 and len(teeth) > 1:
                yield handle, teeth
