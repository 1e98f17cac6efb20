"""Capacitated facility location with one source for each customer."""

from factmip.facts import Name, Number, Relation, Schema
from factmip.hybrid import Model, Sum

pair = [Name("facility", references="facilities"), Name("customer", references="customers")]
schema = Schema(
    [
        Relation("facilities", [Name("facility"), Number("capacity", min=0), Number("fixed_cost")]),
        Relation("customers", [Name("customer"), Number("demand", min=0)]),
        Relation("costs", [*pair, Number("cost")]),
    ]
)
model = Model("facility", schema, "Open facilities and serve each customer from one, at the least cost.")

f = model.index("f", "facilities")
c = model.index("c", "customers")
capacity = model.parameter("capacity", f, source="facilities.capacity")
fixed_cost = model.parameter("fixed_cost", f, source="facilities.fixed_cost")
demand = model.parameter("demand", c, source="customers.demand")
cost = model.parameter("cost", f, c, source="costs.cost")

x = model.binary("x", f, c, output="serve")
y = model.binary("y", f, output="open")

model.constraint("served", Sum(f, x[f, c]) == 1, each=c)
model.constraint("fits", Sum(c, demand[c] * x[f, c]) <= capacity[f] * y[f], each=f)
model.minimize(Sum(f, fixed_cost[f] * y[f]) + Sum((f, c), cost[f, c] * x[f, c]), "cost")
