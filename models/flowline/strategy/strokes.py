"""How long modules and heads take, exactly and in whole ticks for clingo."""

from collections import defaultdict
from collections.abc import Iterator
from functools import cached_property, reduce
from itertools import combinations, pairwise

from ..line import Cut
from .skeleton import LARGEST_SUM, Atom, Design, Skeleton

Head = tuple[list[float], int]  # its strokes' times on one part, and its number of modules


class Strokes:
    """Every time that a module can spend on a part, ranked, and in whole ticks."""

    def __init__(self, skeleton: Skeleton) -> None:
        self.skeleton, self.line = skeleton, skeleton.line
        settings = self.line.facts.settings
        self.approach, self.rotation = settings["approach_time"], settings["rotation_time"]

    @cached_property
    def times(self) -> dict[tuple[str, int, int], float]:
        """By part and pair of groups. Two groups matter only if they are slower together than alone."""
        cuts = self.line.cuts
        times = {(d, g, g): cut.time + self.approach for g, own in enumerate(cuts) for d, cut in own.items()}
        for g, h in combinations(range(len(cuts)), 2):
            if (g, h) not in self.line.conflicts["module"].pairs:
                for part in sorted(cuts[g].keys() & cuts[h].keys()):
                    time = cuts[g][part].joined(cuts[h][part]).time + self.approach
                    if time > max(times[part, g, g], times[part, h, h]):
                        times[part, g, h] = time
        return times

    @cached_property
    def rank(self) -> dict[float, int]:
        return {time: rank for rank, time in enumerate(sorted(set(self.times.values())), 1)}

    @cached_property
    def tick(self) -> float:
        return self.skeleton.max_modules * (max(self.rank) + self.rotation) / LARGEST_SUM or 1

    def ticks(self, time: float) -> int:
        return int(time / self.tick)

    def atoms(self) -> Iterator[Atom]:
        levels = defaultdict(set)
        for (part, g, h), time in self.times.items():
            d = self.skeleton.parts.index(part)
            yield ("alone", g, d, self.rank[time]) if g == h else ("jointly", g, h, d, self.rank[time])
            for direction in sorted(self.line.directions[g] & self.line.directions[h]):
                levels[d, direction].add((self.rank[time], self.ticks(time)))
        for key, found in levels.items():
            for (below, low), (rank, high) in pairwise([(0, 0), *sorted(found)]):
                yield "level", *key, below, rank, high - low
        for module in range(2, self.skeleton.max_modules + 1):
            yield "rotation", module, self.ticks(self.rotation) * (2 if module == 2 else 1)

    def slowest_heads(self, design: Design) -> dict[tuple[str, int], Head]:
        """By part and machine."""
        heads = defaultdict(list)
        for (machine, _), modules in design.heads.items():
            times = defaultdict(list)
            for groups in modules.values():
                cuts = [self.line.cuts[g] for g in groups]
                for part in {part for own in cuts for part in own}:
                    stroke = reduce(Cut.joined, (own[part] for own in cuts if part in own))
                    times[part].append(stroke.time + self.approach)
            for part, own in times.items():
                heads[part, machine].append((sorted(own, reverse=True), len(modules)))
        return {at: max(heads[at], key=self.time) for at in sorted(heads)}

    def time(self, head: Head) -> float:
        times, modules = head
        return sum(times, self.rotation * modules * (modules > 1))

    def rounded(self, head: Head) -> int:
        times, modules = head
        return sum(map(self.ticks, times), self.ticks(self.rotation) * modules * (modules > 1))
