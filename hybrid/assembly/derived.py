"""The tables of parameters that are worked out from sets and from other parameters."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ...facts import Problem
from ...presolve.program import Flags, Floats, Ints
from ..algebra.expressions import Term
from ..algebra.functions import Projection
from ..algebra.indices import Index, IndexSet, MemberTest
from ..algebra.sources import Derived
from ..algebra.symbols import Extreme, Formula, Parameter, Symbol, without_sums
from ..algebra.windows import Window, joinable
from ..errors import mistake
from .frames import SENSES, Frame, coefficients, evaluate, holds, whole_steps
from .instance import Instance
from .joins import join, require_room, select
from .members import as_date
from .sums import snapped, summed_table
from .tables import Table, distinct


def derived_table(instance: Instance, symbol: Symbol, source: Derived | IndexSet) -> Table:
    if isinstance(source, Formula):
        return _formula(instance, source)
    if isinstance(source, Extreme):
        return _extreme(instance, source)
    if isinstance(source, Projection):
        return select(instance, source.onto, joinable(source.conditions))
    if isinstance(source, Window):
        return _window(instance, source)
    assert isinstance(symbol, Parameter)
    if isinstance(source, MemberTest):
        values = _passing(instance, symbol, source).astype(float)
    else:
        values = _of_members(instance, symbol)
    return Table((np.flatnonzero(values),), values[values != 0])


def _of_members(instance: Instance, parameter: Parameter) -> Floats:
    members = instance.set(parameter.sets[0])
    if parameter.gives == "one":
        return np.ones(len(members.listed))
    if parameter.gives == "rank":
        instance.rely_on_order(members.over)
        return np.arange(1.0, len(members.listed) + 1)
    if members.numbers is None:
        raise mistake(
            f"An index over {members.over.name} is used as a number, or compared with another set's.",
            f"{members.sample()} For the position write .rank; for a subset, index(…, within=).",
            parameter.place,
        )
    return np.array(members.numbers, float)


def _passing(instance: Instance, parameter: Parameter, test: MemberTest) -> Flags:
    members, constant, compare = instance.set(parameter.sets[0]), test.constant, SENSES[test.sense]
    places, what = np.arange(len(members.listed)), f"{test.onto[0].name} {test.sense} {constant!r}"
    equality, found = test.sense in ("==", "!="), members.find(constant)
    if not len(places) or equality and found >= 0 and not test.shift:
        return compare(places, found)
    if isinstance(constant, str):
        if members.dates and (date := as_date(constant)) and not equality:
            return compare(np.array(members.dates, "datetime64[us]"), np.datetime64(date))
        position = members.require(constant, parameter.place, what)
        if members.numbers:
            return compare(np.array(members.numbers), members.numbers[position])
        instance.rely_on_order(members.over)
        return compare(places, position)
    remedy = f"For the position write {test.onto[0].name}.rank, .first or .last."
    if members.numbers and not members.dates:
        numbers = np.array(members.numbers)
        if equality and not test.shift or 1 <= constant <= len(places) < numbers.min():
            cause = f"{what} compares the member, and none is {constant}.{members.nearest(constant)}"
            instance.warn(Problem(cause, remedy, parameter.place, warning=True))
        return compare(places, -1) if equality and not test.shift else compare(numbers + test.shift, constant)
    if members.dates and constant > len(places) + 1:
        raise mistake(
            f"{what} compares dates with a number.",
            f"Write a date, such as '{members.name(0)}'. {remedy}",
            parameter.place,
        )
    cause = f"The members of {members.over.name} are not numbers, so {what} compares the position."
    instance.warn(Problem(cause, remedy, parameter.place, warning=True))
    instance.rely_on_order(members.over)
    return compare(places + 1 + test.shift, constant)


def _formula(instance: Instance, formula: Formula) -> Table:
    frames = [_term(instance, formula.onto, term) for term in formula.terms]
    keys = [np.concatenate([np.zeros(0, np.int64), *(f.columns[i] for f, _ in frames)]) for i in formula.onto]
    values = np.concatenate([np.zeros(0), *(part for _, part in frames)])
    return summed_table(keys, instance.sizes(index.over for index in formula.onto), values)


def _term(instance: Instance, onto: tuple[Index, ...], term: Term) -> tuple[Frame, Floats]:
    if term.variable is not None:
        term = replace(term, factors=(*term.factors, term.variable), variable=None)
    frame = join(
        instance,
        joinable(term.conditions, term.factors),
        (*onto, *term.summed, *term.mentioned()),
        term.factors,
    )
    return frame, coefficients(instance, frame, term)


def _extreme(instance: Instance, source: Extreme) -> Table:
    frame = join(instance, joinable(source.conditions), (*source.onto, *source.over))
    keys = [frame.columns[index] for index in source.onto]
    first, group = distinct(keys, instance.sizes(index.over for index in source.onto), frame.count)
    best = np.full(len(first), -np.inf)
    for option in source.options:
        np.maximum.at(best, group, source.sign * evaluate(instance, frame, without_sums(option)))
    return Table(tuple(key[first] for key in keys), source.sign * best).take(np.flatnonzero(best))


def _window(instance: Instance, window: Window) -> Table:
    *others, index = window.onto
    frame, size = join(instance, window.within, others), instance.size(index.over)
    wraps = window.limits[0].wraps
    start, end = _run(instance, frame, window, wraps)
    lengths = np.clip(end - start, 0, size)
    require_room(instance, int(lengths.sum()), f"The window over {index.over.name}")
    owner = np.repeat(np.arange(frame.count), lengths)
    places = np.arange(len(owner)) + np.repeat(start - (np.cumsum(lengths) - lengths), lengths)
    columns = {other: frame.columns[other][owner] for other in others}
    frame = Frame(len(owner), columns | {index: places % max(size, 1)}, {})
    if not wraps:
        meets = [holds(instance, frame, limit.condition) for limit in window.limits]
        frame = frame.take(np.flatnonzero(np.logical_and.reduce(meets)))
    return Table.of([frame.columns[each] for each in window.onto], frame.count)


def _run(instance: Instance, frame: Frame, window: Window, wraps: bool) -> tuple[Ints, Ints]:
    """The first position and the one after the last: exact if they wrap round, and else wide enough."""
    index = window.onto[-1]
    size, far = instance.size(index.over), 2**52
    everywhere = Frame(size, {index: np.arange(size)}, {})
    start, end = np.full(frame.count, -far if wraps else 0), np.full(frame.count, far if wraps else size)
    for limit in window.limits:
        scale = evaluate(instance, everywhere, +limit.scale)
        if (scale[1:] < scale[:-1]).any():
            continue
        bound = np.clip(evaluate(instance, frame, limit.bound), -1e300, 1e300)
        if window.subscript is not None:
            whole_steps(bound, window.subscript)
        if wraps:
            bound = np.clip(snapped(bound, np.rint(bound)), -far, far)
            after, before = np.floor(bound).astype(np.int64), np.ceil(bound).astype(np.int64) - 1
            low, high = (after if limit.sense == ">" else before), (before if limit.sense == "<" else after)
        else:
            slack = 1e-9 * (1 + np.abs(bound))
            low, high = np.searchsorted(scale, bound - slack), np.searchsorted(scale, bound + slack, "right")
        start = start if limit.sense[0] == "<" else np.maximum(start, low)
        end = end if limit.sense[0] == ">" else np.minimum(end, high)
    return start, end
