"""The flow line on CP-SAT, for comparison.

It gets the same merged groups, directions, cliques and counting bound as the hybrid form. It is solved once
for each number of machines, which beats one model for all. Times are rounded to a millionth of a step.
"""

import time
from collections import defaultdict
from fractions import Fraction
from itertools import product
from math import ceil
from typing import Any

from ...facts import Facts, require_extra
from ...models.flowline.line import Line
from ...models.flowline.strategy.prices import Prices
from ...models.flowline.strategy.skeleton import Design, Skeleton
from ...models.flowline.strategy.strokes import Strokes
from ...models.flowline.timing import steps

cp_model = require_extra("ortools.sat.python.cp_model", "cpsat")

TICKS_PER_STEP = 10**6


def solve(facts: Facts, question: str, time_limit: float, threads: int) -> dict[str, Any]:
    deadline = time.monotonic() + time_limit
    skeleton = Skeleton(Line(facts))
    strokes = Strokes(skeleton)
    best: Fraction | None = None
    plan, open_bounds = None, []
    for machines in range(1, min(facts.settings["max_machines"], len(skeleton.line.groups)) + 1):
        prices = Prices(skeleton, machines)
        least = prices.least()
        if least is None or (best is not None and least >= best):
            continue
        if time.monotonic() >= deadline:
            open_bounds.append(least)
            continue
        line = _Model(cp_model.CpModel(), skeleton, machines)
        line.limit_time(strokes)
        line.minimise(prices, best)
        solver = cp_model.CpSolver()
        solver.parameters.max_time_in_seconds = max(0.01, deadline - time.monotonic())
        solver.parameters.num_workers = threads
        status = solver.solve(line.model)
        if status in (cp_model.OPTIMAL, cp_model.FEASIBLE):
            design = line.design(solver)
            best, plan = prices.total(design.bought()), design.plan()
        if status not in (cp_model.OPTIMAL, cp_model.INFEASIBLE):
            open_bounds.append(max(least, prices.at_least(int(solver.best_objective_bound))))
    if best is None:
        bound = float(min(open_bounds)) if open_bounds else None
        return {
            "status": "unknown" if open_bounds else "infeasible",
            "objective": None,
            "bound": bound,
            "plan": None,
        }
    proven = min([best, *open_bounds])
    status = "optimal" if proven == best else "feasible"
    return {"status": status, "objective": float(best), "bound": float(proven), "plan": plan}


