"""Setting up a manufacturing system on CP-SAT, for comparison.

Beyond the published model it has tight domains, capacities that open only with their machine, a least number
of set-ups for each product, and an order among identical machines.
"""

import math
from collections import defaultdict
from fractions import Fraction
from itertools import pairwise
from typing import Any

from ...facts import Facts, require_extra

cp_model = require_extra("ortools.sat.python.cp_model", "cpsat")


def _exact(amount: float) -> Fraction:
    return Fraction(amount).limit_denominator(10**6)


def solve(facts: Facts, question: str, time_limit: float, threads: int) -> dict[str, Any]:
    settings = facts.settings
    demand = {product: pieces for product, pieces, _ in facts.rows("products")}
    ticks = math.lcm(
        *(_exact(time).denominator for (time,) in facts.query("SELECT DISTINCT time FROM can_make"))
    )
    offers, installed, tools_of = defaultdict(list), defaultdict(set), defaultdict(list)
    for product, machine, time, cost in facts.rows("can_make"):
        offers[machine].append((product, round(time * ticks), cost))
    for product, machine in facts.rows("installed") if question in ("q3", "cost") else ():
        installed[machine].add(product)
    for product, machine, tool in facts.rows("needs"):
        tools_of[product, machine].append(tool)

    model = cp_model.CpModel()
    make, setup, changed, prices = {}, {}, {}, []
    sources, mounted, identical = defaultdict(list), defaultdict(list), defaultdict(list)
    for machine, slots, max_time, min_time, changeover_cost in facts.rows("machines"):
        down = machine in settings["down"]
        usable = math.floor(_exact(settings["capacity"]) * _exact(max_time) * ticks)
        here = {product: model.new_bool_var("") for product in sorted(installed[machine])}
        load = []
        for product, time, cost in () if down else offers[machine]:
            most = min(demand[product], usable // time) if time else demand[product]
            if not most:
                continue
            pieces = make[product, machine] = model.new_int_var(0, most, "")
            if product not in here:
                here[product] = model.new_bool_var("")
            model.add(pieces <= most * here[product])
            if product not in installed[machine]:  # a new set-up that stays idle never helps
                model.add(pieces >= here[product])
            sources[product].append((pieces, here[product], most))
            load.append(time * pieces)
            prices.append(cost * pieces)

        change = changed[machine] = model.new_bool_var("")
        for product, is_set in here.items():
            setup[product, machine] = is_set
            model.add_implication(~is_set if product in installed[machine] else is_set, change)
            if settings["idle_setups"] == "forbidden":
                model.add(make.get((product, machine), 0) >= is_set)
            for tool in tools_of[product, machine]:
                mounted[tool].append(is_set)
        is_open = 1 if installed[machine] else change
        model.add(sum(load) <= usable * is_open)
        model.add(sum(load) >= (0 if down else math.ceil(_exact(min_time) * ticks)))
        model.add(sum(len(tools_of[product, machine]) * here[product] for product in here) <= slots * is_open)
        prices.append(changeover_cost * change)
        if not installed[machine]:
            terms = frozenset((*offer, *sorted(tools_of[offer[0], machine])) for offer in offers[machine])
            identical[down, slots, usable, min_time, changeover_cost, terms].append(change)

    for tool, copies in facts.rows("tools"):
        model.add(sum(mounted[tool]) <= copies)
    for product, wanted, penalty in facts.rows("products"):
        made = sum(pieces for pieces, _, _ in sources[product])
        if question == "cost" and penalty is not None:
            model.add(made <= wanted)
            prices.append(penalty * (wanted - made))
        else:
            model.add(made == wanted)
            largest = max((most for _, _, most in sources[product]), default=1)
            model.add(sum(is_set for _, is_set, _ in sources[product]) >= math.ceil(wanted / largest))
    if question in ("q2", "q3", "cost"):
        for alike in identical.values():
            for first, second in pairwise(alike):
                model.add_implication(second, first)
        model.minimize(sum(prices if question == "cost" else changed.values()))
    else:
        model.add_bool_and(changed.values())

    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = time_limit
    solver.parameters.num_workers = threads
    solver.parameters.absolute_gap_limit = 1e-7
    status = solver.status_name(solver.solve(model)).lower()
    if status not in ("optimal", "feasible"):
        return {"status": status, "objective": None, "bound": None, "plan": None}
    plan = {
        "make": [
            {"product": product, "machine": machine, "quantity": solver.value(pieces)}
            for (product, machine), pieces in make.items()
            if solver.value(pieces)
        ],
        "setup": [{"product": p, "machine": m} for (p, m), is_set in setup.items() if solver.value(is_set)],
    }
    if not model.has_objective():
        return {"status": "feasible", "objective": None, "bound": None, "plan": plan}
    return {
        "status": status,
        "objective": solver.objective_value,
        "bound": solver.best_objective_bound,
        "plan": plan,
    }
