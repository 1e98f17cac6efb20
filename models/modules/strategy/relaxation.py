"""The linear relaxation of covering the tasks with candidate modules, on CBC. Its duals weigh the tasks."""

from math import inf

from ....hybrid import Master, Search
from ..family import Family, members
from .candidates import Candidates, Weighing


def weigh(search: Search, family: Family, candidates: Candidates) -> Weighing:
    master = Master(search)
    for _ in family.tasks:
        master.add_row(lower=1)
    for module, share in (dict.fromkeys(candidates.own, 0.5) | dict.fromkeys(candidates.shared, 1.0)).items():
        master.add_column(cost=1, upper=inf, rows=dict.fromkeys(members(module), share))
    duals = master.solve(relax=True, plain=True).duals
    # Any weights are sound, so an LP cut short by the time limit only weakens the bound.
    return Weighing.of(
        candidates, [1 / family.max_tasks] * len(family.tasks) if duals is None else duals.tolist()
    )
