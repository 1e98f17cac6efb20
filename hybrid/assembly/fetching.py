"""The rows of a set or a parameter, as columns of Python values."""

import json
import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from numbers import Real
from typing import Any

import numpy as np

from ...facts import Facts, Place
from ...presolve.program import Floats
from ..algebra.symbols import Parameter
from ..errors import described, mistake

Columns = Sequence[Sequence[Any]]

_BATCH = 50_000


def stored_columns(facts: Facts, relation: str, columns: Sequence[str]) -> Iterator[Columns]:
    """In batches. Names come as JSON, which is faster than rows but would round numbers."""
    ((last,),) = facts.query(f'SELECT max(_rowid_) FROM "{relation}"')
    for first in range(0, (last or -1) + 1, _BATCH):
        rows = f'FROM "{relation}" NOT INDEXED WHERE _rowid_ >= {first} AND _rowid_ < {first + _BATCH}'
        yield [
            [value for (value,) in facts.connection.execute(f'SELECT "{name}" {rows}')]
            if facts.schema[relation][name].sql_type == "REAL"
            else json.loads(facts.query(f'SELECT json_group_array("{name}") {rows}')[0][0])
            for name in columns
        ]


def returned_columns(parameter: Parameter, found: Any) -> Iterator[Columns]:
    """What a setting, a query or a function gave: a number, a mapping, or rows."""
    arity = len(parameter.sets)
    rows: list[Any]
    if not arity:
        rows = [(scalar(found, parameter.name, parameter.place),)]
    elif isinstance(found, Mapping):
        rows = list(_flattened(found))
    elif not isinstance(found, Iterable):
        cause = f"{parameter.name} has indices, and its source gives {described(found)}."
        raise mistake(cause, "Give a dict or rows.", parameter.place)
    else:
        rows = [row if isinstance(row, tuple | list) else (row,) for row in found]
    lengths = set(map(len, rows))
    if len(lengths) > 1 or not lengths <= {arity, arity + 1}:
        raise mistake(
            f"{parameter.name} has {arity} indices, and a row of {max(lengths - {arity})} values.",
            "Return a member for each index and then, if it is not 1 throughout, the number.",
            parameter.place,
        )
    if rows:
        yield [[row[at] for row in rows] for at in range(len(rows[0]))]


def _flattened(found: Mapping[Any, Any]) -> Iterator[tuple[Any, ...]]:
    """A mapping keyed by members or by tuples, or of further mappings, as rows."""
    for key, value in found.items():
        members = key if isinstance(key, tuple) else (key,)
        if isinstance(value, dict):
            yield from ((*members, *row) for row in _flattened(value))
        else:
            yield (*members, value)


def scalar(found: Any, name: str, place: Place | None) -> float:
    while isinstance(found, list | tuple):
        found = found[0] if found else 0
    try:
        return float(found or 0)
    except (TypeError, ValueError):
        raise mistake(
            f"{name} needs one number, and got {described(found)}.",
            "Check its indices and its source.",
            place,
        ) from None


def finite_numbers(parameter: Parameter, columns: Columns) -> Floats:
    """The last column. A missing value is zero."""
    try:
        numbers = np.array([value or 0 for value in columns[-1]], float)
        if np.isfinite(numbers).all():
            return numbers
    except (TypeError, ValueError):
        pass
    rows = zip(*columns, strict=True)
    bad = next(row for row in rows if row[-1] and not (isinstance(row[-1], Real) and math.isfinite(row[-1])))
    raise mistake(
        f"Parameter {parameter.name} is {described(bad[-1])} at {', '.join(map(str, bad[:-1]))}.",
        "Its values must be finite numbers.",
        parameter.place,
    )
