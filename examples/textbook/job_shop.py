"""The job shop, with a binary for each pair on a machine."""

from factmip.facts import Integer, Name, Number, Relation, Schema
from factmip.hybrid import Model

columns = [Name("operation"), Name("job"), Integer("step"), Name("machine"), Number("duration", min=0)]
schema = Schema([Relation("operations", columns, key=["operation"])])
model = Model("job_shop", schema, "Order the operations on each machine for the least makespan.")

PAIRS = "SELECT a.operation, b.operation FROM operations a JOIN operations b ON "
o = model.index("o", "operations")
p = o.alias("p")
duration = model.parameter("duration", o, source="operations.duration")
next_step = model.parameter("next_step", o, p, source=PAIRS + "a.job = b.job AND b.step = a.step + 1")
rivals = model.parameter("rivals", o, p, source=PAIRS + "a.machine = b.machine AND a.operation < b.operation")
M = model.parameter("M", source="SELECT sum(duration) FROM operations")

start = model.continuous("start", o)
makespan = model.continuous("makespan")
first = model.binary("first", o, p, where=rivals[o, p], doc="o runs before p")

pairs = {"each": (o, p), "where": rivals[o, p]}
model.constraint("route", start[o] + duration[o] <= start[p], each=(o, p), where=next_step[o, p])
model.constraint("before", start[o] + duration[o] <= start[p] + M * (1 - first[o, p]), **pairs)
model.constraint("after", start[p] + duration[p] <= start[o] + M * first[o, p], **pairs)
model.constraint("finished", start[o] + duration[o] <= makespan, each=o)
model.minimize(makespan, "makespan")
