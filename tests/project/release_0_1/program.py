"""A program written against version 0.1.0. It prints what it finds as JSON."""

import json

from factmip.facts import Options
from factmip.hybrid import compare, explain, export, read_facts, solve, to_mip, verify, what_if
from factmip.models import load_model
from factmip.report import pictures, write_report

model = load_model("crews.py")
facts = read_facts(model, "shop.sql", map="map.toml", reading=Options(decimal="."))
result = solve(model, facts, time_limit=60, threads=1, seed=1)
result.write("plan.json")
write_report(result, "plan.html")
longer = solve(model, "facts.db", "best", settings={"overtime": 3}, form="reduced", skip=["presolve"])
editable = to_mip(model, facts)
editable.mip.verbose = 0
editable.mip.optimize()
why = explain(model, facts, "all")
found = {
    "fields": sorted(result.to_dict()),
    "answer": [result.status, result.objective, result.objectives, result.full_size],
    "plan": sorted(result.tables()["work"].rows),
    "verified": verify(model, facts, "plan.json").to_dict(),
    "agree": compare(model, facts, forms=["full", "reduced", "hybrid"]).agree,
    "gain": what_if(result, longer).objective.change,
    "edited": len(editable.plan()["work"]),
    "exported": export(model, facts, "crews.lp", form="full")["size"],
    "why": [why.status, sorted(clash.family for clash in why.conflict.families)],
    "pictures": [picture.title for picture in pictures(result)],
}
print(json.dumps(found))
