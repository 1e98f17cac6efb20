"""Judge a design against the problem statement, in exact arithmetic. Shares no code with the solvers."""

from collections import defaultdict
from collections.abc import Iterator
from decimal import Decimal
from fractions import Fraction
from math import ceil
from typing import Any

from ...facts import Facts
from ...hybrid import Plan, Verdict

Times = dict[str, Fraction]


def check(facts: Facts, question: str, plan: Plan) -> Verdict:
    times: dict[str, Times] = defaultdict(dict)
    for product, task, time in facts.rows("task_times"):
        times[product][task] = Fraction(Decimal(str(time)))
    limits = _limits(facts, times)
    modules: dict[str, list[str]] = defaultdict(list)
    for row in plan.get("module_task", []):
        modules[row["module"]].append(row["task"])
    places = plan.get("place", [])

    violations = list(_unknown_names(times, modules, places))
    if not violations:
        violations += _module_faults(times, modules, limits)
        for product, own in times.items():
            arcs = [(before, after) for p, before, after in facts.rows("precedes") if p == product]
            line = [row for row in places if row["product"] == product]
            violations += [
                f"product {product}: {fault}" for fault in _line_faults(own, arcs, modules, line, limits)
            ]

    users = {module: {row["product"] for row in places if row["module"] == module} for module in modules}
    summary = {
        "modules": len(modules),
        "shared_modules": sum(len(products) == len(times) for products in users.values()),
        "machines_used": max(len({row["machine"] for row in places if row["product"] == p}) for p in times),
        "machines": limits["machines"],
        "max_modules": limits["max_modules"],
    }
    warnings = [f"module {module} is built, but no line uses it" for module in modules if not users[module]]
    return Verdict(violations, len(modules), summary, warnings)


def _limits(facts: Facts, times: dict[str, Times]) -> dict[str, Any]:
    limits = dict(facts.settings)
    cycle = limits["cycle_time"] = Fraction(Decimal(str(limits["cycle_time"])))
    if limits["machines"] is None:
        limits["machines"] = max(
            1, *(ceil(Fraction(7, 5) * sum(own.values()) / cycle) for own in times.values())
        )
    if limits["max_modules"] is None:
        limits["max_modules"] = max(_most_in_a_cycle(own, cycle) for own in times.values())
    return limits


def _most_in_a_cycle(times: Times, cycle: Fraction) -> int:
    for count, time in enumerate(sorted(times.values())):
        cycle -= time
        if cycle < 0:
            return count
    return len(times)


def _unknown_names(
    times: dict[str, Times], modules: dict[str, list[str]], places: list[dict[str, Any]]
) -> Iterator[str]:
    known = next(iter(times.values()))
    for module, tasks in modules.items():
        yield from (f"module {module} holds the unknown task {task}" for task in tasks if task not in known)
    for row in places:
        if row["product"] not in times:
            yield f"module {row['module']} is placed for the unknown product {row['product']}"
        if row["module"] not in modules:
            yield f"product {row['product']}: module {row['module']} is placed, but has no tasks"


def _module_faults(
    times: dict[str, Times], modules: dict[str, list[str]], limits: dict[str, Any]
) -> Iterator[str]:
    for module, tasks in modules.items():
        if len(tasks) > limits["max_tasks"]:
            yield f"module {module} holds {len(tasks)} tasks, more than max_tasks = {limits['max_tasks']}"
        for product, own in times.items():
            if (time := sum(own[task] for task in tasks)) > limits["cycle_time"]:
                yield f"module {module} takes {float(time):.15g} for product {product}, over the cycle time"


def _line_faults(
    times: Times,
    arcs: list[tuple[str, str]],
    modules: dict[str, list[str]],
    line: list[dict[str, Any]],
    limits: dict[str, Any],
) -> Iterator[str]:
    standing: dict[tuple[int, int], str] = {}
    done_at: dict[str, list[tuple[int, int]]] = {task: [] for task in times}
    loads: dict[int, Fraction] = defaultdict(Fraction)
    for row in line:
        module, machine, position = row["module"], row["machine"], row["position"]
        if machine not in range(1, limits["machines"] + 1):
            yield f"module {module} is on machine {machine}, but the machines are 1 to {limits['machines']}"
        if position not in range(1, (last := limits["max_modules"]) + 1):
            yield f"module {module} is in position {position}, but the positions are 1 to {last}"
        if other := standing.get((machine, position)):
            yield f"modules {other} and {module} both take position {position} of machine {machine}"
        standing[machine, position] = module
        for task in modules[module]:
            done_at[task].append((machine, position))
            loads[machine] += times[task]
    for task, spots in done_at.items():
        if len(spots) != 1:
            yield f"task {task} is done {len(spots)} times, not once"
    for machine, load in loads.items():
        if load > limits["cycle_time"]:
            yield f"machine {machine} has a load of {float(load):.15g}, over the cycle time"
    for before, after in arcs:
        if done_at[before] and done_at[after] and min(done_at[before]) > max(done_at[after]):
            yield f"task {before} must precede task {after}, but comes later in the line"
