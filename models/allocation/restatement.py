"""The formulation for added rows and earlier plans: every variable that is 1 shows in the plan."""

from pathlib import Path

from ...facts import Facts
from ...hybrid import Plan, Restatement, Values
from .formulation import K, N, Q, R, X, Y, Z, allowed, f, m, needs, o, p, resource_up, u, w, workstation_up
from .plan import extract


def restate(restated: Restatement) -> None:
    restated.rules = Path(__file__).with_name("rules.lp")
    restated.link("accept", R[u, p], {"state": u, "project": p})
    restated.link("place", Z[u, w, o], {"state": u, "operation": o, "workstation": w})
    restated.link("assign", X[u, m, o, f], {"state": u, "operation": o, "resource": m, "property": f})
    restated.link("acquire", N[m, f], {"resource": m, "property": f})
    if restated.held or restated.raises(X, Y, Z, Q):
        _only_real_work(restated)
    held = {(row["resource"], row["property"]) for plan in restated.held for row in plan.get("acquire", [])}
    any_wanted = restated.raises(N)

    def with_unused_acquisitions(facts: Facts, question: str, values: Values) -> Plan:
        plan = extract(facts, question, values)
        used = {(row["resource"], row["property"]) for row in plan["acquire"]}
        unused = [pair for pair in values["N"] if pair not in used and (any_wanted or pair in held)]
        plan["acquire"] += [{"resource": resource, "property": name} for resource, name in unused]
        return plan

    restated.extract = with_unused_acquisitions


def _only_real_work(restated: Restatement) -> None:
    model = restated.model
    model.constraint(
        restated.unused("needed"),
        X[u, m, o, f] <= needs[o, f] * resource_up[u, m] * K[u, o],
        each=(u, m, o, f),
        doc="Only an available resource supplies a property, and only one that a running operation needs.",
    )
    model.constraint(
        restated.unused("running"),
        Z[u, w, o] <= workstation_up[u, w] * K[u, o],
        each=(u, w, o),
        doc="Only a running operation is in a workstation, and only in one that is available.",
    )
    if restated.raises(Q):
        model.constraint(
            restated.unused("present"),
            Q[u, w, m, o, f] <= allowed[w, m] * workstation_up[u, w],
            each=(u, w, m, o, f),
            doc="A resource works only in an available workstation where it is allowed.",
        )
