"""Right answer: optimal 0.3"""

from factmip.facts import Name, Number, Relation, Schema
from factmip.hybrid import Model, Sum

schema = Schema([Relation("goods", [Name("good"), Number("lots"), Number("most")])])
model = Model("crossed", schema)
i = model.index("i", "goods")
lots, most = (model.parameter(n, i, source=f"goods.{n}") for n in ("lots", "most"))
x = model.continuous("x", i, lower=0.1 * lots[i], upper=most[i])
model.minimize(Sum(i, x[i]))
