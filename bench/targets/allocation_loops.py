"""The published allocation model (q4) typed as plain python-mip loops, as a yardstick for `full`."""

import time
from itertools import product
from typing import Any

import mip
from mip import xsum

from ...facts import Facts
from ...models.allocation import plant


def solve_with_loops(facts: Facts, time_limit: float) -> dict[str, Any]:
    started = time.monotonic()
    model = _typed(facts)
    model.verbose, model.max_mip_gap = 0, 0.0
    status = model.optimize(max_seconds=max(0.1, time_limit - (time.monotonic() - started)))
    return {
        "status": status.name.lower(),
        "objective": model.objective_value,
        "seconds": time.monotonic() - started,
    }


def _typed(facts: Facts) -> Any:
    states, groups, value = plant.states(facts), plant.overlap_groups(facts), dict(facts.rows("orders"))
    operations, resources, workstations = (
        {row[0]: row[1:] for row in facts.rows(name)}
        for name in ("operations", "multidimensional_resources", "workstations")
    )
    properties = [row[0] for row in facts.rows("properties")]
    needs, has, allowed = (
        {row[:2] for row in facts.rows(name) if row[2]}
        for name in ("properties_for_operations", "resource_properties", "possible_allocations")
    )
    acquirable, model = set(plant.acquirable(facts)), mip.Model(solver_name="CBC")

    def binaries(*sets: Any) -> dict[Any, Any]:
        return {key: model.add_var(var_type=mip.BINARY) for key in product(*sets)}

    R, K, N = binaries(states, value), binaries(states, operations), binaries(resources, properties)
    X, Y = binaries(states, resources, operations, properties), binaries(states, resources, operations)
    Z, Q = (
        binaries(states, workstations, operations),
        binaries(states, workstations, resources, operations, properties),
    )
    for pair, variable in N.items():
        model += variable <= int(pair in acquirable)
    for u, state in states.items():
        up = [w for w in workstations if w in state.workstations]
        for o, (p, _) in operations.items():
            model += R[u, p] == K[u, o]
            model += xsum(Z[u, w, o] for w in workstations) <= 1
            for f in properties:
                if (o, f) in needs:
                    model += xsum(X[u, m, o, f] for m in resources if m in state.resources) == K[u, o]
            for m in resources:
                model += xsum(X[u, m, o, f] for f in properties) <= len(properties) * Y[u, m, o]
                model += xsum(X[u, m, o, f] for f in properties) >= Y[u, m, o]
                for f in properties:
                    model += X[u, m, o, f] <= N[m, f] + int((m, f) in has)
                    model += X[u, m, o, f] == xsum(Q[u, w, m, o, f] for w in up if (w, m) in allowed)
            for w in up:
                model += xsum(Q[u, w, m, o, f] for m, f in N) <= len(N) * Z[u, w, o]
        for group in filter(None, groups):
            for m, (units, _) in resources.items():
                model += xsum(Y[u, m, o] for o in group) <= units
            for w, (capacity, _) in workstations.items():
                model += xsum(Z[u, w, o] for o in group) <= capacity
    model.objective = mip.maximize(
        xsum(value[p] * R[u, p] for u, p in R)
        - xsum(resources[m][1] * operations[o][1] * Y[u, m, o] for u, m, o in Y)
        - xsum(workstations[w][1] * operations[o][1] * Z[u, w, o] for u, w, o in Z)
    )
    return model
