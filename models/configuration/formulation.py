"""The formulation of Wikarek, Sitek and Nielsen (2019), in the paper's symbols and order."""

from typing import Any

from ...facts import Facts
from ...hybrid import Model, Sum, minimize
from .schema import SCHEMA


def installed(facts: Facts, question: str) -> list[tuple[Any, ...]]:
    """q2 counts machines by changing over an empty plant."""
    return [] if question == "q2" else facts.rows("installed")


def may_fall_short(facts: Facts, question: str) -> list[tuple[Any, ...]]:
    return facts.query("SELECT product FROM products WHERE penalty NOT NULL") if question == "cost" else []


model = Model(
    "configuration", SCHEMA, doc="Set up machines with tools so that every product's demand is made."
)

i = model.index("i", "products")
k = model.index("k", "machines")
j = model.index("j", "tools")

hz = model.parameter("hz", i, source="products.demand")
kz = model.parameter("kz", i, source="products.penalty")
dz = model.parameter("dz", k, source="machines.slots")
wz = model.parameter("wz", k, source="machines.max_time")
sz = model.parameter("sz", k, source="machines.min_time")
oz = model.parameter("oz", k, source="machines.changeover_cost")
uz = model.parameter("uz", j, source="tools.copies")
bz = model.parameter("bz", i, k, source="can_make")
lz = model.parameter("lz", i, k, source="can_make.time")
cz = model.parameter("cz", i, k, source="can_make.cost")
az = model.parameter("az", i, k, j, source="needs")
gz = model.parameter("gz", i, k, source=installed)
capacity = model.parameter("capacity", source="setting.capacity")
running = model.parameter(
    "running",
    k,
    source=lambda facts: [m for m, *_ in facts.rows("machines") if m not in facts.settings["down"]],
)
optional = model.parameter("optional", i, source=may_fall_short)
no_idle = model.parameter("no_idle", source="SELECT :idle_setups = 'forbidden'")
products = model.parameter("products", source="SELECT count(*) FROM products")
# Only rules.lp reads these two: clingo cannot compare real numbers or very large ones.
model.parameter(
    "too_slow",
    i,
    k,
    source="SELECT product, machine FROM can_make JOIN machines USING (machine)"
    " WHERE time > :capacity * max_time + 1e-7",
)
model.parameter(
    "too_bulky",
    i,
    k,
    source="SELECT product, machine FROM needs JOIN machines USING (machine)"
    " GROUP BY product, machine HAVING count(*) > slots",
)

X = model.integer("X", i, k, doc="Pieces of the product made on the machine.")
Y = model.binary("Y", i, k, where=~gz[i, k], doc="A set-up that is not installed is added.")
Zc = model.binary("Zc", i, k, where=gz[i, k], doc="An installed set-up is removed.")
F = model.binary("F", k, doc="The machine is changed over.")
S = model.continuous("S", i, where=optional[i], doc="Pieces by which the product falls short.")

setup = gz[i, k] + Y[i, k] - Zc[i, k]
load = Sum(i, lz[i, k] * X[i, k])

model.constraint(
    "demand", Sum(k, bz[i, k] * X[i, k]) + S[i] == hz[i], each=i, doc="The product's demand is made."
)
model.constraint("max_time", load <= capacity * wz[k], each=k, doc="The load fits the machine's usable time.")
model.constraint(
    "min_time", load >= sz[k], each=k, where=running[k], doc="The machine carries its minimum load."
)
model.constraint(
    "needs_setup",
    X[i, k] <= hz[i] * bz[i, k] * running[k] * setup,
    each=(i, k),
    doc="Only a running machine that is set up for the product makes it.",
)
model.constraint(
    "no_idle_setup",
    X[i, k] >= setup,
    each=(i, k),
    where=no_idle,
    doc="A machine makes at least one piece of each product that it is set up for.",
)
model.constraint(
    "slots",
    Sum((i, j), az[i, k, j] * setup) <= dz[k],
    each=k,
    doc="The mounted tools fit the slots of the machine's magazine.",
)
model.constraint(
    "copies",
    Sum((i, k), az[i, k, j] * setup) <= uz[j],
    each=j,
    doc="No more copies of the tool are mounted than the plant owns.",
)
model.constraint(
    "changeover",
    Sum(i, Y[i, k] + Zc[i, k]) <= products * F[k],
    each=k,
    questions=("q2", "q3", "cost"),
    doc="Adding or removing a set-up changes the machine over.",
)

model.question("q1", doc="Is there a set-up for this demand, and what runs where?")
model.question("q2", minimize(Sum(k, F[k]), "machines"), doc="With how few machines?", default=True)
model.question("q3", minimize(Sum(k, F[k]), "changeovers"), doc="With how few changeovers from installed?")
model.question("q4", doc="Does it work at this capacity?")
model.question("q5", doc="Does it work without the machines in down?")
model.question(
    "cost",
    minimize(Sum((i, k), cz[i, k] * X[i, k]) + Sum(k, oz[k] * F[k]) + Sum(i, kz[i] * S[i]), "cost"),
    doc="What is the cheapest plan, counting making, changeovers and penalties?",
)
