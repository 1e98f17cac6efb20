"""The Pareto front: the least unbalance for ever higher floors on the profit."""

from dataclasses import replace

from ...hybrid import Result, Sweep
from .strategy.shop import common_step

# Solvers cannot tell apart profits that are closer than this, or than this share of all the profit on offer.
LEAST_STEP = 1e-4
LEAST_SHARE = 1e-8


def trace_front(sweep: Sweep) -> Result:
    """The best-balanced plan, with a scenario for each point of the front, in order of profit."""
    worth = [batch * profit for _, batch, profit in sweep.facts.rows("jobs")]
    step = max(float(common_step(worth)), LEAST_STEP, LEAST_SHARE * sum(worth))
    front: list[Result] = []
    latest = sweep.solve(min_profit=sweep.facts.settings["min_profit"])
    while latest.has_plan:
        while front and front[-1].summary["unbalance"] >= latest.summary["unbalance"] - 1e-6:
            front.pop()
        front.append(latest)
        if latest.status != "optimal":
            break
        latest = sweep.solve(min_profit=round(latest.summary["profit"] + step, 9))
    if not front:
        return replace(latest, scenarios=[])
    summary = front[0].summary | {"points": len(front)}
    if latest.status == "infeasible":
        return replace(front[0], summary=summary, scenarios=front)
    warning = "The run ended before the front did: points may be missing, and the last may be dominated."
    return replace(front[0], status="feasible", summary=summary, scenarios=front, warnings=[warning])
