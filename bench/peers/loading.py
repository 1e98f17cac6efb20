"""Job selection and machine loading on CP-SAT, for comparison."""

import math
from collections import defaultdict
from collections.abc import Iterable
from fractions import Fraction
from time import monotonic
from typing import Any

from ...facts import Facts, require_extra

cp_model = require_extra("ortools.sat.python.cp_model", "cpsat")


def _denominator(amounts: Iterable[float]) -> int:
    return math.lcm(*(Fraction(amount).limit_denominator(10**6).denominator for amount in amounts))


def solve(facts: Facts, question: str, time_limit: float, threads: int) -> dict[str, Any]:
    """For pareto: the least unbalance, with the number of points found. Optimal if the front is complete."""
    if question == "load":
        return _best(facts, time_limit, threads, balance_only=False)
    deadline, runs = monotonic() + time_limit, list[dict[str, Any]]()
    while not runs or runs[-1]["status"] == "optimal":
        floor = {"min_profit": runs[-1]["profit"] + 1e-4} if runs else {}
        runs.append(
            _best(facts.with_settings(floor), max(0, deadline - monotonic()), threads, balance_only=True)
        )
    status = "feasible" if runs[0]["plan"] and runs[-1]["status"] != "infeasible" else runs[0]["status"]
    return runs[0] | {"status": status, "points": len({run["objective"] for run in runs} - {None})}


def _best(facts: Facts, time_limit: float, threads: int, balance_only: bool) -> dict[str, Any]:
    settings, machines, routes = facts.settings, facts.rows("machines"), facts.rows("routes")
    batch = {job: pieces for job, pieces, _ in facts.rows("jobs")}
    worth = {job: pieces * profit for job, pieces, profit in facts.rows("jobs")}
    ticks = _denominator([row[1] for row in machines] + [row[3] for row in routes])
    cents = _denominator(worth.values())

    model = cp_model.CpModel()
    select = {job: model.new_bool_var("") for job in batch}
    assign = {route[:3]: model.new_bool_var("") for route in routes}
    alternatives, work = defaultdict(list), defaultdict(list)
    for job, operation, machine, unit_time, slots in routes:
        taken = assign[job, operation, machine]
        alternatives[job, operation].append(taken)
        work[machine].append((taken, round(batch[job] * unit_time * ticks), slots))
    for (job, _), choices in alternatives.items():
        model.add_exactly_one([~select[job], *choices])

    deviations = []
    for machine, time, slots in machines:
        target, most = round(time * ticks), sum(load for _, load, _ in work[machine])
        idle = model.new_int_var(0, target, "")
        over = model.new_int_var(0, max(most - target, 0) if settings["overtime"] == "allowed" else 0, "")
        model.add(sum(load * taken for taken, load, _ in work[machine]) + idle - over == target)
        model.add(sum(needed * taken for taken, _, needed in work[machine]) <= slots)
        deviations += [idle, over]
    profit = sum(round(worth[job] * cents) * select[job] for job in batch)
    model.add(profit >= math.ceil(settings["min_profit"] * cents - 1e-6))

    # Whole coefficients keep the objective exact and let CP-SAT round its bound.
    on_offer, all_time = round(sum(worth.values()) * cents), round(sum(row[1] for row in machines) * ticks)
    a_cent = Fraction(settings["weight_profit"]).limit_denominator(10**6) / (on_offer or 1)
    a_tick = Fraction(settings["weight_balance"]).limit_denominator(10**6) / all_time
    scale = math.lcm(a_cent.denominator, a_tick.denominator)
    if balance_only:
        a_cent, a_tick, scale = Fraction(0), Fraction(-1, ticks), -ticks
    model.maximize(int(a_cent * scale) * profit - int(a_tick * scale) * sum(deviations))

    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = time_limit
    solver.parameters.num_workers = threads
    status = solver.status_name(solver.solve(model)).lower()
    if status not in ("optimal", "feasible"):
        return {"status": status, "objective": None, "bound": None, "plan": None}
    plan = {
        "select": [{"job": job} for job, chosen in select.items() if solver.value(chosen)],
        "assign": [
            {"job": job, "operation": operation, "machine": machine}
            for (job, operation, machine), taken in assign.items()
            if solver.value(taken)
        ],
    }
    objective, bound = solver.objective_value / scale, solver.best_objective_bound / scale
    return {
        "status": status,
        "objective": objective,
        "bound": bound,
        "plan": plan,
        "profit": solver.value(profit) / cents,
    }
