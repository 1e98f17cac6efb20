"""The formulation for added rows and earlier plans: only a machine that is built turns a part."""

from pathlib import Path

from ...hybrid import Restatement, Sum
from .symbols import X, Z, d, h, j, k, l, p, r, rank, rho, turns


def restate(restated: Restatement) -> None:
    model = restated.model
    restated.rules = Path(__file__).with_name("rules.lp")
    restated.link("place", X[p, k, j, l], {"operation": p, "machine": k, "direction": j, "module": l})
    # h gives a part an orientation at every position, and a plan only on the machines that are built.
    doc = "The part has this orientation on a machine that is built."
    faces = model.binary(restated.unused("faces"), d, k, r, where=rank[d, r], doc=doc)
    model.constraint(
        restated.unused("faces_as_oriented"), faces[d, k, r] <= h[d, k, r], each=(d, k, r), doc=doc
    )
    model.constraint(restated.unused("faces_if_built"), Sum(r, faces[d, k, r]) == Z[k], each=(d, k), doc=doc)
    restated.link("orient", faces[d, k, r], {"part": d, "machine": k, "orientation": r})
    if restated.mentions(h, rho):
        _exact_reorientations(restated)


def _exact_reorientations(restated: Restatement) -> None:
    """rules.lp puts `turned` in the place of the other two families, so all three keep their names."""
    model, has_next, unbuilt = restated.model, (k + 1).exists, 1 - Z[k + 1]
    restated.drop("turned_down", "turned_up", "turned")
    doc = "A part is reoriented exactly if the next machine is built, and has it in another orientation."
    change = Sum(r, rank[d, r] * (h[d, k, r] - h[d, k + 1, r]))
    for name, signed in (("turned_down", change), ("turned_up", -change)):
        model.constraint(
            name, turns[d] * (rho[d, k] + unbuilt) >= signed, each=(d, k), where=has_next, doc=doc
        )
    model.redundant("turned", rho[d, k] + unbuilt >= h[d, k, r] - h[d, k + 1, r], each=(d, k, r), doc=doc)
    model.constraint(restated.unused("turned_if_built"), rho[d, k] <= Z[k + 1], each=(d, k), doc=doc)
    row = rho[d, k] + h[d, k, r] + h[d, k + 1, r] <= 2
    model.constraint(restated.unused("not_turned"), row, each=(d, k, r), where=has_next, doc=doc)
