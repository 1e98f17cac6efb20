"""The ways to supply an operation's needs in one workstation."""

import functools
import itertools
import math
from typing import NamedTuple


class Supply(NamedTuple):
    resource: str
    property: str
    acquired: bool


class Crew(NamedTuple):
    resources: tuple[str, ...]
    supplies: tuple[Supply, ...]


# With more combinations than this, choosing a supplier for each need apart makes the smaller program.
MOST_CREWS = 48


@functools.lru_cache(maxsize=100_000)
def crews(candidates: tuple[tuple[Supply, ...], ...], counting: bool) -> list[Crew] | None:
    """A supplier for each need, but for crews that another beats; None if there are too many to list.

    Costs are not negative, so a crew is beaten by one that has only some of its resources and, when
    acquisitions are counted, needs only some of its acquisitions.
    """
    if math.prod(map(len, candidates)) > MOST_CREWS:
        return None
    options = [
        (
            dict.fromkeys(each.resource for each in supplies),
            {each for each in supplies if each.acquired},
            supplies,
        )
        for supplies in itertools.product(*candidates)
    ]
    kept: list[tuple[dict[str, None], set[Supply], tuple[Supply, ...]]] = []
    for resources, acquired, supplies in sorted(options, key=lambda option: (len(option[0]), len(option[1]))):
        if not any(
            fewer.keys() <= resources.keys() and (not counting or less <= acquired) for fewer, less, _ in kept
        ):
            kept.append((resources, acquired, supplies))
    return [Crew(tuple(resources), supplies) for resources, _, supplies in kept]
