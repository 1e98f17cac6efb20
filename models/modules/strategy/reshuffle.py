"""Local search for lines with few machines to spare, where a new set of modules seldom fits.

Every step keeps all lines valid: modules are split, moved between machines, and joined where they meet.
"""

from __future__ import annotations

import copy
from collections.abc import Iterator
from random import Random

from ..family import Family, Line, Product, Tasks, singles
from ..plan import modules_of
from .greedy import break_up, score
from .packing import in_order

_STIRRED = 15  # modules that try another machine in each line and round


class _Layout:
    """One product's modules on its machines, in no order within a machine."""

    def __init__(self, family: Family, product: Product, line: Line) -> None:
        self.family, self.product = family, product
        self.time = product.time
        spare = min(family.machines, len(family.tasks)) - len(line)
        self.modules = [list(machine) for machine in line] + [[] for _ in range(spare)]
        self.tasks = [sum(machine) for machine in self.modules]
        self.room = [family.cycle - product.time(tasks) for tasks in self.tasks]

    def copy(self) -> _Layout:
        other = copy.copy(self)
        other.modules, other.tasks, other.room = list(map(list, self.modules)), self.tasks[:], self.room[:]
        return other

    def line(self) -> Line:
        return [in_order(self.product, machine) for machine in self.modules if machine]

    def machine_of(self, module: Tasks) -> int:
        return next(machine for machine, tasks in enumerate(self.tasks) if tasks & module)

    def window(self, module: Tasks, machine: int) -> range:
        """The machines that precedence allows to a module that is now on this one."""
        _, before, after = self.product.totals(module)
        first = last = machine
        while first and not self.tasks[first] & before:
            first -= 1
        while last + 1 < len(self.tasks) and not self.tasks[last] & after:
            last += 1
        return range(first, last + 1)

    def shift(self, module: Tasks, source: int, target: int, random: Random, staying: Tasks = 0) -> bool:
        """Move a module within its window, if need be by sending one of the target's modules elsewhere."""
        self._move(module, source, target)
        if self._holds(target):
            return True
        for other in random.sample(self.modules[target], len(self.modules[target])):
            if other not in (module, staying) and self.time(other) + self.room[target] >= 0:
                for refuge in self.window(other, target):
                    if self.time(other) <= self.room[refuge] and self._has_position(refuge):
                        self._move(other, target, refuge)
                        return True
        self._move(module, target, source)
        return False

    def stir(self, module: Tasks, random: Random) -> None:
        source = self.machine_of(module)
        if (target := random.choice(self.window(module, source))) != source:
            self.shift(module, source, target, random)

    def unite(self, one: Tasks, other: Tasks, random: Random) -> bool:
        """Bring two modules to one machine; whether they could then be joined without a precedence cycle."""
        here, there = self.machine_of(one), self.machine_of(other)
        if here == there or there in self.window(one, here) and self.shift(one, here, there, random, other):
            return self._may_join(one | other, there)
        moved = here in self.window(other, there) and self.shift(other, there, here, random, one)
        return moved and self._may_join(one | other, here)

    def has_positions_to_split(self, module: Tasks) -> bool:
        return len(self.modules[self.machine_of(module)]) + module.bit_count() - 1 <= self.family.max_modules

    def regroup(self, tasks: Tasks, modules: list[Tasks]) -> None:
        machine = self.machine_of(tasks)
        self.modules[machine] = [module for module in self.modules[machine] if not module & tasks] + modules

    def _may_join(self, tasks: Tasks, machine: int) -> bool:
        return self.product.allows(tasks, [other for other in self.modules[machine] if not other & tasks])

    def _holds(self, machine: int) -> bool:
        return self.room[machine] >= 0 and len(self.modules[machine]) <= self.family.max_modules

    def _has_position(self, machine: int) -> bool:
        return len(self.modules[machine]) < self.family.max_modules

    def _move(self, module: Tasks, source: int, target: int) -> None:
        self.modules[source].remove(module)
        self.modules[target].append(module)
        self.tasks[source] ^= module
        self.tasks[target] ^= module
        self.room[source] += self.time(module)
        self.room[target] -= self.time(module)


def reshuffled_designs(family: Family, lines: list[Line], random: Random) -> Iterator[list[Line] | None]:
    """Round by round, new lines when they set a record, else None.

    All lines get the same modules, so there is no round if positions are too few to split the others.
    """
    layouts = [_Layout(family, *pair) for pair in zip(family.products, lines, strict=True)]
    shared = set.intersection(*(set(modules_of([line])) for line in lines))
    for layout, line in zip(layouts, lines, strict=True):
        for module in sorted(set(modules_of([line])) - shared):
            if not layout.has_positions_to_split(module):
                return
            layout.regroup(module, singles(module))
    modules = modules_of([layouts[0].modules])
    record = len(modules_of(lines))
    while True:
        trial = [layout.copy() for layout in layouts]
        parts = _split(family, trial, modules, random)
        for layout in trial:
            for module in random.sample(parts, min(len(parts), _STIRRED)):
                layout.stir(module, random)
        parts = _join(family, trial, parts, random)
        if score(family, parts) <= score(family, modules) + random.expovariate(5):
            layouts, modules = trial, parts
        yield [layout.line() for layout in layouts] if len(modules) < record else None
        record = min(record, len(modules))


def _split(family: Family, layouts: list[_Layout], modules: list[Tasks], random: Random) -> list[Tasks]:
    parts = break_up(family, modules, random, gently=random.random() < 0.5)
    for module in sorted(set(modules) - set(parts)):
        if all(layout.has_positions_to_split(module) for layout in layouts):
            for layout in layouts:
                layout.regroup(module, singles(module))
            parts += singles(module)
        else:
            parts.append(module)
    return parts


def _join(family: Family, layouts: list[_Layout], parts: list[Tasks], random: Random) -> list[Tasks]:
    modules = [module for module in parts if module.bit_count() == family.max_tasks]
    waiting = [module for module in parts if module.bit_count() < family.max_tasks]
    random.shuffle(waiting)
    while waiting:
        module = waiting.pop()
        for other in waiting[:]:
            if (
                (module | other).bit_count() <= family.max_tasks
                and all(layout.time(module) + layout.time(other) <= family.cycle for layout in layouts)
                and all(layout.unite(module, other, random) for layout in layouts)
            ):
                waiting.remove(other)
                module |= other
                for layout in layouts:
                    layout.regroup(module, [module])
        modules.append(module)
    return modules
