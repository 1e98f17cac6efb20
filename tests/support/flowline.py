"""Tiny random flow lines, and every design of each by brute force."""

import math
from functools import cache
from itertools import combinations, pairwise, product
from random import Random
from types import SimpleNamespace

from factmip.facts import DataError, Facts
from factmip.hybrid import Search
from factmip.hybrid.run.options import RunOptions
from factmip.models.flowline import model
from factmip.models.flowline.checker import check

COSTS = ("machine", "turret", "module", "spindle_box", "single_spindle", "reorientation")
SETTINGS = {
    **dict(zip((f"cost_{name}" for name in COSTS), (20, 5, 2, 4, 3, 0.5), strict=True)),
    **dict.fromkeys(("approach_time", "rotation_time", "transfer_time"), 0.1),
    **{"max_machines": 2, "max_modules": 2, "available_time": 1000},
}


def small(settings=None, **changes):
    """Three cuts on the top of a part and one on its front. Relations given here replace the default."""
    rows = {
        "operations": [(name, "hub", "top", 10, 5, 10) for name in "abc"]
        + [("d", "hub", "front", 20, 5, 10)],
        "directions": list(product("abcd", range(1, 5))),
        "orientations": [
            ("hub", "flat", "top", 1),
            ("hub", "flat", "front", 2),
            ("hub", "upright", "top", 2),
            ("hub", "upright", "front", 1),
        ],
        "batches": [("week", 10)],
        "batch_sequence": [("week", 1, "hub")],
    }
    return Facts.from_rows(model.schema, rows | changes, settings=SETTINGS | (settings or {}))


def _rows(random):
    parts = ["x", "y"][: random.randint(1, 2)]
    names = [f"o{n}" for n in range(random.choice([2, 3, 4, 4, 4, 5]))]
    compass = random.sample(range(1, 5), random.choice([1, 2, 2, 3, 4]))
    most = 1 if len(names) == 5 else 2
    pairs = [random.sample(pair, 2) for pair in combinations(names, 2)]

    def feeds():
        return (
            sorted(random.choices([2, 3, 5, 7, 11], k=2))
            if random.random() < 0.3
            else (1, random.randint(5, 20))
        )

    def some(levels, share):
        return [(*pair, level) for pair in pairs for level in levels if random.random() < share]

    sequences = [random.choices(parts, k=random.randint(1, 3)) for _ in range(random.randint(1, 2))]
    return {
        "operations": [
            (name, random.choice(parts), random.choice("AAB"), random.randint(0, 30), *feeds())
            for name in names
        ],
        "directions": [(name, j) for name in names for j in random.sample(compass, min(most, len(compass)))],
        "orientations": [
            row for row in product(parts, ["r1", "r2", "r3"], "AB", compass) if random.random() < 0.45
        ],
        "batches": [(f"b{n}", random.choice([1, 1, 2, 5])) for n in range(len(sequences))],
        "batch_sequence": [(f"b{n}", *at) for n, parts in enumerate(sequences) for at in enumerate(parts)],
        "precedes": [pair for pair in pairs if random.random() < 0.2],
        "together": some(["spindle", "module", "turret", "machine"], 0.04),
        "apart": some(["module", "turret", "machine"], 0.14),
    }


def _settings(random):
    # The last prices have no common denominator that fits clingo's integers.
    prices = random.choice([[0, 1, 2, 5], [0.5, 2, 3, 4, 9, 20], [1e-4, 2e-4, 1 / 3, math.pi, 1e6]])
    settings = {f"cost_{name}": random.choice(prices) for name in COSTS}
    settings |= {f"{name}_time": random.choice([0, 0.1, 1]) for name in ("approach", "rotation", "transfer")}
    machines, modules = random.choice([(1, 3), (2, 1), (2, 2), (2, 2), (2, 3), (3, 1), (3, 2)])
    return settings | {"max_machines": machines, "max_modules": modules, "available_time": 1e9}


@cache
def case(seed):
    """Facts, and the (verdict, plan) of each valid design. The available time is near a design's own."""
    random = Random(seed)
    while True:
        try:
            facts = Facts.from_rows(model.schema, _rows(random), settings=_settings(random))
            break
        except DataError:
            continue
    designs = list(all_designs(facts))
    times = sorted({verdict.summary["time"] for verdict, _ in designs}) or [50]
    available = times[int(len(times) * random.random() ** 2)] * random.choice([1, 1, 0.999, 1.05])
    in_time = [each for each in designs if each[0].summary["time"] <= available * (1 + 1e-9)]
    return facts.with_settings({"available_time": available}), in_time


def optimum(designs, machines=None):
    costs = (verdict.objective for verdict, _ in designs if machines in (None, verdict.summary["machines"]))
    return min(costs, default=None)


def all_designs(facts):
    """Every placement that the checker accepts, each with its fewest reorientations."""
    rows = {relation.name: facts.rows(relation.name) for relation in facts.schema.relations}
    quick = SimpleNamespace(rows=rows.get, settings=facts.settings)
    machines, modules = (range(1, facts.settings[name] + 1) for name in ("max_machines", "max_modules"))
    choices = [
        list(product(machines, [j for name, j in rows["directions"] if name == operation], modules))
        for operation, *_ in rows["operations"]
    ]
    for places in product(*choices):
        used = {k for k, _, _ in places}
        if max(used) > len(used) or any(l > 1 and (k, j, l - 1) not in places for k, j, l in places):
            continue
        if (orient := _orient(rows, places, len(used))) is not None:
            place = [
                {"operation": operation[0], "machine": k, "direction": j, "module": l}
                for operation, (k, j, l) in zip(rows["operations"], places, strict=True)
            ]
            if not (verdict := check(quick, "design", plan := {"place": place, "orient": orient})).violations:
                yield verdict, plan


def _orient(rows, places, machines):
    orient = []
    for part in sorted({row[0] for row in rows["orientations"]}):
        fitting = [{row[1] for row in rows["orientations"] if row[0] == part} for _ in range(machines)]
        for (_, of, side, *_), (k, j, _) in zip(rows["operations"], places, strict=True):
            if of == part:
                fitting[k - 1] = {r for r in fitting[k - 1] if (part, r, side, j) in rows["orientations"]}
        if not all(fitting):
            return None
        turns = min(product(*map(sorted, fitting)), key=lambda turns: sum(a != b for a, b in pairwise(turns)))
        orient += [{"part": part, "machine": k, "orientation": r} for k, r in enumerate(turns, 1)]
    return orient


class Watched(Search):
    """A search in this process that checks each plan and remembers each bound."""

    def __init__(self, facts):
        super().__init__(model, facts, model.ask(None), RunOptions(threads=1), math.inf)
        self.bounds = []

    def offer(self, plan, objective, method):
        verdict = check(self.facts, "design", plan)
        assert verdict.violations == []
        assert math.isclose(verdict.objective, objective)
        super().offer(plan, objective, method)

    def prove(self, bound, method, rank=0):
        self.bounds.append(bound)
        super().prove(bound, method, rank)
