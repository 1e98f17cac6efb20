"""Right answer: optimal 42 (a starts at 4, b at 6)"""

from factmip.facts import Name, Number, Relation, Schema
from factmip.hybrid import Model, Sum

schema = Schema([Relation("jobs", [Name("job"), Number("release"), Number("hours"), Number("weight")])])
model = Model("machine", schema)
i = model.index("i", "jobs")
j = i.alias("j")
release, hours, weight = (model.parameter(n, i, source=f"jobs.{n}") for n in ("release", "hours", "weight"))
start, first = (
    model.continuous("start", i, lower=release[i], upper=1e7),
    model.binary("first", i, j, where=i < j),
)
model.implies("before", first[i, j], start[i] + hours[i] <= start[j], each=(i, j), where=i < j)
model.implies("after", 1 - first[i, j], start[j] + hours[j] <= start[i], each=(i, j), where=i < j)
model.minimize(Sum(i, weight[i] * start[i]))
