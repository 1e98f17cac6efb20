"""Lines with the figures of the paper's industrial cases.

By default a hidden design is drawn first, with heads of about equal time. The rules are drawn among those
that it keeps, and `available_time` is its time with a little slack, so that cheaper lines are often too slow.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import combinations, product
from math import ceil, comb
from random import Random
from typing import Any

from ...facts import DataError, Facts, Setting
from ..tightness import tightness_parameters
from .schema import SCHEMA
from .timing import steps

PARAMETERS = (
    Setting("operations", int, default=50, min=1),
    Setting("parts", int, default=3, min=1),
    Setting("machines", int, default=2, min=1, doc="The hidden design's length; one more is allowed."),
    Setting("max_modules", int, default=4, min=1),
    Setting("slack", float, default=0.05, min=0, doc="Time to spare, as a share of the hidden design's."),
    *tightness_parameters(
        "the time to spare shrinks to nothing.",
        "With no, cuts and rules are drawn with no design in mind, and the line may be long.",
    ),
)

# The share of all pairs of operations under each rule, as the paper gives it for its 20 industrial cases.
SHARES = {
    ("precedes", "closure"): (0.007, 0.06),
    ("apart", "module"): (0.33, 0.71),
    ("apart", "turret"): (0, 0.26),
    ("apart", "machine"): (0.01, 0.06),
    ("together", "spindle"): (0, 0.014),
    ("together", "module"): (0.012, 0.04),
    ("together", "turret"): (0, 0.004),
    ("together", "machine"): (0.01, 0.05),
}
TIMES = {"approach_time": 0.1, "rotation_time": 0.1, "transfer_time": 0.1}
COSTS = {"machine": 20, "turret": 5, "module": 2, "spindle_box": 4, "single_spindle": 3, "reorientation": 0.5}

Position = tuple[int, int, int]  # machine, direction, module
Rows = list[tuple[Any, ...]]


@dataclass(eq=False)
class _Group:
    """Operations that the rules will tie into one module."""

    position: Position
    parts: list[str]  # one entry an operation
    operations: list[str] = field(default_factory=list)


def generate(seed: int, **parameters: Any) -> Facts:
    chosen = {setting.name: setting.default for setting in PARAMETERS} | parameters
    if chosen["operations"] < max(chosen["parts"], chosen["machines"]):
        raise DataError("each part and each machine needs an operation", "Raise operations.")
    tightness = chosen.pop("tightness")
    if chosen.pop("planted") == "no":
        return _unplanned(
            Random(seed), chosen["operations"], chosen["parts"], chosen["max_modules"], tightness
        )
    return _Draft(Random(seed), **chosen | {"slack": chosen["slack"] * (1 - tightness)}).facts()


def _unplanned(random: Random, operations: int, parts: int, max_modules: int, tightness: float) -> Facts:
    """Random cuts, order and exclusions. Each piece has the time of a few average strokes."""
    names, kinds = [f"op{n + 1}" for n in range(operations)], [f"part{d + 1}" for d in range(parts)]
    rows: dict[str, Rows] = {"operations": [], "directions": [], "batches": [("all", 60)]}
    for n, name in enumerate(names):
        feed = random.choice((40, 50, 80, 100, 125, 200))
        cut = random.choice("ABCD"), random.randint(5, 80), feed // random.randint(2, 5), feed
        rows["operations"].append((name, kinds[n % parts], *cut))
        rows["directions"] += [(name, j) for j in sorted(random.sample(range(1, 5), random.randint(3, 4)))]
    rows["orientations"] = [
        (part, f"turn{turn + 1}", side, 1 + (at + turn) % 4)
        for part in kinds
        for sides in [random.sample("ABCD", 4)]
        for turn in range(4)
        for at, side in enumerate(sides)
    ]
    rows["batch_sequence"] = [("all", n, part) for n, part in enumerate(kinds, 1)]
    pairs = list(combinations(names, 2))
    rows["precedes"] = sorted(random.sample(pairs, operations // 2))
    rows["apart"] = [(*pair, "module") for pair in pairs if random.random() < 0.28]
    settings = {f"cost_{name}": cost for name, cost in COSTS.items()} | TIMES
    settings |= {"max_machines": 3 + operations // 16, "max_modules": max_modules}
    return Facts.from_rows(
        SCHEMA, rows, settings | {"available_time": round(60 * parts * (5 - 2.5 * tightness), 2)}
    )


class _Draft:
    def __init__(
        self, random: Random, operations: int, parts: int, machines: int, max_modules: int, slack: float
    ) -> None:
        self.random, self.machines, self.max_modules, self.slack = random, machines, max_modules, slack
        self.parts = [f"part{d + 1}" for d in range(parts)]
        self.wanted = {rule: random.uniform(*span) * comb(operations, 2) for rule, span in SHARES.items()}
        self.rows: dict[str, Rows] = {relation.name: [] for relation in SCHEMA.relations}
        self.side: dict[tuple[str, int, int], str] = {}  # by part, machine and direction
        self.groups = self._groups(operations)

    def facts(self) -> Facts:
        self._orientations()
        slowest = self._operations()
        self._batches()
        self._tie_modules()
        self._tie("turret", depth=2)
        self._tie("machine", depth=1)
        self._precedence()
        for level, depth in (("machine", 1), ("turret", 2), ("module", 3)):
            self._separate(level, depth)
        settings = {f"cost_{name}": cost for name, cost in COSTS.items()} | TIMES
        settings |= {"max_machines": self.machines + 1, "max_modules": self.max_modules, "available_time": 0}
        facts = Facts.from_rows(SCHEMA, self.rows, settings=settings)
        time = sum(
            count * (max(slowest.get(at, 0) for at in load) + TIMES["transfer_time"])
            for load, count in steps(facts, self.machines).items()
        )
        return facts.with_settings({"available_time": ceil(time * (1 + self.slack) * 100) / 100})

    def _groups(self, operations: int) -> list[_Group]:
        random = self.random
        sizes = [1] * operations
        tied = self.wanted["together", "module"] + self.wanted["together", "spindle"]
        while len(sizes) > max(self.machines, len(self.parts)) and 1 in sizes:
            sizes.remove(1)
            # Large groups grow faster, as the hole patterns of real parts do.
            [grown] = random.choices(range(len(sizes)), [size**1.7 for size in sizes])
            tied -= sizes[grown]
            sizes[grown] += 1
            if tied <= 0:
                break
        random.shuffle(sizes)
        heads = {
            (machine, direction): random.randint(ceil(self.max_modules / 2), self.max_modules)
            for machine in range(1, self.machines + 1)
            for direction in random.sample(range(1, 5), random.randint(2, 3))
        }
        modules = [(*head, module + 1) for head, count in heads.items() for module in range(count)]
        firsts = [next(at for at in modules if at[0] == k + 1) for k in range(self.machines)]
        order = firsts + sorted(set(modules) - set(firsts), key=lambda at: (at[2], at))
        order += random.choices(modules, k=len(sizes))
        groups = []
        for n, (size, position) in enumerate(zip(sizes, order, strict=False)):
            first = self.parts[n] if n < len(self.parts) else random.choice(self.parts)
            parts = [first, random.choice(self.parts)]
            groups.append(_Group(position, [first, *random.choices(parts, k=size - 1)]))
        return groups

    def _orientations(self) -> None:
        """Each part has four sides. An orientation turns three of them to the heads of some machine."""
        random = self.random
        for part in self.parts:
            turns: list[dict[int, str]] = []
            for machine in range(1, self.machines + 3):  # two more than the hidden design needs
                heads = {group.position[1] for group in self.groups if group.position[0] == machine}
                directions = sorted(heads) or random.sample(range(1, 5), random.randint(2, 3))
                turn = dict(zip(directions, random.sample("ABCD", len(directions)), strict=True))
                self.side |= {(part, machine, direction): side for direction, side in turn.items()}
                if turn not in turns:
                    turns.append(turn)
            random.shuffle(turns)
            for n, turn in enumerate(turns, 1):
                self.rows["orientations"] += [(part, f"turn{n}", side, j) for j, side in turn.items()]

    def _operations(self) -> dict[tuple[str, int], float]:
        """Draws the cuts, and returns the hidden design's time by part and machine."""
        random = self.random
        names = [f"op{n + 1}" for n in range(sum(len(group.parts) for group in self.groups))]
        strokes = {(part, *group.position) for group in self.groups for part in group.parts}
        cycle = {part: random.uniform(2, 4) for part in self.parts}
        feeds = {stroke: random.uniform(30, 120) for stroke in sorted(strokes)}
        cuts: dict[tuple[str, int, int, int], tuple[float, float]] = {}
        for group in random.sample(self.groups, len(self.groups)):
            machine, direction, module = group.position
            allowed = [j for j in range(1, 5) if j == direction or random.random() < 0.6]
            for part in sorted(set(group.parts)):
                at = (part, machine, direction, module)
                time = cycle[part] / sum(stroke[:3] == at[:3] for stroke in strokes)
                stroke = max(1, round(feeds[at] * time * random.uniform(0.4, 1)))
                low, high = (round(feeds[at] * random.uniform(*span), 1) for span in ((0.25, 0.9), (1, 1.6)))
                longest, slowest = cuts.get(at, (stroke, high))
                cuts[at] = max(longest, stroke), min(slowest, high)
                for _ in range(group.parts.count(part)):
                    group.operations.append(name := names.pop(0))
                    self.rows["operations"].append((name, part, self.side[at[:3]], stroke, low, high))
                    self.rows["directions"] += [(name, j) for j in allowed]
            group.parts.sort()
        times: dict[tuple[str, int], float] = {}
        for part, *head in {at[:3] for at in cuts}:
            modules = len({group.position for group in self.groups if list(group.position[:2]) == head})
            own = [s / f + TIMES["approach_time"] for at, (s, f) in cuts.items() if at[:3] == (part, *head)]
            time = sum(own) + TIMES["rotation_time"] * modules * (modules > 1)
            times[part, head[0]] = max(time, times.get((part, head[0]), 0))
        return times

    def _batches(self) -> None:
        half = ceil(len(self.parts) / 2)
        for batch, parts in (("first", self.parts[:half]), ("second", self.parts[half:] or self.parts)):
            self.rows["batches"].append((batch, self.random.randint(20, 80)))
            self.rows["batch_sequence"] += [(batch, n, part) for n, part in enumerate(parts, 1)]

    def _pairs(self, keep: Callable[[_Group, _Group], bool]) -> list[tuple[_Group, _Group]]:
        pairs = [pair for pair in combinations(self.groups, 2) if keep(*pair)]
        self.random.shuffle(pairs)
        return pairs

    def _tie_modules(self) -> None:
        """A spindle is shared by operations of different parts."""
        spindles = self.wanted["together", "spindle"]
        for group in self.groups:
            for (a, part), (b, other) in combinations(zip(group.operations, group.parts, strict=True), 2):
                shared = part != other and spindles >= 1
                spindles -= shared
                self.rows["together"].append((a, b, "spindle" if shared else "module"))

    def _tie(self, level: str, depth: int) -> None:
        """Joins sets of groups, and lists every pair between them, so that the share counts the closure."""
        left = self.wanted["together", level]
        tied = {group: group.operations for group in self.groups}
        for g, h in self._pairs(lambda g, h: g.position[:depth] == h.position[:depth]):
            ours, theirs = tied[g], tied[h]
            if ours is not theirs and len(ours) * len(theirs) <= left:
                left -= len(ours) * len(theirs)
                self.rows["together"] += [(a, b, level) for a, b in product(ours, theirs)]
                joined = ours + theirs
                tied = {group: joined if old is ours or old is theirs else old for group, old in tied.items()}

    def _precedence(self) -> None:
        """Arcs join cuts on one side of a part (drill, then tap) before any others."""

        def ordered(g: _Group, h: _Group) -> bool:
            a, b = g.position, h.position
            return a[0] != b[0] or (a[1] == b[1] and a[2] != b[2])

        def sides(group: _Group) -> set[tuple[str, str]]:
            return {(part, self.side[part, *group.position[:2]]) for part in group.parts}

        left = self.wanted["precedes", "closure"]
        closure: set[tuple[_Group, _Group]] = set()
        for pair in sorted(self._pairs(ordered), key=lambda pair: not sides(pair[0]) & sides(pair[1])):
            g, h = sorted(pair, key=lambda group: group.position)
            earlier = [g, *(a for a in self.groups if (a, g) in closure)]
            later = [h, *(b for b in self.groups if (h, b) in closure)]
            new = set(product(earlier, later)) - closure
            count = sum(len(a.operations) * len(b.operations) for a, b in new)
            if 0 < count <= left:
                left -= count
                closure |= new
                self.rows["precedes"] += product(g.operations, h.operations)

    def _separate(self, level: str, depth: int) -> None:
        left = self.wanted["apart", level]
        for g, h in self._pairs(lambda g, h: g.position[:depth] != h.position[:depth]):
            if len(g.operations) * len(h.operations) <= left:
                left -= len(g.operations) * len(h.operations)
                self.rows["apart"] += [(a, b, level) for a, b in product(g.operations, h.operations)]
