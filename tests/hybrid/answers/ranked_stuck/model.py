"""Right answer: optimal [32, 99, 3]"""

from factmip.facts import Name, Number, Relation, Schema
from factmip.hybrid import Model, Sum, minimize

schema = Schema(
    [
        Relation("plants", [Name("plant"), Number("capacity")]),
        Relation("shops", [Name("shop"), Number("demand")]),
        Relation("lanes", [Name("plant"), Name("shop"), Number("cost"), Number("co2")]),
    ]
)
model = Model("ranked", schema)
i, j = model.index("i", "plants"), model.index("j", "shops")
capacity, demand = (
    model.parameter("capacity", i, source="plants.capacity"),
    model.parameter("demand", j, source="shops.demand"),
)
cost, co2 = (model.parameter(n, i, j, source="lanes." + n) for n in ("cost", "co2"))
x, y = model.continuous("x", i, j), model.binary("y", i)
model.constraint("supply", Sum(j, x[i, j]) <= capacity[i] * y[i], each=i)
model.constraint("meet", Sum(i, x[i, j]) >= demand[j], each=j)
money, gas, plants = (
    minimize(Sum((i, j), cost[i, j] * x[i, j]), "cost"),
    minimize(Sum((i, j), co2[i, j] * x[i, j]), "co2"),
    minimize(Sum(i, y[i]), "plants"),
)
model.question("cost_co2_plants", money, gas, plants)
