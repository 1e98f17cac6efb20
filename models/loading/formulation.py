"""The formulation of Solimanpur, Abazari and Sattari (2010)."""

from ...hybrid import Model, Sum, maximize, minimize
from .schema import SCHEMA
from .sweep import trace_front

model = Model(
    "loading", SCHEMA, doc="Choose jobs for a shift and give each of their operations to a machine."
)

j = model.index("j", "jobs")
o = model.index("o", "routes.operation")
m = model.index("m", "machines")

batch = model.parameter("batch", j, source="jobs.batch")
profit = model.parameter("profit", j, source="jobs.profit")
time = model.parameter("time", m, source="machines.time")
magazine = model.parameter("magazine", m, source="machines.slots")
part_of = model.parameter("part_of", j, o, source="SELECT DISTINCT job, operation FROM routes")
route = model.parameter("route", j, o, m, source="routes")
unit_time = model.parameter("unit_time", j, o, m, source="routes.unit_time")
slots = model.parameter("slots", j, o, m, source="routes.slots")
# With no profit on offer, the share earned counts as 0.
all_profit = model.parameter(
    "all_profit", source="SELECT coalesce(nullif(sum(profit * batch), 0), 1) FROM jobs"
)
all_time = model.parameter("all_time", source="SELECT sum(time) FROM machines")
weight_profit = model.parameter("weight_profit", source="setting.weight_profit")
weight_balance = model.parameter("weight_balance", source="setting.weight_balance")
min_profit = model.parameter("min_profit", source="setting.min_profit")
no_overtime = model.parameter("no_overtime", source="SELECT :overtime = 'forbidden'")
# Only rules.lp reads this: clingo cannot compare real numbers or very large ones.
model.parameter(
    "fits",
    j,
    o,
    m,
    source="SELECT job, operation, machine FROM routes JOIN machines USING (machine) JOIN jobs USING (job)"
    " WHERE routes.slots <= machines.slots AND (:overtime = 'allowed' OR batch * unit_time <= time + 1e-7)",
)

y = model.binary("y", j, doc="The job is chosen.")
x = model.integer(
    "x", j, o, m, upper=route[j, o, m], where=part_of[j, o], doc="The machine does the operation."
)
U = model.continuous("U", m, doc="The machine's idle time.")
O = model.continuous("O", m, doc="The machine's overtime.")

earned = Sum(j, profit[j] * batch[j] * y[j])
unbalance = Sum(m, U[m] + O[m])

model.constraint(
    "balance",
    Sum((j, o), batch[j] * unit_time[j, o, m] * x[j, o, m]) + U[m] - O[m] == time[m],
    each=m,
    doc="The machine's load and idle time, less its overtime, make up its time.",
)
model.constraint(
    "tool_slots",
    Sum((j, o), slots[j, o, m] * x[j, o, m]) <= magazine[m],
    each=m,
    doc="The operations' tools fit the machine's slots.",
)
model.constraint(
    "one_machine",
    Sum(m, route[j, o, m] * x[j, o, m]) == y[j],
    each=(j, o),
    where=part_of[j, o],
    doc="Each operation of a chosen job goes to one eligible machine.",
)
model.constraint("overtime", O[m] <= 0, each=m, where=no_overtime, doc="The machine works no overtime.")
model.constraint(
    "least_profit", earned >= min_profit, where=min_profit, doc="The jobs earn at least min_profit."
)

model.question(
    "load",
    maximize(weight_profit * earned / all_profit - weight_balance * unbalance / all_time),
    doc="Which jobs, on which machines, give the best weighted sum of profit and balance?",
)
model.question(
    "pareto",
    minimize(unbalance, "unbalance"),
    doc="Which pairs of unbalance and profit does no plan beat on both?",
    sweep=trace_front,
)
