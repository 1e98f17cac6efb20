"""Where a set or a parameter gets its rows: a column, a setting, a SQL query or a function."""

import functools
import inspect
import sqlite3
import weakref
from collections.abc import Callable
from typing import Any, TypeVar

from ...facts import Facts, Name, Place, Relation, Schema, suggest
from ..errors import mistake
from .indices import Source

Derived = TypeVar("Derived")


def per_facts(derive: Callable[[Facts], Derived]) -> Callable[[Facts], Derived]:
    """Remember a derivation, for when several sets and parameters draw on it."""
    known: weakref.WeakKeyDictionary[Facts, Derived] = weakref.WeakKeyDictionary()

    @functools.wraps(derive)
    def remembered(facts: Facts) -> Derived:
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
        raise mistake(
            f"There is no relation '{name}'.{suggest(name, names)}", f"Use one of {', '.join(names)}."
        )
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


def check_source(schema: Schema, source: Source) -> None:
    """Report a bad source now, while the user's line is still on the stack."""
    if callable(source):
        return
    if not isinstance(source, str):
        raise mistake(f"{source!r} is not a source.", "Give 'relation.column', a SELECT query or a function.")
    if is_setting(source):
        name, names = source.removeprefix("setting."), [setting.name for setting in schema.settings]
        if name not in names:
            raise mistake(f"There is no setting '{name}'.{suggest(name, names)}", "Declare it in the schema.")
    elif is_query(source):
        _try_query(schema, source)
    else:
        locate(schema, source)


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
