"""The exact answer: continuous variables go by Fourier-Motzkin elimination, and integers are enumerated."""

from __future__ import annotations

import itertools
import math
from fractions import Fraction

import numpy as np

from .problems import Problem, Terms

# Whole numbers: a coefficient for each column, one for the objective's value, and a constant. The sum is ≤ 0.
Line = tuple[int, ...]


def exact_answer(problem: Problem) -> tuple[str, list[Fraction]]:
    """The status, and the optimum of each rank up to the first that has none."""
    width, rows = len(problem.columns), problem.inequalities()
    for at, column in enumerate(problem.columns):
        for sign, bound in ((1, column.upper), (-1, column.lower)):
            if bound is not None and not column.whole:
                rows.append(({at: Fraction(sign)}, sign * bound))
    domains = [
        range(int(each.lower or 0), int(each.upper or 0) + 1) if each.whole else (0,)
        for each in problem.columns
    ]
    points = np.array([(*point, 0, 1) for point in itertools.product(*domains)], object)
    optima: list[Fraction] = []
    for objective in problem.objectives:
        lines = {_line(*row, width) for row in (*rows, (objective | {width: Fraction(-1)}, Fraction(0)))}
        for at, column in enumerate(problem.columns):
            lines = lines if column.whole else _eliminated(lines, at)
        for line in lines:
            if not line[width]:
                points = points[points @ np.array(line, object) <= 0]
        floors = [line for line in lines if line[width]]
        if not len(points) or not floors:
            return "unbounded" if len(points) else "infeasible", optima
        common = math.lcm(*(line[width] for line in floors))
        scaled = np.array([[each * (common // -line[width]) for each in line] for line in floors], object)
        values = (points @ scaled.T).max(axis=1)
        optima.append(Fraction(values.min(), common))
        points = points[values == values.min()]
        rows.append((objective, optima[-1]))
    return "optimal", optima


def _line(terms: Terms, limit: Fraction, width: int) -> Line:
    numbers = [*(terms.get(at, 0) for at in range(width + 1)), -limit]
    common = math.lcm(*(each.denominator for each in numbers))
    return tuple(int(each * common) for each in numbers)


def _eliminated(lines: set[Line], at: int) -> set[Line]:
    left = {line for line in lines if not line[at]}
    for above, below in itertools.product(
        [line for line in lines if line[at] > 0], [line for line in lines if line[at] < 0]
    ):
        line = [above[at] * b - below[at] * a for a, b in zip(above, below, strict=True)]
        divisor = math.gcd(*line) or 1
        left.add(tuple(each // divisor for each in line))
    return left
