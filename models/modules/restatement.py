"""The formulation for added rows and earlier plans: any number of modules, under the plans' own names."""

from collections.abc import Sequence
from itertools import count, islice

from ...facts import Facts
from ...hybrid import Plan, Restatement, Sum, Values
from .derived import family_of
from .formulation import e, i, in_slot, k, l, m, on_machine, p, s, x, y


def restate(restated: Restatement) -> None:
    """rules.lp numbers the modules by their tasks, which a row may not allow, so it is left out."""
    model, family = restated.model, family_of(restated.facts)
    held = _names_in(restated.held)
    names = list(dict.fromkeys([*held, *_names_in(restated.plans)]))
    in_one_line = min(len(family.tasks), family.machines * family.max_modules)
    size = max(len(names), len(held) + len(family.products) * in_one_line)
    names += islice((name for number in count(1) if (name := f"m{number}") not in names), size - len(names))
    restated.resize(m, size)
    restated.drop("module_limit", "modules_in_order", *(["task_copies"] if held else []))
    where = (m + 1).exists & (m.rank > len(held))
    model.constraint(
        "modules_in_order", s[m + 1] <= s[m], each=m, where=where, doc="Modules are built in order."
    )
    doc = "Only a module that holds a task is built, and only one that is built is placed."
    model.constraint(restated.unused("module_has_task"), s[m] <= Sum(i, x[i, m]), each=m, doc=doc)
    model.constraint(restated.unused("placed_if_built"), Sum(e, y[p, m, e]) <= s[m], each=(p, m), doc=doc)

    labels = {"module": names}
    restated.link("module_task", x[i, m], {"module": m, "task": i}, labels=labels)
    placed = Sum(e, y[p, m, e], where=on_machine[e, k] & in_slot[e, l])
    restated.link("place", placed, {"product": p, "machine": k, "position": l, "module": m}, labels=labels)
    spare = size if restated.raises(s, x) else len(held)

    def extract(facts: Facts, question: str, values: Values) -> Plan:
        used, slots = {module for _, module, _ in values["y"]}, family_of(facts).max_modules
        return {
            "module_task": [
                {"module": names[module - 1], "task": task}
                for task, module in sorted(values["x"], key=lambda key: key[1])
                if module in used or module <= spare
            ],
            "place": [
                {
                    "product": product,
                    "machine": machine + 1,
                    "position": slot + 1,
                    "module": names[module - 1],
                }
                for product, module, position in sorted(values["y"], key=lambda key: (key[0], key[2]))
                for machine, slot in [divmod(position - 1, slots)]
            ],
        }

    restated.extract = extract


def _names_in(plans: Sequence[Plan]) -> list[str]:
    """In order of number: m9 comes before m10."""
    names = {row["module"] for plan in plans for rows in plan.values() for row in rows if "module" in row}
    return sorted(names, key=lambda name: (len(name), name))
