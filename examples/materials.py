"""Material requirements planning: order each item early enough for its lead time, at the least cost."""

from factmip.hybrid import Model, Sum

model = Model("materials")
i = model.index("i", ["bicycle", "frame", "wheel", "spoke"], "item")
j = i.alias("j")
t = model.range("t", 8, "week")

lead = model.parameter("lead", i, source={"bicycle": 1, "frame": 2, "wheel": 1, "spoke": 2})
stock0 = model.parameter("stock0", i, source={"bicycle": 10, "wheel": 20, "spoke": 500})
holding = model.parameter("holding", i, source={"bicycle": 5, "frame": 2, "wheel": 1, "spoke": 0.01})
ordering = model.parameter("ordering", i, source={"bicycle": 120, "frame": 90, "wheel": 60, "spoke": 20})
largest = model.parameter("largest", i, source={"bicycle": 80, "frame": 80, "wheel": 160, "spoke": 6000})
demand = model.parameter("demand", i, t, source={"bicycle": {2: 10, 5: 20, 6: 15, 8: 40}})
# How many of the first item go into one of the second.
uses = model.parameter(
    "uses", i, j, source={("frame", "bicycle"): 1, ("wheel", "bicycle"): 2, ("spoke", "wheel"): 36}
)

order = model.continuous("order", i, t)
placed = model.binary("placed", i, t)
stock = model.continuous("stock", i, t)

model.constraint(
    "balance",
    stock0[i] * t.first + stock[i, t - 1] + order[i, t - lead[i]]
    == demand[i, t] + Sum(j, uses[i, j] * order[j, t]) + stock[i, t],
    each=(i, t),
    doc="What is in stock or arrives is sold, built into other items, or kept.",
)
model.constraint("lot", order[i, t] <= largest[i] * placed[i, t], each=(i, t))
model.minimize(Sum((i, t), ordering[i] * placed[i, t] + holding[i] * stock[i, t]), "cost")
