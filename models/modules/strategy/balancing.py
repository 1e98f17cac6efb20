"""Can one product's line be built at all? Products do not hinder each other, so each is asked alone."""

from dataclasses import replace
from itertools import islice
from random import Random

from ....hybrid import Search
from ..family import Family, Line, Product, singles
from .candidates import list_candidates
from .logic import Answer, Designer
from .packing import fit, in_order
from .relaxation import weigh
from .tight_line import tight_lines


def balance(search: Search, family: Family, p: int, random: Random) -> Answer:
    """Any line for product p, or a proof that the machines cannot hold one, unless the search is stopped."""
    product, count = family.products[p], len(family.tasks)
    line = fit(family, product, singles(family.everything), random, tries=min(60, 2_000 // count + 1))
    if len(line) <= family.machines:
        return Answer([line])
    if packed := _packed(search, family, product, 3_000, count // 2, random):
        return Answer([packed])
    whole = _machines_as_modules(search, family, p)
    if whole.impossible:
        return whole
    if whole.lines and not family.positions_bind:
        loads = (load for machine in whole.lines[0] for load in machine)
        return Answer([[in_order(product, singles(load)) for load in loads]])
    alone = Designer(search, family if family.positions_bind else replace(family, max_tasks=1), only=p)
    conflicts = 5_000
    while not search.stopped:
        answer = alone.design(count, conflicts)
        if answer.lines or answer.impossible:
            return answer
        line = fit(family, product, singles(family.everything), random, tries=conflicts // 25)
        if len(line) <= family.machines:
            return Answer([line])
        if packed := _packed(search, family, product, conflicts, count, random):
            return Answer([packed])
        conflicts = min(4 * conflicts, 2**30)
    return Answer()


def _packed(
    search: Search, family: Family, product: Product, tries: int, passes: int, random: Random
) -> Line | None:
    for line in islice(tight_lines(family, product, min(tries, 30_000), random), passes):
        if line or search.stopped:
            return line
    return None


def _machines_as_modules(search: Search, family: Family, p: int) -> Answer:
    """The load of a machine is one large module, so the search for few modules is one for few machines."""
    count = len(family.tasks)
    loads = replace(
        family,
        products=[family.products[p]],
        max_tasks=family.max_tasks * family.max_modules,
        machines=count,
        max_modules=count,
    )
    candidates = list_candidates(loads, most_tried=20_000)
    if candidates is None:
        return Answer()
    weighing = weigh(search, loads, candidates)
    if weighing.bound > family.machines:
        return Answer(impossible=True)
    return Designer(search, loads, weighing).design(family.machines, conflicts=20_000)
