"""What q3 and q5 ask beyond one program."""

from dataclasses import replace

from ...facts import Facts
from ...hybrid import Result, Sweep


def single_failures_by_default(facts: Facts) -> dict[str, str]:
    implied = "states" not in facts.given_settings and len(facts.rows("unavailability")) < 2
    return {"states": "single-failures"} if implied else {}


def sweep_losses(sweep: Sweep) -> Result:
    """The answer with nothing lost, and a scenario for each resource. A "no" says what is missing."""
    if sweep.facts.settings["down"]:
        return sweep.solve()
    resources = [row[0] for row in sweep.facts.rows("multidimensional_resources")]
    losses = [{"down": (resource,)} for resource in resources]
    # The second pass spends what the first left over, and follows up a "no" that came late.
    for share, share_to_mend in ((0.6, 0.6), (0.8, 1.0)):
        whole, *scenarios = sweep.solve_all([{}, *losses], share=share)
        fatal = [at for at, each in enumerate(scenarios) if each.status == "infeasible"]
        mended = sweep.solve_all([losses[at] | {"acquire": "any"} for at in fatal], "q2", share_to_mend)
    for at, each in zip(fatal, mended, strict=True):
        missing = {"missing": [row["property"] for row in each.solution["acquire"]]} if each.has_plan else {}
        scenarios[at] = replace(scenarios[at], summary=missing, scenarios=[each])
    summary = {
        "survived": [name for name, each in zip(resources, scenarios, strict=True) if each.has_plan],
        "not_survived": [resources[at] for at in fatal],
    }
    unanswered = [name for name, each in zip(resources, scenarios, strict=True) if each.status == "unknown"]
    summary |= {"unanswered": unanswered} if unanswered else {}
    return replace(whole, summary=whole.summary | summary, scenarios=scenarios)
