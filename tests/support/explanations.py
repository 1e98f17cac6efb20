"""A judge of conflicts that shares no solver with their search, and a small model as a user writes it."""

from dataclasses import replace

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp

from factmip.facts import Flag, Integer, Name, Number, Relation, Schema, Setting
from factmip.hybrid import Model, Sum
from factmip.hybrid.assembly.instance import Instance
from factmip.hybrid.assembly.matrix import build


class FullForm:
    def __init__(self, model, facts, question=None):
        self.program = build(Instance(model, facts, replace(model.ask(question), objectives=()))).program
        self.rows = {self.program.row_labels.name(row): row for row in range(self.program.constraints)}

    def has_point(self, names):
        program, rows = self.program, np.array([self.rows[name] for name in names], int)
        used = np.unique(program.matrix[rows].indices)
        part = program.take(rows, used)
        if not len(used):
            return bool((part.row_lower <= 1e-9).all() and (part.row_upper >= -1e-9).all())
        lower = np.where(part.integer, np.ceil(part.lower), part.lower)
        upper = np.where(part.integer, np.floor(part.upper), part.upper)
        constraints = LinearConstraint(part.matrix.toarray(), part.row_lower, part.row_upper)
        outcome = milp(
            np.zeros(len(used)),
            constraints=constraints,
            integrality=part.integer,
            bounds=Bounds(lower, upper),
        )
        assert outcome.status in (0, 2), outcome.message
        return outcome.status == 0

    def assert_minimal(self, conflict, every=1):
        names = [name for clash in conflict.families for name in clash.names]
        assert conflict.minimal
        assert not self.has_point(names)
        for dropped in names[::every]:
            assert self.has_point([name for name in names if name != dropped]), dropped


def crew_model():
    """Shifts need people who can work them, within their hours. Some pairs never work together."""
    person, shift = Name("person", references="people"), Name("shift", references="shifts")
    schema = Schema(
        [
            Relation("people", [Name("person"), Number("hours", min=0)]),
            Relation("shifts", [Name("shift"), Integer("heads", min=0), Number("length", min=0)]),
            Relation("can_work", [person, shift, Flag("willing", default=1)]),
            Relation(
                "feuds", [Name("one", references="people"), Name("other", references="people")], optional=True
            ),
        ],
        [Setting("ill", list, default=())],
    )
    model = Model("crew", schema)
    p, s = model.index("p", "people"), model.index("s", "shifts")
    q = p.alias("q")
    hours = model.parameter("hours", p, source="people.hours")
    heads = model.parameter("heads", s, source="shifts.heads")
    length = model.parameter("length", s, source="shifts.length")
    can = model.parameter("can", p, s, source="can_work.willing")
    feud = model.parameter("feud", p, q, source="SELECT one, other FROM feuds")
    fit = model.parameter(
        "fit",
        p,
        source=lambda facts: [name for name, _ in facts.rows("people") if name not in facts.settings["ill"]],
    )
    works = model.binary("works", p, s, where=can[p, s], doc="The person works the shift.")
    model.constraint(
        "staffed", Sum(p, fit[p] * works[p, s]) >= heads[s], each=s, doc="The shift has its people."
    )
    model.constraint(
        "rested", Sum(s, length[s] * works[p, s]) <= hours[p], each=p, doc="Nobody works too long."
    )
    model.constraint("peace", works[p, s] + works[q, s] <= 1, each=(p, q, s), where=feud[p, q])
    model.minimize(Sum((p, s), length[s] * works[p, s]), "hours")
    return model


def crew_rows(**changes):
    rows = {
        "people": [("ann", 8), ("bob", 8)],
        "shifts": [("early", 1, 8), ("late", 1, 8)],
        "can_work": [("ann", "early", 1), ("ann", "late", 1), ("bob", "late", 1)],
    }
    return rows | changes
