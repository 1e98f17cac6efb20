"""The facts of a shift, the relations of a plan, and the checks that span several relations."""

from collections.abc import Iterator

from ...facts import Facts, Integer, Name, Number, Problem, Relation, Schema, Setting


def jobs_without_operations(facts: Facts) -> Iterator[Problem]:
    for (job,) in facts.query("SELECT job FROM jobs WHERE job NOT IN (SELECT job FROM routes)"):
        yield Problem(
            f"Job '{job}' has no operations, so it would earn its profit without using a machine",
            "Add its rows to routes, or remove the job.",
            facts.place("jobs", job=job),
        )


def no_machine_time(facts: Facts) -> Iterator[Problem]:
    if not facts.query("SELECT 1 FROM machines WHERE time > 0"):
        yield Problem(
            "No machine has any time, and unbalance is measured as a share of all machine time",
            "Give at least one machine a time above 0.",
            facts.place("machines"),
        )


def operations_that_fit_nowhere(facts: Facts) -> Iterator[Problem]:
    for job, operation in facts.query(
        "SELECT job, operation FROM routes JOIN machines USING (machine)"
        " GROUP BY job, operation HAVING min(routes.slots - machines.slots) > 0"
    ):
        yield Problem(
            f"Operation '{operation}' of job '{job}' needs more slots than any of its machines has, "
            "so the job cannot be chosen",
            "Check the slots in routes and in machines.",
            facts.place("routes", job=job, operation=operation),
            warning=True,
        )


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
    checks=[jobs_without_operations, no_machine_time, operations_that_fit_nowhere],
)

SOLUTION = Schema(
    [
        Relation("select", [Name("job")], optional=True),
        Relation("assign", [Name("job"), Name("operation"), Name("machine")], optional=True),
    ]
)
