"""A line under construction, in bit sets of groups. What is placed keeps every rule but that on time."""

from collections.abc import Iterable, Iterator
from functools import lru_cache, reduce
from itertools import product

from ..line import Cut
from ..timing import steps
from .bounds import MOST_HEADS
from .prices import Prices
from .skeleton import Design
from .strokes import Strokes

Groups = int  # bit g stands for group g
Head = tuple[Groups, ...]  # its modules in order
DIRECTIONS = range(4)


def members(groups: Groups) -> Iterator[int]:
    while groups:
        groups ^= 1 << (group := groups.bit_length() - 1)
        yield group


class Rules:
    """For each group, those that it excludes, follows or is tied to."""

    def __init__(self, strokes: Strokes) -> None:
        self.strokes, self.line, line = strokes, strokes.line, strokes.line
        self.parts, count = strokes.skeleton.parts, len(line.groups)
        self.max_modules = strokes.skeleton.max_modules

        def related(pairs: Iterable[tuple[int, int]], both_ways: bool = True) -> list[Groups]:
            found = [0] * count
            for g, h in pairs:
                found[g] |= 1 << h
                found[h] |= both_ways << g
            return found

        self.machine_rivals, self.head_rivals, self.module_rivals = (
            related(each.pairs) for each in line.conflicts.values()
        )
        self.no_turret = related(line.apart["turret"])
        self.turret_shy = sum(1 << g for g in range(count) if self.no_turret[g])
        self.after, self.before = (
            related(line.closure, False),
            related([(h, g) for g, h in line.closure], False),
        )
        self.head_mates, self.machine_mates = (
            [sum(1 << h for h in range(count) if leader[h] == leader[g]) for g in range(count)]
            for leader in (line.same_head, line.same_machine)
        )
        # How many machines must come before a group's own, and how many after.
        self.lead, self.tail = [0] * count, [0] * count
        for g in range(count):
            for other in members(self.before[g]):
                self.lead[g] = max(self.lead[g], self.lead[other] + (self.head_rivals[g] >> other & 1))
        for g in reversed(range(count)):
            for other in members(self.after[g]):
                self.tail[g] = max(self.tail[g], self.tail[other] + (self.head_rivals[g] >> other & 1))
        self.large = sum(1 << g for g, operations in enumerate(line.groups) if len(operations) > 1)
        on_side: dict[tuple[str, str], Groups] = {}
        for g, cuts in enumerate(line.cuts):
            for part, cut in cuts.items():
                on_side[part, cut.side] = on_side.get((part, cut.side), 0) | 1 << g
        self.same_side = [
            reduce(int.__or__, (on_side[d, cut.side] for d, cut in cuts.items())) for cuts in line.cuts
        ]
        self.parts_of = [[self.parts.index(part) for part in cuts] for cuts in line.cuts]
        self.of_part = [sum(own for (d, _), own in on_side.items() if d == part) for part in self.parts]
        reaches = set(line.facts.rows("orientations"))
        # By part, orientation and direction: the groups that are out of reach.
        self.hidden = [
            [
                [
                    sum(
                        own
                        for (d, side), own in on_side.items()
                        if d == part and (d, name, side, j + 1) not in reaches
                    )
                    for j in DIRECTIONS
                ]
                for name in line.orientations[part]
            ]
            for part in self.parts
        ]
        self.module_times = lru_cache(100_000)(self._module_times)
        self.head_times = lru_cache(100_000)(self._head_times)

    def _module_times(self, module: Groups) -> list[float]:
        cuts: dict[str, Cut] = {}
        for g in members(module):
            for part, cut in self.line.cuts[g].items():
                cuts[part] = cut.joined(cuts[part]) if part in cuts else cut
        return [cuts[part].time + self.strokes.approach if part in cuts else -1.0 for part in self.parts]

    def _head_times(self, head: Head) -> list[float]:
        rotation = self.strokes.rotation * len(head) * (len(head) > 1)
        times = [0.0] * len(self.parts)
        for module in head:
            for part, time in enumerate(self.module_times(module)):
                if time >= 0:
                    times[part] = (times[part] or rotation) + time
        return times


class Layout:
    def __init__(self, rules: Rules, prices: Prices) -> None:
        self.rules, machines = rules, prices.machines
        self.fixed, self.price = (
            float(prices.fixed),
            {item: float(each) for item, each in prices.each.items()},
        )
        self.heads: list[list[Head]] = [[() for _ in DIRECTIONS] for _ in range(machines)]
        self.turns = [[0] * machines for _ in rules.parts]  # by part and machine: the orientation
        self.on_head = [[0] * len(DIRECTIONS) for _ in range(machines)]
        self.times = [[0.0] * len(rules.parts) for _ in range(machines)]
        self.steps = [
            (count, [(machine - 1, rules.parts.index(part)) for part, machine in load])
            for load, count in steps(rules.line.facts, machines).items()
        ]

    def set_head(self, machine: int, direction: int, head: Head) -> None:
        self.heads[machine][direction], self.on_head[machine][direction] = head, sum(head)
        self.times[machine] = list(map(max, *map(self.rules.head_times, self.heads[machine])))

    def adopt(self, design: Design) -> None:
        for machine, direction in product(range(len(self.heads)), DIRECTIONS):
            modules = sorted(design.heads.get((machine + 1, direction + 1), {}).items())
            self.set_head(machine, direction, tuple(sum(1 << g for g in groups) for _, groups in modules))
        names = self.rules.line.orientations
        self.turns = [list(map(names[part].index, design.turns[part])) for part in self.rules.parts]

    def remove(self, groups: Groups) -> None:
        for machine, row in enumerate(self.on_head):
            for direction, held in enumerate(row):
                if held & groups:
                    head = self.heads[machine][direction]
                    self.set_head(
                        machine, direction, tuple(left for each in head if (left := each & ~groups))
                    )

    def has_room_for_a_head(self, machine: int) -> bool:
        return sum(map(bool, self.heads[machine])) < MOST_HEADS

    def time(self) -> float:
        """Without the transfers."""
        times = self.times
        return sum(count * max([times[k][d] for k, d in load]) for count, load in self.steps)

    def head_price(self, head: Head) -> float:
        if len(head) != 1:
            return self.price["turret"] + self.price["module"] * (len(head) - 2) if head else 0.0
        return self.price["box" if head[0] & (head[0] - 1) or head[0] & self.rules.large else "single"]

    def cost(self) -> float:
        turned = sum(a != b for row in self.turns for a, b in zip(row, row[1:], strict=False))
        return (
            self.fixed
            + self.price["turn"] * turned
            + sum(self.head_price(h) for row in self.heads for h in row if h)
        )

    def design(self) -> Design:
        """Without the machines that are empty."""
        rules, used = self.rules, [k for k, row in enumerate(self.on_head) if any(row)]
        heads = {
            (number, j + 1): {at: sorted(members(module)) for at, module in enumerate(head, 1)}
            for number, k in enumerate(used, 1)
            for j, head in enumerate(self.heads[k])
            if head
        }
        turns = {
            part: [rules.line.orientations[part][row[k]] for k in used]
            for part, row in zip(rules.parts, self.turns, strict=True)
        }
        return Design(rules.line, heads, turns)
