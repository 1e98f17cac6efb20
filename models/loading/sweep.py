"""The Pareto front: the least unbalance for ever higher floors on the profit."""

from dataclasses import replace

from ...hybrid import Result, Sweep
from ..steps import common_step

# Solvers cannot tell apart profits that are closer than this, or than this share of all the profit on offer.
LEAST_STEP = 1e-4
LEAST_SHARE = 1e-8
# Of the time that is left, what one point may take at first.
_FIRST_SHARE = 0.15


def trace_front(sweep: Sweep) -> Result:
    """The best-balanced plan, with a scenario for each point of the front, in order of profit."""
    worth = [batch * profit for _, batch, profit in sweep.facts.rows("jobs")]
    step = max(float(common_step(worth)), LEAST_STEP, LEAST_SHARE * sum(worth))
    share, runs = _FIRST_SHARE, list[Result]()
    while True:
        # Each pass walks the front anew from the plans that are known, and proves what it has time for.
        again = _walk(sweep, step, share)
        runs = runs if runs and again[-1].status == "unknown" and runs[-1].status != "unknown" else again
        if sweep.stopped or share == 1 or all(run.status in ("optimal", "infeasible") for run in runs):
            break
        sweep.solve_all([run.set or {} for run in runs], share=0.7)
        share = min(1.0, 2 * share)
    front: list[Result] = []
    for run in runs:
        if run.has_plan:
            front = [
                each for each in front if each.summary["unbalance"] < run.summary["unbalance"] - 1e-6
            ] + [run]
    latest = runs[-1]
    if not front:
        return replace(latest, scenarios=[])
    summary = front[0].summary | {"points": len(front)}
    if all(run.status in ("optimal", "infeasible") for run in runs):
        return replace(front[0], summary=summary, scenarios=front)
    warning = "The run ended before the front did: points may be missing, and unproven ones may be dominated."
    return replace(front[0], status="feasible", summary=summary, scenarios=front, warnings=[warning])


def _walk(sweep: Sweep, step: float, share: float) -> list[Result]:
    """Runs for ever higher floors on the profit, up to the first that has no plan."""
    runs = sweep.solve_all([{"min_profit": sweep.facts.settings["min_profit"]}], share=share)
    while runs[-1].has_plan:
        runs += sweep.solve_all([{"min_profit": round(runs[-1].summary["profit"] + step, 9)}], share=share)
    return runs
