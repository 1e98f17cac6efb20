"""Makes sets, parameters and variables from what the user gives, and refuses what cannot be meant."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from numbers import Real
from typing import Any

from ...facts import Schema
from ..errors import caller_place, described, mistake
from . import sources
from .conditions import AnyOf, Comparison, Condition, conditions_of
from .expressions import Algebra, Expression, Operand, Term, is_data, terms_of
from .indices import IndexSet, scope_of
from .statements import BREAKING_SIGNS, require_bound
from .symbols import Formula, Parameter, Tuples, Variable, without_sums
from .windows import joinable

_PAIRS = "Name the indices of its columns, as in index('arc', {}, within=(i, j))."


def new_set(schema: Schema, letter: str, over: Any, name: str, order: Any, cyclic: bool) -> IndexSet:
    source = sources.checked_source(schema, over)
    if isinstance(source, sources.Given):
        if isinstance(source.data, Real):
            raise mistake(
                f"A set cannot be the number {over}.", f"For 1 … {over} write range('{letter}', {over})."
            )
        if any(isinstance(each, tuple | list) for each in source.data):
            raise mistake(f"The members of {name or letter} are tuples.", _PAIRS.format("pairs"))
    if isinstance(source, str) and sources.is_column(source):
        relation, column = sources.locate(schema, source)
        if not column and len(relation.key) != 1:
            remedy = f"Name one, as '{over}.column'. Or: {_PAIRS.format(repr(over))}"
            raise mistake(f"The key of {over} has several columns.", remedy)
        column = column or relation.key[0]
        source, name = f"{relation.name}.{column}", name or column
    return IndexSet(name or letter, source, False, caller_place(), _order(schema, source, order), cyclic)


def _order(schema: Schema, source: sources.Source, order: Any) -> Any:
    is_key = callable(order) and not isinstance(order, Algebra)
    if order is None or is_key or isinstance(order, str) and order in ("value", "rows"):
        return order
    if not isinstance(order, str) and isinstance(order, Iterable) and not isinstance(order, Algebra):
        return list(order)
    if isinstance(order, str) and "." not in order and sources.is_column(source):
        order = f"{str(source).partition('.')[0]}.{order}"
    if isinstance(order, str) and sources.is_column(order) and "." in order:
        sources.locate(schema, order)
        return order
    raise mistake(
        f"A set cannot be ordered by {described(order)}.",
        "Give 'value', 'rows', 'relation.column', a list of the members, or a function of a member.",
    )


def new_subset(schema: Schema, name: str, over: Any, within: Any, keys: Sequence[str]) -> Tuples:
    """The choices of the indices `within` that have a row in `over`, or meet it as a condition."""
    letters, _ = scope_of(within)
    if isinstance(over, Algebra):
        over = Expression((Term(conditions=conditions_of(over)),))
    elif hasattr(over, "keys") and not hasattr(over, "itertuples"):
        over = list(over.keys())
    elif isinstance(over, str) and sources.is_column(over) and len(letters) == 1 and "." in over:
        over, _, column = over.partition(".")
        keys = keys or (column,)
    relation = new_parameter(schema, name, letters, over, keys, lists_members=True)
    return Tuples(name, relation.sets, relation.source, relation.keys, "", relation.place, letters)


def new_parameter(
    schema: Schema,
    name: str,
    given: Sequence[Any],
    source: Any,
    keys: Sequence[str],
    lists_members: bool = False,
) -> Parameter:
    indices = tuple(index for each in given for index in scope_of(each)[0])
    sets = tuple(index.over for index in indices)
    if isinstance(source, Algebra) or isinstance(source, Real) and indices:
        terms = Expression(terms_of(source)).where(*scope_of(given)[1]).summands
        if not is_data(Expression(terms)):
            raise mistake(
                f"Parameter {name} holds a variable.", "Keep the expression in a Python name instead."
            )
        require_bound(f"parameter {name}", terms, (), indices)
        return Parameter(name, sets, Formula(indices, terms), place=caller_place())
    source, keys = sources.checked_source(schema, source), (keys,) if isinstance(keys, str) and keys else keys
    plain = source.data if isinstance(source, sources.Given) and not lists_members else None
    if isinstance(plain, list) and plain and all(map(_is_bare_number, plain)):
        raise mistake(
            f"A list of numbers does not say which member of {name} has which.",
            "Give a dict, such as dict(zip(members, numbers)), or rows as tuples; "
            "for a subset, use index(…, within=).",
        )
    if isinstance(source, str) and sources.is_column(source):
        relation, column = sources.locate(schema, source)
        keys = keys or relation.key
        sources.require_number(relation, column)
        for key in keys:
            sources.require_column(relation, key)
        if len(keys) != len(indices):
            raise mistake(
                f"{name} has {len(indices)} indices, and {relation.name}'s key is ({', '.join(keys)}).",
                "Give an index for each key column, or name the columns with keys=.",
            )
    return Parameter(name, sets, source, tuple(keys), place=caller_place())


def _is_bare_number(row: Any) -> bool:
    """A number, or a matrix's row of them."""
    return (
        isinstance(row, Real)
        or not isinstance(row, tuple | str)
        and isinstance(row, Iterable)
        and all(map(_is_bare_number, row))
    )


def new_variable(
    name: str, given: Sequence[Any], kind: str, lower: Operand | None, upper: Operand | None, where: Any
) -> Variable:
    indices, conditions = scope_of(given)
    conditions += conditions_of(where)
    low, high = (
        None
        if bound is None or isinstance(bound, float) and bound == infinite
        else Expression(terms_of(bound))
        for bound, infinite in ((lower, -math.inf), (upper, math.inf))
    )
    terms = tuple(term for bound in (low, high) if bound is not None for term in bound.summands)
    if not is_data(Expression(terms)):
        raise mistake(f"A bound of {name} holds a variable.", "State it as a constraint.")
    low, high = (None if bound is None else without_sums(bound) for bound in (low, high))
    bounds = [term for bound in (low, high) if bound is not None for term in bound.summands]
    require_bound(f"variable {name}", bounds, conditions, indices)
    return Variable(
        name, tuple(index.over for index in indices), indices, kind, low, high, joinable(conditions)
    )


def rows_of(name: str, stated: Any, either: bool = False) -> list[Comparison]:
    """The row or, with `either`, the rows of the alternatives."""
    options: Sequence[Condition] = stated.conditions if either and isinstance(stated, AnyOf) else ()
    rows: list[Any] = [row for option in options for row in option.parts()] or [stated]
    for row in rows:
        if not isinstance(row, Comparison) or row.sense not in BREAKING_SIGNS:
            raise mistake(
                f"Constraint {name} is not a linear row.",
                "Compare two expressions with <=, >= or ==, one row to a constraint; "
                "for either of two, write (a <= b) | (c <= d).",
            )
    return rows
