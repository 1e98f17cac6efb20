"""States a problem through the public API, solves it, and judges the result in fractions."""

from __future__ import annotations

import math
from collections.abc import Callable
from fractions import Fraction
from typing import Any

from ...facts import Name, Relation, Schema, read
from ...hybrid import Model, Result, SolveError, minimize, solve
from .problems import KINDS, Problem, Terms, problem
from .reference import exact_answer

_SCHEMA = Schema([Relation("nothing", [Name("name")], optional=True)])
_FACTS = read(_SCHEMA, {"nothing": [("a",)]})
FORMS, SOLVERS = ("full", "reduced", "hybrid"), ("cbc", "highs")
VERDICTS = {
    "optimal": "proven, and right",
    "infeasible": "proven, and right",
    "unbounded": "proven, and right",
    "tolerated": "a plan that meets every row within the tolerance, and beats the exact answer",
    "withheld": "no proof, with the warning, for coefficients more than 10^6 apart",
    "unproven": "no proof, although one is due",
    "false": "a false status, bound or plan",
}
# What the manual promises, stated apart from the code that it judges.
_SPREAD, _TOLERANCE, _SHARE, _LARGEST_MISS = 10**6, Fraction(1, 10**6), Fraction(1, 10**9), Fraction(1, 1000)


def declared(given: Problem) -> Model:
    model = Model(given.kind, _SCHEMA)
    variables: list[Any] = []
    for at, column in enumerate(given.columns):
        lower, upper = (None if bound is None else float(bound) for bound in (column.lower, column.upper))
        if column.whole and (lower, upper) == (0, 1):
            variables.append(model.binary(f"x{at}"))
        else:
            declare = model.integer if column.whole else model.continuous
            variables.append(declare(f"x{at}", lower=lower, upper=upper))

    def total(terms: Terms) -> Any:
        return sum(float(value) * variables[at] for at, value in terms.items())

    for at, row in enumerate(given.rows):
        stated = total(row.terms) == float(row.limit) if row.equal else total(row.terms) <= float(row.limit)
        if row.switch is None:
            model.constraint(f"r{at}", stated)
        else:
            model.implies(f"r{at}", variables[row.switch], stated)
    model.question("solve", *(minimize(total(each), f"o{at}") for at, each in enumerate(given.objectives)))
    return model


def trial(seed: int, solving: Callable[..., Result] = solve) -> tuple[str, str]:
    """One of VERDICTS, and its reason. The forms and the solvers take turns."""
    given, turn = problem(seed), seed // len(KINDS)
    try:
        result = solving(declared(given), _FACTS, form=FORMS[turn % 3], solver=SOLVERS[turn % 2], threads=1)
    except SolveError as error:
        return "false", str(error)
    status, optima = exact_answer(given)
    values = (
        next((row["value"] for row in result.solution.get(f"x{at}", ())), 0)
        for at in range(len(given.columns))
    )
    point = [Fraction(value) for value in values]
    ceiling = optima[0] + _slack(given, given.objectives[0], optima[0]) if optima else -math.inf
    if result.has_plan and (fault := _fault(given, point)):
        return "false", fault
    if result.bound is not None and status != "infeasible" and result.bound > ceiling:
        return "false", f"the bound {result.bound} is past the optimum"
    if result.status in ("feasible", "unknown"):
        excused = given.spread() > _SPREAD and any("not proven" in each for each in result.warnings)
        return "withheld" if excused else "unproven", f"{result.status}, spread {float(given.spread()):.0e}"
    for terms, optimum in zip(given.objectives, optima if result.has_plan else (), strict=False):
        parts = [value * point[at] for at, value in terms.items()]
        if abs(sum(parts) - optimum) > _slack(given, terms, sum(map(abs, parts), Fraction(0))):
            reason = f"{float(sum(parts))} is called optimal, and the optimum is {float(optimum)}"
            return "false" if sum(parts) > optimum else "tolerated", reason
    if result.status == status:
        return status, ""
    tolerated = result.has_plan and status == "infeasible"
    return "tolerated" if tolerated else "false", f"{result.status}, but it is {status}"


def _fault(given: Problem, point: list[Fraction]) -> str:
    for column, value in zip(given.columns, point, strict=True):
        below = column.lower is not None and value < column.lower
        if below or column.upper is not None and value > column.upper or column.whole and value % 1:
            return f"the value {float(value)} is not allowed"
    for row in given.rows:
        terms = [value * point[at] for at, value in row.terms.items()]
        miss = abs(sum(terms) - row.limit) if row.equal else sum(terms) - row.limit
        unit = min([Fraction(1), *(abs(value) for value in row.terms.values())])
        slack = _TOLERANCE * unit + min(_SHARE * (unit + sum(map(abs, terms))), _LARGEST_MISS)
        slack += sum(map(abs, terms), Fraction(0)) / 10**15
        if (row.switch is None or point[row.switch]) and miss > slack:
            return f"a row is missed by {float(miss)}"
    return ""


def _slack(given: Problem, objective: Terms, size: Fraction) -> Fraction:
    """Where coefficients are far apart, rounding the data to floats can move a continuous optimum."""
    blurred = given.spread() > _SPREAD and not all(column.whole for column in given.columns)
    unit = min([Fraction(1), *(abs(value) for value in objective.values())])
    return _TOLERANCE / 2 * unit + (_TOLERANCE if blurred else _SHARE) * abs(size)
