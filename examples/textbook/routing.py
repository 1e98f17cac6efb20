"""Capacitated vehicle routing, with a load at each stop. The first stop is the depot."""

from factmip.facts import Name, Number, Relation, Schema, Setting
from factmip.hybrid import Model, Sum

ends = [Name("origin", references="stops"), Name("destination", references="stops")]
schema = Schema(
    [
        Relation("stops", [Name("stop"), Number("demand", min=0)]),
        Relation("roads", [*ends, Number("distance")]),
    ],
    [Setting("capacity", float, min=0)],
)
model = Model(
    "routing", schema, "Serve every stop from the depot, on the shortest trips that the vans can carry."
)

i = model.index("i", "stops")
j = i.alias("j")
demand = model.parameter("demand", i, source="stops.demand")
distance = model.parameter("distance", i, j, source="roads.distance")
capacity = model.parameter("capacity", source="setting.capacity")

x = model.binary("x", i, j, where=i != j, output="drive")
load = model.continuous("load", i, lower=demand[i], upper=capacity)

away = (i != j) & ~i.first & ~j.first
model.constraint("leave", Sum(j, x[i, j]) == 1, each=i, where=~i.first)
model.constraint("enter", Sum(i, x[i, j]) == 1, each=j, where=~j.first)
model.constraint(
    "carried", load[j] >= load[i] + demand[j] - capacity * (1 - x[i, j]), each=(i, j), where=away
)
model.minimize(Sum((i, j), distance[i, j] * x[i, j]), "length")
