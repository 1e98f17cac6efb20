"""The sets, parameters and variables of the flow line. Letters are the paper's."""

from collections.abc import Callable, Iterator
from typing import Any

from ...facts import Facts
from ...hybrid import Model, per_facts
from .line import line_of
from .schema import SCHEMA
from .timing import Load, steps

model = Model("flowline", SCHEMA, "The cheapest line of reconfigurable machines for batch production.")


@per_facts
def _steps(facts: Facts) -> dict[int, tuple[Load, int]]:
    return dict(enumerate(steps(facts, facts.settings["max_machines"]).items(), 1))


def _loads(facts: Facts) -> list[tuple[int, str, int]]:
    return [(step, *at) for step, (load, _) in _steps(facts).items() for at in load]


def _ranks(facts: Facts) -> Iterator[tuple[str, str, int]]:
    for part, orientations in line_of(facts).orientations.items():
        yield from ((part, orientation, rank) for rank, orientation in enumerate(orientations, 1))


def _cliques(level: str) -> Callable[[Facts], Any]:
    def members(facts: Facts) -> list[tuple[int, str]]:
        line = line_of(facts)
        return [(c, line.groups[g][0]) for c, clique in enumerate(line.cliques[level], 1) for g in clique]

    return members


def _pairs(relation: str, *levels: str) -> str:
    return f"SELECT first, second FROM {relation} WHERE level IN ({', '.join(map(repr, levels))})"


p = model.index("p", "operations", order="rows")
q = p.alias("q")
d = model.index("d", "orientations.part")
s = model.index("s", "operations.side")
r = model.index("r", "orientations.orientation")
k = model.range("k", "setting.max_machines", "machine")
j = model.range("j", 4, "direction")
l = model.range("l", "setting.max_modules", "module")
n = model.range("n", lambda facts: len(_steps(facts)), "step")
c = model.range("c", lambda facts: max(map(len, line_of(facts).cliques.values())), "clique")

cost_machine, cost_turret, cost_module, cost_spindle_box, cost_single_spindle, cost_reorientation = (
    model.parameter(f"cost_{item}", source=f"setting.cost_{item}")
    for item in ("machine", "turret", "module", "spindle_box", "single_spindle", "reorientation")
)
max_machines, max_modules, available_time, rotation_time, transfer_time = (
    model.parameter(name, source=f"setting.{name}")
    for name in ("max_machines", "max_modules", "available_time", "rotation_time", "transfer_time")
)

allows = model.parameter("allows", p, j, source="directions")
of_part = model.parameter("of_part", p, d, source="operations", keys=("operation", "part"))
on_side = model.parameter("on_side", p, d, s, source="operations", keys=("operation", "part", "side"))
reaches = model.parameter("reaches", d, r, s, j, source="orientations")
rank = model.parameter("rank", d, r, source=_ranks)
precedes = model.parameter("precedes", p, q, source="precedes")
one_module = model.parameter("one_module", p, q, source=_pairs("together", "spindle", "module"))
one_head = model.parameter("one_head", p, q, source=_pairs("together", "turret"))
one_machine = model.parameter("one_machine", p, q, source=_pairs("together", "machine"))
two_modules = model.parameter("two_modules", p, q, source=_pairs("apart", "module"))
no_turret = model.parameter("no_turret", p, q, source=_pairs("apart", "turret"))
two_machines = model.parameter("two_machines", p, q, source=_pairs("apart", "machine"))

_OF_ONE_PART = "FROM operations a JOIN operations b ON a.part = b.part AND a.rowid <= b.rowid"
_TIME = "max(a.stroke, b.stroke) / min(a.feed_max, b.feed_max) + :approach_time"
_PAIR = "SELECT a.operation, b.operation"
no_feed = model.parameter(
    "no_feed", p, q, source=f"{_PAIR} {_OF_ONE_PART} WHERE a.feed_min > b.feed_max OR b.feed_min > a.feed_max"
)
t = model.parameter("t", p, q, source=f"{_PAIR}, {_TIME} {_OF_ONE_PART}")
occurs = model.parameter("occurs", n, source=lambda facts: {n: kind[1] for n, kind in _steps(facts).items()})
loaded = model.parameter("loaded", n, d, k, source=_loads)

_SIDES = "SELECT part, side, count(*) AS size FROM operations GROUP BY part, side"
side_size = model.parameter("side_size", d, s, source=_SIDES)
M = model.parameter(
    "M", source=f"SELECT sum(top) FROM (SELECT max(size) AS top FROM ({_SIDES}) GROUP BY part)"
)
N = model.parameter("N", source="SELECT count(*) FROM operations")
batches = model.parameter("batches", source="SELECT count(*) FROM batches")
turns = model.parameter(
    "turns", d, source="SELECT part, count(DISTINCT orientation) FROM orientations GROUP BY part"
)

# Read by rules.lp, which cannot compare real numbers, and by the rows that it adds.
model.parameter("time_rank", p, q, source=f"{_PAIR}, dense_rank() OVER (ORDER BY {_TIME}) {_OF_ONE_PART}")
module_rival = model.parameter("module_rival", c, p, source=_cliques("module"))
head_rival = model.parameter("head_rival", c, p, source=_cliques("head"))
machine_rival = model.parameter("machine_rival", c, p, source=_cliques("machine"))

X = model.binary("X", p, k, j, l, doc="The operation is in this module.")
Y = model.binary("Y", k, j, l, doc="The module exists.")
S = model.binary("S", k, j, doc="The head is a single spindle.")
B = model.binary("B", k, j, doc="The head is a spindle box.")
W = model.binary("W", d, s, k, j, where=side_size[d, s], doc="The head works this side of the part.")
Z = model.binary("Z", k, doc="The machine is used.")
h = model.binary("h", d, k, r, where=rank[d, r], doc="The part has this orientation on the machine.")
rho = model.binary("rho", d, k, where=(k + 1).exists, doc="The part is reoriented after the machine.")
F = model.continuous("F", d, k, j, l, doc="The module's time on the part.")
T = model.continuous("T", d, k, doc="The machine's time on the part, without the transfer.")
D = model.continuous("D", n, doc="The duration of a step of this kind.")
