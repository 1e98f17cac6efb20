"""What counting alone proves, with no search."""

from collections import defaultdict
from dataclasses import dataclass
from itertools import accumulate

from ..line import Line

MOST_HEADS = 3


@dataclass(frozen=True)
class Needs:
    """No line has fewer of these."""

    machines: int
    heads: int
    modules: int


def needs(line: Line) -> Needs:
    everything = range(len(line.groups))
    return Needs(*accumulate((len(each.large(everything)) for each in line.conflicts.values()), max))


def overloaded(line: Line) -> bool:
    """Whether operations that are tied together need more modules than a head has, or a fourth head."""
    return any(
        len(line.conflicts[level].large(groups)) > most
        for level, leaders, most in (
            ("module", line.same_head, line.facts.settings["max_modules"]),
            ("head", line.same_machine, MOST_HEADS),
        )
        for groups in _tied(leaders)
        if len(groups) > most
    )


def _tied(leaders: list[int]) -> list[list[int]]:
    members = defaultdict(list)
    for group, leader in enumerate(leaders):
        members[leader].append(group)
    return list(members.values())
