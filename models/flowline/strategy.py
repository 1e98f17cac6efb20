"""Logic proposes ever cheaper lines of each length, and the times answer with cuts."""

from ...hybrid import Search
from .length import Length
from .line import line_of
from .skeleton import Skeleton
from .strokes import Strokes

FIRST_CONFLICTS = 20_000


def strategy(search: Search) -> None:
    with search.stage("rules"):
        strokes = Strokes(Skeleton(line_of(search.facts)))
    longest = min(search.settings["max_machines"], len(strokes.line.groups))
    lengths = [Length(search, strokes, machines) for machines in range(1, longest + 1)]
    for length in lengths:
        while length.open() and not search.stopped:
            search.prove(min(float(each.bound) for each in lengths if each.open()), "counting")
            length.advance(FIRST_CONFLICTS)
    if not search.stopped:
        search.refute("clingo")
