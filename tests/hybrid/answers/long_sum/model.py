"""Right answer: optimal 9845707059.18"""

from factmip.facts import Name, Number, Relation, Schema
from factmip.hybrid import Model, Sum

schema = Schema([Relation("bills", [Name("bill"), Number("amount")])])
model = Model("pay", schema)
i = model.index("i", "bills")
amount = model.parameter("amount", i, source="bills.amount")
x = model.continuous("x", i, upper=amount[i])
model.constraint("all", Sum(i, x[i]) == Sum(i, amount[i]))
model.minimize(Sum(i, x[i]))
