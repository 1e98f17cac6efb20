"""The rows of a set or a parameter, as columns of Python values."""

import json
import math
from collections.abc import Iterator, Mapping, Sequence
from numbers import Real
from typing import Any

import numpy as np

from ...facts import Facts
from ...presolve.program import Floats
from ..algebra.expressions import Parameter
from ..errors import mistake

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
        rows = [(scalar(found),)]
    elif isinstance(found, Mapping):
        rows = [(*key, value) if isinstance(key, tuple) else (key, value) for key, value in found.items()]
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


def scalar(found: Any) -> float:
    while isinstance(found, list | tuple):
        found = found[0] if found else 0
    return float(found or 0)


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
        f"Parameter {parameter.name} is {bad[-1]!r} at {bad[:-1]}.",
        "Its values must be finite numbers.",
        parameter.place,
    )
