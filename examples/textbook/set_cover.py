"""Weighted set covering."""

from factmip.facts import Name, Number, Relation, Schema
from factmip.hybrid import Model, Sum

schema = Schema(
    [
        Relation("subsets", [Name("subset"), Number("cost")]),
        Relation("covers", [Name("subset", references="subsets"), Name("element")]),
    ]
)
model = Model("set_cover", schema, "Cover every element with the cheapest subsets.")

s = model.index("s", "subsets")
e = model.index("e", "covers.element")
cost = model.parameter("cost", s, source="subsets.cost")
covers = model.parameter("covers", s, e, source="covers")

x = model.binary("x", s, output="take")

model.constraint("covered", Sum(s, covers[s, e] * x[s]) >= 1, each=e)
model.minimize(Sum(s, cost[s] * x[s]), "cost")
