"""Small random plants with tight limits, and their optimum by enumeration."""

import itertools
import random

from factmip.facts import Facts
from factmip.models import load_model

MODEL = load_model("allocation")


def random_plant(seed, operations=4, resources=3, workstations=2, properties=3, states=2):
    draw = random.Random(seed)
    o, m, w, f = (
        [f"{letter}{at}" for at in range(draw.randint((most + 1) // 2, most))]
        for letter, most in zip("omwf", (operations, resources, workstations, properties), strict=True)
    )
    p, u = (
        [f"p{at}" for at in range(draw.randint(1, len(o)))],
        [f"u{at}" for at in range(draw.randint(0, states))],
    )
    rows = {
        "orders": [(name, draw.choice((0, 10, 40, 100, 100.5))) for name in p],
        "operations": [(name, p[at % len(p)], draw.choice((0, 1, 1, 2, 2.5))) for at, name in enumerate(o)],
        "properties": [(name,) for name in f],
        "multidimensional_resources": [(name, draw.choice((1, 1, 2)), draw.randint(0, 6)) for name in m],
        "workstations": [(name, draw.randint(1, 3), draw.randint(0, 4)) for name in w],
        "properties_for_operations": [
            (name, each, 1) for name in o for each in draw.sample(f, draw.randint(1, min(2, len(f))))
        ],
        "resource_properties": [
            (*pair, draw.random() < 0.5, draw.random() < 0.4) for pair in itertools.product(m, f)
        ],
        "possible_allocations": [(*pair, draw.random() < 0.8) for pair in itertools.product(w, m)],
        "unavailability": [(name,) for name in u],
        "unavailability_resources": [(*pair, draw.random() < 0.85) for pair in itertools.product(u, m)],
        "unavailability_workstations": [(*pair, draw.random() < 0.9) for pair in itertools.product(u, w)],
    }
    if draw.random() < 0.4:
        rows["schedule"] = [(name, draw.randint(0, len(o)) / 2) for name in o]
    else:
        rows["sequence_constraints"] = [
            (*pair, 1) for pair in itertools.product(o, o) if draw.random() < 1.2 / len(o)
        ]
    settings = {
        "overlap": draw.choice(("exact", "published")),
        "acquire": draw.choice(("listed", "listed", "any")),
    }
    settings |= {"down": draw.sample(m + w, draw.choice((0, 0, 1))), "states": "facts"}
    return Facts.from_rows(MODEL.schema, rows, settings)


def enumerated_optimum(facts, question):
    """The checker's best score over every plan of a one-state plant: () for a yes, None for no plan."""
    state = facts.rows("unavailability")[0][0] if facts.has("unavailability") else "u1"
    had = {row[:2] for row in facts.rows("resource_properties") if row[2]}
    places, resources = (
        [row[0] for row in facts.rows(name)] for name in ("workstations", "multidimensional_resources")
    )
    ways = []
    for operation, project, _ in facts.rows("operations"):
        needs = [row[1] for row in facts.rows("properties_for_operations") if row[0] == operation]
        crews = [
            list(zip(crew, needs, strict=True)) for crew in itertools.product(resources, repeat=len(needs))
        ]
        ways.append([None, *((project, operation, place, crew) for place in places for crew in crews)])
    scores = []
    for choice in itertools.product(*ways):
        run = [way for way in choice if way]
        plan = {
            "accept": [{"state": state, "project": project} for project in {way[0] for way in run}],
            "place": [{"state": state, "operation": o, "workstation": w} for _, o, w, _ in run],
            "assign": [
                {"state": state, "operation": o, "resource": m, "property": f}
                for _, o, _, crew in run
                for m, f in crew
            ],
            "acquire": [
                {"resource": m, "property": f} for m, f in {pair for way in run for pair in way[3]} - had
            ],
        }
        verdict = MODEL.kit.check(facts, question, plan)
        if verdict.verified:
            profit, count = verdict.summary["profit"], verdict.summary["acquisitions"]
            scores.append({"q1": (), "q2": (-count,), "q5": (profit, -count)}.get(question, (profit,)))
    return max(scores, default=None)


def score_of(result):
    if result.status == "infeasible":
        return None
    assert result.verified and result.status == ("feasible" if result.question == "q1" else "optimal")
    return tuple(-value if name == "acquisitions" else value for name, value in result.objectives.items())
