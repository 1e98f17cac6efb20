"""The size of the full form, counted without building it."""

import math
from collections.abc import Sequence

from ..algebra.conditions import Condition
from ..algebra.indices import Index
from ..algebra.symbols import Absent
from .instance import Instance
from .joins import connected, select


def count_families(instance: Instance) -> dict[str, dict[str, int]]:
    return {
        "variables": {each.name: _count(instance, each.indices, each.where) for each in instance.variables},
        "constraints": {each.name: _count(instance, each.each, each.where) for each in instance.constraints},
    }


def _count(instance: Instance, indices: tuple[Index, ...], conditions: Sequence[Condition]) -> int:
    for at, condition in enumerate(conditions):
        if isinstance(condition, Absent):
            # Counting the complement avoids walking the dense space of a negated parameter.
            others = [*conditions[:at], *conditions[at + 1 :]]
            return _count(instance, indices, others) - _count(instance, indices, [*others, condition.ref])
    total, bound = 1, set()
    for group in sorted(connected(conditions), key=lambda group: bool(group[0].indices())):
        own = {index for condition in group for index in condition.indices()}
        total *= len(select(instance, tuple(index for index in indices if index in own), group))
        bound |= own
        if not total:
            return 0
    return total * math.prod(instance.size(index.over) for index in indices if index not in bound)
