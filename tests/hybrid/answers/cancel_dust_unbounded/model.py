"""Right answer: optimal 10 (b has margin 0.8 - 0.1 - 0.7 = 0; a gives 10)"""

from factmip.facts import Name, Number, Relation, Schema
from factmip.hybrid import Model, Sum

schema = Schema(
    [Relation("goods", [Name("good"), Number("price"), Number("cost"), Number("fee"), Number("hours")])]
)
model = Model("margin", schema)
i = model.index("i", "goods")
price, cost, fee, hours = (
    model.parameter(n, i, source=f"goods.{n}") for n in ("price", "cost", "fee", "hours")
)
x = model.continuous("x", i)
model.constraint("time", Sum(i, hours[i] * x[i]) <= 10)
model.maximize(Sum(i, (price[i] - cost[i] - fee[i]) * x[i]))
