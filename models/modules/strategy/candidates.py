"""The modules worth considering, and what weights on the tasks prove about them.

A module is *shared* when every line uses it. Any other module that is built overlaps one that another
line uses, so each of its tasks lies in two built modules at least. Give the tasks weights such that no shared
module weighs more than one unit and no other more than two: the total weight is then a bound on the
number of modules, and what each module falls short by is the *waste* that it adds to that bound.
"""

from __future__ import annotations

from dataclasses import dataclass

from ..family import Family, Tasks, divide_up, members

MOST_TRIED = 60_000


@dataclass(frozen=True)
class Candidates:
    shared: list[Tasks]
    own: dict[Tasks, list[int]]  # modules for some of the lines only, with the products that could use each


def list_candidates(family: Family, most_tried: int = MOST_TRIED) -> Candidates | None:
    """Each set of tasks that is small, fits the cycle and is closed under "between"; None if too many."""
    products = family.products
    all_shared = family.sharing_suffices
    found = Candidates([], {})
    growing = [(0, [(0, 0, 0)] * len(products))]
    while growing:
        smaller, states = growing.pop()
        for task in range(smaller.bit_length(), len(family.tasks)):
            module = smaller | 1 << task
            grown = [
                (time + p.times[task], before | p.before[task], after | p.after[task])
                for p, (time, before, after) in zip(products, states, strict=True)
            ]
            if max(grown)[0] > family.cycle:
                continue
            missing = [before & after & ~module for _, before, after in grown]
            users = [p for p, tasks in enumerate(missing) if not tasks]
            if len(users) == len(products):
                found.shared.append(module)
            if users and not all_shared:
                found.own[module] = users
            room = family.max_tasks - module.bit_count()
            passed = (1 << task) - 1  # tasks join in order, so none of these can any more
            if room and any(not tasks & passed and tasks.bit_count() <= room for tasks in missing):
                growing.append((module, grown))
            most_tried -= 1
        if most_tried < 0:
            return None
    return found


@dataclass(frozen=True)
class Weighing:
    """Whole numbers throughout, so the bound holds however inexact the weights' source was."""

    unit: int
    total: int
    shared_waste: dict[Tasks, int]
    own_waste: dict[Tasks, int]
    users: dict[Tasks, list[int]]

    @classmethod
    def of(cls, candidates: Candidates, weights: list[float]) -> Weighing:
        halves = [round(min(max(weight, 0), 1) * 2520) for weight in weights]  # all of 1 to 10 divide 2520
        half = {m: sum(halves[task] for task in members(m)) for m in (*candidates.shared, *candidates.own)}
        shared = {module: 2 * half[module] for module in candidates.shared}
        own = {module: half[module] for module in candidates.own}
        unit = max(1, *shared.values(), *own.values())
        return cls(
            unit,
            2 * sum(halves),
            {module: unit - weight for module, weight in shared.items()},
            {module: unit - weight for module, weight in own.items()},
            candidates.own,
        )

    @property
    def bound(self) -> int:
        return divide_up(self.total, self.unit)

    def allowance(self, modules: int) -> int:
        """The waste that a design of at most this many modules can afford."""
        return modules * self.unit - self.total

    def within(self, modules: int) -> Candidates:
        """The candidates that a design of at most this many modules can hold."""
        allowance = self.allowance(modules)
        # Two lines that differ do so in three modules at least.
        two_more = 2 * min(self.own_waste.values(), default=0)
        return Candidates(
            [module for module, waste in self.shared_waste.items() if waste <= allowance],
            {m: self.users[m] for m, waste in self.own_waste.items() if waste + two_more <= allowance},
        )
