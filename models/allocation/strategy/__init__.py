"""The hybrid form. A roomy plant yields to its LP; a tight one first needs local search and clingo."""

from ....hybrid import Search
from .. import plant
from . import roomy, tight
from .logic import StaffingLogic
from .shortage import fewest_acquisitions
from .ways import Ways

_FIRST_CONFLICTS, _CONFLICTS_ALONE = 3_000, 60_000


def strategy(search: Search) -> None:
    question = search.question
    if question in ("q4", "q5"):
        nothing = (0, 0) if question == "q5" else 0
        search.offer({"accept": [], "place": [], "assign": [], "acquire": []}, nothing, "no project")
    ways = Ways(search.facts, () if question in ("q1", "q3") else plant.acquirable(search.facts))
    exact = {"q1": roomy.any_plan, "q2": fewest_acquisitions}.get(question, roomy.most_profit)
    if not ways.operations or not (ways.are_many() or ways.are_scarce()):
        exact(search)
        return
    if question == "q2":
        search.prove(0, "counting")
    if question in ("q1", "q2", "q3"):
        tight.first_plan(search, ways)
        if not search.settled and (question == "q2" or search.best is None):
            StaffingLogic(search, ways, from_below=True).solve(_FIRST_CONFLICTS)
    if search.settled:
        return
    if question in ("q1", "q2"):
        conflicts = _CONFLICTS_ALONE if search.threads == 1 else None
        search.race(lambda own: StaffingLogic(own, ways, from_below=False).solve(conflicts), exact)
    else:
        tight.most_profit(search, ways)
