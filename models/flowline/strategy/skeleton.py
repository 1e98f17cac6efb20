"""The facts for skeleton.lp, and the way back from its models to a plan."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import combinations_with_replacement, pairwise
from typing import Any

from ..line import Line
from .bounds import needs

LARGEST_SUM = 2**30  # clingo's integers wrap at 32 bits

Atom = tuple[Any, ...]  # the predicate, then its arguments


class Skeleton:
    """The line's structure in dense integers, whatever its length."""

    def __init__(self, line: Line) -> None:
        self.line = line
        self.parts = list(line.orientations)
        self.max_modules: int = min(line.facts.settings["max_modules"], len(line.groups))
        self.no_turret = sorted(line.apart["turret"] - line.conflicts["head"].pairs)
        self.needs = needs(line)

    def atoms(self) -> Iterator[Atom]:
        line = self.line
        sides: dict[str, int] = defaultdict(lambda: len(sides))
        for g, operations in enumerate(line.groups):
            yield "same_head", g, line.same_head[g]
            yield "same_machine", g, line.same_machine[g]
            yield from (("direction", g, j) for j in sorted(line.directions[g]))
            yield from (("cuts", g, self.parts.index(d), sides[cut.side]) for d, cut in line.cuts[g].items())
            if len(operations) > 1:
                yield "large", g
        yield from (("arc", *arc) for arc in line.arcs)
        yield from (("no_turret", *pair) for pair in self.no_turret)
        for level, cliques in line.cliques.items():
            yield from ((f"{level}_rival", q, g) for q, clique in enumerate(cliques) for g in clique)
        for part, orientation, side, direction in line.facts.rows("orientations"):
            d, r = self.parts.index(part), line.orientations[part].index(orientation)
            yield "orientation", d, r
            yield "reaches", d, r, sides[side], direction

    def partition_atoms(self) -> Iterator[Atom]:
        """For partition.lp. Large cliques come first, so that their modules have fixed names."""
        conflicts, groups = self.line.conflicts, range(len(self.line.groups))
        crowded = sorted(groups, key=conflicts["module"].degree, reverse=True)
        order = dict.fromkeys(
            [*conflicts["head"].large(groups), *conflicts["module"].large(groups), *crowded]
        )
        for level in ("head", "module"):
            pairs = conflicts[level].pairs
            yield from ((f"{level}_conflict", *pair) for pair in sorted(pairs))
            for first, g in combinations_with_replacement(order, 2):
                if (first, g) not in pairs and (g, first) not in pairs:
                    yield f"may_share_{level}", g, first

    def design(self, placed: list[Atom], oriented: list[Atom]) -> "Design":
        heads: dict[tuple[int, int], dict[int, list[int]]] = defaultdict(dict)
        for group, machine, direction, module in sorted(placed):
            heads[machine, direction].setdefault(module, []).append(group)
        turns: dict[str, list[str]] = defaultdict(list)
        for d, _, r in sorted(oriented):
            turns[self.parts[d]].append(self.line.orientations[self.parts[d]][r])
        return Design(self.line, heads, turns)


@dataclass
class Design:
    line: Line
    heads: dict[tuple[int, int], dict[int, list[int]]]  # by machine and direction: each module's groups
    turns: dict[str, list[str]]  # by part: its orientation on each machine

    @property
    def machines(self) -> int:
        return max(machine for machine, _ in self.heads)

    def bought(self) -> Counter[str]:
        """As `buys` in skeleton.lp."""
        items = Counter(turn=sum(a != b for turns in self.turns.values() for a, b in pairwise(turns)))
        for modules in self.heads.values():
            if len(modules) > 1:
                items.update(turret=1, module=len(modules) - 2)
            else:
                items["single" if sum(len(self.line.groups[g]) for g in modules[1]) == 1 else "box"] += 1
        return items

    def plan(self) -> dict[str, list[dict[str, Any]]]:
        place = [
            {"operation": operation, "machine": machine, "direction": direction, "module": module}
            for (machine, direction), modules in sorted(self.heads.items())
            for module, groups in sorted(modules.items())
            for group in groups
            for operation in self.line.groups[group]
        ]
        orient = [
            {"part": part, "machine": machine, "orientation": orientation}
            for part, turns in self.turns.items()
            for machine, orientation in enumerate(turns, 1)
        ]
        return {"place": place, "orient": orient}
