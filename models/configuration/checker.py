"""Judges a plan by the problem statement alone."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import Any

from ...facts import Facts
from ...hybrid import Plan, Verdict

TOLERANCE = 1e-6

Pair = tuple[str, str]


def check(facts: Facts, question: str, plan: Plan) -> Verdict:
    products = {row["product"]: row for row in facts.records("products")}
    machines = {row["machine"]: row for row in facts.records("machines")}
    routes = {(row["product"], row["machine"]): row for row in facts.records("can_make")}
    violations = list(_malformed(plan, products, machines))
    if violations:
        return Verdict(violations, None, {})

    setups = {(row["product"], row["machine"]) for row in plan.get("setup", [])}
    made = {(r["product"], r["machine"]): r["quantity"] for r in plan.get("make", []) if r["quantity"]}
    short = {product: row["demand"] for product, row in products.items()}
    for (product, _), quantity in made.items():
        short[product] -= quantity

    for product, missing in short.items():
        may_fall_short = question == "cost" and products[product]["penalty"] is not None
        if missing < 0 or (missing > 0 and not may_fall_short):
            demand = products[product]["demand"]
            violations.append(
                f"The plan makes {demand - missing} of product {product}; its demand is {demand}."
            )
    violations += _production(facts, made, setups, routes)
    violations += _loads(facts, made, machines, routes)
    violations += _tooling(facts, setups, machines)

    changed = {machine for _, machine in setups ^ set(facts.rows("installed"))}
    summary = {"machines_used": len({machine for _, machine in made}), "machines_changed": len(changed)}
    objective: float | None = None
    if question == "q2":
        objective = len({machine for _, machine in setups})
    elif question == "q3":
        objective = len(changed)
    elif question == "cost":
        objective = (
            sum(routes[pair]["cost"] * quantity for pair, quantity in made.items() if pair in routes)
            + sum(row["changeover_cost"] for machine, row in machines.items() if machine in changed)
            + sum((products[product]["penalty"] or 0) * missing for product, missing in short.items())
        )
    return Verdict(violations, objective, summary)


def _malformed(plan: Plan, products: dict[str, Any], machines: dict[str, Any]) -> Iterator[str]:
    for relation in ("make", "setup"):
        pairs = Counter((row["product"], row["machine"]) for row in plan.get(relation, []))
        for (product, machine), times in pairs.items():
            if product not in products:
                yield f"{relation} names the unknown product {product}."
            if machine not in machines:
                yield f"{relation} names the unknown machine {machine}."
            if times > 1:
                yield f"{relation} lists product {product} on machine {machine} {times} times."
    for row in plan.get("make", []):
        if row["quantity"] < 0 or row["quantity"] % 1:
            yield (
                f"Machine {row['machine']} makes {row['quantity']} of product {row['product']}, "
                "which is not a count of whole pieces."
            )


def _production(
    facts: Facts, made: dict[Pair, int], setups: set[Pair], routes: dict[Pair, Any]
) -> Iterator[str]:
    for product, machine in made:
        if (product, machine) not in routes:
            yield f"Machine {machine} cannot make product {product}."
        if (product, machine) not in setups:
            yield f"Machine {machine} makes product {product} but is not set up for it."
        if machine in facts.settings["down"]:
            yield f"Machine {machine} is down but makes product {product}."
    if facts.settings["idle_setups"] == "forbidden":
        for product, machine in sorted(setups - made.keys()):
            yield f"Machine {machine} is set up for product {product} but makes none (idle_setups=forbidden)."


def _loads(
    facts: Facts, made: dict[Pair, int], machines: dict[str, Any], routes: dict[Pair, Any]
) -> Iterator[str]:
    loads: dict[str, float] = defaultdict(float)
    for pair, quantity in made.items():
        if pair in routes:
            loads[pair[1]] += routes[pair]["time"] * quantity
    for machine, row in machines.items():
        load, usable = loads[machine], facts.settings["capacity"] * row["max_time"]
        slack = TOLERANCE + 1e-12 * load
        if load > usable + slack:
            yield f"Machine {machine} has a load of {load:.10g}, above its usable time of {usable:.10g}."
        if load < row["min_time"] - slack and machine not in facts.settings["down"]:
            yield f"Machine {machine} has a load of {load:.10g}, below its minimum of {row['min_time']:.10g}."


def _tooling(facts: Facts, setups: set[Pair], machines: dict[str, Any]) -> Iterator[str]:
    mounted = [
        (machine, tool) for product, machine, tool in facts.rows("needs") if (product, machine) in setups
    ]
    for machine, count in Counter(machine for machine, _ in mounted).items():
        if count > machines[machine]["slots"]:
            yield f"Machine {machine} mounts {count} tools in {machines[machine]['slots']} slots."
    copies = dict(facts.rows("tools"))
    for tool, count in Counter(tool for _, tool in mounted).items():
        if count > copies[tool]:
            yield f"Tool {tool} is mounted {count} times; there are {copies[tool]} copies."
