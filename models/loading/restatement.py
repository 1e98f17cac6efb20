"""The formulation for added rows and earlier plans: no machine has both idle time and overtime."""

from pathlib import Path

from ...hybrid import Restatement, Sum
from .formulation import O, U, batch, j, m, o, time, unit_time, x, y


def restate(restated: Restatement) -> None:
    restated.rules = Path(__file__).with_name("rules.lp")
    restated.link("select", y[j], {"job": j})
    restated.link("assign", x[j, o, m], {"job": j, "operation": o, "machine": m})
    if restated.raises(U, O):
        model = restated.model
        over = model.binary(restated.unused("over"), m, doc="The machine works overtime.")
        doc = "A machine has idle time or overtime, not both."
        model.constraint(restated.unused("idle_only"), U[m] <= time[m] * (1 - over[m]), each=m, doc=doc)
        row = O[m] <= Sum((j, o), batch[j] * unit_time[j, o, m] * over[m])
        model.constraint(restated.unused("overtime_only"), row, each=m, doc=doc)
