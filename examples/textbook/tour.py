"""The travelling salesman, with the positions of Miller, Tucker and Zemlin."""

from factmip.facts import Name, Number, Relation, Schema
from factmip.hybrid import Model, Sum

ends = [Name("origin", references="cities"), Name("destination", references="cities")]
schema = Schema([Relation("cities", [Name("city")]), Relation("roads", [*ends, Number("distance")])])
model = Model("tour", schema, "Visit every city once on the shortest round trip.")

i = model.index("i", "cities")
j = i.alias("j")
distance = model.parameter("distance", i, j, source="roads.distance")
n = model.parameter("n", source="SELECT count(*) FROM cities")

x = model.binary("x", i, j, where=i != j, output="drive")
u = model.continuous("u", i, upper=n - 1, output="position")

away = (i != j) & ~i.first & ~j.first
model.constraint("leave", Sum(j, x[i, j]) == 1, each=i)
model.constraint("enter", Sum(i, x[i, j]) == 1, each=j)
model.constraint("later", u[i] - u[j] + n * x[i, j] <= n - 1, each=(i, j), where=away)
model.minimize(Sum((i, j), distance[i, j] * x[i, j]), "length")
