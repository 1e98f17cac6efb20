"""The exact search: ask clingo for a design with at most so many modules (design.lp)."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from itertools import product as pairs
from pathlib import Path
from random import Random
from typing import Any, NamedTuple

from ....hybrid import Logic, Search
from ..family import Family, Line, Tasks, members
from .bounds import margins, partners
from .candidates import Candidates, Weighing
from .packing import fit, in_order

_RULES = Path(__file__).with_name("design.lp")
_LARGEST = 2**30  # clingo's sums wrap at 32 bits

Atom = tuple[Any, ...]


class Answer(NamedTuple):
    lines: list[Line] | None = None
    impossible: bool = False  # with neither, the search gave up


class Designer:
    """Designs the lines of all products, or of `only` one.

    The machines stay out of the program for as long as a greedy packing can fit what it finds.
    """

    def __init__(
        self, search: Search, family: Family, weighing: Weighing | None = None, only: int | None = None
    ) -> None:
        self.search = search
        self.family = family
        self.weighing = weighing
        self.products = list(range(len(family.products))) if only is None else [only]
        self.with_machines = only is not None
        self.too_long: list[tuple[int, Tasks]] = []
        self.programs: dict[tuple[int, bool, bool, int], Logic] = {}
        self.grain = max(family.cycle, *(sum(product.times) for product in family.products)) // _LARGEST + 1

    def design(self, most_modules: int, conflicts: int | None = None, all_shared: bool = False) -> Answer:
        """Give up after so many conflicts. `all_shared` asks for the same modules in every line."""
        while True:
            program = self._program(most_modules, all_shared or self.family.sharing_suffices)
            answer = program.solve(conflicts=conflicts)
            if answer.status != "satisfiable":
                return Answer(impossible=answer.status == "unsatisfiable")
            lines = self._lines(answer.atoms)
            if lines and all(len(line) <= self.family.machines for line in lines):
                return Answer(lines)
            self.with_machines |= bool(lines)

    def _program(self, most_modules: int, all_shared: bool) -> Logic:
        """Programs are kept, so that a search that gave up resumes with what it has learnt."""
        key = (most_modules, all_shared, self.with_machines, len(self.too_long))
        if key not in self.programs:
            facts = defaultdict(list)
            for name, *arguments in self._facts(most_modules, all_shared):
                facts[name].append(arguments)
            parts = ["listed" if self.weighing else "free", *["machines"] * self.with_machines]
            self.programs[key] = Logic(self.search, _RULES, facts, ["--configuration=trendy"], parts)
        return self.programs[key]

    def _lines(self, atoms: Mapping[str, list[tuple[int, ...]]]) -> list[Line] | None:
        """None when exact times show that tasks put together do not fit; they are kept apart from then on."""
        family, lines = self.family, []
        for p in self.products:
            modules = {task: 1 << task for task in range(len(family.tasks))}
            for first, other in sorted((i, j) for q, i, j in atoms["same"] if q == p):
                if first in modules:
                    modules[first] |= modules.pop(other)
            if self._overruns(range(len(family.products)), modules.values()):
                return None
            if not self.with_machines:
                lines.append(fit(family, family.products[p], list(modules.values()), Random(0), tries=10))
                continue
            machine_of = {task: machine for q, task, machine in atoms["on"] if q == p}
            line = [
                in_order(
                    family.products[p], [m for first, m in modules.items() if machine_of[first] == machine]
                )
                for machine in sorted(set(machine_of.values()))
            ]
            if self._overruns([p], map(sum, line)):
                return None
            lines.append(line)
        return lines

    def _overruns(self, products: Iterable[int], groups: Iterable[Tasks]) -> bool:
        family = self.family
        found = [
            (p, tasks)
            for p, tasks in pairs(products, groups)
            if family.products[p].time(tasks) > family.cycle
        ]
        self.too_long += found
        return bool(found)

    def _facts(self, most_modules: int, all_shared: bool) -> Iterator[Atom]:
        family = self.family
        yield from (("task", task) for task in range(len(family.tasks)))
        yield "cycle", family.cycle // self.grain
        yield "max_tasks", min(family.max_tasks, len(family.tasks))
        yield "most_modules", most_modules
        for p in self.products:
            yield "product", p
            yield from (("arc", p, *arc) for arc in family.products[p].arcs)
        for p, product in enumerate(family.products):
            yield from (("time", p, task, time // self.grain) for task, time in enumerate(product.times))
        for number, (p, tasks) in enumerate(self.too_long):
            yield "too_long", number, p
            yield from (("culprit", number, task) for task in members(tasks))
        if all_shared:
            yield ("all_shared",)
        if self.weighing:
            yield from _candidate_facts(self.weighing, most_modules, all_shared)
        elif family.max_tasks > 1:
            for task, others in enumerate(partners(family)):
                yield from (("partner", task, other) for other in members(others) if task < other)
        if self.with_machines:
            yield from self._machine_facts()

    def _machine_facts(self) -> Iterator[Atom]:
        family = self.family
        machines = min(family.machines, len(family.tasks))
        yield from (("machine", machine) for machine in range(1, machines + 1))
        if family.positions_bind:
            yield "positions", family.max_modules
        for p in self.products:
            product = family.products[p]
            for task, (head, tail) in enumerate(margins(family, product)):
                yield "window", p, task, head + 1, machines - tail
            work = sum(time // self.grain for time in product.times)
            for machine in range(1, machines):
                if (due := work - (machines - machine) * (family.cycle // self.grain)) > 0:
                    yield "due", p, machine, due


def _candidate_facts(weighing: Weighing, most_modules: int, all_shared: bool) -> Iterator[Atom]:
    candidates = weighing.within(most_modules)
    if all_shared:
        candidates = Candidates(candidates.shared, {})
    yield "allowance", weighing.allowance(most_modules)
    numbers = {
        module: number for number, module in enumerate(dict.fromkeys([*candidates.shared, *candidates.own]))
    }
    for module, number in numbers.items():
        yield from (("holds", number, task) for task in members(module))
    for module in candidates.shared:
        yield "may_share", numbers[module], weighing.shared_waste[module]
    for module, users in candidates.own.items():
        yield "may_own", numbers[module], weighing.own_waste[module]
        yield from (("user", numbers[module], p) for p in users)
