"""Graph colouring, with two colours more than a greedy colouring needs."""

from factmip.facts import Name, Relation, Schema
from factmip.hybrid import Model, Sum

ends = [Name("first", references="vertices"), Name("second", references="vertices")]
schema = Schema([Relation("vertices", [Name("vertex")]), Relation("edges", ends)])
model = Model("colouring", schema, "Colour the vertices with the fewest colours, so that neighbours differ.")


def palette_size(facts):
    neighbours, colour = {vertex: set() for (vertex,) in facts.rows("vertices")}, {}
    for first, second in facts.rows("edges"):
        neighbours[first].add(second)
        neighbours[second].add(first)
    for vertex, others in neighbours.items():
        colour[vertex] = min(set(range(1, len(others) + 2)) - {colour.get(other) for other in others})
    return max(colour.values(), default=0) + 2


v = model.index("v", "vertices")
u = v.alias("u")
c = model.range("c", palette_size, "colour")
edge = model.parameter("edge", u, v, source="edges")

x = model.binary("x", v, c, output="paint")
y = model.binary("y", c, output="use")

model.constraint("painted", Sum(c, x[v, c]) == 1, each=v)
model.constraint("differ", x[u, c] + x[v, c] <= y[c], each=(u, v, c), where=edge[u, v])
model.constraint("used", x[v, c] <= y[c], each=(v, c))
model.minimize(Sum(c, y[c]), "colours")
