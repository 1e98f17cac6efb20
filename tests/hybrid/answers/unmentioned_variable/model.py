"""Right answer: infeasible (lower 5 > upper 3)"""

from factmip.facts import Name, Number, Relation, Schema
from factmip.hybrid import Model, Sum, minimize

schema = Schema([Relation("goods", [Name("good"), Number("least"), Number("most")])])
model = Model("bounds", schema)
i = model.index("i", "goods")
least, most = (model.parameter(n, i, source=f"goods.{n}") for n in ("least", "most"))
x = model.continuous("x", i, lower=least[i], upper=most[i])
model.question("possible")
model.question("cheapest", minimize(Sum(i, x[i])))
