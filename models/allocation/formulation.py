"""The published formulation. The numbers in the comments are those of the paper's equations."""

from ...hybrid import Model, Sum, maximize, minimize
from . import plant
from .schema import SCHEMA
from .sweep import single_failures_by_default, sweep_losses

model = Model("allocation", SCHEMA, "Allocate multidimensional resources to operations on a fixed schedule.")

u = model.index("u", lambda facts: list(plant.states(facts)), "state")
w = model.index("w", "workstations")
m = model.index("m", "multidimensional_resources")
o = model.index("o", "operations")
p = model.index("p", "orders")
f = model.index("f", "properties")
g = model.range("g", lambda facts: len(plant.overlap_groups(facts)), "group")

value = model.parameter("value", p, source="orders.value")
belongs = model.parameter("belongs", o, p, source="operations", keys=("operation", "project"))
duration = model.parameter("duration", o, source="operations.duration")
units = model.parameter("units", m, source="multidimensional_resources.units")
resource_cost = model.parameter("resource_cost", m, source="multidimensional_resources.cost")
capacity = model.parameter("capacity", w, source="workstations.capacity")
workstation_cost = model.parameter("workstation_cost", w, source="workstations.cost")
needs = model.parameter("needs", o, f, source="properties_for_operations.needed")
has = model.parameter("has", m, f, source="resource_properties.has")
can_acquire = model.parameter("can_acquire", m, f, source=plant.acquirable)
allowed = model.parameter("allowed", w, m, source="possible_allocations.allowed")
resource_up = model.parameter(
    "resource_up",
    u,
    m,
    source=lambda facts: [
        (name, each) for name, state in plant.states(facts).items() for each in state.resources
    ],
)
workstation_up = model.parameter(
    "workstation_up",
    u,
    w,
    source=lambda facts: [
        (name, each) for name, state in plant.states(facts).items() for each in state.workstations
    ],
)
together = model.parameter(
    "together",
    g,
    o,
    source=lambda facts: [
        (at, each) for at, group in enumerate(plant.overlap_groups(facts), 1) for each in group
    ],
)
# Each big constant is the number of terms that it must cover.
properties = model.parameter("properties", source="SELECT count(*) FROM properties")
resources = model.parameter("resources", source="SELECT count(*) FROM multidimensional_resources")

R = model.binary("R", u, p, doc="the project runs")
K = model.binary("K", u, o, doc="the operation runs")
N = model.binary("N", m, f, doc="the resource acquires the property")
X = model.binary("X", u, m, o, f, doc="the resource supplies the property to the operation")
Y = model.binary("Y", u, m, o, doc="the resource works on the operation")
Z = model.binary("Z", u, w, o, doc="the operation is in the workstation")
Q = model.binary(
    "Q", u, w, m, o, f, doc="the resource supplies the property to the operation in the workstation"
)

model.constraint(  # (1)
    "supply",
    Sum(m, resource_up[u, m] * X[u, m, o, f]) == K[u, o],
    each=(u, o, f),
    where=needs[o, f],
    doc="One available resource supplies each property that a running operation needs.",
)
model.constraint(  # (2)
    "acquirable",
    N[m, f] <= can_acquire[m, f],
    each=(m, f),
    doc="A resource acquires only what it can.",
)
model.constraint(  # (3)
    "qualified",
    X[u, m, o, f] <= N[m, f] + has[m, f],
    each=(u, m, o, f),
    doc="A resource supplies only a property that it has or acquires.",
)
model.constraint(  # (5)
    "engaged",
    Sum(f, X[u, m, o, f]) <= properties * Y[u, m, o],
    each=(u, m, o),
    doc="A resource that supplies an operation works on it.",
)
model.constraint(  # (6)
    "not_idle",
    Sum(f, X[u, m, o, f]) >= Y[u, m, o],
    each=(u, m, o),
    doc="A resource that works on an operation supplies something.",
)
model.constraint(  # (7)
    "resource_units",
    Sum(o, together[g, o] * Y[u, m, o]) <= units[m],
    each=(u, m, g),
    doc="A resource works on no more operations at once than it has units.",
)
model.constraint(  # (9)
    "placed",
    Sum((m, f), workstation_up[u, w] * Q[u, w, m, o, f]) <= resources * properties * Z[u, w, o],
    each=(u, w, o),
    doc="An operation is in the workstation where its resources work.",
)
model.constraint(  # (10)
    "one_workstation",
    Sum(w, Z[u, w, o]) <= 1,
    each=(u, o),
    doc="An operation runs in one workstation.",
)
model.constraint(  # (11)
    "workstation_capacity",
    Sum(o, together[g, o] * Z[u, w, o]) <= capacity[w],
    each=(u, w, g),
    doc="A workstation holds no more operations at once than its capacity.",
)
model.constraint(  # (12)
    "whole_project",
    R[u, p] == K[u, o],
    each=(u, p, o),
    where=belongs[o, p],
    doc="A project runs exactly if each of its operations does.",
)
model.constraint(  # (13)
    "located",
    X[u, m, o, f] == Sum(w, allowed[w, m] * workstation_up[u, w] * Q[u, w, m, o, f]),
    each=(u, m, o, f),
    doc="A resource works in an available workstation where it is allowed.",
)
model.redundant(
    "engaged_each", X[u, m, o, f] <= Y[u, m, o], each=(u, m, o, f), doc="engaged, for one property at a time."
)
model.redundant(
    "placed_each",
    Sum(m, needs[o, f] * resource_up[u, m] * allowed[w, m] * workstation_up[u, w] * Q[u, w, m, o, f])
    <= Z[u, w, o],
    each=(u, w, o, f),
    doc="placed, for one needed property at a time.",
)
model.constraint(
    "all_projects", R[u, p] >= 1, each=(u, p), questions=("q1", "q2", "q3"), doc="Every project runs."
)
model.constraint(
    "nothing_acquired",
    Sum((m, f), N[m, f]) <= 0,
    questions=("q1", "q3"),
    doc="No resource acquires a property.",
)

count = minimize(Sum((m, f), N[m, f]), "acquisitions")  # (4)
profit = maximize(  # (8)
    Sum((u, p), value[p] * R[u, p])
    - Sum((u, m, o), resource_cost[m] * duration[o] * Y[u, m, o])
    - Sum((u, w, o), workstation_cost[w] * duration[o] * Z[u, w, o]),
    "profit",
)

model.question("q1", doc="Can all projects run with what we have?")
model.question("q2", count, doc="Which properties are missing?")
model.question(
    "q3",
    profit,
    sweep=sweep_losses,
    doc="Can all projects run without `down`, and at what profit? By default: each resource in turn.",
)
model.question("q4", profit, default=True, doc="Which projects, with which resources?")
model.question(
    "q5",
    profit,
    count,
    settings=single_failures_by_default,
    doc="How do we prepare for the loss of any resource?",
)
