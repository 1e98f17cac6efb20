"""Checks of the facts that span several relations."""

from collections.abc import Iterator
from graphlib import CycleError, TopologicalSorter

from ...facts import Facts, Problem


def _same_tasks(facts: Facts) -> Iterator[Problem]:
    rows = facts.rows("task_times")
    timed = {(product, task) for product, task, _ in rows}
    tasks = dict.fromkeys(task for _, task, _ in rows)
    for product in dict.fromkeys(product for product, _, _ in rows):
        if missing := [task for task in tasks if (product, task) not in timed]:
            named = f"task{'s' * (len(missing) > 1)} {', '.join(missing)}"
            yield Problem(
                f"product {product} lacks {named} of the other products",
                "All products share one set of tasks: give each a time for every task, 0 if it takes none.",
                facts.place("task_times", product=product),
            )


def _tasks_fit_the_cycle(facts: Facts) -> Iterator[Problem]:
    cycle_time = facts.settings["cycle_time"]
    for product, task, time in facts.rows("task_times"):
        if time > cycle_time:
            yield Problem(
                f"task {task} of product {product} takes {time:.15g}, "
                f"longer than the cycle time of {cycle_time:.15g}",
                "Raise cycle_time, or split the task.",
                facts.place("task_times", product=product, task=task),
            )


def _no_precedence_cycle(facts: Facts) -> Iterator[Problem]:
    arcs: dict[str, list[tuple[str, str]]] = {}
    for product, before, after in facts.rows("precedes"):
        arcs.setdefault(product, []).append((before, after))
    for product, own in arcs.items():
        while cycle := _a_cycle(own):
            yield Problem(
                f"product {product} has a precedence cycle: {' -> '.join(cycle)}",
                "Remove or reverse one of these arcs.",
                facts.place("precedes", product=product, before=cycle[-2], after=cycle[-1]),
            )
            own = [(before, after) for before, after in own if before not in cycle or after not in cycle]


def _a_cycle(arcs: list[tuple[str, str]]) -> list[str]:
    order: TopologicalSorter[str] = TopologicalSorter()
    for before, after in arcs:
        order.add(before)  # so that a cycle is told from its first task in the file
        order.add(after, before)
    try:
        order.prepare()
    except CycleError as error:
        return list(error.args[1])
    return []


CHECKS = (_same_tasks, _tasks_fit_the_cycle, _no_precedence_cycle)
