"""The hybrid form: crews as columns, one LP, and a search only where it is fractional."""

import math

from ....hybrid import LpGuidedSearch, Search
from ....presolve import Floats
from .. import plant
from .shortage import fewest_acquisitions
from .staffing import Staffing

_PLAN, _BOUND = "crew MIP", "crew LP"


def strategy(search: Search) -> None:
    {"q1": _any_plan, "q2": fewest_acquisitions}.get(search.question, _most_profit)(search)


def _any_plan(search: Search) -> None:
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


def _most_profit(search: Search) -> None:
    ranked = search.question == "q5"
    if search.question == "q3":
        staffing = Staffing(search)
        staffing.accept_all()
    else:
        search.offer(
            {"accept": [], "place": [], "assign": [], "acquire": []}, (0, 0) if ranked else 0, "no project"
        )
        staffing = Staffing(search, plant.acquirable(search.facts), counting=ranked)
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
        master.add_row(costs, upper=reached + 1e-8 + 1e-11 * abs(reached))
    staffing.charge_only(acquisitions := staffing.add_acquisitions())
    fewest = LpGuidedSearch(
        search, master.program(), acquisitions, offer, lambda bound: search.prove(bound, _BOUND, 1)
    ).solve()
    if fewest.status == "optimal" and fewest.objective is not None:
        search.prove(fewest.objective, _PLAN, rank=1)
