"""Project scheduling with scarce resources, with a binary for every start time."""

from factmip.facts import Integer, Name, Number, Relation, Schema
from factmip.hybrid import Model, Sum

job, resource = Name("job", references="jobs"), Name("resource", references="resources")
schema = Schema(
    [
        Relation("jobs", [Name("job"), Integer("duration", min=0)], key=["job"]),
        Relation("resources", [Name("resource"), Number("capacity", min=0)]),
        Relation("precedes", [Name("earlier", references="jobs"), Name("later", references="jobs")]),
        Relation("needs", [job, resource, Number("amount", min=0)]),
    ]
)
model = Model("project", schema, "Start the jobs, within the resources, for the least makespan.")

j = model.index("j", "jobs")
i = j.alias("i")
r = model.index("r", "resources")
t = model.index("t", lambda facts: range(1 + sum(d for _, d in facts.rows("jobs"))), "period")
s = t.alias("s")
d = model.parameter("d", j, source="jobs.duration")
capacity = model.parameter("capacity", r, source="resources.capacity")
precedes = model.parameter("precedes", i, j, source="precedes")
need = model.parameter("need", j, r, source="needs.amount")

x = model.binary("x", j, t, output="start")
makespan = model.continuous("makespan")


def start(job):
    return Sum(t, t * x[job, t])


running = (s > t - d[j]) & (s <= t)
model.constraint("started", Sum(t, x[j, t]) == 1, each=j)
model.constraint("ordered", start(i) + d[i] <= start(j), each=(i, j), where=precedes[i, j])
model.constraint("shared", Sum((j, s), need[j, r] * x[j, s], where=running) <= capacity[r], each=(r, t))
model.constraint("finished", start(j) + d[j] <= makespan, each=j)
model.minimize(makespan, "makespan")
