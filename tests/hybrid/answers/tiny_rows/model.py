"""Right answer: optimal 2 (weights 1e-7 each, capacity 2e-7)"""

from factmip.facts import Name, Number, Relation, Schema
from factmip.hybrid import Model, Sum

schema = Schema([Relation("items", [Name("item"), Number("weight")])])
model = Model("tiny", schema)
i = model.index("i", "items")
weight = model.parameter("weight", i, source="items.weight")
x = model.binary("x", i)
model.constraint("load", Sum(i, weight[i] * x[i]) <= 2.5e-7)
model.maximize(Sum(i, x[i]))
