"""Right answer: optimal 500 (100 of oil a, which has exactly the 35 % allowed)"""

from factmip.facts import Name, Number, Relation, Schema
from factmip.hybrid import Model, Sum

schema = Schema([Relation("oils", [Name("oil"), Number("percent"), Number("stock"), Number("profit")])])
model = Model("blend", schema)
i = model.index("i", "oils")
percent, stock, profit = (model.parameter(n, i, source=f"oils.{n}") for n in ("percent", "stock", "profit"))
x = model.continuous("x", i, upper=stock[i])
model.constraint("sulphur", Sum(i, percent[i] / 100 * x[i]) <= 0.35 * Sum(i, x[i]))

model.maximize(Sum(i, profit[i] * x[i]))
