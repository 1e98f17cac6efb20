"""The formulation for added rows and earlier plans: a set-up may stand idle, and F is exact."""

from pathlib import Path

from ...facts import Facts
from ...hybrid import Plan, Restatement, Sum, Values
from .formulation import F, X, Y, Zc, i, k, products, setup
from .plan import extract


def restate(restated: Restatement) -> None:
    model, changes = restated.model, Sum(i, Y[i, k] + Zc[i, k])
    restated.link("make", X[i, k], {"product": i, "machine": k}, value="quantity")
    restated.link("setup", setup, {"product": i, "machine": k})
    held = {(row["product"], row["machine"]) for plan in restated.held for row in plan.get("setup", [])}
    any_wanted = restated.raises(Y, F)
    if not held and not any_wanted:
        restated.rules = Path(__file__).with_name("rules.lp")
    if restated.mentions(F):
        restated.drop("changeover")
        doc = "Adding or removing a set-up changes the machine over."
        model.constraint("changeover", changes <= products * F[k], each=k, doc=doc)
    if restated.raises(F):
        doc = "A machine is changed over only if a set-up is added or removed."
        model.constraint(restated.unused("real_changeover"), F[k] <= changes, each=k, doc=doc)

    def with_idle_setups(facts: Facts, question: str, values: Values) -> Plan:
        plan = extract(facts, question, values)
        idle = [pair for pair in values["Y"] if pair not in values["X"] and (any_wanted or pair in held)]
        plan["setup"] += [{"product": product, "machine": machine} for product, machine in idle]
        return plan

    restated.extract = with_idle_setups
