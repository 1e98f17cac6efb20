"""The generalised assignment problem. Try: factmip solve examples/gap.py examples/gap"""

from factmip.facts import Name, Number, Relation, Schema
from factmip.hybrid import Model, Sum

agent, job = Name("agent", references="agents"), Name("job", references="jobs")
schema = Schema(
    [
        Relation("agents", [Name("agent"), Number("capacity", min=0)]),
        Relation("jobs", [Name("job")]),
        Relation("options", [agent, job, Number("profit"), Number("weight", min=0)]),
    ]
)
model = Model("gap", schema, "Give each job to one agent, within the capacities, for the most profit.")

a = model.index("a", "agents")
j = model.index("j", "jobs")

capacity = model.parameter("capacity", a, source="agents.capacity")
option = model.parameter("option", a, j, source="options")
profit = model.parameter("profit", a, j, source="options.profit")
weight = model.parameter("weight", a, j, source="options.weight")

x = model.binary("x", a, j, output="assign", doc="the agent does the job")

model.constraint("offered", x[a, j] <= option[a, j], each=(a, j), doc="Only an option can be chosen.")
model.constraint("done", Sum(a, x[a, j]) == 1, each=j, doc="Each job goes to one agent.")
model.constraint("load", Sum(j, weight[a, j] * x[a, j]) <= capacity[a], each=a, doc="No agent is overloaded.")
model.maximize(Sum((a, j), profit[a, j] * x[a, j]), "profit")
