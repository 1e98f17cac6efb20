"""The facts of a product family, and the relations of a design."""

from ...facts import Integer, Name, Number, Relation, Schema, Setting
from .data_checks import CHECKS
from .readers import read_alb, read_in2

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
    checks=CHECKS,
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
