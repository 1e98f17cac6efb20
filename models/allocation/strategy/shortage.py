"""q2 in the hybrid form: choose acquisitions for the operations that lack a crew, and try them on all.

Leaving operations out is a relaxation, so the fewest acquisitions for some of them is a bound. An operation
joins when the acquisitions so far leave it without a crew; after it, those that overlap it do.
"""

from collections import defaultdict

from ....hybrid import LpGuidedSearch, Search
from ....presolve import Floats
from .. import plant
from .staffing import Staffing

_PLAN, _BOUND = "crew MIP", "MIP on the operations that lack a crew"
_FIRST_OPERATIONS = 8


def fewest_acquisitions(search: Search) -> None:
    operations = {row[0] for row in search.facts.rows("operations")}
    everything = dict.fromkeys(plant.states(search.facts), operations)
    short: dict[str, set[str]] = {}
    acquired: list[tuple[str, str]] | None = []
    search.prove(0, "counting")
    while acquired is not None and short != everything:
        staffing = Staffing(search, acquired, only=everything)
        stranded = _stranded(staffing)
        if not stranded and not _fails(search, staffing):
            return
        grown = dict(short)
        for state, found in stranded.items():
            known = short.get(state, set())
            news = (
                found - known
                or _with_neighbours(search, found) - known
                or _with_neighbours(search, known) - known
            )
            grown[state] = known.union(sorted(news)[: _FIRST_OPERATIONS + len(known)])
        short = everything if grown == short else grown
        acquired = _acquisitions_for(search, short, offering=short == everything)


def _stranded(staffing: Staffing) -> dict[str, set[str]]:
    """The operations that the LP leaves out when it runs as many as it can."""
    staffing.charge_only(staffing.accepts.values(), -1)
    outcome = staffing.master.solve(relax=True, plain=True)
    stranded: dict[str, set[str]] = defaultdict(set)
    for (state, operation), column in staffing.accepts.items():
        if outcome.values is not None and outcome.values[column] < 1 - 1e-6:
            stranded[state].add(operation)
    return stranded


def _fails(search: Search, staffing: Staffing) -> bool:
    staffing.accept_all()
    staffing.charge_only([])
    guided = LpGuidedSearch(
        search, staffing.master.program(), on_values=lambda values: _offer(search, staffing, values)
    )
    return guided.solve().status == "infeasible"


def _offer(search: Search, staffing: Staffing, values: Floats) -> None:
    plan, projects = staffing.plan(values), search.facts.rows("orders")
    plan["accept"] = [
        {"state": state, "project": row[0]} for state in plant.states(search.facts) for row in projects
    ]
    search.offer(plan, len(plan["acquire"]), _PLAN)


def _acquisitions_for(
    search: Search, short: dict[str, set[str]], offering: bool
) -> list[tuple[str, str]] | None:
    staffing = Staffing(search, plant.acquirable(search.facts), counting=True, only=short)
    staffing.accept_all()
    staffing.charge_only(acquisitions := staffing.add_acquisitions())
    program = staffing.master.program()
    outcome = LpGuidedSearch(
        search,
        program,
        acquisitions,
        lambda values: _offer(search, staffing, values) if offering else None,
        lambda bound: search.prove(bound, _BOUND),
    ).solve()
    if outcome.status == "infeasible":
        search.refute(_BOUND)
    if outcome.status != "optimal" or outcome.values is None:
        return None
    acquired = [(row["resource"], row["property"]) for row in staffing.plan(outcome.values)["acquire"]]
    search.prove(len(acquired), _BOUND)
    return acquired


def _with_neighbours(search: Search, operations: set[str]) -> set[str]:
    return operations.union(
        *(group for group in plant.overlap_groups(search.facts) if operations.intersection(group))
    )
