"""Weighted tardiness on one machine, with a binary for each pair of jobs."""

from factmip.facts import Name, Number, Relation, Schema
from factmip.hybrid import Model, Sum

figures = [Number(name, min=0) for name in ("duration", "due", "weight")]
schema = Schema([Relation("jobs", [Name("job"), *figures])])
model = Model("tardiness", schema, "Order the jobs for the least weighted lateness.")

j = model.index("j", "jobs")
k = j.alias("k")
duration = model.parameter("duration", j, source="jobs.duration")
due = model.parameter("due", j, source="jobs.due")
weight = model.parameter("weight", j, source="jobs.weight")
M = model.parameter("M", source="SELECT sum(duration) FROM jobs")

end = model.continuous("end", j, lower=duration[j], upper=M)
late = model.continuous("late", j)
first = model.binary("first", j, k, where=j < k)

model.constraint("before", end[j] + duration[k] <= end[k] + M * (1 - first[j, k]), each=(j, k), where=j < k)
model.constraint("after", end[k] + duration[j] <= end[j] + M * first[j, k], each=(j, k), where=j < k)
model.constraint("overdue", late[j] >= end[j] - due[j], each=j)
model.minimize(Sum(j, weight[j] * late[j]), "tardiness")
