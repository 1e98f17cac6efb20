"""Plans close to a given one, by clingo. It finds them where a weak relaxation leaves a MIP solver with none.

Each variable is written in binary digits, a continuous one on a coarse grid. So this only proposes plans:
an LP gives each its continuous values, and nothing is proven.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from itertools import chain

import clingo
import numpy as np

from ...presolve import Program, presolve
from ...presolve.program import Floats
from ..assembly.matrix import build
from ..assembly.points import point_of
from ..kit import Values
from ..pipeline import new_instance
from ..plans import extract_plan
from ..rules.support import find_support
from ..run.search import Search
from ..solvers.evidence import polished
from ..solvers.guarded import solver_named
from .ranges import implied_bounds

_GRID_DIGITS = 8
_LARGEST_SUM = 2**26
_MOST_NONZEROS = 400_000
# Conflicts between two looks at the clock, and such rounds without a first plan, or without a better one.
_CONFLICTS, _FIRST_ROUNDS, _LATER_ROUNDS = 1_000, 60, 8

Digits = list[tuple[int, float]]  # a literal and its weight


def propose(wanted: Values, search: Search) -> None:
    """Offers ever better plans. Each variable is tried first at its wanted value."""
    instance = new_instance(search, search._model)
    if instance.has_unseen_rows:
        return
    built = build(instance, find_support(instance, "all"))
    presolved = presolve(built.program, effort=0)
    if presolved.status != "reduced":
        return
    # Where the wanted values lead nowhere, the plan that the model starts from may still be improved on.
    guides = [
        point_of(built, each)[presolved.columns]
        for each in (wanted, search._model._start)
        if each is not None
    ]
    for values in chain.from_iterable(_plans(search, presolved.program, guide) for guide in guides):
        whole = presolved.restore(values)
        pairs = zip(instance.question.objectives, built.objectives, strict=True)
        score = tuple(each.sign * (float(cost @ whole) + offset) for each, (cost, offset) in pairs)
        search.offer(extract_plan(instance, built.values(whole)), score, "repair")


def propose_then_solve(wanted: Values, search: Search) -> None:
    propose(wanted, search)
    if not search.settled or len(search._question.objectives) > 1:
        search.solve_declaration()


def _plans(search: Search, program: Program, wanted: Floats) -> Iterator[Floats]:
    lower, upper = implied_bounds(program)
    equations = program.matrix[np.flatnonzero(program.row_lower == program.row_upper)]
    off_grid = not program.integer[equations.indices].all()
    if (
        search.settled
        or off_grid
        or program.nonzeros > _MOST_NONZEROS
        or not (upper - lower < _LARGEST_SUM).all()
    ):
        return
    control = clingo.Control(
        ["--configuration=tweety", "--heuristic=Domain", f"--seed={search.seed % 2**31}"]
    )
    control.configuration.solve.solve_limit = str(_CONFLICTS)  # type: ignore[union-attr]
    with control.backend() as backend:
        digits = _encode(backend, program, lower, upper, wanted)
    cost = [
        (atom, weight * price)
        for price, own in zip(program.cost, digits, strict=True)
        for atom, weight in own
        if price
    ]
    step = min((abs(weight) for _, weight in cost), default=0.0) / 2
    rounds = _FIRST_ROUNDS if search.best is None else _LATER_ROUNDS
    while rounds and not search.stopped and not search.settled:
        rounds -= 1
        if search.best is not None:
            with control.backend() as backend:
                best = search._sign * search.best - program.objective(lower)
                _at_most(backend, cost, best - step)
        with control.solve(yield_=True) as handle:
            if (answer := handle.model()) is None:
                rounds *= not handle.get().unsatisfiable
                continue
            true = [[(atom, weight) for atom, weight in own if answer.is_true(atom)] for own in digits]
        point = lower + np.array([sum(weight for _, weight in own) for own in true], float)
        if (values := polished(program, point, search.controls(), solver_named(search.solver))) is not None:
            before = search.best
            yield values
            rounds = rounds if search.best == before else _LATER_ROUNDS
        with control.backend() as backend:
            chosen = [
                atom for own, whole in zip(true, program.integer, strict=True) for atom, _ in own if whole
            ]
            backend.add_rule([], chosen)


def _encode(
    backend: clingo.Backend, program: Program, lower: Floats, upper: Floats, wanted: Floats
) -> list[Digits]:
    digits: list[Digits] = []
    for span, whole, offset in zip(upper - lower, program.integer, wanted - lower, strict=True):
        count, unit = (int(span).bit_length(), 1.0) if whole else (_GRID_DIGITS, span / (2**_GRID_DIGITS - 1))
        digits.append(own := [(backend.add_atom(), unit * 2**place) for place in range(count)])
        backend.add_rule([atom for atom, _ in own], choice=True)
        if whole:
            _at_most(backend, own, span)
            for atom, weight in own:
                if offset > 0 and int(offset) & int(weight):
                    backend.add_heuristic(atom, clingo.HeuristicType.True_, 1, 1, [])
    matrix, least = program.matrix, program.matrix @ lower
    for row, (first, last) in enumerate(zip(matrix.indptr, matrix.indptr[1:], strict=False)):
        entries = zip(matrix.indices[first:last].tolist(), matrix.data[first:last].tolist(), strict=True)
        terms = [(atom, weight * factor) for column, factor in entries for atom, weight in digits[column]]
        _at_most(backend, terms, program.row_upper[row] - least[row])
        _at_most(backend, [(atom, -weight) for atom, weight in terms], least[row] - program.row_lower[row])
    return digits


def _at_most(backend: clingo.Backend, terms: Digits, limit: float) -> None:
    """Weights that are not small integers are scaled, and rounded down."""
    total = sum(abs(weight) for _, weight in terms)
    limit -= sum(weight for _, weight in terms if weight < 0)
    if limit >= total:
        return
    exact = total < _LARGEST_SUM and all(weight == int(weight) for _, weight in terms)
    scale = 1.0 if exact else _LARGEST_SUM / total
    body = [(atom if weight > 0 else -atom, int(abs(weight) * scale)) for atom, weight in terms]
    backend.add_weight_rule([], max(0, math.floor(limit * scale + 1e-6) + 1), body)
