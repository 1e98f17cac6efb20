"""The public instances of ten classic families, as rows for the models in examples/textbook."""

from __future__ import annotations

import itertools
import math
import re
from collections.abc import Callable
from typing import Any

import numpy as np

Relations = dict[str, list[tuple[Any, ...]]]


def _numbers(text: str) -> list[float]:
    return [float(each) for each in re.findall(r"\d+\.?\d*", text)]


def _lines(text: str) -> list[list[int]]:
    """The lines that hold nothing but integers."""
    return [[*map(int, line.split())] for line in text.splitlines() if re.fullmatch(r"\s*\d[\d\s]*", line)]


def named(letter: str, *columns: Any) -> list[tuple[Any, ...]]:
    return [(f"{letter}{at + 1}", *row) for at, row in enumerate(zip(*columns, strict=True))]


def cells(letters: str, *matrices: Any) -> list[tuple[Any, ...]]:
    return [
        (f"{letters[0]}{row + 1}", f"{letters[1]}{column + 1}", *(float(m[row, column]) for m in matrices))
        for row, column in np.ndindex(matrices[0].shape)
    ]


def bin_packing(text: str) -> Relations:
    _, capacity, *weights = _numbers(text)
    return {"items": named("i", weights), "setting": [("capacity", capacity)]}


def colouring(text: str) -> Relations:
    count = int(re.findall(r"(?m)^p \w+ +(\d+)", text)[0])
    edges = {tuple(sorted(map(int, ends))) for ends in re.findall(r"(?m)^e +(\d+) +(\d+)", text)}
    return {
        "vertices": [(f"v{at + 1}",) for at in range(count)],
        "edges": [(f"v{first}", f"v{second}") for first, second in sorted(edges) if first != second],
    }


def job_shop(text: str) -> Relations:
    return {
        "operations": [
            (f"j{job}s{step}", f"j{job}", step, f"m{machine}", duration)
            for job, line in enumerate(_lines(text)[1:], 1)
            for step, (machine, duration) in enumerate(zip(line[::2], line[1::2], strict=True), 1)
        ]
    }


def project(text: str) -> Relations:
    _, *jobs, capacities = _lines(text)
    order, requests = jobs[: len(jobs) // 2], jobs[len(jobs) // 2 :]
    return {
        "jobs": [(f"j{line[0]}", line[2]) for line in requests],
        "resources": named("r", capacities),
        "precedes": [(f"j{line[0]}", f"j{later}") for line in order for later in line[3:]],
        "needs": cells("jr", np.array([line[3:] for line in requests])),
    }


def tour(text: str) -> Relations:
    header = dict(re.findall(r"(\w+) *: *(\S+)", text))
    count, kind = int(header["DIMENSION"]), header["EDGE_WEIGHT_TYPE"]
    body = re.split("EDGE_WEIGHT_SECTION|NODE_COORD_SECTION", text)[1]
    numbers = np.array(re.split(r"[A-Z]{3}", body)[0].split(), float)
    if kind == "EXPLICIT":
        places = {
            "FULL_MATRIX": tuple(np.indices((count, count)).reshape(2, -1)),
            "UPPER_ROW": np.triu_indices(count, 1),
            "LOWER_DIAG_ROW": np.tril_indices(count),
        }[header["EDGE_WEIGHT_FORMAT"]]
        distances = np.zeros((count, count))
        distances[places] = distances[places[::-1]] = numbers
    else:
        distances = _distances(numbers.reshape(count, 3)[:, 1:], kind)
    return {"cities": [(f"c{at + 1}",) for at in range(count)], "roads": cells("cc", distances)}


def _distances(points: Any, kind: str) -> Any:
    """As TSPLIB defines them, with its value of π."""
    if kind == "GEO":
        latitude, longitude = (3.141592 * (np.trunc(points) + 5 * np.modf(points)[0] / 3) / 180).T
        along = np.cos(longitude[:, None] - longitude)
        near, far = np.cos(latitude[:, None] - latitude), np.cos(latitude[:, None] + latitude)
        return np.floor(
            6378.388 * np.arccos(np.clip(((1 + along) * near - (1 - along) * far) / 2, -1, 1)) + 1
        )
    squares = ((points[:, None] - points) ** 2).sum(axis=2)
    return np.ceil(np.sqrt(squares / 10)) if kind == "ATT" else np.floor(np.sqrt(squares) + 0.5)


def facility(text: str) -> Relations:
    first, second, *rest = _numbers(text)
    sites, customers = int(first), int(second)
    costs = rest[2 * sites + customers :][: sites * customers]
    return {
        "facilities": named("f", rest[: 2 * sites : 2], rest[1 : 2 * sites : 2]),
        "customers": named("c", rest[2 * sites :][:customers]),
        "costs": cells("fc", np.reshape(costs, (sites, customers))),
    }


def set_cover(text: str) -> Relations:
    numbers = map(int, text.split())
    elements, subsets = next(numbers), next(numbers)
    return {
        "subsets": named("s", itertools.islice(numbers, subsets)),
        "covers": [
            (f"s{subset}", f"e{element + 1}")
            for element in range(elements)
            for subset in itertools.islice(numbers, next(numbers))
        ],
    }


def lot_sizing(text: str) -> Relations:
    numbers = _numbers(text)
    items, periods, rest = int(numbers[0]), int(numbers[1]), iter(numbers[4:])

    def block(rows: int, columns: int) -> Any:
        return np.fromiter(rest, float, rows * columns).reshape(rows, columns)

    figures = block(items, 4)
    demands = np.hstack([block(periods, min(15, items - 15 * at)) for at in range(math.ceil(items / 15))])
    return {
        "items": named("i", *figures.T.tolist()),
        "demands": [(f"i{i + 1}", t + 1, float(demands[t, i])) for i, t in np.ndindex(items, periods)],
        "setting": [("capacity", numbers[3])],
    }


def assignment(text: str) -> Relations:
    agents, jobs, *rest = map(int, text.split())
    costs, weights = np.reshape(rest[: 2 * agents * jobs], (2, agents, jobs))
    return {"agents": named("a", rest[2 * agents * jobs :]), "options": cells("aj", costs, weights)}


def network_design(text: str) -> Relations:
    (_, count, _), *lines = _lines(text)
    rows = [(f"n{line[0]}", f"n{line[1]}", *line[2:5]) for line in lines]
    return {
        "arcs": named("a", *zip(*rows[:count], strict=True)),
        "commodities": named("k", *zip(*rows[count:], strict=True)),
    }


READERS: dict[str, Callable[[str], Relations]] = {
    each.__name__: each
    for each in (
        *(bin_packing, colouring, job_shop, project, tour),
        *(facility, set_cover, lot_sizing, assignment, network_design),
    )
}
