"""The hybrid form: lines of each length are searched apart, under one incumbent.

Counting gives each length a first bound. Within a length, clingo proposes ever cheaper lines and the times
answer with cuts. Where that stalls, it works up from below as well. Each core starts on lengths of its own.
"""

from collections.abc import Sequence
from functools import partial

from ....hybrid import Search, SharedFloats
from ..line import line_of
from .bounds import overloaded
from .improving import Improver
from .line_search import LineSearch, beats
from .prices import Prices
from .skeleton import Skeleton
from .strokes import Strokes
from .time_cuts import TimeCuts

FIRST_CONFLICTS = 3_000
_GROWTH = 1.25
_HEAD_START = 3  # stalls that a length is given before the next one gets a turn
_PROPOSALS_PER_STALL = 10
_MANY_GROUPS = 70  # with so many, clingo is slow to find a first line, and the second core helps
_WIDE_GAP = 0.15  # beyond it, the first core also looks for plans by local search
# The first is the fastest on most lines. A core that joins another's length uses a different one.
_CONFIGURATIONS = ("frumpy", "tweety", "trendy", "crafty", "jumpy")


def strategy(search: Search) -> None:
    with search.stage("rules"):
        skeleton = Skeleton(line_of(search.facts))
    longest = min(search.settings["max_machines"], len(skeleton.line.groups))
    prices = [Prices(skeleton, machines) for machines in range(1, longest + 1)]
    strokes = Strokes(skeleton)
    # On some lengths, the transfers alone take too long.
    prices = [each for each in prices if TimeCuts(strokes, each.machines).allowed >= 0]
    possible = {each: least for each in prices if (least := each.least()) is not None}
    if not possible or overloaded(skeleton.line):
        search.refute("counting")
    else:
        search.prove(float(min(possible.values())), "counting")
        bounds = SharedFloats(len(possible))
        for at, least in enumerate(possible.values()):
            bounds[at] = float(least)
        lanes = min(search.threads, len(_CONFIGURATIONS) - 1)
        work = partial(_lane, strokes, list(possible), bounds, lanes)
        search.race(*(partial(work, lane) for lane in range(lanes)))


def _lane(
    strokes: Strokes,
    prices: Sequence[Prices],
    bounds: SharedFloats,
    lanes: int,
    lane: int,
    search: Search,
) -> None:
    """A bound holds for the lines of its length that beat the incumbent, so a lost update only weakens it."""
    own = range(lane, len(prices), lanes)
    lengths = [
        LineSearch(search, strokes, each, _CONFIGURATIONS[0 if at in own else lane + 1])
        for at, each in enumerate(prices)
    ]
    order = sorted(range(len(prices)), key=lambda at: at not in own)
    large = len(strokes.line.groups) >= _MANY_GROUPS
    improver, due = Improver(search, strokes, prices, search.seed + lane), float(lane > 0 or not large)
    while not search.stopped:
        opened = {at: bound for at in order if beats(search, bound := bounds[at])}
        if not opened:
            search.refute("clingo")
            return
        search.prove(min(opened.values()), "clingo")
        effort, best = sum(map(_effort, lengths)), search.best
        if (
            lane <= large
            and effort >= due
            and (best is None or best - min(opened.values()) > _WIDE_GAP * best)
        ):
            known = next((each.best for each in lengths if each.best is not None), None)
            improver.take_turn(sorted(prices[at].machines for at in opened), known)
            due = effort + 1
            continue
        _, at = min((_effort(lengths[at]) + _HEAD_START * place, at) for place, at in enumerate(opened))
        bound = _advance(lengths[at], helping=at not in own)
        bounds[at] = max(bounds[at], bound)


def _effort(length: LineSearch) -> float:
    return length.stalls + length.proposals / _PROPOSALS_PER_STALL


def _advance(length: LineSearch, helping: bool) -> float:
    conflicts = int(FIRST_CONFLICTS * _GROWTH**length.stalls) + length.stalls
    if length.stalls:
        length.partition()
    from_below = length.stalls > 0 and length.stalls % 2 == helping
    return length.ascend(conflicts) if from_below else length.descend(conflicts)
