"""Small programs for the presolve's tests, and two judges that share no code with it."""

import itertools
from dataclasses import replace

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp
from scipy.sparse import csr_array

from factmip.presolve import Labels, Program

INF = np.inf


def program(rows, cost, lower=0, upper=1, integer=True, offset=0.0):
    """`rows` holds (lower limit, coefficients, upper limit)."""
    matrix = np.array([row[1] for row in rows], float).reshape(len(rows), len(cost))
    limits = [np.array([row[side] for row in rows], float) for side in (0, 2)]
    return sparse_program(csr_array(matrix), *limits, cost, lower, upper, integer, offset)


def sparse_program(matrix, row_lower, row_upper, cost, lower=0, upper=1, integer=True, offset=0.0):
    height, width = matrix.shape
    return Program(
        csr_array(matrix),
        np.full(height, row_lower, float),
        np.full(height, row_upper, float),
        np.full(width, cost, float),
        offset,
        np.full(width, lower, float),
        np.full(width, upper, float),
        np.full(width, integer, bool),
        Labels.numbered("x", width),
        Labels.numbered("r", height),
    )


def random_program(seed, mixed=False):
    """Rich in what the passes look for, and mostly feasible: limits lie near a hidden point."""
    random = np.random.default_rng(seed)
    width = random.integers(1, 8)
    lower = random.choice([0, 0, 0, 0, -1, -2, 1], width).astype(float)
    upper = lower + random.choice([0, 1, 1, 1, 1, 1, 2, 3], width)
    point = random.integers(lower, upper + 1).astype(float)
    integer = random.random(width) < (0.5 if mixed else 1)
    if mixed:
        point = np.where(integer, point, (point + random.choice([0, 0.5], width)).clip(lower, upper))
        lower[random.random(width) < 0.15], upper[random.random(width) < 0.25] = -INF, INF
    rows = []
    for _ in range(random.integers(0, 8)):
        terms, kind = np.zeros(width), random.random()
        if kind < 0.15 and rows:
            terms = rows[random.integers(len(rows))][1] * random.choice([1, -1, 2, -0.5, 0.1])
        elif kind < 0.45 and width > 1:
            terms[random.choice(width, 2, replace=False)] = [1, random.choice([-1, -1, 1])]
        else:
            chosen = random.choice(width, min(width, random.choice([0, 1, 2, 2, 3, 3, 4, 6])), replace=False)
            terms[chosen] = random.choice(
                [1, 1, 1, -1, -1, 2, -2, 3, 0.1, 0.2, -0.3, 2.5, 20, -20], len(chosen)
            )
        middle = round(terms @ point, 9) + (random.choice([-1, 1, 0.5]) if random.random() < 0.06 else 0)
        below, above = random.choice([0, 0, 0.5, 1, 2, INF, INF, INF], 2)
        rows.append((middle - below, terms, middle + above))
    made = program(rows, random.choice([0, 0, 1, -1, 2, -3, 0.1, -0.7], width), lower, upper, integer, 1.5)
    if made.nonzeros and random.random() < 0.1:
        made.matrix.data[random.integers(made.nonzeros)] = 0.0
    return made


KINDS = ("choice", "clique", "edges", "cover", "equation", "knapsack", "copy", "times")


