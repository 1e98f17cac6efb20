"""Tiny product families, and their optima by trying everything."""

from fractions import Fraction
from itertools import combinations, product
from math import ceil, inf
from random import Random

from factmip.facts import Facts
from factmip.hybrid import Search
from factmip.hybrid.run.options import RunOptions
from factmip.models.modules import model
from factmip.models.modules.schema import SCHEMA


def family_facts(times, arcs=(), **settings):
    """`times`: a list of task times for each product; `arcs`: (product, before, after). All count from 1."""
    rows = {
        "task_times": [
            (str(p), str(task), time) for p, own in enumerate(times, 1) for task, time in enumerate(own, 1)
        ],
        "precedes": [tuple(map(str, arc)) for arc in arcs],
    }
    return Facts.from_rows(SCHEMA, rows, settings)


def search_on(facts):
    """For calling a part of the strategy in this process."""
    return Search(model, facts, model.ask(None), RunOptions(threads=1), inf)


def tiny_facts(seed, most_tasks=6, most_products=3):
    """Conflicting orders, zero and decimal times, and often too few machines or positions."""
    random = Random(seed)
    count = random.randint(min(most_tasks, random.choice([1, 4, 5])), most_tasks)
    longest, scale = random.choice([3, 5, 6, 9]), random.choice([1, 1, 10])
    times, arcs = [], []
    for p in range(1, min(most_products, random.choice([1, 2, 2, 2, 3])) + 1):
        times.append([random.randint(0, longest) for _ in range(count)])
        order, density = random.sample(range(1, count + 1), count), random.choice([0.2, 0.5, 1])
        arcs += [(p, *pair) for pair in combinations(order, 2) if random.random() < density]
    settings = {"cycle_time": 10 / scale, "max_tasks": random.choice([1, 2, 2, 2, 3, 3, 3, 4, 9])}
    if random.random() < 0.6:
        settings["machines"] = max(1, *(ceil(sum(own) / 10) for own in times)) + random.choice([0, 0, 1, 2])
    if random.random() < 0.5:
        settings["max_modules"] = random.choice([1, 1, 2, 3])
    return family_facts([[time / scale for time in own] for own in times], arcs, **settings)


def covers(facts):
    """For each product, every set of modules that some line can be made of, with its fewest machines."""
    cycle = Fraction(str(facts.settings["cycle_time"]))
    times = {}
    for p, task, time in facts.rows("task_times"):
        times.setdefault(p, {})[task] = Fraction(str(time))
    tasks = list(next(iter(times.values())))
    machines = facts.settings["machines"] or max(
        1, *(ceil(sum(own.values()) * 14 / 10 / cycle) for own in times.values())
    )
    positions = facts.settings["max_modules"] or len(tasks)
    modules = {
        frozenset(module): {p: sum(own[task] for task in module) for p, own in times.items()}
        for size in range(1, min(len(tasks), facts.settings["max_tasks"]) + 1)
        for module in combinations(tasks, size)
    }
    modules = {module: time for module, time in modules.items() if max(time.values()) <= cycle}
    found = {}
    for p in times:
        arcs = [(before, after) for q, before, after in facts.rows("precedes") if q == p]
        needs = {m: {before for before, after in arcs if after in m} - m for m in modules}
        found[p] = {}
        states, seen = [(frozenset(), frozenset(), 1, 0, 0)], set()
        while states:
            used, done, machine, load, position = states.pop()
            if len(done) == len(tasks):
                found[p][used] = min(machine, found[p].get(used, machine))
            for module, time in modules.items():
                if module & done or not needs[module] <= done:
                    continue
                stays = load + time[p] <= cycle and position < positions
                spot = (machine, load + time[p], position + 1) if stays else (machine + 1, time[p], 1)
                state = (used | {module}, done | module, *spot)
                if spot[0] <= machines and state not in seen:
                    seen.add(state)
                    states.append(state)
    return found


def best_designs(facts):
    """The fewest modules and every choice of covers that reaches it; (None, []) when there is no design."""
    own = list(covers(facts).values())
    if not all(own):
        return None, []
    for fewest in range(1, 100):
        partial = [((), frozenset())]
        for choices in own:
            partial = [
                ((*chosen, cover), built | cover)
                for (chosen, built), cover in product(partial, choices)
                if len(built | cover) <= fewest
            ]
        if partial:
            return fewest, [chosen for chosen, _ in partial]
    raise AssertionError("a tiny family needs fewer than 100 modules")


def brute_force(facts):
    return best_designs(facts)[0]
