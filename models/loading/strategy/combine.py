"""clingo combines the cheapest patterns into a plan. Any other plan pays for a dearer pattern."""

import math
from collections import defaultdict
from pathlib import Path

import numpy as np

from ....hybrid import Logic, Search
from .patterns import cheapest
from .prices import BEAM, Prices
from .shop import Choice, Shop

RULES = Path(__file__).with_name("combine.lp")
# clingo may add up the weights of one plan in 32 bits.
LARGEST_SUM = 2**30
NOISE = 1e-9


def combine(
    search: Search, shop: Shop, prices: Prices, count: int, ceiling: float, conflicts: int | None = None
) -> tuple[Choice | None, float]:
    """The best plan within `ceiling` from the `count` cheapest patterns, and a bound on all plans."""
    gap = max(ceiling - prices.bound, 0) + 1e-6
    shortlist, next_extra = _shortlist(shop, prices, count, gap)
    steps = [round(worth / shop.profit_step) for worth in shop.worth.tolist()] if shop.min_profit else []
    digits = [2**place for place in range(sum(steps).bit_length())] if prices.profit else []
    scale = LARGEST_SUM / (len(shop.machines) + len(shop.worth) + len(digits)) / gap

    def weight(extra: float) -> int:
        """Rounded down, so that the bound holds; whatever is above the gap is as bad as the gap."""
        return math.floor(min(extra, 1.001 * gap) * scale)

    facts: dict[str, list[tuple[int, ...]]] = defaultdict(list)
    for number, (machine, routes, extra) in enumerate(shortlist):
        facts["pattern"].append((number, machine, weight(extra)))
        facts["does"] += [(number, each) for each in shop.machines[machine].operations[routes].tolist()]
    for job, extra in enumerate(prices.jobs.tolist()):
        facts["if_chosen" if extra > 0 else "if_left"].append((job, weight(abs(extra))))
    facts["machine"] = [(machine,) for machine in range(len(shop.machines))]
    facts["operation"] = list(enumerate(shop.job_of.tolist()))
    facts["worth"] = list(enumerate(steps))
    facts["least"] = [(round(shop.min_profit / shop.profit_step),)] if steps else []
    facts["digit"] = [(digit, weight(digit * shop.profit_step * prices.profit)) for digit in digits]

    answer = Logic(search, RULES, facts, [f"--opt-mode=opt,{weight(gap)}"]).solve(conflicts=conflicts)
    used = sorted(answer.atoms.get("use", []))
    choice = [shortlist[number][1] for (number,) in used] if answer.status == "satisfiable" else None
    least = 0.0 if not answer.exhausted else gap if choice is None else sum(answer.cost) / scale
    return choice, prices.bound + min(least, next_extra) - NOISE


def _shortlist(
    shop: Shop, prices: Prices, count: int, gap: float
) -> tuple[list[tuple[int, list[int], float]], float]:
    """(machine, routes, extra) for each of the cheapest patterns, and the least extra of any other."""
    lists, extras, next_extra = [], [], math.inf
    for machine, patterns in zip(shop.machines, prices.patterns, strict=True):
        least = patterns.least
        if count > BEAM / 4 and patterns.horizon < least + gap:
            patterns = cheapest(machine, prices.operations, 4 * count, least + gap)
        lists.append(patterns)
        extras.append(np.maximum(patterns.net - least, 0))
        next_extra = min(next_extra, max(patterns.horizon - least, 0))
    ranked = np.sort(np.concatenate(extras))
    allowed = min(gap, *ranked[count - 1 : count], math.inf)
    shortlist = [
        (machine, np.flatnonzero(patterns.takes[at]).tolist(), float(extra[at]))
        for machine, (patterns, extra) in enumerate(zip(lists, extras, strict=True))
        for at in np.flatnonzero(extra <= allowed)
    ]
    return shortlist, min([next_extra, *ranked[ranked > allowed][:1].tolist()])
