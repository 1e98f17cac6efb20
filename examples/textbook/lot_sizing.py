"""Capacitated lot sizing with set-up times."""

from factmip.facts import Integer, Name, Number, Relation, Schema, Setting
from factmip.hybrid import Model, Sum

figures = [Number(name, min=0) for name in ("unit_time", "holding_cost", "setup_time", "setup_cost")]
demands = [Name("item", references="items"), Integer("period", min=1), Number("demand", min=0)]
schema = Schema(
    [Relation("items", [Name("item"), *figures]), Relation("demands", demands, key=["item", "period"])],
    [Setting("capacity", float, min=0)],
)
model = Model("lot_sizing", schema, "Meet the demands on time, at the least cost of set-ups and stock.")

i = model.index("i", "items")
t = model.range("t", "SELECT max(period) FROM demands", "period")
unit_time = model.parameter("unit_time", i, source="items.unit_time")
holding_cost = model.parameter("holding_cost", i, source="items.holding_cost")
setup_time = model.parameter("setup_time", i, source="items.setup_time")
setup_cost = model.parameter("setup_cost", i, source="items.setup_cost")
demand = model.parameter("demand", i, t, source="demands.demand")
capacity = model.parameter("capacity", source="setting.capacity")

x = model.continuous("x", i, t, output="make")
s = model.continuous("s", i, t, output="stock")
y = model.binary("y", i, t, output="set_up")

model.constraint("balance", s[i, t - 1] + x[i, t] == demand[i, t] + s[i, t], each=(i, t))
model.constraint("ready", x[i, t] <= capacity * y[i, t], each=(i, t))
model.constraint("time", Sum(i, unit_time[i] * x[i, t] + setup_time[i] * y[i, t]) <= capacity, each=t)
model.minimize(Sum((i, t), setup_cost[i] * y[i, t] + holding_cost[i] * s[i, t]), "cost")
