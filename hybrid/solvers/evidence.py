"""Checks of a solver's word that rest on our own arithmetic: points, prices and rays."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ...presolve import tolerances
from ...presolve.program import Floats, Program
from .protocol import Controls, Solver
from .scaling import ask, best_corner, row_noise

# A plan that is at hand when time runs out is worth one more short LP.
_LEAST_SECONDS = 0.3
# A value so close to a round number is taken for it, where the rows allow.
_DUST = (1e-10, 0.0)


def trivial_bound(program: Program) -> float:
    """The objective with every variable at its best bound."""
    used = program.cost != 0
    return float(program.cost[used] @ best_corner(program)[used]) + program.offset


def cleaned(program: Program, values: Floats) -> Floats | None:
    """Integers rounded, bounds met and dust removed, or None if the point then breaks a row."""
    values = np.clip(values, program.lower, program.upper)
    values = np.where(program.integer, np.rint(values), values) + 0.0
    near = np.clip(np.round(values, 6), program.lower, program.upper) + 0.0
    for dust in _DUST:
        point = np.where(~program.integer & (np.abs(values - near) < dust), near, values)
        if dust and ((point == values).all() or not meets(program, point, program.objective(values))):
            continue
        if np.isfinite(point).all() and not len(program.broken_rows(point, share=tolerances.SOLVED)):
            return point
    return None


def without_dust(values: Floats) -> Floats:
    return np.where(np.abs(values - (near := np.round(values, 5))) < 1e-8, near, values)


def rounded(program: Program, values: Floats, costs: Sequence[Floats]) -> Floats:
    """The plan without the traces of tolerances: 28.4 for 28.3999998, if that is as valid and as good."""
    near = np.clip(np.round(values, 4), program.lower, program.upper) + 0.0
    near = np.where(np.abs(values - near) < tolerances.CHECK, near, values)
    if (near == values).all():
        return values
    # The objective may move by its tolerance, and by what the rounding of large limits has moved the values.
    smallest = program.row_totals(np.abs(program.matrix.data), np.minimum)
    moved = float((row_noise(program) / np.where(smallest > 0, smallest, np.inf)).sum())
    alike = True
    for cost in costs:
        sizes, value = np.abs(cost), abs(float(cost @ values))
        room = tolerances.objective_slack(value, sizes[sizes > 0].min(initial=1.0))
        room += min(moved * sizes[near != values].sum(), tolerances.OPTIMALITY / 2 * value)
        alike &= bool(abs(cost @ (near - values)) <= room)
    return near if alike and not len(program.broken_rows(near, share=tolerances.SOLVED)) else values


def polished(program: Program, values: Floats, controls: Controls, solver: Solver) -> Floats | None:
    """The best plan with these values of the integers, if there is one."""
    if program.integer.all():
        return cleaned(program, values)
    brief = Controls(seconds=max(controls.seconds, _LEAST_SECONDS), seed=controls.seed, careful=True)
    found = ask(with_integers_fixed(program, values), brief, solver).values
    return None if found is None else cleaned(program, found)


def with_integers_fixed(program: Program, values: Floats) -> Program:
    whole = np.rint(np.clip(values, program.lower, program.upper))
    lower, upper = (np.where(program.integer, whole, bound) for bound in (program.lower, program.upper))
    return replace(program, lower=lower, upper=upper, integer=np.zeros(program.variables, bool))


def meets(program: Program, values: Floats, bound: float) -> bool:
    """Whether a plan is as good as a bound, within the tolerance of the objective."""
    costs = np.abs(program.cost)
    unit = costs[costs > 0].min(initial=1.0)
    size = float(costs @ np.abs(values)) + abs(program.offset)
    return program.objective(values) <= bound + tolerances.objective_slack(size, unit)


def priced_bound(program: Program, duals: Floats) -> float:
    """The bound that any prices give by weak duality. It does not depend on how they were found."""
    limits = np.where(duals > 0, program.row_lower, program.row_upper)
    duals = np.where(np.isfinite(limits), duals, 0.0)
    terms = program.matrix.data * duals.repeat(np.diff(program.matrix.indptr))
    paid, size = (
        np.bincount(program.matrix.indices, each, program.variables) for each in (terms, abs(terms))
    )
    reduced = program.cost - paid
    reduced[np.abs(reduced) <= tolerances.CANCELLATION * size] = 0.0
    rest = trivial_bound(replace(program, cost=reduced))
    return rest + float(duals[duals != 0] @ limits[duals != 0])


def has_ray(program: Program, controls: Controls, solver: Solver) -> bool:
    """Whether some direction improves the objective for ever and leaves no row or bound."""
    if trivial_bound(program) > -math.inf:
        return False
    cone = replace(
        program,
        row_lower=np.where(np.isfinite(program.row_lower), 0.0, -np.inf),
        row_upper=np.where(np.isfinite(program.row_upper), 0.0, np.inf),
        lower=np.where(np.isfinite(program.lower), 0.0, -tolerances.TRUSTED_RANGE),
        upper=np.where(np.isfinite(program.upper), 0.0, tolerances.TRUSTED_RANGE),
        integer=np.zeros(program.variables, bool),
        offset=0.0,
    )
    brief = Controls(seconds=max(controls.seconds, _LEAST_SECONDS), careful=True)
    if (ray := ask(cone, brief, solver).values) is None:
        return False
    ray = np.clip(ray, cone.lower, cone.upper)
    return _improves(cone, ray) or _improves(cone, np.where(np.abs(ray) < tolerances.FEASIBILITY, 0.0, ray))


def _improves(cone: Program, ray: Floats) -> bool:
    moves, noise = cone.matrix @ ray, tolerances.CANCELLATION * (abs(cone.matrix) @ np.abs(ray))
    stays = (moves >= cone.row_lower - noise).all() and (moves <= cone.row_upper + noise).all()
    return bool(stays and cone.cost @ ray < -tolerances.CANCELLATION * (np.abs(cone.cost) @ np.abs(ray)))
