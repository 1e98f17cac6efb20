"""Right answer: unbounded (y can fall for ever)"""

from factmip.facts import Name, Number, Relation, Schema
from factmip.hybrid import Model

schema = Schema([Relation("numbers", [Name("name"), Number("value")])])
model = Model("small", schema)
k = model.index("k", "numbers")
n = model.parameter("n", k, source="numbers.value")
x, y, z = (
    model.integer("x", lower=None, upper=5),
    model.continuous("y", lower=None, upper=100),
    model.integer("z", lower=2, upper=100),
)
model.constraint("a", y + z <= n["limit"])
model.constraint("b", x <= 8)
model.minimize(8 * y)
