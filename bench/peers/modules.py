"""The modules problem in CP-SAT: an exact cover by candidate modules, with a rank and a machine a task.

Where the candidates are too many to list, the model chooses which pairs of tasks share a module instead.
"""

from collections import defaultdict
from itertools import combinations
from typing import Any

from ...facts import Facts, require_extra
from ...models.modules.family import Family, Line, Product, Tasks, divide_up, members
from ...models.modules.plan import as_plan
from ...models.modules.strategy.bounds import fewest_modules, partners

cp_model = require_extra("ortools.sat.python.cp_model", "cpsat")

MOST_CANDIDATES = 60_000

# For one product: whether two tasks i < j share a module, and whether a task is the first of its module.
Grouping = tuple[dict[tuple[int, int], Any], list[Any]]


def solve(facts: Facts, question: str, time_limit: float, threads: int) -> dict[str, Any]:
    family = Family.of(facts)
    model = cp_model.CpModel()
    candidates = _candidates(family)
    built, groupings = _cover(model, family, candidates) if candidates else _pairs(model, family)
    spots = [_line(model, family, *pair) for pair in zip(family.products, groupings, strict=True)]
    count = model.new_int_var(fewest_modules(family), family.most_modules, "modules")
    model.add(count == sum(built))
    model.minimize(count)

    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = time_limit
    solver.parameters.num_workers = threads
    status = solver.solve(model)
    if status == cp_model.INFEASIBLE:
        return {"status": "infeasible", "objective": None, "bound": None, "plan": None}
    bound = round(solver.best_objective_bound)
    if status not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return {"status": "unknown", "objective": None, "bound": bound, "plan": None}
    lines = [_read_line(solver, same, own) for (same, _), own in zip(groupings, spots, strict=True)]
    plan = as_plan(family, lines)
    return {
        "status": "optimal" if status == cp_model.OPTIMAL else "feasible",
        "objective": len({row["module"] for row in plan["module_task"]}),
        "bound": bound,
        "plan": plan,
    }


def _candidates(family: Family) -> list[Tasks]:
    found = level = [1 << task for task in range(len(family.tasks))]
    for _ in range(min(family.max_tasks, len(family.tasks)) - 1):
        smaller, level = level, []
        for module in smaller:
            larger = (module | 1 << task for task in range(module.bit_length(), len(family.tasks)))
            level += filter(family.fits, larger)
            if len(found) + len(level) > MOST_CANDIDATES:
                return []
        found = found + level
    return found


def _cover(model: Any, family: Family, candidates: list[Tasks]) -> tuple[list[Any], list[Grouping]]:
    uses: dict[Tasks, list[Any]] = defaultdict(list)
    groupings = []
    for product in family.products:
        holding: dict[Any, list[Any]] = defaultdict(list)
        leading = defaultdict(list)
        for module in candidates:
            if product.between(module):
                continue
            use = model.new_bool_var("")
            uses[module].append(use)
            tasks = list(members(module))
            leading[tasks[0]].append(use)
            for key in (*tasks, *combinations(tasks, 2)):
                holding[key].append(use)
        for task in range(len(family.tasks)):
            model.add_exactly_one(holding.pop(task))
        same = {pair: _one_of(model, options) for pair, options in holding.items()}
        groupings.append((same, [_one_of(model, leading[task]) for task in range(len(family.tasks))]))
    built = []
    for options in uses.values():
        built.append(options[0] if len(options) == 1 else model.new_bool_var(""))
        if len(options) > 1:
            model.add_max_equality(built[-1], options)
    return built, groupings


def _one_of(model: Any, options: list[Any]) -> Any:
    if len(options) == 1:
        return options[0]
    chosen = model.new_bool_var("")
    model.add_exactly_one([~chosen, *options])
    return chosen


def _pairs(model: Any, family: Family) -> tuple[list[Any], list[Grouping]]:
    tasks = range(len(family.tasks))
    mates = [list(members(fitting)) for fitting in partners(family)]
    built: list[Any] = []
    groupings: list[Grouping] = []
    for _ in family.products:
        same = {(i, j): model.new_bool_var("") for i in tasks for j in mates[i] if i < j}
        leads = [model.new_bool_var("") for _ in tasks]
        for i in tasks:
            mate = {j: same[min(i, j), max(i, j)] for j in mates[i]}
            for j, k in combinations(mate, 2):
                model.add_bool_or([~mate[j], ~mate[k], *([same[j, k]] if (j, k) in same else [])])
            model.add_min_equality(leads[i], [1, *(~mate[j] for j in mate if j < i)])
            model.add(sum(mate.values()) < family.max_tasks)
            for times in (product.times for product in family.products):
                model.add(sum(times[j] * mate[j] for j in mate) <= family.cycle - times[i])
            new, *copies = (model.new_bool_var("") for _ in range(len(groupings) + 1))
            model.add_exactly_one([~leads[i], new, *copies])
            for copy, (earlier, _) in zip(copies, groupings, strict=True):
                for j in mate:
                    model.add(mate[j] == earlier[min(i, j), max(i, j)]).only_enforce_if(copy)
            built.append(new)
        groupings.append((same, leads))
    return built, groupings


def _line(model: Any, family: Family, product: Product, grouping: Grouping) -> list[tuple[Any, Any]]:
    """Each task's machine and rank: ranks rise along every arc that leaves a module."""
    same, leads = grouping
    tasks = range(len(family.tasks))
    machines = min(family.machines, len(tasks))
    on: list[dict[int, Any]] = []
    machine = [model.new_int_var(1, machines, "") for _ in tasks]
    rank = [model.new_int_var(0, len(tasks) - 1, "") for _ in tasks]
    for i in tasks:
        first = max(1, divide_up(product.time(product.before[i] | 1 << i), family.cycle))
        last = machines + 1 - max(1, divide_up(product.time(product.after[i] | 1 << i), family.cycle))
        on.append({k: model.new_bool_var("") for k in range(first, last + 1)})
        model.add_exactly_one(on[i].values())
        model.add(machine[i] == sum(k * here for k, here in on[i].items()))
    for (i, j), together in same.items():
        model.add(machine[i] == machine[j]).only_enforce_if(together)
        model.add(rank[i] == rank[j]).only_enforce_if(together)
    for i, j in product.arcs:
        model.add(machine[i] <= machine[j])
        model.add(rank[i] <= rank[j])
        pair = (min(i, j), max(i, j))
        model.add(rank[i] < rank[j]).only_enforce_if([~same[pair]] if pair in same else [])
    for k in range(1, machines + 1):
        here = [i for i in tasks if k in on[i]]
        model.add(sum(product.times[i] * on[i][k] for i in here) <= family.cycle)
        if family.positions_bind:
            takes = [model.new_bool_var("") for _ in here]
            for i, position in zip(here, takes, strict=True):
                model.add_bool_or([~on[i][k], ~leads[i], position])
            model.add(sum(takes) <= family.max_modules)
    return list(zip(machine, rank, strict=True))


def _read_line(solver: Any, same: dict[tuple[int, int], Any], spots: list[tuple[Any, Any]]) -> Line:
    modules = {task: 1 << task for task in range(len(spots))}
    for (i, j), together in sorted(same.items()):
        if i in modules and solver.value(together):
            modules[i] |= modules.pop(j)
    machines: dict[int, list[Tasks]] = defaultdict(list)
    for first in sorted(modules, key=lambda task: [solver.value(part) for part in spots[task]]):
        machines[solver.value(spots[first][0])].append(modules[first])
    return list(machines.values())
