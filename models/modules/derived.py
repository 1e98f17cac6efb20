"""The sizes and coefficients of the formulation that follow from the facts."""

from ...facts import Facts
from ...hybrid import per_facts
from .family import Family, Product, Tasks, divide_up

family_of = per_facts(Family.of)


def products(facts: Facts) -> int:
    return len(family_of(facts).products)


def modules(facts: Facts) -> int:
    return family_of(facts).most_modules


def least_modules(facts: Facts) -> int:
    return divide_up(len(family_of(facts).tasks), max_tasks(facts))


def max_tasks(facts: Facts) -> int:
    return family_of(facts).max_tasks


def machines(facts: Facts) -> int:
    return family_of(facts).machines


def max_modules(facts: Facts) -> int:
    return family_of(facts).max_modules


def positions(facts: Facts) -> int:
    return machines(facts) * max_modules(facts)


def on_machine(facts: Facts) -> list[tuple[int, int]]:
    each = max_modules(facts)
    return [(position, divide_up(position, each)) for position in range(1, positions(facts) + 1)]


def in_slot(facts: Facts) -> list[tuple[int, int]]:
    each = max_modules(facts)
    return [(position, (position - 1) % each + 1) for position in range(1, positions(facts) + 1)]


def earliest(facts: Facts) -> dict[tuple[str, str], int]:
    """The first machine that leaves time for a task and all before it."""
    family = family_of(facts)
    return {
        (product.name, name): _cycles(family, product, product.before[task] | 1 << task)
        for product in family.products
        for task, name in enumerate(family.tasks)
    }


def latest(facts: Facts) -> dict[tuple[str, str], int]:
    """The last machine that leaves time for a task and all after it."""
    family = family_of(facts)
    return {
        (product.name, name): family.machines + 1 - _cycles(family, product, product.after[task] | 1 << task)
        for product in family.products
        for task, name in enumerate(family.tasks)
    }


def _cycles(family: Family, product: Product, tasks: Tasks) -> int:
    return max(1, divide_up(product.time(tasks), family.cycle))
