"""The facts of a product family, and the relations of a design."""

from collections.abc import Iterator
from graphlib import CycleError, TopologicalSorter

from ...facts import Facts, Integer, Name, Number, Problem, Relation, Schema, Setting
from .readers import read_alb, read_in2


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


SCHEMA = Schema(
    [
        Relation(
            "task_times",
            [Name("product"), Name("task"), Number("time", min=0)],
            doc="How long a task takes for a product. Every product lists every task.",
        ),
        Relation(
            "precedes",
            [
                Name("product", references="task_times.product"),
                Name("before", references="task_times.task"),
                Name("after", references="task_times.task"),
            ],
            optional=True,
            doc="For this product, one task comes before another, or in the same module.",
        ),
    ],
    settings=[
        Setting(
            "cycle_time", float, above=0, doc="The most work on one machine. An .alb file brings its own."
        ),
        Setting("max_tasks", int, default=2, min=1, doc="The most tasks in one module."),
        Setting(
            "machines",
            int,
            default=None,
            min=1,
            doc="Machines in the line. Unset: 1.4 times the longest product's work, in cycles, rounded up.",
        ),
        Setting(
            "max_modules",
            int,
            default=None,
            min=1,
            doc="Positions on a machine. Unset: the most tasks of any product that fit in one cycle.",
        ),
    ],
    checks=[_same_tasks, _tasks_fit_the_cycle, _no_precedence_cycle],
    readers={".alb": read_alb, ".in2": read_in2},
)

SOLUTION = Schema(
    [
        Relation(
            "module_task", [Name("module"), Name("task")], doc="The tasks of each module that is built."
        ),
        Relation(
            "place",
            [Name("product"), Integer("machine"), Integer("position"), Name("module")],
            key=["product", "machine", "position", "module"],
            doc="Where a module stands in a product's line. Machines and positions count from 1.",
        ),
    ]
)
