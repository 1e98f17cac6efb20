"""Right answer: optimal 10"""

from factmip.facts import Name, Relation, Schema
from factmip.hybrid import Model, Sum

schema = Schema([Relation("years", [Name("year")])])
model = Model("years", schema)
s = model.index("s", "years")
t = s.alias("t")
x, y = model.continuous("x", s, t, upper=10, where=s < t), model.binary("y")
model.implies("off", y, Sum(t, x["a", t]) <= 0)
model.maximize(Sum((s, t), x[s, t]) + y)
