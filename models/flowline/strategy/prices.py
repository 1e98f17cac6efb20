"""Costs as exact fractions, and rounded down to integers that clingo can add."""

from collections.abc import Iterator, Mapping
from fractions import Fraction
from math import ceil, floor, lcm

from .bounds import MOST_HEADS
from .skeleton import LARGEST_SUM, Atom, Skeleton

HEADS = ("single", "box", "turret")


class Prices:
    """For lines of one length. A turret's price includes its first two modules."""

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
        # More than the items of either view, whose prices clingo adds up when it reads a ceiling.
        on_sale = (4 * machines + len(skeleton.line.groups)) * (skeleton.max_modules + len(HEADS))
        self.dearest = (on_sale + machines * len(skeleton.parts)) * max(self.each.values())
        whole = lcm(*(price.denominator for price in self.each.values()))
        self.scale = Fraction(whole) if whole * self.dearest <= LARGEST_SUM else LARGEST_SUM / self.dearest
        self.rounded = {item: floor(price * self.scale) for item, price in self.each.items()}

    def atoms(self) -> Iterator[Atom]:
        """For skeleton.lp. What every head costs is charged before its kind is known."""
        least = min(self.rounded[kind] for kind in HEADS)
        yield "prices", least, *(price - least * (item in HEADS) for item, price in self.rounded.items())

    def layers(self) -> Iterator[Atom]:
        """For partition.lp: the rounded prices, split into the parts that several kinds have in common."""
        single, box, turret, module, _ = self.rounded.values()
        many = min(box, turret - module)
        head = min(single, many)
        any_module = min(head, module)
        layers = {
            "any_module": any_module,
            "further": module - any_module,
            "any_head": head - any_module,
            "single": single - head,
            "many": many - head,
            "box": box - many,
            "turret": turret - module - many,
        }
        yield from ((f"{layer}_price", price) for layer, price in layers.items() if price)

    def total(self, bought: Mapping[str, int]) -> Fraction:
        return self.fixed + sum(self.each[item] * count for item, count in bought.items())

    def ceiling(self, cost: Fraction) -> int:
        """No line that is cheaper than `cost` has rounded prices above this."""
        return ceil(min(cost - self.fixed, self.dearest + 1) * self.scale) - 1

    def at_least(self, rounded: int) -> Fraction:
        """No line whose rounded prices reach this costs less."""
        return self.fixed + rounded / self.scale

    def least(self) -> Fraction | None:
        """A bound from counting: the cheapest heads that hold the largest cliques. None if none do."""
        needs, further_each = self.skeleton.needs, self.skeleton.max_modules - 2
        if self.machines < needs.machines:
            return None
        single, box, turret, module, _ = self.rounded.values()
        fewest, costs = max(self.machines, needs.heads), []
        for heads in range(fewest, min(MOST_HEADS * self.machines, max(fewest, needs.modules)) + 1):
            for turrets in range(heads + 1 if further_each >= 0 else 1):
                further = max(0, needs.modules - heads - turrets)
                if further <= turrets * further_each:
                    costs.append((heads - turrets) * min(single, box) + turrets * turret + further * module)
        return self.at_least(min(costs)) if costs else None
