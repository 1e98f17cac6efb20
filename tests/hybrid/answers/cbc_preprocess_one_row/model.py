"""Right answer: optimal 3.081081 (trucks = 6, load = 167/37)"""

from factmip.facts import Name, Number, Relation, Schema
from factmip.hybrid import Model

schema = Schema([Relation("numbers", [Name("name"), Number("value")])])
model = Model("small", schema)
k = model.index("k", "numbers")
n = model.parameter("n", k, source="numbers.value")
load, trucks = model.continuous("load", upper=5), model.integer("trucks", upper=100)
model.constraint("room", n["weight"] * load + n["tare"] <= n["capacity"] * trucks)
model.maximize(6 * load - 4 * trucks)
