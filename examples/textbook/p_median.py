"""The p-median problem."""

from factmip.facts import Name, Number, Relation, Schema, Setting
from factmip.hybrid import Model, Sum

distances = Relation("distances", [Name("site"), Name("town"), Number("distance", min=0)])
schema = Schema([distances], [Setting("depots", int, min=1)])
model = Model("p_median", schema, "Place so many depots that the towns are nearest to one, in total.")

s = model.index("s", "distances.site")
t = model.index("t", "distances.town")
distance = model.parameter("distance", s, t, source="distances.distance")
depots = model.parameter("depots", source="setting.depots")

x = model.binary("x", s, t, output="serve")
y = model.binary("y", s, output="open")

model.constraint("served", Sum(s, x[s, t]) == 1, each=t)
model.constraint("opened", x[s, t] <= y[s], each=(s, t))
model.constraint("counted", Sum(s, y[s]) == depots)
model.minimize(Sum((s, t), distance[s, t] * x[s, t]), "distance")
