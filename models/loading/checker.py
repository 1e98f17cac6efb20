"""Judges a plan by the problem statement alone."""

from collections import Counter
from collections.abc import Iterator

from ...facts import Facts
from ...hybrid import Plan, Verdict

TOLERANCE = 1e-6


def check(facts: Facts, question: str, plan: Plan) -> Verdict:
    jobs = {row["job"]: row for row in facts.records("jobs")}
    machines = {row["machine"]: row for row in facts.records("machines")}
    routes = {(row["job"], row["operation"], row["machine"]): row for row in facts.records("routes")}
    chosen = Counter(row["job"] for row in plan.get("select", []))
    assigned = [(row["job"], row["operation"], row["machine"]) for row in plan.get("assign", [])]

    violations = [f"select names the unknown job {job}." for job in chosen if job not in jobs]
    violations += [f"select lists job {job} {times} times." for job, times in chosen.items() if times > 1]
    violations += [
        f"Operation {operation} of job {job} has no route to machine {machine}."
        for job, operation, machine in assigned
        if (job, operation, machine) not in routes
    ]
    if violations:
        return Verdict(violations, None, {})
    violations += _coverage(list(routes), set(chosen), assigned)

    settings = facts.settings
    unbalance = 0.0
    for name, machine in machines.items():
        work = [routes[route] for route in assigned if route[2] == name]
        load = sum(jobs[route["job"]]["batch"] * route["unit_time"] for route in work)
        slots = sum(route["slots"] for route in work)
        unbalance += abs(machine["time"] - load)
        if slots > machine["slots"]:
            violations.append(f"Machine {name} needs {slots} tool slots and has {machine['slots']}.")
        if settings["overtime"] == "forbidden" and load > machine["time"] + TOLERANCE:
            violations.append(
                f"Machine {name} has a load of {load:.10g} in a time of {machine['time']:.10g}; "
                "overtime is forbidden."
            )

    profit = sum(jobs[job]["profit"] * jobs[job]["batch"] for job in chosen)
    if profit < settings["min_profit"] - TOLERANCE:
        violations.append(f"The profit is {profit:.10g}, below min_profit={settings['min_profit']:.10g}.")
    summary = {
        "unbalance": _tidy(unbalance),
        "throughput": sum(jobs[job]["batch"] for job in chosen),
        "profit": _tidy(profit),
    }
    if question == "pareto":
        return Verdict(violations, unbalance, summary)
    on_offer = sum(job["profit"] * job["batch"] for job in jobs.values())
    earned = profit / on_offer if on_offer else 0.0
    unbalanced = unbalance / sum(machine["time"] for machine in machines.values())
    return Verdict(
        violations, settings["weight_profit"] * earned - settings["weight_balance"] * unbalanced, summary
    )


def _coverage(
    routes: list[tuple[str, str, str]], chosen: set[str], assigned: list[tuple[str, str, str]]
) -> Iterator[str]:
    given = Counter(route[:2] for route in assigned)
    for job, operation in dict.fromkeys(route[:2] for route in routes):
        times = given[job, operation]
        if job in chosen and times != 1:
            yield f"Operation {operation} of job {job} is given to {times} machines instead of one."
        if job not in chosen and times:
            yield f"Operation {operation} of job {job} is assigned, but the job is not chosen."


def _tidy(amount: float) -> float:
    """Without the noise of summing decimals, and whole if it is whole."""
    rounded = round(float(amount), 9)
    return int(rounded) if rounded.is_integer() else rounded
