"""Right answer: first 100000000003, second 3"""

from factmip.facts import Name, Number, Relation, Schema
from factmip.hybrid import Model, Sum, maximize, minimize

schema = Schema([Relation("items", [Name("item"), Number("value")])])
model = Model("ranked", schema)
i = model.index("i", "items")
value = model.parameter("value", i, source="items.value")
x = model.binary("x", i)
model.question("solve", maximize(Sum(i, value[i] * x[i]), "value"), minimize(Sum(i, x[i]), "count"))
