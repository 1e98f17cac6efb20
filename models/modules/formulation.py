"""The formulation of Yelles-Chaouche, Gurevsky, Brahimi and Dolgui, with the paper's equation numbers."""

from ...hybrid import Model, Sum, minimize
from . import derived
from .schema import SCHEMA

model = Model("modules", SCHEMA, "The fewest modules from which every product's line can be built.")

p = model.index("p", "task_times.product")
i = model.index("i", "task_times.task")
j = i.alias("j")
m = model.range("m", derived.modules, "module")
k = model.range("k", derived.machines, "machine")
l = model.range("l", derived.max_modules, "slot")
e = model.range("e", derived.positions, "position")

time = model.parameter("time", p, i, source="task_times.time")
precedes = model.parameter("precedes", p, i, j, source="precedes")
cycle_time = model.parameter("cycle_time", source="setting.cycle_time")
max_tasks = model.parameter("max_tasks", source=derived.max_tasks)
products = model.parameter("products", source=derived.products)
least_modules = model.parameter("least_modules", source=derived.least_modules)
most_modules = model.parameter("most_modules", source=derived.modules)
on_machine = model.parameter("on_machine", e, k, source=derived.on_machine)
in_slot = model.parameter("in_slot", e, l, source=derived.in_slot)
earliest = model.parameter("earliest", p, i, source=derived.earliest)
latest = model.parameter("latest", p, i, source=derived.latest)

s = model.binary("s", m, doc="The module is built.")
x = model.binary("x", i, m, doc="The task is in the module.")
y = model.binary("y", p, m, e, doc="The module takes this position in the product's line.")
z = model.binary("z", p, i, m, e, doc="For the product, the task is done in this module at this position.")

model.question(
    "design", minimize(Sum(m, s[m]), "modules"), doc="Which modules to build, and each product's line."
)

# (2) to (6)
model.constraint("task_in_a_module", Sum(m, x[i, m]) >= 1, each=i, doc="Some module holds the task.")
model.constraint(
    "task_copies", Sum(m, x[i, m]) <= products, each=i, doc="A task is in at most one module a product."
)
model.constraint(
    "module_placed_once", Sum(e, y[p, m, e]) <= 1, each=(p, m), doc="A line uses a module at most once."
)
model.constraint(
    "one_module_a_position", Sum(m, y[p, m, e]) <= 1, each=(p, e), doc="A position takes at most one module."
)
model.constraint(
    "task_done_once", Sum((m, e), z[p, i, m, e]) == 1, each=(p, i), doc="A line does each task exactly once."
)
model.constraint("module_built", x[i, m] <= s[m], each=(i, m), doc="A module that holds a task is built.")

# (7) to (9): z = x · y
model.constraint(
    "placed_module_works",
    z[p, i, m, e] >= x[i, m] + y[p, m, e] - 1,
    each=(p, i, m, e),
    doc="A module that is placed does all its tasks there.",
)
model.constraint(
    "needs_task_in_module",
    z[p, i, m, e] <= x[i, m],
    each=(p, i, m, e),
    doc="A module does only the tasks that it holds.",
)
model.constraint(
    "needs_module_in_place",
    z[p, i, m, e] <= y[p, m, e],
    each=(p, i, m, e),
    doc="A module works only where it is placed.",
)

# (10) to (13)
model.constraint(
    "precedence",
    Sum((m, e), e.rank * z[p, i, m, e]) <= Sum((m, e), e.rank * z[p, j, m, e]),
    each=(p, i, j),
    where=precedes[p, i, j],
    doc="A task is done no later in the line than one that it precedes.",
)
model.constraint(
    "machine_load",
    Sum((i, m, e), time[p, i] * z[p, i, m, e], where=on_machine[e, k]) <= cycle_time,
    each=(p, k),
    doc="A machine's work fits in the cycle time.",
)
model.constraint(
    "module_size", Sum(i, x[i, m]) <= max_tasks, each=m, doc="A module holds at most max_tasks tasks."
)
model.constraint(
    "module_time",
    Sum(i, time[p, i] * x[i, m]) <= cycle_time,
    each=(p, m),
    doc="A module fits in the cycle time for every product.",
)

# (14). The sum has one term: the position that is slot l of machine k.
done_there = Sum(e, z[p, i, m, e], where=on_machine[e, k] & in_slot[e, l])
model.constraint(
    "too_early",
    done_there <= 0,
    each=(p, i, m, k, l),
    where=k.rank < earliest[p, i],
    doc="A task is not on a machine so early that the work before it cannot fit.",
)
model.constraint(
    "too_late",
    done_there <= 0,
    each=(p, i, m, k, l),
    where=k.rank > latest[p, i],
    doc="A task is not on a machine so late that the work after it cannot fit.",
)

# (15), (16)
model.constraint("enough_modules", Sum(m, s[m]) >= least_modules, doc="Full modules must hold all the tasks.")
model.constraint("module_limit", Sum(m, s[m]) <= most_modules, doc="No best design has more modules.")
model.constraint(
    "modules_in_order", s[m + 1] <= s[m], each=m, where=(m + 1).exists, doc="Modules are built in order."
)
