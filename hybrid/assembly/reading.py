"""The table of a parameter that has a source of its own."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from itertools import repeat
from typing import Any

import numpy as np

from ...facts import DataError, Facts, Problem
from ...presolve.program import Floats, Ints
from ..algebra import sources
from ..algebra.symbols import Parameter
from .fetching import Columns, finite_numbers, returned_columns, stored_columns
from .members import Members
from .sums import summed_table
from .tables import Table, distinct_table


def read_parameter(
    parameter: Parameter,
    sets: Sequence[Members],
    facts: Facts,
    question: str,
    warn: Callable[[Problem], None],
) -> Table:
    """Rows with one key add up. Those that name no member are left out, with a warning."""
    keys: list[list[Ints]] = [[np.zeros(0, np.int64)] for _ in sets]
    numbers: list[Floats] = [np.zeros(0)]
    valued, stray, strays = False, None, 0
    for columns in _batches(parameter, facts, question):
        valued, count = len(columns) > len(sets), len(columns[0])
        places = [_places(members, column) for members, column in zip(sets, columns, strict=False)]
        values = finite_numbers(parameter, columns) if valued else np.ones(count)
        if len(outside := np.flatnonzero(np.any([each < 0 for each in places], axis=0))):
            # A row with an empty key, which an optional column allows, is about nothing.
            named = [
                at for at in outside.tolist() if all(each[at] is not None for each in columns[: len(sets)])
            ]
            strays += len(named)
            if named and stray is None:
                stray = next(
                    (m, c[named[0]])
                    for m, c, p in zip(sets, columns, places, strict=False)
                    if p[named[0]] < 0
                )
            places, values = [np.delete(each, outside) for each in places], np.delete(values, outside)
        for parts, part in zip([*keys, numbers], [*places, values], strict=True):
            parts.append(part)  # type: ignore[attr-defined]
    found, values = [np.concatenate(parts) for parts in keys], np.concatenate(numbers)
    sizes = [len(members.listed) for members in sets]
    if stray is not None and all(sizes):
        problem = _unmatched(parameter, strays, len(values), *stray)
        if not problem.warning:
            raise DataError([problem])
        warn(problem)
    return summed_table(found, sizes, values) if valued else distinct_table(found, sizes, len(values))


def _batches(parameter: Parameter, facts: Facts, question: str) -> Iterable[Columns]:
    source = parameter.source
    assert isinstance(source, str) or callable(source)
    if isinstance(source, str) and sources.is_column(source):
        relation, _, column = source.partition(".")
        return stored_columns(facts, relation, [*parameter.keys, *([column] if column else [])])
    return returned_columns(parameter, sources.fetch(source, facts, question, parameter.place))


def _places(members: Members, column: Sequence[Any]) -> Ints:
    places = np.fromiter(map(members.positions.get, column, repeat(-1)), np.int64, len(column))
    if len(missed := np.flatnonzero(places < 0)):
        given = [column[at] for at in missed.tolist()]
        meant = {each: members.find(each) for each in set(given)}
        places[missed] = [meant[each] for each in given]
    return places


def _unmatched(parameter: Parameter, strays: int, matched: int, members: Members, given: Any) -> Problem:
    rows = (
        f"{strays:,} of the {strays + matched:,} rows of {parameter.name} are left out"
        if matched
        else f"No row of {parameter.name} matches its indices"
    )
    return Problem(
        f"{rows}: '{given}', for one, is no member of {members.over.name}.{members.nearest(given)}",
        f"{members.sample()} Check the spelling and the order of the indices, or filter the source.",
        parameter.place,
        warning=bool(matched),
    )
