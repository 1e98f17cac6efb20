"""Unit commitment: which power stations run in each hour, with least times up and down."""

import math

from factmip.facts import Schema, Setting
from factmip.hybrid import Model, Sum

UNITS = {
    # least MW, most MW, hours up, hours down, cost of a start, of an hour on, of a MWh
    "coal": (150, 450, 8, 8, 4500, 1000, 16),
    "combined": (60, 250, 4, 3, 900, 700, 24),
    "gas": (20, 130, 2, 2, 250, 400, 38),
    "diesel": (5, 60, 1, 1, 40, 120, 70),
}


def daily_load(facts):
    hours = range(1, facts.settings["hours"] + 1)
    return {hour: round(520 - 260 * math.cos(2 * math.pi * (hour - 3) / 24)) for hour in hours}


model = Model("commitment", Schema([], [Setting("hours", int, 24, min=1)]))
g = model.index("g", list(UNITS), "unit")
t = model.range("t", "setting.hours", "hour")
s = t.alias("s")

least, most, up, down, start_cost, running_cost, fuel_cost = (
    model.parameter(name, g, source={unit: row[column] for unit, row in UNITS.items()})
    for column, name in enumerate(["least", "most", "up", "down", "start_cost", "running_cost", "fuel_cost"])
)
was_on = model.parameter("was_on", g, source={"coal": 1})
load = model.parameter("load", t, source=daily_load)

on, start, stop = (model.binary(name, g, t) for name in ("on", "start", "stop"))
power = model.continuous("power", g, t)

model.constraint("demand", Sum(g, power[g, t]) == load[t], each=t)
model.constraint("reserve", Sum(g, most[g] * on[g, t]) >= 1.1 * load[t], each=t)
model.constraint("at_least", power[g, t] >= least[g] * on[g, t], each=(g, t))
model.constraint("at_most", power[g, t] <= most[g] * on[g, t], each=(g, t))
model.constraint(
    "switch", on[g, t] - on[g, t - 1] - was_on[g] * t.first == start[g, t] - stop[g, t], each=(g, t)
)
model.constraint("stay_up", Sum(s, start[g, s], where=(s > t - up[g]) & (s <= t)) <= on[g, t], each=(g, t))
model.constraint(
    "stay_down", Sum(s, stop[g, s], where=(s > t - down[g]) & (s <= t)) <= 1 - on[g, t], each=(g, t)
)
model.minimize(
    Sum((g, t), start_cost[g] * start[g, t] + running_cost[g] * on[g, t] + fuel_cost[g] * power[g, t]), "cost"
)
