"""From lines of task sets to the relations of a design."""

from collections import defaultdict

from ...facts import Facts
from ...hybrid import Plan, Values
from .derived import family_of
from .family import Family, Line, Tasks, members


def modules_of(lines: list[Line]) -> list[Tasks]:
    """The different modules, in the order in which the lines first use them."""
    return list(dict.fromkeys(module for line in lines for machine in line for module in machine))


def as_plan(family: Family, lines: list[Line]) -> Plan:
    names = {module: f"m{number}" for number, module in enumerate(modules_of(lines), 1)}
    return {
        "module_task": [
            {"module": name, "task": family.tasks[task]}
            for module, name in names.items()
            for task in members(module)
        ],
        "place": [
            {"product": product.name, "machine": machine, "position": position, "module": names[module]}
            for product, line in zip(family.products, lines, strict=True)
            for machine, modules in enumerate(line, 1)
            for position, module in enumerate(modules, 1)
        ],
    }


def extract(facts: Facts, question: str, values: Values) -> Plan:
    """Read the lines from z. Empty modules and idle machines are left out."""
    family = family_of(facts)
    number = {name: task for task, name in enumerate(family.tasks)}
    done_at: dict[tuple[int, str], Tasks] = defaultdict(int)
    for product, task, _, position in values["z"]:
        done_at[position, product] |= 1 << number[task]
    lines: dict[str, dict[int, list[Tasks]]] = {product.name: {} for product in family.products}
    for (position, product), module in sorted(done_at.items()):
        lines[product].setdefault((position - 1) // family.max_modules, []).append(module)
    return as_plan(family, [list(line.values()) for line in lines.values()])
