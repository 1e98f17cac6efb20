"""Right answer: optimal 100 (x = 20, y = 17)"""

from factmip.facts import Name, Number, Relation, Schema
from factmip.hybrid import Model

schema = Schema([Relation("numbers", [Name("name"), Number("value")])])
model = Model("small", schema)
k = model.index("k", "numbers")
n = model.parameter("n", k, source="numbers.value")
x, y = model.integer("x", lower=2, upper=20), model.integer("y", lower=None)
model.constraint("row", x - y <= n["slack"])
model.maximize(5 * x)
