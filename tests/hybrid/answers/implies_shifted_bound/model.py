"""Right answer: optimal 10 (y = 0, x[2] = cap[1] = 10)"""

from factmip.facts import Integer, Number, Relation, Schema
from factmip.hybrid import Model, Sum

schema = Schema([Relation("periods", [Integer("period"), Number("cap")], key=["period"])])
model = Model("shifted", schema)
t = model.range("t", 2)
cap = model.parameter("cap", t, source="periods.cap")
x, y = model.continuous("x", t, upper=cap[t - 1]), model.binary("y")
model.implies("off", y, x[2] <= 0)
model.maximize(Sum(t, x[t]) + y)
