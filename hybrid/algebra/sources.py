"""Where a set or a parameter gets its rows: a column, a setting, a SQL query, a function or plain data."""

import copy
import functools
import inspect
import math
import sqlite3
import weakref
from collections.abc import Callable, Iterable, Iterator, Mapping
from datetime import date, datetime, time
from numbers import Integral, Real
from typing import Any, TypeVar

from ...facts import Facts, Name, Place, Relation, Schema, suggest
from ..errors import described, mistake

Member = str | int | float
Source = str | Callable[..., Any]
Outcome = TypeVar("Outcome")


class Derived:
    """A source that is worked out from sets and parameters, for each choice of the indices `onto`."""

    onto: tuple[Any, ...]

    def atoms(self) -> Iterator[Any]:
        """The parameters, with their subscripts, that it reads."""
        return iter(())


class Given:
    """Plain Python data as a source. It is copied, so that a model stays as it was declared."""

    def __init__(self, data: Any) -> None:
        self.data = list(data) if isinstance(data, Iterator) else copy.copy(data)

    def __call__(self, facts: Facts) -> Any:
        return self.data


def as_member(given: Any) -> Member | None:
    """A name, a number or a date in its usual spelling; None for anything else."""
    if isinstance(given, str):
        return str(given)
    if isinstance(given, Integral):
        return int(given)
    if isinstance(given, Real) and math.isfinite(given):
        return int(float(given)) if float(given).is_integer() else float(given)
    if isinstance(given, datetime):
        return given.date().isoformat() if given.time() == time() else given.isoformat(" ")
    return given.isoformat() if isinstance(given, date) else None


def per_facts(derive: Callable[[Facts], Outcome]) -> Callable[[Facts], Outcome]:
    """Remember a derivation, for when several sets and parameters draw on it."""
    known: weakref.WeakKeyDictionary[Facts, Outcome] = weakref.WeakKeyDictionary()

    @functools.wraps(derive)
    def remembered(facts: Facts) -> Outcome:
        if facts not in known:
            known[facts] = derive(facts)
        return known[facts]

    return remembered


def is_query(source: object) -> bool:
    return isinstance(source, str) and source.upper().split()[:1] in (["SELECT"], ["WITH"])


def is_setting(source: object) -> bool:
    return isinstance(source, str) and source.startswith("setting.")


def is_column(source: object) -> bool:
    return isinstance(source, str) and not is_query(source) and not is_setting(source)


def locate(schema: Schema, source: str) -> tuple[Relation, str]:
    """The relation and the column, which may be empty, that 'relation.column' names."""
    name, _, column = source.partition(".")
    names = [relation.name for relation in schema.relations]
    if name not in names:
        remedy = (
            f"Use one of {', '.join(names)}."
            if names
            else "Give the model a schema, or give a list or a dict."
        )
        raise mistake(f"There is no relation '{name}'.{suggest(name, names)}", remedy)
    if column:
        require_column(schema[name], column)
    return schema[name], column


def require_column(relation: Relation, column: str) -> None:
    columns = [each.name for each in relation.columns]
    if column not in columns:
        raise mistake(
            f"Relation {relation.name} has no column '{column}'.{suggest(column, columns)}",
            f"Use one of {', '.join(columns)}.",
        )


def require_number(relation: Relation, column: str) -> None:
    if any(each.name == column and isinstance(each, Name) for each in relation.columns):
        raise mistake(
            f"Column {relation.name}.{column} holds names, not numbers.",
            f"For a yes/no parameter use source='{relation.name}' with keys=(…).",
        )


def checked_source(schema: Schema, source: Any) -> Source:
    """Report a bad source now, while the user's line is still on the stack."""
    symbolic = hasattr(source, "as_condition")
    if callable(source) and not symbolic:
        return source  # type: ignore[no-any-return]
    if hasattr(source, "itertuples"):
        return Given(source.itertuples(index=False, name=None))
    if isinstance(source, Mapping) or hasattr(source, "to_dict"):
        return Given(dict(source.items()))
    if isinstance(source, Real):
        return Given(source)
    if not isinstance(source, Iterable) or symbolic:
        raise mistake(
            f"A source cannot be {described(source)}.",
            "Give 'relation.column', a SELECT query, a function, a list or a dict. "
            "A condition makes a subset with index(…, within=).",
        )
    if not isinstance(source, str):
        return Given(source if isinstance(source, set | frozenset) else iter(source))
    if is_setting(source):
        name, names = source.removeprefix("setting."), [setting.name for setting in schema.settings]
        if name not in names:
            raise mistake(f"There is no setting '{name}'.{suggest(name, names)}", "Declare it in the schema.")
    elif is_query(source):
        _try_query(schema, source)
    else:
        locate(schema, source)
    return source


def _try_query(schema: Schema, query: str) -> None:
    empty = sqlite3.connect(":memory:")
    try:
        for relation in schema.relations:
            columns = ", ".join(f'"{column.name}"' for column in relation.columns)
            empty.execute(f'CREATE TABLE "{relation.name}" ({columns})')
        empty.execute(f"EXPLAIN {query}", {setting.name: None for setting in schema.settings})
    except sqlite3.Error as error:
        raise mistake(f"The query cannot run: {error}.", "Check it against the schema.") from None
    finally:
        empty.close()


def fetch(source: Source, facts: Facts, question: str, place: Place | None) -> Any:
    """The value of a setting, or what a query or a function returns."""
    if isinstance(source, Given):
        return source.data
    if callable(source):
        return source(facts, question) if _takes_question(source) else source(facts)
    if is_setting(source):
        return facts.settings[source.removeprefix("setting.")]
    scalars = {name: value for name, value in facts.settings.items() if not isinstance(value, tuple)}
    try:
        return facts.connection.execute(source, scalars).fetchall()
    except sqlite3.Error as error:
        raise mistake(f"The query failed: {error}.", "Check it against the facts.", place) from None


@functools.lru_cache(maxsize=1024)
def _takes_question(source: Callable[..., Any]) -> bool:
    parameters = inspect.signature(source).parameters.values()
    return sum(parameter.default is parameter.empty for parameter in parameters) == 2
