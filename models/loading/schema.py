"""The facts of a shift, and the relations of a plan."""

from ...facts import Integer, Name, Number, Relation, Schema, Setting
from .data_checks import CHECKS

SCHEMA = Schema(
    [
        Relation(
            "machines",
            [Name("machine"), Number("time", min=0), Integer("slots", min=0)],
            doc="Each machine's time in the shift, a target, and its tool slots, a hard limit.",
        ),
        Relation(
            "jobs",
            [Name("job"), Integer("batch", min=0), Number("profit", min=0, default=1)],
            doc="The pieces in each job, and the profit on one piece.",
        ),
        Relation(
            "routes",
            [
                Name("job", references="jobs"),
                Name("operation"),
                Name("machine", references="machines"),
                Number("unit_time", min=0),
                Integer("slots", min=0),
            ],
            doc="The machines that can do an operation. An operation's name is local to its job.",
        ),
    ],
    settings=[
        Setting("weight_profit", float, default=1.0, min=0, doc="The weight of the share of profit earned."),
        Setting(
            "weight_balance", float, default=1.0, min=0, doc="The weight of the share of time unbalanced."
        ),
        Setting(
            "overtime",
            str,
            default="allowed",
            choices=("allowed", "forbidden"),
            doc="Whether a machine may be loaded beyond its time.",
        ),
        Setting("min_profit", float, default=0.0, min=0, doc="The least profit to earn; pareto sweeps it."),
    ],
    checks=CHECKS,
)

SOLUTION = Schema(
    [
        Relation("select", [Name("job")], optional=True),
        Relation("assign", [Name("job"), Name("operation"), Name("machine")], optional=True),
    ]
)