class _Model:
    """Lines of exactly this many machines."""

    def __init__(self, model: Any, skeleton: Skeleton, machines: int) -> None:
        self.model, self.skeleton, self.line = model, skeleton, skeleton.line
        self.machines, self.modules = range(1, machines + 1), range(1, skeleton.max_modules + 1)
        self.heads = list(product(self.machines, range(1, 5)))
        self.groups = range(len(self.line.groups))
        self.on = self._booleans(self.groups, self.machines)
        self.under = {
            (g, k, j): model.new_bool_var("")
            for g, (k, j) in product(self.groups, self.heads)
            if j in self.line.directions[g]
        }
        self.at = {(*key, l): model.new_bool_var("") for key in self.under for l in self.modules}
        self.used = self._booleans(self.machines, range(1, 5), self.modules)
        self.orient = {
            (d, k, r): model.new_bool_var("")
            for d, orientations in self.line.orientations.items()
            for k, r in product(self.machines, orientations)
        }
        self.works: dict[tuple[str, int, int], dict[str, Any]] = defaultdict(dict)
        self._place()
        self._build_heads()
        self._precede()
        self._exclude()
        self._reach()

    def _booleans(self, *ranges: range) -> dict[tuple[int, ...], Any]:
        return {key: self.model.new_bool_var("") for key in product(*ranges)}

    def _place(self) -> None:
        model, line = self.model, self.line
        for g in self.groups:
            model.add_exactly_one(self.on[g, k] for k in self.machines)
        for (g, k), on in self.on.items():
            model.add_exactly_one([~on, *(self.under[g, k, j] for j in sorted(line.directions[g]))])
            if line.same_machine[g] != g:
                model.add(on == self.on[line.same_machine[g], k])
        for (g, k, j), under in self.under.items():
            model.add_exactly_one([~under, *(self.at[g, k, j, l] for l in self.modules)])
            if line.same_head[g] != g:
                model.add(under == self.under[line.same_head[g], k, j])

    def _build_heads(self) -> None:
        model = self.model
        for (k, j, l), used in self.used.items():
            model.add_max_equality(used, [self.at.get((g, k, j, l), 0) for g in self.groups])
            if l > 1:
                model.add_implication(used, self.used[k, j, l - 1])
        for k in self.machines:
            model.add_linear_constraint(sum(self.used[k, j, 1] for j in range(1, 5)), 1, 3)

    def _precede(self) -> None:
        for g, h in self.line.arcs:
            for k, j, l in self.used:
                if (h, k, j, l) in self.at:
                    earlier = [self.on[g, machine] for machine in range(1, k)]
                    earlier += [self.at[g, k, j, n] for n in range(1, l) if (g, k, j) in self.under]
                    self.model.add_bool_or([~self.at[h, k, j, l], *earlier])

    def _exclude(self) -> None:
        levels: list[tuple[str, dict[Any, Any], list[Any]]] = [
            ("machine", self.on, [(k,) for k in self.machines]),
            ("head", self.under, self.heads),
            ("module", self.at, list(self.used)),
        ]
        for level, chosen, places in levels:
            for clique, place in product(self.line.cliques[level], places):
                members = [chosen[g, *place] for g in clique if (g, *place) in chosen]
                # Naming the module makes the clique count modules in the linear relaxation.
                self.model.add_at_most_one([*members, ~self.used[place]] if level == "module" else members)
        for (g, h), (k, j) in product(self.skeleton.no_turret, self.heads):
            if (g, k, j) in self.under and (h, k, j) in self.under and len(self.modules) > 1:
                self.model.add_bool_or([~self.under[g, k, j], ~self.under[h, k, j], ~self.used[k, j, 2]])

    def _reach(self) -> None:
        model, reaches = self.model, set(self.line.facts.rows("orientations"))
        for d, k in product(self.line.orientations, self.machines):
            model.add_exactly_one(self.orient[d, k, r] for r in self.line.orientations[d])
        directions = defaultdict(list)
        for (g, k, j), under in self.under.items():
            for d, cut in self.line.cuts[g].items():
                sides = self.works[d, k, j]
                if cut.side not in sides:
                    sides[cut.side] = works = model.new_bool_var("")
                    directions[d, cut.side, k].append(works)
                    turns = [r for r in self.line.orientations[d] if (d, r, cut.side, j) in reaches]
                    model.add_bool_or([~works, *(self.orient[d, k, r] for r in turns)])
                model.add_implication(under, sides[cut.side])
        for choices in [*directions.values(), *(list(sides.values()) for sides in self.works.values())]:
            model.add_at_most_one(choices)

    def limit_time(self, strokes: Strokes) -> None:
        model, settings = self.model, self.line.facts.settings
        kinds = steps(self.line.facts, len(self.machines))
        tick = settings["available_time"] / kinds.total() / TICKS_PER_STEP or 1
        rotation = round(settings["rotation_time"] / tick)
        longest = len(self.modules) * (ceil(max(strokes.rank) / tick) + rotation)
        lasts = {(*head, l): model.new_int_var(0, longest, "") for head in self.works for l in self.modules}
        for ((d, g, h), seconds), (k, j, l) in product(strokes.times.items(), self.used):
            if (g, k, j) in self.under and (h, k, j) in self.under:
                both = self.at[g, k, j, l] + self.at[h, k, j, l] - 1 if g != h else self.at[g, k, j, l]
                model.add(lasts[d, k, j, l] >= round(seconds / tick) * both)
        busy = {
            at: model.new_int_var(0, longest, "") for at in product(self.line.orientations, self.machines)
        }
        for (d, k, j), sides in self.works.items():
            cutting = sum(lasts[d, k, j, l] for l in self.modules)
            turning = sum((2 if l == 2 else 1) * rotation * self.used[k, j, l] for l in self.modules[1:])
            model.add(busy[d, k] >= cutting)
            for works in sides.values():
                model.add(busy[d, k] >= cutting + turning).only_enforce_if(works)
        durations = {load: model.new_int_var(0, longest, "") for load in kinds}
        for load, duration in durations.items():
            for at in load:
                model.add(duration >= busy[at])
        allowed = settings["available_time"] - settings["transfer_time"] * kinds.total()
        model.add(
            sum(kinds[load] * duration for load, duration in durations.items()) <= round(allowed / tick)
        )

    def minimise(self, prices: Prices, best: Fraction | None) -> None:
        model, bought = self.model, []
        for k, j in self.heads:
            single, box = model.new_bool_var(""), model.new_bool_var("")
            further = [self.used[k, j, l] for l in self.modules[1:]]
            model.add_exactly_one([~self.used[k, j, 1], single, box, *further[:1]])
            operations = sum(len(self.line.groups[g]) * self.under.get((g, k, j), 0) for g in self.groups)
            model.add(operations <= 1).only_enforce_if(single)
            model.add(operations >= 2).only_enforce_if(box)
            bought += [("single", single), ("box", box)]
            bought += [("module" if n else "turret", used) for n, used in enumerate(further)]
        for d, k in product(self.line.orientations, self.machines[:-1]):
            bought.append(("turn", turned := model.new_bool_var("")))
            for r in self.line.orientations[d]:
                model.add_bool_or([~self.orient[d, k, r], self.orient[d, k + 1, r], turned])
        cost = sum(prices.rounded[item] * chosen for item, chosen in bought)
        if best is not None:
            model.add(cost <= prices.ceiling(best))
        model.minimize(cost)

    def design(self, solver: Any) -> Design:
        parts, names = self.skeleton.parts, self.line.orientations
        turned = [key for key, chosen in self.orient.items() if solver.value(chosen)]
        return self.skeleton.design(
            [key for key, chosen in self.at.items() if solver.value(chosen)],
            [(parts.index(d), k, names[d].index(r)) for d, k, r in turned],
        )
