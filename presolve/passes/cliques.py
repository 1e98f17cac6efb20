"""Passes on cliques: sets of binary literals of which at most one can be raised.

A set of literals is a Python integer with a bit for each, so that a union or an intersection is one step.
"""

from collections.abc import Iterator
from functools import reduce
from operator import or_

import numpy as np

from ..budget import Budget
from ..program import Flags, Ints
from ..proposals import AddTerms, DropRows, Fix, Proposal, Remark, Tighten
from ..whole import Whole

# So many bits are combined in the time that it takes to read a term.
_BITS_A_TERM = 10_000
_MOST_BITS = 2e9


class _Conflicts:
    """Which literals exclude each other, by the inequalities in which any two of them are too heavy."""

    def __init__(self, view: Whole, budget: Budget) -> None:
        table = self.table = view.inequalities
        owner, self.binary = table.owner, view.binary[table.literal >> 1]
        heavy = self.binary & (2 * table.weight > (table.slack + table.noise + table.tolerance)[owner])
        count = table.runs.total(heavy.astype(np.int64))
        heavy &= count[owner] > 1
        # The inequalities that say no more than that their literals are a clique.
        light = table.runs.total(table.weight, np.maximum) <= table.slack
        self.pure: Flags = (count == table.runs.count) & (count > 1) & light
        self.literals, bits = np.unique(table.literal[heavy], return_inverse=True)
        self.bit_of = np.full(len(table.least), -1)
        self.bit_of[self.literals] = np.arange(len(self.literals))
        self._budget, self._step = budget, 1 + len(self.literals) / _BITS_A_TERM
        held = len(self.literals) * (len(self.literals) + np.count_nonzero(count > 1))
        self.usable = 0 < held <= _MOST_BITS and budget.spend(len(bits) * self._step)
        self.members: dict[int, int] = {}
        self.cliques_of: list[list[int]] = [[] for _ in self.literals] if self.usable else []
        self._rivals: dict[int, int] = {}
        for side, bit in zip(owner[heavy].tolist(), bits.tolist(), strict=True) if self.usable else ():
            self.members[side] = self.members.get(side, 0) | 1 << bit
            self.cliques_of[bit].append(side)

    def rivals(self, bit: int) -> int:
        if bit not in self._rivals:
            self._rivals[bit] = reduce(or_, map(self.members.__getitem__, self.cliques_of[bit])) ^ 1 << bit
        return self._rivals[bit]

    def common_rivals(self, bits: list[int]) -> int:
        common = -1
        for bit in bits:
            common &= self.rivals(bit)
            if not common or not self._budget.spend(self._step):
                return 0
        return common

    def bits(self, side: int, flip: int = 0) -> list[int]:
        literals = self.table.literal[self.table.starts[side] : self.table.starts[side + 1]]
        found: list[int] = self.bit_of[literals ^ flip].tolist()
        return found


def _each_bit(bits: int) -> Iterator[int]:
    while bits:
        yield (highest := bits.bit_length() - 1)
        bits ^= 1 << highest


def cliques(view: Whole, budget: Budget) -> Iterator[Proposal]:
    """If a row needs one of its literals, a literal that excludes them all cannot be raised."""
    if not view.binary.any():
        return
    table = view.inequalities
    needy = table.runs.total(view.binary[table.literal >> 1], np.logical_and)
    needy &= table.excess > table.excess_noise + table.tolerance
    if not needy.any() or not (conflicts := _Conflicts(view, budget)).usable:
        return
    needy &= table.runs.total(conflicts.bit_of[table.literal ^ 1] >= 0, np.logical_and)
    barred: dict[int, int] = {}
    for side in needy.nonzero()[0].tolist():
        for bit in _each_bit(conflicts.common_rivals(conflicts.bits(side, flip=1))):
            barred.setdefault(bit, side)
    if barred:
        literals, rows = conflicts.literals[list(barred)], table.row[list(barred.values())]
        values = (literals & 1).astype(float)
        yield Tighten(literals >> 1, values, values, np.zeros(len(rows)), rows)
        reason = "{column} = {value}, as its other value would exclude every way to meet {row}"
        yield Fix(literals >> 1, values, reason, rows)


def clique_merging(view: Whole, budget: Budget) -> Iterator[Proposal]:
    """A clique's row takes in literals that exclude all of its own, if it then replaces other rows."""
    if not view.binary.any():
        return
    table = view.inequalities
    even = table.runs.total(table.weight, np.minimum) == table.runs.total(table.weight, np.maximum)
    one_sided = np.isinf(view.row_upper - view.row_lower)[table.place]
    even &= one_sided & (table.slack == table.runs.total(table.weight, np.maximum))
    if even.sum() < 2 or not (conflicts := _Conflicts(view, budget)).usable:
        return
    sides = (conflicts.pure & even).nonzero()[0]
    waiting = dict.fromkeys(sides[np.argsort(-table.runs.count[sides], kind="stable")].tolist())
    replaced: dict[int, int] = {}
    added: list[tuple[int, int]] = []
    for side in list(waiting):
        if side not in waiting or budget.left < 0:
            continue
        del waiting[side]
        own, extra = conflicts.bits(side), []
        common = conflicts.common_rivals(own)
        while common:
            extra.append(common.bit_length() - 1)
            common &= conflicts.rivals(extra[-1])
        outside = ~reduce(or_, (1 << bit for bit in extra), conflicts.members[side])
        near = [other for bit in extra for other in conflicts.cliques_of[bit] if other in waiting]
        budget.spend(len(near) + len(extra))
        inside = [other for other in dict.fromkeys(near) if not conflicts.members[other] & outside]
        columns = conflicts.literals[own + extra] >> 1 if inside else ()
        if inside and len(set(columns)) == len(columns):
            needed = reduce(or_, map(conflicts.members.__getitem__, inside))
            added += [(side, bit) for bit in extra if needed >> bit & 1]
            for other in inside:
                replaced[other] = side
                del waiting[other]
    if added:
        reason = "{row} is part of the larger clique that {other} became"
        yield DropRows(table.row[list(replaced)], reason, twins=table.row[list(replaced.values())])
        yield Remark(True, table.row[list(replaced.values())], "{row} grew into a larger clique")
        yield _extension(view, np.array(added)[:, 0], conflicts.literals[np.array(added)[:, 1]])


def _extension(view: Whole, sides: Ints, literals: Ints) -> AddTerms:
    table, negative = view.inequalities, literals & 1
    weight = table.weight[table.starts[sides]]
    coefficients, rows = table.sign[sides] * weight * (1 - 2 * negative), table.row[sides]
    return AddTerms(rows, literals >> 1, coefficients, weight, rows, coefficients * negative, 0 * weight)
