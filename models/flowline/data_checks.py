"""Data that no line can satisfy whatever the settings, named before any solve."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import pairwise

import networkx as nx

from ...facts import Facts, Problem, suggest
from .line import HEAD, MACHINE, MODULE, classes, usable_directions


def feed_ranges(facts: Facts) -> Iterator[Problem]:
    for operation, _, _, _, low, high in facts.rows("operations"):
        if low > high:
            yield Problem(
                f"operation '{operation}' has feed_min {low:g} above its feed_max {high:g}",
                "Correct the range.",
                facts.place("operations", operation=operation),
            )


def batch_parts(facts: Facts) -> Iterator[Problem]:
    worked = dict.fromkeys(part for _, part, *_ in facts.rows("operations"))
    known = worked.keys() | {part for part, *_ in facts.rows("orientations")}
    sequence = facts.rows("batch_sequence")
    for batch, position, part in sequence:
        if part not in known:
            yield Problem(
                f"batch '{batch}' loads the unknown part '{part}'",
                f"Add the part's operations or correct the name.{suggest(part, sorted(known))}",
                facts.place("batch_sequence", batch=batch, position=position),
            )
    filled, loaded = {row[0] for row in sequence}, {row[2] for row in sequence}
    for batch, _ in facts.rows("batches"):
        if batch not in filled:
            yield Problem(
                f"batch '{batch}' has no parts",
                "List them in batch_sequence, or remove the batch.",
                facts.place("batches", batch=batch),
            )
    for part in worked:
        if part not in loaded:
            yield Problem(
                f"part '{part}' is in no batch, so its operations take no time",
                "Add it to batch_sequence if it is to be made.",
                facts.place("operations", part=part),
                warning=True,
            )


def unreachable_operations(facts: Facts) -> Iterator[Problem]:
    usable = usable_directions(facts)
    for operation, part, side, *_ in facts.rows("operations"):
        if not usable[operation]:
            allowed = sorted(j for name, j in facts.rows("directions") if name == operation)
            reason = (
                f"none turns side '{side}' of part '{part}' to direction {' or '.join(map(str, allowed))}"
                if allowed
                else "it allows no direction"
            )
            yield Problem(
                f"no orientation reaches operation '{operation}': {reason}",
                "Add a row to orientations or to directions.",
                facts.place("operations", operation=operation),
            )


def precedence_cycles(facts: Facts) -> Iterator[Problem]:
    """One cycle for each tangle. Operations in one module count as one."""
    group = _numbered(facts, MODULE)
    graph = nx.DiGraph()
    for before, after in facts.rows("precedes"):
        graph.add_edge(group[before], group[after], row=(before, after))
    for tangle in nx.strongly_connected_components(graph):
        if len(tangle) > 1 or graph.has_edge(*tangle, *tangle):
            inside = graph.subgraph(tangle)
            rows = [graph.edges[edge]["row"] for edge in nx.find_cycle(inside)]
            steps = [f"'{before}' precedes '{after}'" for before, after in rows]
            steps += [
                f"'{a}' and '{b}' are together in one module"
                for (_, a), (b, _) in pairwise([*rows, rows[0]])
                if a != b
            ]
            yield Problem(
                f"precedence cycle: {', '.join(steps)}",
                "Remove one of these rules.",
                facts.place("precedes", before=rows[-1][0], after=rows[-1][1]),
            )


def together_and_apart(facts: Facts) -> Iterator[Problem]:
    """A spindle box is no turret, so `apart` by turret clashes only where the head needs two modules."""
    tying = {"module": MODULE, "turret": MODULE + HEAD, "machine": MODULE + HEAD + MACHINE}
    tied = {level: _numbered(facts, levels) for level, levels in tying.items()}
    head = tied["turret"]
    split = facts.rows("precedes") + [(a, b) for a, b, level in facts.rows("apart") if level == "module"]
    turrets = {head[a] for a, b in split if head[a] == head[b]}
    for first, second, level in facts.rows("apart"):
        if first == second:
            cause = f"operation '{first}' is apart from itself"
        elif tied[level][first] == tied[level][second] and (level != "turret" or head[first] in turrets):
            chain = _chain(facts, first, second, tying[level])
            cause = f"operations '{first}' and '{second}' are both together and apart by {level}{chain}"
        else:
            continue
        place = facts.place("apart", first=first, second=second, level=level)
        yield Problem(cause, "Remove this row or a row of together.", place)


def impossible_heads(facts: Facts) -> Iterator[Problem]:
    usable = usable_directions(facts)
    rows = {row[0]: row for row in facts.rows("operations")}
    for members in classes(facts, MODULE + HEAD):
        place = facts.place("operations", operation=members[0]) if members[1:] else None
        seen: dict[str, tuple[str, str]] = {}
        for operation, part, side, *_ in map(rows.__getitem__, members):
            other, other_side = seen.setdefault(part, (operation, side))
            if side != other_side:
                yield Problem(
                    f"operations '{other}' and '{operation}' are together on one head, "
                    f"but on different sides of part '{part}'",
                    "A head works one side of a part: correct the side or the rows of together.",
                    place,
                )
        directions = [usable[operation] for operation in members]
        if all(directions) and not set.intersection(*directions):
            yield Problem(
                f"operations {_listed(members)} are together on one head, but no direction reaches them all",
                "Add a direction or an orientation, or remove a row of together.",
                place,
            )


def impossible_feeds(facts: Facts) -> Iterator[Problem]:
    group = _numbered(facts, MODULE)
    strokes = defaultdict(list)
    for operation, part, _, _, low, high in facts.rows("operations"):
        if low <= high:
            strokes[group[operation], part].append((operation, low, high))
    for members in strokes.values():
        fast, low, _ = max(members, key=lambda member: member[1])
        slow, _, high = min(members, key=lambda member: member[2])
        if low > high:
            yield Problem(
                f"operations '{fast}' and '{slow}' are together in one module, but have no common feed rate: "
                f"one needs at least {low:g}, the other at most {high:g}",
                "Widen a range or remove a row of together.",
                facts.place("operations", operation=fast),
            )


def _numbered(facts: Facts, levels: tuple[str, ...]) -> dict[str, int]:
    return {operation: n for n, members in enumerate(classes(facts, levels)) for operation in members}


def _chain(facts: Facts, first: str, second: str, levels: tuple[str, ...]) -> str:
    ties = nx.from_edgelist((a, b) for a, b, level in facts.rows("together") if level in levels)
    between = nx.shortest_path(ties, first, second)[1:-1]
    return f" (tied through {_listed(between)})" if between else ""


def _listed(names: Iterable[str]) -> str:
    return ", ".join(f"'{name}'" for name in names)


CHECKS = (
    feed_ranges,
    batch_parts,
    unreachable_operations,
    precedence_cycles,
    together_and_apart,
    impossible_heads,
    impossible_feeds,
)
