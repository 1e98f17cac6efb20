"""Bin packing, with as many bins as items."""

from factmip.facts import Name, Number, Relation, Schema, Setting
from factmip.hybrid import Model, Sum

schema = Schema(
    [Relation("items", [Name("item"), Number("weight", min=0)])], [Setting("capacity", float, min=0)]
)
model = Model("bin_packing", schema, "Pack the items into the fewest bins.")

i = model.index("i", "items")
b = model.range("b", "SELECT count(*) FROM items", "bin")
weight = model.parameter("weight", i, source="items.weight")
capacity = model.parameter("capacity", source="setting.capacity")

x = model.binary("x", i, b, output="pack")
y = model.binary("y", b, output="use")

model.constraint("packed", Sum(b, x[i, b]) == 1, each=i)
model.constraint("fits", Sum(i, weight[i] * x[i, b]) <= capacity * y[b], each=b)
model.minimize(Sum(b, y[b]), "bins")
