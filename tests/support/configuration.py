"""Plants for tests: the paper's, tiny random ones, and their optima by brute force."""

import random
from collections import Counter
from itertools import product as combinations

from factmip.facts import Facts
from factmip.hybrid import read_facts
from factmip.models.configuration import DATA, model

QUESTIONS = ("q1", "q2", "q3", "cost")


def paper(letter, *more, **settings):
    return read_facts(model, [DATA / f"demand_{letter}", *more], settings)


def small_plant(settings=None, **changes):
    """Gears need two tools and fit only the lathe; the mill is set up for shafts."""
    rows = {
        "products": [("gear", 4, None), ("shaft", 6, 7)],
        "machines": [("lathe", 2, 20, 0, 10), ("mill", 1, 20, 0, 30)],
        "tools": [("hob", 1), ("cutter", 2)],
        "can_make": [("gear", "lathe", 3, 2), ("shaft", "lathe", 1, 1), ("shaft", "mill", 2, 1)],
        "needs": [
            ("gear", "lathe", "hob"),
            ("gear", "lathe", "cutter"),
            ("shaft", "lathe", "cutter"),
            ("shaft", "mill", "cutter"),
        ],
        "installed": [("shaft", "mill")],
    }
    return Facts.from_rows(model.schema, rows | changes, settings)


def tiny_plant(seed):
    """Alike and unlike machines, with binding times, slots and copies, and set-ups that cannot stay."""
    draw = random.Random(seed)
    products, tools = ["a", "b", "c"][: draw.choice((2, 3, 3))], ["s", "t", "u"]
    kinds = [
        (
            (draw.randint(1, 4), draw.choice((4, 5.5, 7, 10)), draw.choice((0, 0, 0, 0, 2))),
            {
                p: (draw.choice((0, 0.7, 1, 2, 3)), draw.randint(0, 3))
                for p in products
                if draw.random() < 0.85
            },
            {p: draw.sample(tools, draw.choice((0, 1, 1, 1, 2))) for p in products},
        )
        for _ in range(draw.randint(1, 3))
    ]
    machines = {name: draw.choice(kinds) for name in ("x", "y", "z")}
    routes = [(p, m, *terms) for m, kind in machines.items() for p, terms in kind[1].items()]
    rows = {
        "products": [
            (p, draw.choice((0, 1, 2, 3, 3, 4)), draw.choice((None, None, 0, 2.5, 6))) for p in products
        ],
        "machines": [(m, *kind[0], draw.choice((0, 3, 3, 5))) for m, kind in machines.items()],
        "tools": [(tool, draw.choice((0, 1, 2, 2, 3, 3, 4, 6))) for tool in tools],
        "can_make": routes or [("a", "x", 1, 1)],
        "needs": [(p, m, tool) for m, kind in machines.items() for p in products for tool in kind[2][p]],
        "installed": [(p, m) for p in products for m in machines if draw.random() < 0.3],
    }
    settings = {
        "capacity": draw.choice((1, 1, 0.7)),
        "down": draw.choice(("", "", "", "y")),
        "idle_setups": draw.choice(("allowed", "allowed", "forbidden")),
    }
    return Facts.from_rows(model.schema, rows, settings)


def brute_force(facts, question):
    """The optimum, 0 for a yes, or None. Every split of the demand meets every choice of machines to keep."""
    settings, machines = facts.settings, facts.records("machines")
    routes = {(p, m): (time, cost) for p, m, time, cost in facts.rows("can_make")}
    installed = set() if question == "q2" else set(facts.rows("installed"))
    needs, copies, best = facts.rows("needs"), dict(facts.rows("tools")), None
    for lots in combinations(*(_splits(facts, question, *row) for row in facts.rows("products"))):
        made = {pair: pieces for split, _ in lots for pair, pieces in split.items()}
        running = sum(penalty for _, penalty in lots) + sum(routes[pair][1] * n for pair, n in made.items())
        options = []
        for machine in machines:
            name = machine["machine"]
            own, now = ({pair for pair in pairs if pair[1] == name} for pairs in (made, installed))
            load = sum(routes[pair][0] * made[pair] for pair in own)
            least = 0 if name in settings["down"] else machine["min_time"]
            if not least - 1e-9 <= load <= settings["capacity"] * machine["max_time"] + 1e-9:
                break
            price = {"q1": 0, "cost": machine["changeover_cost"]}.get(question, 1)
            ways = [(own, price * (own != now))]
            ways += [(now, 0)] if own < now and settings["idle_setups"] == "allowed" else []
            mounted = [([tool for p, m, tool in needs if (p, m) in setup], paid) for setup, paid in ways]
            options.append([way for way in mounted if len(way[0]) <= machine["slots"]])
        else:
            for ways in combinations(*options):
                value = sum(paid for _, paid in ways) + running * (question == "cost")
                used = Counter(tool for tools, _ in ways for tool in tools)
                if (best is None or value < best) and all(used[tool] <= copies[tool] for tool in used):
                    best = value
    return best


def _splits(facts, question, product, demand, penalty):
    able = [m for p, m, *_ in facts.rows("can_make") if p == product and m not in facts.settings["down"]]
    for shares in combinations(range(demand + 1), repeat=len(able)):
        short = demand - sum(shares)
        if short == 0 or (short > 0 and question == "cost" and penalty is not None):
            yield {(product, m): n for m, n in zip(able, shares, strict=True) if n}, short * (penalty or 0)
