"""Shifts for tests: tiny random ones, and all their plans by brute force."""

import random
from itertools import product

from factmip.facts import Facts
from factmip.models.loading import model


def small_shift(settings=None, **changes):
    rows = {
        "machines": [("lathe", 100, 3), ("mill", 50, 2)],
        "jobs": [("gear", 10, 2), ("shaft", 5, 1)],
        "routes": [
            ("gear", "turn", "lathe", 8, 2),
            ("gear", "cut", "lathe", 3, 2),
            ("gear", "cut", "mill", 6, 1),
            ("shaft", "turn", "lathe", 2, 1),
        ],
    }
    return Facts.from_rows(model.schema, rows | changes, settings)


def tiny_shift(seed):
    """Unlike machines, decimals, zeros, routes that do not fit, and profits out of reach."""
    draw = random.Random(seed)
    machines = [(f"m{n}", draw.choice((20, 35, 48.5)), draw.randint(1, 5)) for n in range(draw.randint(1, 3))]
    jobs = [
        (f"j{n}", draw.randint(0, 6), draw.choice((0, 1, 1, 2.5, 0.1))) for n in range(draw.randint(2, 5))
    ]
    routes = [
        (job, operation, machine, draw.choice((0, 1.1, 2, 3, 5, 8)), draw.choice((0, 1, 1, 2, 3)))
        for job, _, _ in jobs
        for operation in "ab"[: draw.randint(1, 2)]
        for machine, _, _ in draw.sample(machines, draw.randint(1, min(2, len(machines))))
    ]
    settings = {
        "overtime": draw.choice(("allowed", "forbidden")),
        "weight_profit": draw.choice((1, 1, 0, 3)),
        "weight_balance": draw.choice((1, 1, 0, 0.2)),
        "min_profit": draw.choice((0, 0, 0, 3, 7.25, 12)),
    }
    return Facts.from_rows(model.schema, {"machines": machines, "jobs": jobs, "routes": routes}, settings)


def outcomes(facts):
    """(unbalance, profit) of every plan."""
    routes, ways = facts.rows("routes"), []
    for job, batch, profit in facts.rows("jobs"):
        operations = {route[1] for route in routes if route[0] == job}
        choices = product(*([route for route in routes if route[:2] == (job, each)] for each in operations))
        ways.append([(0, [])] + [(batch * profit, [(r[2], batch * r[3], r[4]) for r in c]) for c in choices])
    found, machines = set(), facts.rows("machines")
    for plan in product(*ways):
        unbalance, earned = 0, sum(profit for profit, _ in plan)
        for name, time, slots in machines:
            work = [each for _, placed in plan for each in placed if each[0] == name]
            load = sum(minutes for _, minutes, _ in work)
            overtime = facts.settings["overtime"] == "forbidden" and load > time + 1e-9
            if overtime or sum(needed for _, _, needed in work) > slots:
                break
            unbalance += abs(time - load)
        else:
            if earned >= facts.settings["min_profit"] - 1e-9:
                found.add((round(unbalance, 6), round(earned, 6)))
    return found


def brute_force(facts, question):
    if question == "pareto":
        return min((unbalance for unbalance, _ in outcomes(facts)), default=None)
    ((on_offer,),), ((time,),) = map(
        facts.query, ("SELECT sum(batch * profit) FROM jobs", "SELECT sum(time) FROM machines")
    )
    for_profit, for_balance = facts.settings["weight_profit"], facts.settings["weight_balance"]
    scores = (for_profit * p / (on_offer or 1) - for_balance * u / time for u, p in outcomes(facts))
    return max(scores, default=None)


def front(facts):
    points = outcomes(facts)
    return sorted(a for a in points if not any(b != a and b[0] <= a[0] and b[1] >= a[1] for b in points))
