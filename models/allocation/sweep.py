"""What q3 and q5 ask beyond one program."""

from dataclasses import replace

from ...facts import Facts
from ...hybrid import Result, Sweep


def single_failures_by_default(facts: Facts) -> dict[str, str]:
    implied = "states" not in facts.given_settings and len(facts.rows("unavailability")) < 2
    return {"states": "single-failures"} if implied else {}


def sweep_losses(sweep: Sweep) -> Result:
    """The answer with nothing lost, and a scenario for each resource. A "no" says what is missing."""
    whole = sweep.solve()
    if sweep.facts.settings["down"]:
        return whole
    resources = [row[0] for row in sweep.facts.rows("multidimensional_resources")]
    scenarios = [_without(sweep, resource) for resource in resources if not sweep.stopped]
    answered = {
        resource: each
        for resource, each in zip(resources, scenarios, strict=False)
        if each.status != "unknown"
    }
    summary = {
        "survived": [resource for resource, each in answered.items() if each.has_plan],
        "not_survived": [resource for resource, each in answered.items() if not each.has_plan],
    }
    unanswered = [resource for resource in resources if resource not in answered]
    summary |= {"unanswered": unanswered} if unanswered else {}
    return replace(whole, summary=whole.summary | summary, scenarios=scenarios)


def _without(sweep: Sweep, resource: str) -> Result:
    scenario = sweep.solve(down=(resource,))
    if scenario.status != "infeasible" or sweep.stopped:
        return scenario
    mended = sweep.solve("q2", down=(resource,), acquire="any")
    missing = {"missing": [row["property"] for row in mended.solution["acquire"]]} if mended.has_plan else {}
    return replace(scenario, summary=missing, scenarios=[mended])
