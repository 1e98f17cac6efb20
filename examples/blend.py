"""The cheapest 100 kg of feed that has enough protein and not too much fibre."""

from factmip.hybrid import Model, Sum

COST = {"maize": 0.30, "soy": 0.90, "oats": 0.25, "fishmeal": 1.60}  # a kilogram
PROTEIN = {"maize": 0.09, "soy": 0.45, "oats": 0.12, "fishmeal": 0.60}
FIBRE = {"maize": 0.02, "soy": 0.06, "oats": 0.11, "fishmeal": 0.01}

model = Model("blend")
i = model.index("i", list(COST), "ingredient")
cost = model.parameter("cost", i, source=COST)
protein = model.parameter("protein", i, source=PROTEIN)
fibre = model.parameter("fibre", i, source=FIBRE)

use = model.continuous("use", i, doc="Kilograms in the blend.")

model.constraint("weight", Sum(i, use[i]) == 100)
model.constraint("least_protein", Sum(i, protein[i] * use[i]) >= 22)
model.constraint("most_fibre", Sum(i, fibre[i] * use[i]) <= 5)
model.minimize(Sum(i, cost[i] * use[i]), "cost")
