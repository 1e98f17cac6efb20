"""Checks of the facts that span several relations."""

from collections.abc import Iterator

from ...facts import Facts, Problem, suggest


def unknown_machines_down(facts: Facts) -> Iterator[Problem]:
    machines = [machine for (machine,) in facts.query("SELECT machine FROM machines")]
    for machine in facts.settings["down"]:
        if machine not in machines:
            yield Problem(
                f"The setting down names the unknown machine '{machine}'",
                "List machines of the relation machines, as in down=m1,m2." + suggest(machine, machines),
                facts.place("setting", name="down"),
            )


def minimum_above_maximum(facts: Facts) -> Iterator[Problem]:
    for machine, least, most in facts.query(
        "SELECT machine, min_time, max_time FROM machines WHERE min_time > max_time"
    ):
        yield Problem(
            f"Machine '{machine}' has a min_time of {least:g}, above its max_time of {most:g}",
            "Lower min_time or raise max_time.",
            facts.place("machines", machine=machine),
        )


def products_without_machine(facts: Facts) -> Iterator[Problem]:
    """Only a warning: "no" is a proper answer, and a product with a penalty may fall short."""
    for (product,) in facts.query(
        "SELECT product FROM products WHERE demand > 0 AND product NOT IN (SELECT product FROM can_make)"
    ):
        yield Problem(
            f"No machine can make product '{product}', so its demand cannot be met",
            "Add a row to can_make, or set its demand to 0.",
            facts.place("products", product=product),
            warning=True,
        )


def capacity_above_one(facts: Facts) -> Iterator[Problem]:
    capacity = facts.settings["capacity"]
    if capacity > 1:
        yield Problem(
            f"capacity={capacity:g} lets every machine run {capacity:g} times its max_time",
            "It is a share, not a percentage: 80 % is capacity=0.8.",
            facts.place("setting", name="capacity"),
            warning=True,
        )


CHECKS = (unknown_machines_down, minimum_above_maximum, products_without_machine, capacity_above_one)
