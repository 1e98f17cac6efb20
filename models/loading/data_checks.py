"""Checks of the facts that span several relations."""

from collections.abc import Iterator

from ...facts import Facts, Problem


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


CHECKS = (jobs_without_operations, no_machine_time, operations_that_fit_nowhere)
