"""Multicommodity network design with fixed charges."""

from factmip.facts import Name, Number, Relation, Schema
from factmip.hybrid import Model, Sum

figures = [Number("unit_cost"), Number("capacity", min=0), Number("fixed_cost")]
shipment = [Name("commodity"), Name("origin"), Name("destination"), Number("demand", min=0)]
schema = Schema(
    [
        Relation("arcs", [Name("arc"), Name("tail"), Name("head"), *figures], key=["arc"]),
        Relation("commodities", shipment, key=["commodity"]),
    ]
)
model = Model("network_design", schema, "Build arcs and route every commodity, at the least cost.")

a = model.index("a", "arcs")
k = model.index("k", "commodities")
n = model.index("n", "SELECT tail FROM arcs UNION SELECT head FROM arcs", "node")
unit_cost = model.parameter("unit_cost", a, source="arcs.unit_cost")
capacity = model.parameter("capacity", a, source="arcs.capacity")
fixed_cost = model.parameter("fixed_cost", a, source="arcs.fixed_cost")
leaves = model.parameter("leaves", a, n, source="SELECT arc, tail FROM arcs")
enters = model.parameter("enters", a, n, source="SELECT arc, head FROM arcs")
supply = model.parameter("supply", k, n, source="commodities.demand", keys=["commodity", "origin"])
demand = model.parameter("demand", k, n, source="commodities.demand", keys=["commodity", "destination"])

flow = model.continuous("flow", a, k)
y = model.binary("y", a, output="build")

sent = Sum(a, leaves[a, n] * flow[a, k]) - Sum(a, enters[a, n] * flow[a, k])
model.constraint("balance", sent == supply[k, n] - demand[k, n], each=(k, n))
model.constraint("built", Sum(k, flow[a, k]) <= capacity[a] * y[a], each=a)
model.minimize(Sum(a, fixed_cost[a] * y[a]) + Sum((a, k), unit_cost[a] * flow[a, k]), "cost")
