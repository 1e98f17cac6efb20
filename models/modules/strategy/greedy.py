"""Starts: one set of modules for all products, built greedily, then partly broken up and built again."""

from collections.abc import Iterator
from random import Random

from ..family import Family, Line, Tasks, members
from .packing import fit


def greedy_designs(family: Family, random: Random) -> Iterator[list[Line] | None]:
    """Round by round and for ever: a line for each product when a set of modules was packed, else None."""
    weight = [
        (sum(times) + max(times)) / family.cycle
        for times in zip(*(product.times for product in family.products), strict=True)
    ]
    modules: list[Tasks] = []
    packed = modules  # the last that were tried on the machines and kept
    roomy = False
    excess = len(family.tasks) * len(family.products)  # machines too many, over all lines
    while True:
        kept = break_up(family, modules, random, gently=excess == 0 and random.random() < 0.3)
        free = members(family.everything - sum(kept))
        heavy_first = sorted(free, key=lambda task: -weight[task] * random.uniform(0.5, 1.5))
        # Smaller modules are easier to fit, so they get their turn for as long as the line is too long.
        size = random.randint(1, family.max_tasks) if modules and excess else family.max_tasks
        trial = _build(family, kept, heavy_first, size)
        if not excess and score(family, trial) > score(family, modules) + random.expovariate(20):
            yield None
            continue
        if roomy and len(trial) >= len(packed):
            modules = trial  # packing can wait until there is a gain
            yield None
            continue
        lines = [fit(family, product, trial, random, tries=3) for product in family.products]
        trial_excess = sum(max(0, len(line) - family.machines) for line in lines)
        roomy = all(len(line) < family.machines for line in lines)
        if trial_excess <= excess:
            packed, excess = trial, trial_excess
        modules = packed
        yield None if trial_excess else lines


def _fill(family: Family, module: Tasks) -> float:
    time = sum(product.time(module) for product in family.products) / len(family.products)
    return max(module.bit_count() / family.max_tasks, time / family.cycle)


def score(family: Family, modules: list[Tasks]) -> float:
    return sum(2 - _fill(family, module) ** 2 for module in modules)


def break_up(family: Family, modules: list[Tasks], random: Random, gently: bool) -> list[Tasks]:
    """Drop a few modules and, unless `gently`, half of those with room for another task."""
    broken = random.sample(modules, min(len(modules), random.randint(1, 4)))
    return [
        module
        for module in modules
        if module not in broken and (gently or random.random() < _fill(family, module))
    ]


def _build(family: Family, kept: list[Tasks], free: list[int], size: int) -> list[Tasks]:
    times = [product.times for product in family.products]
    modules = list(kept)
    while free:
        first = free.pop(0)
        module, room = 1 << first, [family.cycle - own[first] for own in times]
        while module.bit_count() < size:
            fitting = (t for t in free if all(own[t] <= left for own, left in zip(times, room, strict=True)))
            task = next(
                (t for t in fitting if all(p.allows(module | 1 << t, modules) for p in family.products)), None
            )
            if task is None:
                break
            free.remove(task)
            module |= 1 << task
            room = [left - own[task] for own, left in zip(times, room, strict=True)]
        modules.append(module)
    return modules
