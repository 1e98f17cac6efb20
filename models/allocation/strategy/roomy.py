"""A plant with room to spare: crews as columns, one LP, and a search only where it is fractional."""

import math
from collections.abc import Mapping

from ....hybrid import LpGuidedSearch, Search
from ....presolve import Floats, tolerances
from .. import plant
from .staffing import Shortlist, Staffing

_PLAN, _BOUND = "crew MIP", "crew LP"


def any_plan(search: Search) -> None:
    staffing = Staffing(search)
    staffing.accept_all()
    staffing.charge_only([])
    guided = LpGuidedSearch(
        search,
        staffing.master.program(),
        on_values=lambda values: search.offer(staffing.plan(values), None, _PLAN),
    )
    if guided.solve().status == "infeasible":
        search.refute(_PLAN)


def most_profit(search: Search, shortlists: Mapping[str, Shortlist] | None = None) -> None:
    """`shortlists` must hold every optimal plan."""
    ranked = search.question == "q5"
    if search.question == "q3":
        staffing = Staffing(search)
        staffing.accept_all()
    else:
        staffing = Staffing(search, plant.acquirable(search.facts), counting=ranked, shortlists=shortlists)
    master, program = staffing.master, staffing.master.program()

    def offer(values: Floats) -> None:
        plan, profit = staffing.plan(values), -program.objective(values[: program.variables])
        search.offer(plan, (profit, len(plan["acquire"])) if ranked else profit, _PLAN)

    guided = LpGuidedSearch(
        search, program, list(staffing.accepts.values()), offer, lambda bound: search.prove(-bound, _BOUND)
    )
    outcome = guided.solve()
    if outcome.status in ("optimal", "infeasible"):
        search.prove(-math.inf if outcome.objective is None else -outcome.objective, _PLAN)
    if not ranked or outcome.status != "optimal" or outcome.values is None:
        return
    search.prove(0, "counting", rank=1)
    narrowed, parts = guided.among_optima(outcome.values)
    master.lower, master.upper = narrowed.lower.tolist(), narrowed.upper.tolist()
    # These parts are independent while acquisitions are free, so each must keep its own optimum.
    for columns in parts:
        reached = float(program.cost[columns] @ outcome.values[columns])
        costs = {column: master.cost[column] for column in columns.tolist()}
        master.add_row(costs, upper=reached + tolerances.bound_slack(reached))
    staffing.charge_only(acquisitions := staffing.add_acquisitions())
    fewest = LpGuidedSearch(
        search, master.program(), acquisitions, offer, lambda bound: search.prove(bound, _BOUND, 1)
    ).solve()
    if fewest.status == "optimal" and fewest.objective is not None:
        search.prove(fewest.objective, _PLAN, rank=1)
