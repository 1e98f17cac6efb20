"""Raises the bound on changed machines where few sets of them can make what is not installed.

A small covering MIP lists those sets. With all other machines held as they are, each one's LP is small.
"""

from ....hybrid import Master, Search
from .pools import Pools

MOST_SETS = 30


def rule_out_covers(search: Search, coarse: Pools) -> None:
    plant, cover = coarse.plant, Master(search)
    changed = [cover.add_column(1, lower=1 - coarse.master.upper[stays]) for stays in coarse.stays]
    for product, demand in enumerate(plant.demand):
        able = [k for k, machine in enumerate(plant.machines) if product in machine.routes]
        if demand and not any(product in plant.machines[k].installed for k in able):
            cover.add_row(able, lower=1)
    while not search.settled and not search.stopped:
        count, sets = round(search.bound or 0), list[set[int]]()
        while (outcome := cover.solve(plain=True)).status == "optimal" and outcome.values is not None:
            found = {k for k in changed if outcome.values[k] > 0.5}
            if len(found) > count:
                break
            if len(found) < count or len(sets) == MOST_SETS:
                return
            sets.append(found)
            cover.add_row([k for k in changed if k not in found], lower=1)
        if outcome.status not in ("optimal", "infeasible") or not all(
            _fails(search, coarse, each) for each in sets
        ):
            return
        if outcome.status == "infeasible":
            search.refute("covering sets")
        search.prove(count + 1, "covering sets")


def _fails(search: Search, coarse: Pools, changed: set[int]) -> bool:
    """Whether it is proven that no plan changes only machines among these."""
    master = coarse.master.copy(search)
    for k, column in enumerate(coarse.changed):
        master.upper[column] = int(k in changed)
    return master.solve(relax=True, plain=True).status == "infeasible"
