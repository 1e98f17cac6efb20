"""Generalised assignment at the least cost."""

from factmip.facts import Name, Number, Relation, Schema
from factmip.hybrid import Model, Sum

pair = [Name("agent", references="agents"), Name("job")]
schema = Schema(
    [
        Relation("agents", [Name("agent"), Number("capacity", min=0)]),
        Relation("options", [*pair, Number("cost"), Number("weight", min=0)]),
    ]
)
model = Model("assignment", schema, "Give each job to one agent, within the capacities, at the least cost.")

a = model.index("a", "agents")
j = model.index("j", "options.job")
capacity = model.parameter("capacity", a, source="agents.capacity")
option = model.parameter("option", a, j, source="options")
cost = model.parameter("cost", a, j, source="options.cost")
weight = model.parameter("weight", a, j, source="options.weight")

x = model.binary("x", a, j, output="assign")

model.constraint("offered", x[a, j] <= option[a, j], each=(a, j))
model.constraint("done", Sum(a, x[a, j]) == 1, each=j)
model.constraint("load", Sum(j, weight[a, j] * x[a, j]) <= capacity[a], each=a)
model.minimize(Sum((a, j), cost[a, j] * x[a, j]), "cost")
