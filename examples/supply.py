"""A supply network with several commodities. Try: factmip compare examples/supply.py examples/supply

The model is dense, with a flow for every commodity between every two sites. The derived rules keep only the
flows that run along a lane and can still reach a site that wants the commodity.
"""

from factmip.facts import Name, Number, Relation, Schema
from factmip.hybrid import Model, Sum

site, commodity = Name("site", references="sites"), Name("commodity", references="commodities")
ends = [Name("origin", references="sites"), Name("destination", references="sites")]
schema = Schema(
    [
        Relation("sites", [Name("site")]),
        Relation("commodities", [Name("commodity")]),
        Relation("lanes", [*ends, Number("capacity", min=0), Number("cost", min=0)]),
        Relation("supplies", [site, commodity, Number("amount", min=0), Number("price", min=0)]),
        Relation("demands", [site, commodity, Number("amount", min=0)]),
    ]
)
model = Model("supply", schema, "Buy and ship commodities over shared lanes, at the least cost.")

i = model.index("i", "sites")
j = i.alias("j")
k = model.index("k", "commodities")

capacity = model.parameter("capacity", i, j, source="lanes.capacity")
cost = model.parameter("cost", i, j, source="lanes.cost")
stock = model.parameter("stock", i, k, source="supplies.amount")
price = model.parameter("price", i, k, source="supplies.price")
demand = model.parameter("demand", i, k, source="demands.amount")

buy = model.continuous("buy", i, k, upper=stock[i, k])
ship = model.continuous("ship", i, j, k)

model.constraint(
    "balance",
    buy[i, k] + Sum(j, ship[j, i, k]) - Sum(j, ship[i, j, k]) >= demand[i, k],
    each=(i, k),
    doc="What a site buys and receives covers what it sends on and needs.",
)
model.constraint(
    "lane",
    Sum(k, ship[i, j, k]) <= capacity[i, j],
    each=(i, j),
    doc="The commodities share a lane's capacity.",
)
model.minimize(Sum((i, k), price[i, k] * buy[i, k]) + Sum((i, j, k), cost[i, j] * ship[i, j, k]), "cost")
