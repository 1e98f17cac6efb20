"""Seeded data with no planted answer for three models on which the methods were not tuned."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np

from .readers import Relations, cells, named


def _distances(random: np.random.Generator, count: int) -> Any:
    points = random.uniform(0, 100, (count, 2))
    return np.rint(np.linalg.norm(points[:, None] - points, axis=2))


def p_median(size: int) -> Relations:
    distances = _distances(np.random.default_rng(size), 60 * size)
    return {"distances": cells("st", distances), "setting": [("depots", 5 * size)]}


def tardiness(size: int) -> Relations:
    random, count = np.random.default_rng(size), 6 + 4 * size
    durations = random.integers(1, 101, count)
    due = np.rint(random.uniform(0.2, 0.8, count) * durations.sum())
    return {"jobs": named("j", durations.tolist(), due.tolist(), random.integers(1, 11, count).tolist())}


def routing(size: int) -> Relations:
    random, count = np.random.default_rng(size), 8 + 4 * size
    return {
        "stops": named("s", [0, *random.integers(5, 26, count - 1).tolist()]),
        "roads": cells("ss", _distances(random, count)),
        "setting": [("capacity", 100)],
    }


GENERATORS: dict[str, Callable[[int], Relations]] = {
    each.__name__: each for each in (p_median, tardiness, routing)
}
