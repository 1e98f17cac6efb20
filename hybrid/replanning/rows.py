"""Earlier plans as algebra: rows that keep them, and a count of the changes."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Sequence
from functools import partial

from ...facts import DataError, Facts
from ...presolve.tolerances import NOISE
from ..algebra.expressions import Algebra, Expression
from ..algebra.functions import Sum
from ..algebra.statements import Objective
from ..algebra.symbols import Ref
from ..assembly.instance import Instance
from ..kit import Plan
from ..model import Model
from .links import Entries, Link, unlinked
from .ranges import ranges_of
from .restatement import Restatement

# Where nothing bounds a value, it may move by this many times the largest value in the earlier plan.
ASSUMED_REACH = 1000


def keep_rows(draft: Restatement, plan: Plan) -> None:
    for relation in (name for name, rows in plan.items() if rows):
        if (link := draft._links.get(relation)) is None:
            raise unlinked(draft.model, relation)
        kept = partial(_kept_entries, draft.model, link, plan)
        entries = kept(draft.facts, draft.question)
        # Asked anew for other facts, so that a remedy cannot work by making the rows' members vanish.
        listed = draft.model.parameter(
            _name(draft, "kept", link), *link.indices, source=partial(_keys, kept)
        )[link.indices]
        row = (
            link.expression == _table(draft, "kept_value", link, entries)
            if link.value
            else link.expression >= 1
        )
        doc = f"The row of {relation} is kept as it is."
        draft.model.constraint(_name(draft, "keep", link), row, each=link.indices, where=listed, doc=doc)


def _kept_entries(model: Model, link: Link, plan: Plan, facts: Facts, question: str) -> Entries:
    entries, strangers = link.entries(Instance(model, facts, model.ask(question)), plan)
    if strangers:
        raise DataError(strangers)
    return entries


def _keys(kept: Callable[[Facts, str], Entries], facts: Facts, question: str) -> list[tuple[object, ...]]:
    return [(*key, 1) for key in kept(facts, question)]


def fix_plan(draft: Restatement, plan: Plan, links: Iterable[Link]) -> None:
    """Leave free only the variables that the plan does not show."""
    for link in _own(draft, links):
        entries, _ = link.entries(_instance(draft), plan)
        row = link.expression == _table(draft, "given", link, entries)
        draft.model.constraint(_name(draft, "fix", link), row, each=link.indices)


def hold_objectives(draft: Restatement, objectives: Sequence[Objective], ranks: Sequence[float]) -> None:
    """Allow no plan that is worse than these values. The slack covers their rounding to 14 digits."""
    for objective, value in zip(objectives, ranks, strict=False):
        row = objective.sign * objective.expression <= value + 64 * NOISE * abs(value)
        draft.model.constraint(
            draft.unused("as_good"), row, doc=f"The {objective.name} is as good as the best plan's."
        )


def changes_from(draft: Restatement, plan: Plan, links: Sequence[Link]) -> tuple[Expression, list[str]]:
    """The number of changed rows, and the relations whose values got a bound that may cut off plans."""
    total, assumed, links = Expression(()), [], _own(draft, links)
    ranges = ranges_of(draft, [link for link in links if link.value])
    for link in links:
        entries, strangers = link.entries(_instance(draft), plan)
        if not link.value:
            there = _table(draft, "earlier", link, entries)
            total += Sum(link.indices, link.expression) - 2 * Sum(link.indices, there * link.expression)
            total += len(entries) + len(strangers)
            continue
        reach = ASSUMED_REACH * max([1.0, *map(abs, entries.values())])
        rises, falls = {}, {}
        for key, (lower, upper) in (dict.fromkeys(entries, (0.0, 0.0)) | ranges[link.relation]).items():
            rises[key], falls[key] = (
                max(0.0, upper - entries.get(key, 0)),
                max(0.0, entries.get(key, 0) - lower),
            )
        for moves in (rises, falls):
            if endless := [key for key, move in moves.items() if move == float("inf")]:
                moves |= dict.fromkeys(endless, reach)
                assumed.append(link.relation)
        total += _moved(draft, link, entries, rises, falls)
        total += sum(bool(row[link.value]) for row in plan.get(link.relation, [])) - sum(
            map(bool, entries.values())
        )
    return total, list(dict.fromkeys(assumed))


def _moved(draft: Restatement, link: Link, entries: Entries, rises: Entries, falls: Entries) -> Expression:
    """How many values are not the earlier ones, each within how far it can rise or fall."""
    movable = _table(draft, "movable", link, {key: 1 for key in rises if rises[key] or falls[key]})
    doc = f"The value in {link.relation} is not the earlier one."
    moved = draft.model.binary(_name(draft, "changed", link), *link.indices, where=movable, doc=doc)[
        link.indices
    ]
    change: Algebra = link.expression - _table(draft, "earlier", link, entries)
    for name, signed, most in (("rise", change, rises), ("fall", -change, falls)):
        row = signed <= _table(draft, f"most_{name}", link, most) * moved
        doc = f"A value in {link.relation} that differs from the earlier one counts as a change."
        draft.model.constraint(_name(draft, name, link), row, each=link.indices, where=movable, doc=doc)
    return Sum(link.indices, moved)


def _own(draft: Restatement, links: Iterable[Link]) -> list[Link]:
    """Each restatement declares variables of its own, and its links name those."""
    return [draft._links[link.relation] for link in links]


def _instance(draft: Restatement) -> Instance:
    return Instance(draft.model, draft.facts, draft.model.ask(draft.question))


def _name(draft: Restatement, verb: str, link: Link) -> str:
    return draft.unused(re.sub(r"\W", "_", f"{verb}_{link.relation}", flags=re.ASCII))


def _table(draft: Restatement, verb: str, link: Link, entries: Entries) -> Ref:
    rows = [(*key, value) for key, value in entries.items()]
    return draft.model.parameter(_name(draft, verb, link), *link.indices, source=lambda facts: rows)[
        link.indices
    ]
