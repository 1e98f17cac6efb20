"""Costs as exact fractions, and rounded down to integers that clingo can add."""

from collections.abc import Iterator, Mapping
from fractions import Fraction
from math import ceil, floor, lcm

from .skeleton import LARGEST_SUM, Atom, Skeleton

HEADS = ("single", "box", "turret")


class Prices:
    def __init__(self, skeleton: Skeleton, machines: int) -> None:
        settings = skeleton.line.facts.settings
        cost = {name[5:]: Fraction(str(value)) for name, value in settings.items() if name[:5] == "cost_"}
        self.skeleton, self.machines = skeleton, machines
        self.fixed = machines * cost["machine"]
        self.each = {
            "single": cost["single_spindle"],
            "box": cost["spindle_box"],
            "turret": cost["turret"] + 2 * cost["module"],
            "module": cost["module"],
            "turn": cost["reorientation"],
        }
        on_sale = machines * (4 * (skeleton.max_modules + len(HEADS)) + len(skeleton.parts))
        self.dearest = on_sale * max(self.each.values())
        whole = lcm(*(price.denominator for price in self.each.values()))
        self.scale = whole if whole * self.dearest <= LARGEST_SUM else LARGEST_SUM / self.dearest

    def atoms(self) -> Iterator[Atom]:
        """What every head costs is charged as soon as it exists, before its kind is known."""
        rounded = {item: floor(price * self.scale) for item, price in self.each.items()}
        least = min(rounded[kind] for kind in HEADS)
        yield "prices", least, *(price - least * (item in HEADS) for item, price in rounded.items())

    def total(self, bought: Mapping[str, int]) -> Fraction:
        return self.fixed + sum(self.each[item] * count for item, count in bought.items())

    def ceiling(self, cost: Fraction) -> int:
        """No line that is cheaper than `cost` has rounded prices above this."""
        return ceil(min(cost - self.fixed, self.dearest + 1) * self.scale) - 1

    def least(self) -> Fraction | None:
        """A bound from counting: the cheapest heads that hold the largest cliques. None if none do."""
        skeleton = self.skeleton
        if self.machines < skeleton.fewest("machine"):
            return None
        plain = min("single", "box", key=self.each.__getitem__)
        costs = []
        for heads in range(max(self.machines, skeleton.fewest("head")), 3 * self.machines + 1):
            for turrets in range(heads + 1):
                further = max(0, skeleton.fewest("module") - heads - turrets)
                if further <= turrets * (skeleton.max_modules - 2):
                    costs.append(self.total({plain: heads - turrets, "turret": turrets, "module": further}))
        return min(costs, default=None)
