"""Put one product's modules on machines greedily, filling each machine as well as a few tries can."""

from graphlib import TopologicalSorter
from random import Random

from ..family import Family, Line, Product, Tasks, members


def pack(family: Family, product: Product, modules: list[Tasks], random: Random, effort: int = 0) -> Line:
    """A line that obeys everything but the number of machines. The modules must form no cycle.

    `effort` is how many other loads each machine may try after the first.
    """
    backward = random.random() < 0.5
    waiting = []
    for module in modules:
        time, earlier, later = product.totals(module)
        needs, behind = (later, earlier) if backward else (earlier, later)
        urgency = (time + behind.bit_count() * family.cycle // len(family.tasks)) * random.randint(100, 150)
        waiting.append((urgency, module, needs, time))
    waiting.sort(reverse=True)
    left = [entry[1:] for entry in waiting]
    line, done = [], 0
    while left:
        machine = _fullest_load(family, left, done, effort)
        if not machine:
            raise ValueError("the modules form a precedence cycle")
        done |= sum(machine)
        left = [entry for entry in left if not entry[0] & done]
        line.append(machine)
    return [machine[::-1] for machine in reversed(line)] if backward else line


def _fullest_load(
    family: Family, left: list[tuple[Tasks, Tasks, int]], done: Tasks, effort: int
) -> list[Tasks]:
    # A position is worth its share of the cycle only where positions can run out.
    position_worth = family.cycle // family.max_modules if family.positions_bind else 0
    best: list[Tasks] = []
    best_worth = -1
    open_loads: list[tuple[list[Tasks], Tasks, int, Tasks]] = [([], done, family.cycle, 0)]
    while open_loads and effort >= 0:
        load, placed, room, refused = open_loads.pop()
        while len(load) < family.max_modules:
            taken = placed | refused
            entry = next((e for e in left if e[2] <= room and not (e[0] & taken or e[1] & ~placed)), None)
            if entry is None:
                break
            module, _, time = entry
            open_loads.append((load, placed, room, refused | module))
            load, placed, room = [*load, module], placed | module, room - time
        worth = family.cycle - room + position_worth * len(load)
        if load and worth > best_worth:
            best, best_worth = load, worth
            if not room:
                break
        effort -= 1
    return best


def fit(family: Family, product: Product, modules: list[Tasks], random: Random, tries: int) -> Line:
    """The shortest line of a few tries of growing effort; stops at one that the machines can hold."""
    best = pack(family, product, modules, random)
    for attempt in range(1, tries):
        if len(best) <= family.machines:
            break
        best = min(
            best, pack(family, product, modules, random, random.randint(0, min(5 * attempt, 1000))), key=len
        )
    return best


def in_order(product: Product, modules: list[Tasks]) -> list[Tasks]:
    """The modules of one machine, each after those that it waits for."""
    module_of = {task: module for module in modules for task in members(module)}
    order: TopologicalSorter[Tasks] = TopologicalSorter(dict.fromkeys(modules, ()))
    for before, after in product.arcs:
        if before in module_of and after in module_of and module_of[before] != module_of[after]:
            order.add(module_of[after], module_of[before])
    return list(order.static_order())
