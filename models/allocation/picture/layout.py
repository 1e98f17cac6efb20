"""Stands in for a schedule: steps in which operations meet exactly if they overlap.

Each step is a maximal set of operations that all overlap. If the overlaps come from a real schedule, the
steps have an order in which every operation is in one piece, and it is found here.
"""

from collections import defaultdict
from collections.abc import Sequence
from itertools import groupby

Span = tuple[float, float]
Steps = frozenset[int]


def lay_out(cliques: Sequence[Sequence[str]]) -> dict[str, list[Span]]:
    """Each operation's pieces, where step n lasts from n to n + 1, counting from 1."""
    steps_of: dict[str, set[int]] = defaultdict(set)
    for step, clique in enumerate(cliques):
        for operation in clique:
            steps_of[operation].add(step)
    long = dict.fromkeys(frozenset(steps) for steps in steps_of.values() if len(steps) > 1)
    order = _consecutive(frozenset(range(len(cliques))), sorted(long, key=len, reverse=True))
    position = {step: at for at, step in enumerate(order, 1)}
    return {
        operation: _pieces(sorted(map(position.__getitem__, steps))) for operation, steps in steps_of.items()
    }


def _pieces(positions: list[int]) -> list[Span]:
    runs = (
        [pair[1] for pair in run] for _, run in groupby(enumerate(positions), lambda pair: pair[1] - pair[0])
    )
    return [(run[0], run[-1] + 1) for run in runs]


def _consecutive(steps: Steps, sets: list[Steps]) -> list[int]:
    """An order in which each of the sets, largest first, is unbroken, if there is one."""
    order: list[int] = []
    pending = [(steps, sets)]
    while pending:
        steps, sets = pending.pop()
        sets = [each for each in sets if each < steps]
        chains = []
        while sets:
            chain, sets, inside = _chain(sets)
            steps -= frozenset().union(*chain)
            chains.append([(part, inside) for part in chain])
        if not chains:
            order += sorted(steps)
            continue
        chains += [[(frozenset({step}), [])] for step in steps]
        chains.sort(key=lambda chain: min(min(part) for part, _ in chain))
        pending += reversed([link for chain in chains for link in chain])
    return order


def _chain(sets: list[Steps]) -> tuple[list[Steps], list[Steps], list[Steps]]:
    """The parts that the first set and those that interlock with it force into a row.

    Also the sets that lie outside that row, and those that lie inside one of its parts.
    """
    placed, rest, chain, covered = [sets[0]], sets[1:], [sets[0]], sets[0]
    for known in placed:
        crossing = [each for each in rest if each & known and not (each <= known or known <= each)]
        rest = [each for each in rest if each not in crossing]
        for each in crossing:
            chain, covered = _refined(chain, each, each - covered), covered | each
        placed += crossing
    return chain, [each for each in rest if not each & covered], [each for each in rest if each & covered]


def _refined(chain: list[Steps], new: Steps, fresh: Steps) -> list[Steps]:
    touched = [at for at, part in enumerate(chain) if part & new]
    first, last = touched[0], touched[-1]
    if fresh and not (last == len(chain) - 1 and (first == last or chain[last] <= new)):
        chain, first = chain[::-1], len(chain) - 1 - last
        last = len(chain) - 1 - touched[0]
    chain = list(chain)
    if not fresh:
        chain[last : last + 1] = [chain[last] & new, chain[last] - new]
    chain[first : first + 1] = [chain[first] - new, chain[first] & new]
    return [part for part in (*chain, fresh) if part]