def structured_program(seed, mixed=False, kinds=KINDS):
    """Choices, cliques, covers, equations, and rows and columns that are near copies of each other."""
    random = np.random.default_rng(seed)
    width = random.integers(3, 10)
    integer = random.random(width) < (random.choice([0, 0.5, 0.8]) if mixed else 1)
    wide = random.random(width) < np.where(integer, random.choice([0, 0, 0.3]), 0.7)
    lower = np.where(wide, random.choice([0, 0, -1, 1], width), 0).astype(float)
    upper = lower + np.where(wide, random.choice([2, 3], width), 1)
    point = lower + (random.random(width) < 0.35) * np.where(integer, 1, random.choice([0.5, 1], width))
    if mixed:
        lower[wide & (random.random(width) < 0.15)], upper[wide & (random.random(width) < 0.4)] = -INF, INF
    cost = random.choice([[0, 1, 1, 2, 3, 5], [0, 0, 1, -1, 2, -3], [0.1, -0.7, 0.3, -1, -2, 0]])
    cost, rows = random.choice(cost, width), []
    for kind in random.choice(random.choice(kinds, 3), random.integers(2, 9)):
        if kind == "edges":
            negated = (point > 0) & (random.random(width) < 0.7)
            for ends in itertools.combinations(random.permutation(width)[:4], 2):
                terms = np.isin(np.arange(width), ends) * (1.0 - 2 * negated)
                limit = max(1 - (terms < 0).sum(), terms @ point)
                rows += [(-INF, terms, limit)] * (random.random() < 0.7)
            continue
        terms, chosen = np.zeros(width), random.permutation(width)[: random.choice([2, 2, 3, 3, 4, 6])]
        below, above = random.permutation([random.choice([0, 0, 0.5, 1, 2]), random.choice([INF] * 5 + [1])])
        if kind in ("choice", "clique", "cover"):
            terms[chosen] = random.choice([1] * 19 + [-1], len(chosen))
            spare = 1 - (terms < 0).sum() - terms @ point
            spare = (
                spare
                if random.random() < 0.1
                else {"choice": 0, "clique": max(spare, 0)}.get(kind, min(spare, 0))
            )
            below, above = INF if kind == "clique" else -spare, INF if kind == "cover" else spare
        elif kind == "copy" and rows:
            low, copied, high = rows[random.integers(len(rows))]
            terms = copied * random.choice([1, 1, -1, 2, 0.1])
            terms[chosen[:2]] = random.choice([0, 0, 1, -1], 2)
            below, above = (0, 0) if low == high and random.random() < 0.5 else (below, above)
        elif kind == "times":
            terms = np.arange(width) * random.choice([1.0, -1.0], width) * (random.random(width) < 0.8)
        else:
            terms[chosen] = random.choice([1, 1, 1, -1, -1, 2, -2, 3, 4, 6, 0.1, -0.3, 2.5, -20], len(chosen))
            below, above = (0, 0) if kind == "equation" else (below, above)
        middle = round(terms @ point, 9)
        rows.append((middle - below, terms, middle + above))
    made = program(rows, cost, lower, upper, integer, 1.5)
    if random.random() < 0.4:
        original, factor = (
            random.choice(np.argsort(np.abs(point))[: width // 2 + 1]),
            random.choice([1, 1, -1, 2]),
        )
        matrix, copy = made.matrix.toarray(), np.abs(point).argmin()
        matrix[:, copy] = factor * matrix[:, original]
        made.cost[copy] = factor * made.cost[original] + random.choice([0, 0, 1])
        made = replace(made, matrix=csr_array(matrix))
    return made


def rescaled(original, seed):
    """The same problem in other units: rows times 1e-9 to 1e9, continuous columns times 1e-3 to 1e3."""
    random = np.random.default_rng(seed)
    rows = 10.0 ** (random.uniform(-9, 9, original.constraints) * original.matrix.toarray().any(axis=1))
    columns = np.where(original.integer, 1.0, 10.0 ** random.uniform(-3, 3, original.variables))
    scaled = replace(
        original,
        matrix=csr_array(original.matrix.toarray() * rows[:, None] * columns),
        row_lower=original.row_lower * rows,
        row_upper=original.row_upper * rows,
        cost=original.cost * columns,
        lower=original.lower / columns,
        upper=original.upper / columns,
    )
    return scaled, columns


def brute_force(problem):
    """The status and a best point of a bounded integer program."""
    ranges = [range(int(low), int(high) + 1) for low, high in zip(problem.lower, problem.upper, strict=True)]
    points = np.array(list(itertools.product(*ranges)), float)
    matrix = problem.matrix.toarray()
    activity = points @ matrix.T
    slack = 1e-9 * np.where(matrix.any(axis=1), np.abs(matrix).max(axis=1, initial=0), 1)
    points = points[
        ((activity >= problem.row_lower - slack) & (activity <= problem.row_upper + slack)).all(1)
    ]
    return ("optimal", points[(points @ problem.cost).argmin()]) if len(points) else ("infeasible", None)


def oracle(problem):
    """The same from HiGHS, without its presolve. A box that holds the optimum back means unbounded."""
    matrix = np.hstack([problem.matrix.toarray(), np.zeros((problem.constraints, 1))])
    unit = np.abs(matrix).max(axis=1, initial=0)
    unit[unit == 0] = 1
    rows = LinearConstraint(matrix / unit[:, None], problem.row_lower / unit, problem.row_upper / unit)

    def within(box):
        bounds = Bounds(np.append(problem.lower.clip(-box), 0), np.append(problem.upper.clip(None, box), 0))
        options = {"presolve": False, "mip_rel_gap": 0, "node_limit": 2000}
        integer = np.append(problem.integer, False)
        return milp(
            np.append(problem.cost, 0), constraints=rows, bounds=bounds, integrality=integer, options=options
        )

    near = within(1e5)
    if near.status != 0:
        return "infeasible" if near.status == 2 else "unknown", None
    if np.abs(near.x).max() > 1e3:
        far = within(2e5)
        if far.status != 0:
            return "unknown", None
        if far.fun < near.fun - 1e-3:
            return "unbounded", None
    return "optimal", near.x[:-1]
